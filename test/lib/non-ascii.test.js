// A character given as a string and used on bytes stands for its UTF-8. "š" is U+0161, and 0x61 is "a".
import assert from "node:assert/strict";
import fc from "fast-check";
import * as ft from "get-next-line/libft";
import { table, u8 } from "../support/calls.js";
import { check } from "../support/property.js";

const utf8 = (text) => Buffer.from(text);

describe("a non-ASCII character on bytes", () => {
  table([
    [() => ft.split(utf8("banana"), "š"), [utf8("banana")]],
    [() => ft.split(utf8("banana"), 0x161).map(String), ["b", "n", "n"]],
    [() => [ft.strchr(utf8("ab"), "Ā"), ft.strchr(utf8("ab"), 0x100)], [-1, 2]],
    [() => [2, 3].map((n) => ft.memchr(utf8("aš"), "š", n)), [-1, 1]],
    [() => ft.memccpy(new Uint8Array(2), "aš", "š", 2), -1],
    [() => ft.strtrim(utf8("éèa©é"), "é"), utf8("èa©")],
    [() => ft.strtrim(u8("\xa9a\xc3"), utf8("é")), u8("a")],
    [() => Array.from(new ft.Vector(u8("a\xa9b\xc3c")).split(utf8("é")), String), ["a", "b", "c"]],
    [() => Array.from(new ft.Vector("a→€,→").split("→,", { separators: "runs" }), String), ["a", "→", "€", ",→"]],
    [() => ft.memset(new Uint8Array(1), 0xe9, 1), u8("\xe9")],
    [() => ft.memset(new Uint8Array(2), "é", 2), RangeError],
    [() => ft.memchr(utf8("\ufffd"), "\ud800", 3), RangeError],
    [() => ft.strmapi(utf8("a"), () => "š"), RangeError],
    [() => new ft.Vector("a").set(0, "š"), RangeError],
    [() => new ft.Vector("a").map(() => "š"), RangeError],
  ]);

  it("is refused by striter, which puts back what it had stored", () => {
    const text = utf8("ab");
    assert.throws(() => ft.striter(text, (_, index) => "Xš"[index]), /^RangeError: the result of f/);
    assert.deepEqual(text, utf8("ab"));
  });

  it("is found just where it is in the string", () => {
    // These share lead bytes, last bytes and codes modulo 256.
    const character = fc.constantFrom(..."aš¡éè©Ā€→😀😁");
    const text = fc.string({ unit: character });
    return check({ quick: 500 }, fc.tuple(text, character, character), ([s, c, other]) => {
      const bytes = utf8(s);
      const inBytes = (index) => (index < 0 ? -1 : Buffer.byteLength(s.slice(0, index)));
      const fields = (set) => s.split(new RegExp(`[${set}]`, "u")).filter(Boolean);
      const first = inBytes(s.indexOf(c));
      const last = inBytes(s.lastIndexOf(c));
      assert.deepEqual([ft.strchr(bytes, c), ft.memchr(bytes, c, Infinity)], [first, first]);
      assert.deepEqual([ft.strrchr(bytes, c), ft.memrchr(bytes, c, Infinity)], [last, last]);
      assert.deepEqual(ft.strcdup(bytes, c), utf8(s.split(c)[0]));
      assert.deepEqual(ft.split(bytes, c), fields(c).map(utf8));
      assert.deepEqual(Array.from(new ft.Vector(s).split(c + other), String), fields(c + other));
      const trimmed = s.replace(new RegExp(`^[${c}${other}]+|[${c}${other}]+$`, "gu"), "");
      assert.deepEqual([ft.strtrim(s, c + other), ft.strtrim(bytes, c + other)], [trimmed, utf8(trimmed)]);
      const dst = Buffer.alloc(bytes.length);
      const end = first < 0 ? -1 : first + utf8(c).length;
      assert.equal(ft.memccpy(dst, s, c, dst.length), end);
      assert.deepEqual(dst, end < 0 ? bytes : bytes.fill(0, end));
    });
  });
});
