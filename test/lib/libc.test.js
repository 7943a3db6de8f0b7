// The helper layer against the system's C library, through support/libc.c.
import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { expect } from "chai";
import fc from "fast-check";
import * as ft from "get-next-line/libft";
import { bytes, newPath, ROOT } from "../support/files.js";
import { needing } from "../support/processes.js";
import { inBatches } from "../support/property.js";

const program = newPath();
const hex = (text) => `x${Buffer.from(text).toString("hex")}`;

/** Asks C every drawn question, and expects `answer` to give the same result and leave `a` the same. */
function agrees(budget, questions, answer) {
  return inBatches(budget, (parameters) => {
    const drawn = fc.sample(questions, parameters);
    const asked = drawn.map(({ name, a = "", b = "", c = 0, n = 0 }) => `${name} ${hex(a)} ${hex(b)} ${c} ${n}`);
    const answers = execFileSync(program, { input: asked.join("\n"), encoding: "utf8", maxBuffer: 2 ** 26 }).split(
      "\n",
    );
    drawn.forEach((question, index) => {
      const [result, after = ""] = answer(question);
      expect(`${BigInt(result)} ${hex(after)}`, `${asked[index]} (${question.a})`).to.equal(answers[index]);
    });
  });
}

const byte = fc.constantFrom(0x61, 0x61, 0x62, 0x62, 0x80, 0xff, 0);
const some = (length) => fc.array(byte, { minLength: length, maxLength: length });

/** How each takes the question. Those that return `dst` count as index 0. */
const BYTE_CALLS = {
  memset: (a, _, c, n) => [a].indexOf(ft.memset(a, c, n)),
  memcpy: (a, b, _, n) => [a].indexOf(ft.memcpy(a, b, n)),
  memmove: (a, _b, _c, n) => ft.memmove(a.subarray(1), a, n).byteOffset - 1,
  memccpy: ft.memccpy,
  memchr: (a, _, c, n) => ft.memchr(a, c, n),
  memrchr: (a, _, c, n) => ft.memrchr(a, c, n),
  memcmp: (a, b, _, n) => Math.sign(ft.memcmp(a, b, n)),
  strlen: ft.strlen,
  strcpy: (a, b) => [a].indexOf(ft.strcpy(a, b)),
  strncpy: (a, b, _, n) => [a].indexOf(ft.strncpy(a, b, n)),
  strcat: (a, b) => [a].indexOf(ft.strcat(a, b)),
  strncat: (a, b, _, n) => [a].indexOf(ft.strncat(a, b, n)),
  strlcpy: (a, b, _, n) => ft.strlcpy(a, b, n),
  strlcat: (a, b, _, n) => ft.strlcat(a, b, n),
  strchr: (a, _, c) => ft.strchr(a, c),
  strrchr: (a, _, c) => ft.strrchr(a, c),
  strstr: ft.strstr,
  strnstr: (a, b, _, n) => ft.strnstr(a, b, n),
  strcmp: (a, b) => Math.sign(ft.strcmp(a, b)),
  strncmp: (a, b, _, n) => Math.sign(ft.strncmp(a, b, n)),
};

const doubles = fc.oneof(
  fc.double(),
  fc
    .tuple(fc.integer({ min: -99_999, max: 99_999 }), fc.constantFrom(1, 2, 8, 10, 1000, 1e9, 1e-3))
    .map(([top, bottom]) => top / bottom),
  fc.constantFrom(
    0,
    -0,
    0.5,
    2.5,
    9.5,
    0.0001,
    0.000_099_999_95,
    999_999.5,
    1e21,
    1e23,
    Infinity,
    -Infinity,
    Number.NaN,
  ),
);
const bitsOf = (double) =>
  Number.isNaN(double) ? 0x7ff8n << 48n : new BigUint64Array(Float64Array.of(double).buffer)[0];
const integers = fc.oneof(
  fc.bigInt({ min: -(2n ** 63n), max: 2n ** 64n - 1n }),
  fc.integer({ min: -300, max: 300 }),
  fc.constant(0),
);

