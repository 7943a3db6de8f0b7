import assert from "node:assert/strict";
import { expect } from "chai";
import fc from "fast-check";
import { HashMap } from "get-next-line/libft";
import { u8 } from "../support/calls.js";
import { check } from "../support/property.js";

for (const collisions of ["probe", "tree"]) {
  describe(`HashMap with ${collisions} collisions`, () => {
    it("agrees with Map under random inserts and deletes", () => {
      const steps = fc.array(fc.tuple(fc.constantFrom("set", "set", "delete", "get", "has"), fc.nat(120)), {
        maxLength: 800,
        size: "max",
      });
      return check({ quick: 60 }, steps, (drawn) => {
        const [ours, native] = [new HashMap({ collisions }), new Map()];
        drawn.forEach(([method, number], value) => {
          const key = `é\0${number}`;
          const [got, expected] = [ours[method](value % 2 ? key : Buffer.from(key), value), native[method](key, value)];
          assert.equal(got, expected === native ? ours : expected);
          assert.equal(ours.size, native.size);
        });
        assert.deepEqual(
          Array.from(ours, ([key, value]) => [String(key), value]),
          [...native],
        );
        assert.deepEqual(
          [...native.keys()].map((key) => ours.get(key)),
          [...ours.values()],
        );
      });
    });

    it("keeps its own copy of each key, and tells invalid bytes apart", () => {
      const key = u8("\x80");
      const map = new HashMap({ collisions }).set(key, 1).set(key.fill(0x81), 2);
      for (const given of map.keys()) given.fill(0);
      expect([map.get(u8("\x80")), map.get(u8("\x81")), map.size]).to.eql([1, 2, 2]);
    });
  });
}

describe("HashMap", () => {
  it("refuses an unknown mode", () => expect(() => new HashMap({ collisions: "chain" })).to.throw(RangeError, "chain"));
});
