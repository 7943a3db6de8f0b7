// What a Vector or HashMap shows to printers, serialisers and deep equality.
import assert from "node:assert/strict";
import { inspect, isDeepStrictEqual } from "node:util";
import { serialize } from "node:v8";
import { util as chaiUtil } from "chai";
import { HashMap, Vector } from "get-next-line/libft";
import { table, u8 } from "../support/calls.js";

const mapOf = (...pairs) => pairs.reduce((map, [key, value]) => map.set(key, value), new HashMap());
const EVERYTHING = { showHidden: true, depth: null, maxArrayLength: null };

const PRINTERS = {
  "console.log": (value) => inspect(value),
  "console.dir": (value) => inspect(value, { customInspect: false }),
  showHidden: (value) => inspect(value, EVERYTHING),
  "showHidden and getters": (value) => inspect(value, { ...EVERYTHING, customInspect: false, getters: true }),
  "JSON.stringify": (value) => JSON.stringify(value),
  spread: (value) => inspect({ ...value }, { ...EVERYTHING, customInspect: false }),
  structuredClone: (value) => inspect(structuredClone(value), EVERYTHING),
  "v8.serialize": (value) => serialize(value).toString("latin1"),
};

/** Each makes the same content twice: directly, and by way of other content. */
const HISTORIES = {
  Vector: (data) => [
    new Vector(data),
    new Vector("secret").reserve(99).append(data).append("!").dropFront(6).dropBack(1),
  ],
  HashMap(key) {
    const used = new HashMap({ collisions: "tree" }).set("secret", 1).set(key, "secret").set(key, 7);
    used.delete("secret");
    return [mapOf([key, 7]), used];
  },
};

for (const [kind, histories] of Object.entries(HISTORIES)) {
  describe(`a printed ${kind}`, () => {
    for (const [name, print] of Object.entries(PRINTERS)) {
      it(`shows its content and nothing else by ${name}`, () => {
        assert.match(print(histories("user")[1]), /user/);
        assert.notEqual(print(histories(u8("\x80"))[1]), print(histories(u8("\x81"))[1]));
        for (const data of ["user", "", u8("\xff\x00")]) {
          const [direct, used] = histories(data).map(print);
          assert.equal(used, direct);
          assert.ok(used.length < 1000, used);
        }
      });
    }
  });
}

describe("content", () => {
  table([
    [() => inspect([new Vector("user:secret").dropBack(7)]), "[ Vector { content: 'user' } ]"],
    [() => JSON.stringify([new Vector("é"), mapOf(["a", 1])]), '[{"content":"é"},{"content":[["a",1]]}]'],
    [() => structuredClone(mapOf(["a", 1])), { content: new Map([["a", 1]]) }],
    [() => structuredClone(new Vector(0xff)).content.buffer.byteLength, 1],
  ]);

  it("follows a write through the view", () => {
    const vector = new Vector("a");
    vector.view()[0] = 0x62;
    assert.deepEqual(vector, new Vector("b"));
  });

  it("cannot be used to damage a map", () => {
    const map = mapOf([u8("\xff"), 1]);
    for (const key of map.content.keys()) key.fill(0);
    map.content.clear();
    assert.deepEqual([...map], [[Buffer.of(0xff), 1]]);
  });

  it("prints for a map that holds itself", () => {
    const map = new HashMap();
    assert.match(inspect(map.set("me", map)), /'me' => \[Circular/);
  });
});

for (const [name, isEqual] of Object.entries({ "node:assert": isDeepStrictEqual, Chai: chaiUtil.eql })) {
  describe(`deep equality in ${name}`, () => {
    const DATA = ["", "\0", "a", "b", "\ufeffa", "\ufffd", "\x80", u8("\x80"), u8("\x81"), "Date"];

    it("holds for equal content, however it came about, and for no other", () => {
      for (const histories of Object.values(HISTORIES)) {
        for (const a of DATA) for (const b of DATA) assert.equal(isEqual(histories(a)[0], histories(b)[1]), a === b);
      }
    });

    it("sees a map's values, and not its order", () => {
      const map = mapOf(["a", [1]], ["b", 2]);
      const others = [mapOf(["b", 2], ["a", [1]]), mapOf(["a", [2]], ["b", 2]), mapOf(["a", [1]]), mapOf()];
      assert.deepEqual(
        others.map((other) => isEqual(map, other)),
        [true, false, false, false],
      );
    });

    it("sees the end of a long vector", () => {
      const [a, b] = ["a", "b"].map((last) => new Vector("x".repeat(20_000) + last));
      assert.deepEqual([isEqual(a, b), isEqual(a, a.clone())], [false, true]);
    });
  });
}