/** The C type, the end of a directive, the argument, and that argument as libc.c takes it. */
const conversions = fc.oneof(
  fc
    .tuple(fc.constantFrom("", "hh", "h", "l", "ll"), fc.constantFrom(..."diuoxX"), integers)
    .map(([size, letter, value]) => [size.startsWith("l") ? "l" : "i", size + letter, value, String(value)]),
  fc
    .tuple(fc.constantFrom("f", "e", "g", "lf"), doubles)
    .map(([letter, value]) => ["f", letter, value, String(bitsOf(value))]),
  fc.constantFrom("", "a", "héllo wörld", "%d").map((value) => ["s", "s", value, value]),
  fc.nat(400).map((value) => ["i", "c", value, String(value)]),
  integers.map((value) => ["p", "p", value, String(value)]),
  fc.constantFrom(["null", "s", null, ""], ["null", "p", null, ""], ["i", "%", 0, "0"]),
);

needing("cc", describe)("[fuzz] against the C library", () => {
  before(function () {
    if (process.platform === "darwin") {
      console.log(`Skipping "${this.test.parent.title}": the C library of macOS has no memrchr`);
      this.skip();
    }
    execFileSync("cc", ["-fno-builtin", "-w", join(ROOT, "test/support/libc.c"), "-o", program]);
  });

  it("the character functions agree", () => {
    const name = fc.constantFrom("isalpha", "isdigit", "isalnum", "isascii", "isprint", "toupper", "tolower");
    return agrees(
      { quick: 4000 },
      fc.record({ name, c: fc.noBias(fc.integer({ min: -1, max: 255 })) }),
      ({ name, c }) => [ft[name](c)],
    );
  });

  it("the memory and string functions agree", () => {
    const questions = fc.record({
      name: fc.noBias(fc.constantFrom(...Object.keys(BYTE_CALLS))),
      a: some(8).map((start) => [...start, 0, ...Array(12).fill(0x2e)]),
      b: some(8),
      c: fc.tuple(byte, fc.constantFrom(0, 256, -256)).map(([code, more]) => code + more),
      n: fc.nat(8),
    });
    return agrees({ quick: 6000, share: 0.025 }, questions, ({ name, a, b, c, n }) => {
      const dst = Uint8Array.from(a);
      return [BYTE_CALLS[name](dst, Uint8Array.from(b), c, n), dst];
    });
  });

  it("atoi and atoul agree", () => {
    const piece = fc.oneof(
      fc.constantFrom(..." \t\v\n\f\r+-0x\u00a0"),
      integers.map(String),
      fc.constantFrom("2147483648", "9223372036854775808"),
    );
    const questions = fc.record({
      name: fc.constantFrom("atoi", "atoul"),
      a: fc.array(piece, { maxLength: 4 }).map((all) => all.join("")),
    });
    return agrees({ quick: 2000, share: 0.025 }, questions, ({ name, a }) => [
      BigInt.asIntN(64, BigInt(ft[name](a))),
      a,
    ]);
  });

  it("sprintf agrees, with sizes given by star or written out", () => {
    const questions = fc
      .tuple(
        fc.shuffledSubarray([..."-0# +"]),
        fc.integer({ min: -12, max: 24 }),
        fc.oneof(fc.integer({ min: -2, max: 20 }), fc.nat(400)),
        conversions,
      )
      .map(([flags, c, n, [type, end, value, b]]) => ({
        name: `%${type}`,
        a: `<%${flags.join("")}*.*${end}>`,
        b,
        c,
        n,
        value,
      }));
    return agrees({ quick: 6000, share: 0.1 }, questions, ({ a, c, n, value }) => {
      const text = ft.sprintf(bytes(a), c, n, value);
      const writtenOut = a.replace("*", c || "").replace(".*", n < 0 ? "" : `.${n || ""}`);
      expect(ft.sprintf(bytes(writtenOut), value)).to.eql(text);
      return [text.length, text];
    });
  });
});
