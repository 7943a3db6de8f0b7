// What C cannot vouch for: JavaScript strings, the kinds of results, bad sizes, and libft's own functions.
import { expect } from "chai";
import * as ft from "get-next-line/libft";
import { table, u8 } from "../support/calls.js";

describe("characters", () => {
  table([
    [() => ["a", "é", "😀", 65].map(ft.isalpha), [true, false, false, true]],
    [() => [..." \t\n,1"].map(ft.iswhitespace), [true, true, false, false, false]],
    [() => [..." \t\n,1"].map(ft.iswhitespacecomma), [true, true, false, true, false]],
    [() => [..." \t\n,1"].map(ft.iswhitespacedigit), [true, true, false, false, true]],
    [() => ft.toupper("straße é"), "STRAßE é"],
    [() => ft.tolower(u8("AZ[\xc9\0X")), u8("az[\xc9")],
    [() => ft.isdigit("12"), TypeError],
    [() => ft.isdigit(undefined), TypeError],
  ]);
});

describe("memory", () => {
  table([
    [() => [ft.memchr("é😀é", "é", 9), ft.memrchr("é😀é", 0xe9, 9), ft.memchr("ab", "b", 1)], [0, 3, -1]],
    [() => ft.memccpy(new Uint8Array(2), "abc", "b", Infinity), 2],
    [() => ft.memcmp(u8("a\0\x80"), "a\0b", 3), 30],
    [() => ft.memcmp("a", "ab", 2), RangeError],
    [() => ft.memdup(Buffer.from("a\0b")), Buffer.from("a\0b")],
    [() => ft.memjoin(u8("a\0"), "é"), u8("a\0\xc3\xa9")],
    [() => ft.memjoin("a", u8("\xc3\xa9")), "aé"],
    [() => ft.calloc(2, 2), new Uint8Array(4)],
    [() => ft.calloc(0, Infinity), new Uint8Array(0)],
    [() => ft.calloc(2 ** 40, 2 ** 40), RangeError],
    [() => ft.calloc(-1, -1), RangeError],
    [
      () => [ft.realloc(u8("ab"), 3), ft.realloc(Buffer.from("ab"), 1), ft.realloc(null, 1)],
      [u8("ab\0"), Buffer.from("a"), u8("\0")],
    ],
    [() => ft.memset("abc", 0, 1), TypeError],
  ]);

  it("a bad size, or a write past the end, changes nothing", () => {
    const dst = u8("ab\0d");
    const calls = [
      ...[5, -1, 1.5, Number.NaN, Infinity].flatMap((n) => [
        () => ft.bzero(dst, n),
        () => ft.memcpy(dst, "123456", n),
        () => ft.strncpy(dst, "1", n),
      ]),
      () => ft.memcpy(dst, "1", 2),
      () => ft.memccpy(dst, "123456", "6", 6),
      () => ft.strcpy(dst, "1234"),
      () => ft.strcat(dst, "12"),
      () => ft.strlcpy(dst, "1234", 9),
      () => ft.strlcat(dst, "12", 9),
    ];
    for (const call of calls) expect(call).to.throw(RangeError);
    expect(dst).to.eql(u8("ab\0d"));
    ft.bzero(dst, 1);
    expect(dst).to.eql(u8("\0b\0d"));
  });
});

describe("C strings", () => {
  table([
    [() => [ft.strlen("é\0😀"), ft.strlen(Buffer.from("é\0😀"))], [4, 2]],
    [() => [ft.strdup("ab"), ft.strdup(u8("a\0b")), ft.strndup("abc", 2)], ["ab", u8("a"), "ab"]],
    [() => [ft.strchr("é😀b", "b"), ft.strchr("ab", 0), ft.strrchr("aba", "a"), ft.strchr("a", 0x161)], [3, 2, 2, -1]],
    [() => [ft.strnstr("xxab", "ab", 3), ft.strnstr("xxab", "", 0), ft.strstr("éab", u8("b\0c"))], [-1, 0, 2]],
    [() => ft.strstr(Buffer.from("aéb"), "éb"), 1],
    [
      () => [
        ft.strncmp(u8("\x80"), "", 1),
        ft.strcmp("a", "c"),
        ft.strcmp("é", Buffer.from("é")),
        ft.strcmp("a\0", "a"),
      ],
      [128, -2, 0, 1],
    ],
    [() => ft.strlen(null), TypeError],
    [() => ft.strlen(42), TypeError],
  ]);
});

