import fs from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { isdigit, toupper, Vector } from "get-next-line/libft";
import { table, u8 } from "../support/calls.js";
import { file, open } from "../support/files.js";
import { check } from "../support/property.js";

const v = (data) => new Vector(data);
const pieces = (text, ...args) => Array.from(v(text).split(...args), String);

/** Each change, on a Vector and on an array. */
const CHANGES = {
  append: [(vector, data) => vector.append(data), (array, data) => [...array, ...data]],
  appendByte: [(vector, _, n) => vector.append(n + 256), (array, _, n) => [...array, n]],
  prepend: [(vector, data) => vector.prepend(data), (array, data) => [...data, ...array]],
  insertSelf: [
    (vector, _, n) => vector.insert(n % (vector.length + 1), vector.view().subarray(0, 9)),
    (array, _, n) => array.toSpliced(n % (array.length + 1), 0, ...array.slice(0, 9)),
  ],
  copyFromSelf: [(vector, _, n) => vector.copyFrom(vector.view().subarray(n)), (array, _, n) => array.slice(n)],
  dropFront: [(vector, _, n) => vector.dropFront(n), (array, _, n) => array.slice(n)],
  dropBack: [(vector, _, n) => vector.dropBack(n), (array, _, n) => array.slice(0, Math.max(0, array.length - n))],
  reserve: [(vector, _, n) => vector.reserve(n), (array) => array],
};

describe("Vector", () => {
  it("agrees with an array under random changes", () => {
    const changes = fc.array(fc.tuple(fc.constantFrom(...Object.keys(CHANGES)), fc.uint8Array(), fc.nat(20)), {
      size: "medium",
    });
    return check({ quick: 200 }, changes, (steps) => {
      const vector = v();
      let array = [];
      for (const [name, data, n] of steps) {
        CHANGES[name][0](vector, data, n);
        array = CHANGES[name][1](array, data, n);
        expect([...vector].join()).to.equal(array.join());
      }
    });
  });

  table([
    [() => [v("é\0").length, String(v("ac").insert(1, v("b")).prepend(0x3e).set(3, 0x43))], [3, ">abC"]],
    [
      () => [0, 1, 2, -1, -2, -3].map((index) => v("xaby").dropFront(1).dropBack(1).at(index)),
      [97, 98, undefined, 98, 97, undefined],
    ],
    [
      () => [v("hello").slice(1, -1), v("a").concat("b", 0x63), v("ab").map(toupper), v("a").clear()].map(String),
      ["ell", "abc", "AB", ""],
    ],
    [
      () => [
        v("abab").indexOf("b", 2),
        v("abab").indexOf(0x62),
        v("abc").dropBack(1).indexOf("bc"),
        v("a").indexOf("", 2),
      ],
      [3, 1, -1, -1],
    ],
    [
      () => [v("a").compare("b"), v(0x80).compare("a"), v("a").equals(u8("a")), v("a\0").equals("a")],
      [-1, 1, true, false],
    ],
    [() => [v("12").every(isdigit), v("1a").every(isdigit)], [true, false]],
    [() => pieces(";a,;b", ",;"), ["a", "b"]],
    [() => pieces(";a,;b", ",;", { separators: "each" }), [";", "a", ",", ";", "b"]],
    [() => pieces(";a,;b", ",;", { separators: "runs" }), [";", "a", ",;", "b"]],
    [() => pieces("a&&&&b&c&&", "&&", { whole: true }), ["a", "b&c"]],
    [() => pieces("a&&&&&b", "&&", { whole: true, separators: "each" }), ["a", "&&", "&&", "&b"]],
    [() => pieces("a&&&&&b", "&&", { whole: true, separators: "runs" }), ["a", "&&&&", "&b"]],
    [() => v("a").split(""), RangeError],
    [() => v("a").split(",", { separators: "keep" }), RangeError],
    [() => v("a").set(1, 0), RangeError],
    [() => v("a").insert(2, 0), RangeError],
    [() => v("a").dropFront(-1), RangeError],
    [() => v({}), TypeError],
  ]);

  it("takes off what stands before a separator", () => {
    const vector = v("a::b");
    expect([String(vector.takeUntil("::")), vector.takeUntil("::"), String(vector)]).to.eql(["a", null, "b"]);
  });

  it("shares bytes with its view, and not with its clone", () => {
    const vector = v("a");
    const clone = vector.clone();
    vector.view()[0] = 0x62;
    expect([vector, clone].map(String)).to.eql(["b", "a"]);
  });

  it("prints", () => {
    const path = file("");
    const fd = open(path, "w");
    expect([v("a\0").print(fd), v("b").printLine(fd), fs.readFileSync(path, "utf8")]).to.eql([2, 2, "a\0b\n"]);
  });
});
