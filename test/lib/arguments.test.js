// Arguments of the wrong type: every call refuses them by name, and changes nothing.
import assert from "node:assert/strict";
import fs from "node:fs";
import { inspect } from "node:util";
import fc from "fast-check";
import * as ft from "get-next-line/libft";
import * as crypto from "get-next-line/libft/crypto";
import { table } from "../support/calls.js";
import { file, open } from "../support/files.js";
import { check } from "../support/property.js";
import { signatures } from "./signatures.js";

const EXPORTS = { ...ft, ...crypto };
const RECEIVERS = { Vector: () => new ft.Vector("ab"), HashMap: () => new ft.HashMap().set("ab", 1) };

const VALUES = [
  ...[undefined, null, true, -1, 2, 1.5, Number.NaN, Infinity, 2n, "", "2", "abc", Symbol("s"), () => 0],
  ...[{}, { a: 1 }, Object.create(null), Object("a"), [], [1], ["b", "a"], [["a", 1]], new Map(), /a/, new Date(0)],
  ...[Buffer.of(1), Uint16Array.of(1), new ArrayBuffer(1), Promise.resolve(), ft.lstnew(1), new ft.Vector("a")],
];

/** The object that a method is called on, if any, and the call itself. */
function callOf(name) {
  const [owner, method] = name.split(".");
  if (!(owner in RECEIVERS)) return { call: EXPORTS[name] };
  if (method === undefined) return { call: (...args) => new ft[owner](...args) };
  const receiver = RECEIVERS[owner]();
  return { receiver, call: (...args) => receiver[method](...args) };
}

describe("every export and method", () => {
  it("has a signature here", () => {
    const methodsOf = (owner) =>
      Object.entries(Object.getOwnPropertyDescriptors(ft[owner].prototype))
        .filter(([name, { value }]) => value !== undefined && name !== "constructor")
        .map(([name]) => `${owner}.${name}`);
    const all = [...Object.keys(EXPORTS), ...Object.keys(RECEIVERS).flatMap(methodsOf)];
    assert.deepEqual(new Set(signatures(1).map(([name]) => name)), new Set(all));
  });

  it("gives its documented result for right arguments", () => {
    for (const [name, parameters, expected] of signatures(open(file(""), "w"))) {
      const result = callOf(name).call(...parameters.map(({ value }) => value));
      if (typeof expected === "function") assert.ok(expected(result), name);
      else assert.deepEqual({ [name]: result }, { [name]: expected });
    }
  });

  it("names an argument of the wrong type, and leaves the data as it was", async () => {
    const fd = open(file(""), "w");
    // For each position, the value to try there; -1 keeps the right one.
    const pick = fc.noBias(fc.oneof(fc.constant(-1), fc.nat(VALUES.length - 1)));
    await check({ quick: 300 }, fc.array(pick, { minLength: 8, maxLength: 8 }), (picks) => {
      for (const [name, parameters] of signatures(fd)) {
        const isWrong = ({ takes }, at) => picks[at] >= 0 && !takes(VALUES[picks[at]]);
        const wrong = parameters.filter(isWrong).map((parameter) => parameter.name);
        if (wrong.length === 0) continue;
        const args = parameters.map((parameter, at) => (isWrong(parameter, at) ? VALUES[picks[at]] : parameter.value));
        const { receiver, call } = callOf(name);
        const state = () => `${name} with ${inspect([receiver, ...args], { depth: 4 })}`;
        const before = state();
        const names = new RegExp(`^(Type|Range)Error: (${wrong.join("|")})\\b.*( must be .+; got .| is missing)`);
        assert.throws(() => call(...args), names, before);
        assert.equal(state(), before);
      }
    });
    assert.equal(fs.fstatSync(fd).size, 0);
  });
});

describe("an error says what was wrong", () => {
  table([
    [() => ft.itoa("5"), new TypeError('n must be a whole number or a bigint; got the string "5"')],
    [
      () => ft.abs("5".repeat(41)),
      new TypeError(`n must be a number or a bigint; got the string "${"5".repeat(40)}"…`),
    ],
    [() => ft.realloc(Buffer.of(1), -1), new RangeError("size must be a whole number, 0 or more; got -1")],
    [() => ft.realloc(null, 2 ** 60), new RangeError(`size must be a size that fits in memory; got ${2 ** 60}`)],
    [() => new ft.Vector().reserve(Infinity), new RangeError("extra must be a size that fits in memory; got Infinity")],
    [() => ft.memdup(null), new TypeError("src must be a string or a Uint8Array; got null")],
    [() => ft.memdup("a", 1n), new TypeError("n must be a whole number from 0 to 1; got 1n")],
    [() => ft.strchr("a", -1), new RangeError("c must be a code point from 0 to 0x10ffff; got -1")],
    [() => ft.strcpy(Buffer.of(0), "a"), new RangeError("dst must have room for 2 bytes; got 1")],
    [() => ft.sortIntTab(["b", "a"]), new TypeError('tab[0] must be a number; got the string "b"')],
    [() => ft.sortIntTab(Object.freeze([2, 1])), new TypeError("tab must be writable; got a read-only array")],
    [() => ft.minIndex([Number.NaN, 1]), new RangeError("tab[0] must be a number that can be ordered; got NaN")],
    [() => ft.lstaddBack(ft.lstnew(1), 2), new TypeError("node must be a node from lstnew, or null; got 2")],
    [() => ft.sprintf("%s %5f", "a", "b"), new TypeError('argument 2 (%5f) must be a number; got the string "b"')],
    [
      () => ft.strcheck("a", async () => false),
      new TypeError("the result of test must be true or false; got a Promise"),
    ],
    [() => new ft.Vector("a").every(async () => false), TypeError],
    [() => new ft.Vector("a").map(() => null), TypeError],
    [() => ft.strmapi("a", () => {}), TypeError],
    [() => new ft.Vector().set(0, 1), new RangeError("index must be below the length, 0; got 0")],
    [
      () => new ft.Vector().split(",", { whole: "no" }),
      new TypeError('whole must be true or false; got the string "no"'),
    ],
    [
      () => new ft.HashMap([["a", 1]]),
      new TypeError("options must be an object with no key but collisions; got an Array"),
    ],
    [
      () => new ft.HashMap({ collisions: ["tree"] }),
      new TypeError('collisions must be one of "probe", "tree"; got an Array'),
    ],
  ]);
});