describe("more strings", () => {
  table([
    [
      () => [ft.substr("hello", 1, 3), ft.substr("hello", 9, 1), ft.substr(u8("ab\0c"), 1, Infinity)],
      ["ell", "", u8("b")],
    ],
    [() => ft.substr("hello", -1, 1), RangeError],
    [() => [ft.strjoin("a", u8("b\0c")), ft.strjoin(u8("a\0b"), "c")], ["ab", u8("ac")]],
    [
      () => [ft.strtrim("😀😁 x😀", "😀"), ft.strtrim("aaa", "a"), ft.strtrim(u8(" a b \0x"), " ")],
      ["😁 x", "", u8("a b")],
    ],
    [
      () => [ft.split(",a,,b,", ","), ft.split(" a\tb\n\rc"), ft.split("a😀b😁", "😀")],
      [
        ["a", "b"],
        ["a", "b", "\rc"],
        ["a", "b😁"],
      ],
    ],
    [() => ft.split(u8("\xff,b\0,c"), 0x12c), [u8("\xff"), u8("b")]],
    [() => ft.strmapi("a😀\n", (index, c) => (index === 0 ? 65 : c + index)), "A😀1\n3"],
    [() => ft.strmapi(u8("aa\0a"), (index, c) => c + index), u8("ab")],
    [
      () => [ft.strequ("a", u8("a")), ft.strequ("a", "b"), ft.strnequ("ab", "ac", 1), ft.strnequ("ab", "ac", 2)],
      [true, false, true, false],
    ],
    [() => [ft.strclen("a=b", "="), ft.strclen("ab", "="), ft.strcdup(u8("a=b"), "=")], [1, 2, u8("a")]],
    [
      () => [ft.strcheck("12", ft.isdigit), ft.strcheck(u8("1\0x"), ft.isdigit), ft.strcheck("1x", ft.isdigit)],
      [true, true, false],
    ],
    [() => ft.striter("abc", ft.toupper), TypeError],
  ]);

  it("striter changes bytes in place", () => {
    const text = u8("abc\0d");
    ft.striter(text, (byte, index) => (index === 1 ? undefined : ft.toupper(byte)));
    expect(text).to.eql(u8("AbC\0d"));
  });
});

describe("numbers", () => {
  table([
    [() => ["+-4", "\u00a04", " \t\v-12x", "-0", u8("7\x008")].map(ft.atoi), [0, 0, -12, 0, 7]],
    [() => [-(2 ** 31), -0, 2n ** 70n].map(ft.itoa), ["-2147483648", "0", "1180591620717411303424"]],
    [() => ft.itoa(1.5), RangeError],
    [
      () => [ft.ltoaBase(-255, 16), ft.ultoaBase(-1, 16), ft.btoa(-1, 16, 8, false, true), ft.btoa(255, 2, 8, true)],
      ["-ff", "f".repeat(16), "FF", "-1"],
    ],
    [
      () => ["-128", "-129", "+127", "128", "9999", "", "1 ", "1a"].map((text) => ft.atob(text, 10, 8, true)),
      [-128n, null, 127n, null, null, null, null, null],
    ],
    [() => ["fF", "-1", "100"].map((text) => ft.atob(text, 16, 8, false)), [255n, null, null]],
    [() => ft.atob("1", 37, 8, true), RangeError],
    [() => ft.intToChar(-2), u8("\xfe\xff\xff\xff")],
    [() => [ft.abs(-2), ft.abs(-2n), ft.lfpow(2, -2)], [2, 2n, 0.25]],
    [() => [0, -10, 999].map(ft.getSizeOfNb), [1, 2, 3]],
    [() => [ft.minIndex([3, 1, 1]), ft.minIndex([3, 2, 1], 2), ft.minIndex([])], [1, 1, -1]],
    [
      () => [ft.sortIntTab([10, 9, -1]), ft.sortIntTab(Int32Array.of(3, 2, 1), 2)],
      [[-1, 9, 10], Int32Array.of(2, 3, 1)],
    ],
  ]);
});
