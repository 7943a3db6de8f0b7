import fc from "fast-check";
import { bytes, utf16be, utf16le } from "./files.js";

const TEXTS = ["\n", "\n", "\n", "\r\n", "\r", "\n\n", "a", "a", "b", "ab", "|", "\0", " ", "é", "日", "😀"];
const RARE_TEXTS = [
  "\u0a41",
  "\u010a",
  "\u0d00",
  "\u2028",
  "\ufeff",
  "\ufffd",
  "longer than most of the ranges",
  "x".repeat(300),
];
const BAD_BYTES = [
  [0x80],
  [0xff],
  [0xfe],
  [0xc3],
  [0xe6, 0x97],
  [0xef, 0xbb],
  [0xd8],
  [0xd8, 0xd8],
  [0xdc, 0xdc],
  [0, 0],
];

const text = fc.oneof({ arbitrary: fc.constantFrom(...TEXTS), weight: 8 }, fc.constantFrom(...RARE_TEXTS));
const dirty = fc.oneof({ arbitrary: text, weight: 8 }, fc.constantFrom(...BAD_BYTES));
const pieces = (piece) => fc.array(piece, { maxLength: 40, size: "max" });

/** Small inputs, rich in line ends, BOMs and broken characters. Some are repeated, to fill a block or many. */
export const inputs = fc
  .record({
    encode: fc.constantFrom(bytes, bytes, bytes, utf16le, utf16be),
    hasMark: fc.boolean(),
    parts: fc.oneof(pieces(text), pieces(dirty)),
    luck: fc.noBias(fc.nat(49)),
  })
  .map(({ encode, hasMark, parts, luck }) => {
    const body = bytes(...parts.map((part) => (typeof part === "string" ? encode(part) : part)));
    const times = luck === 49 ? Math.min(200, Math.ceil(12_000 / (body.length + 1))) : luck < 35 ? 1 : 4;
    return bytes(hasMark ? encode("\ufeff") : "", ...Array(times).fill(body));
  });

const sometimes = (...values) => fc.constantFrom(...values.map(() => undefined), ...values);

export const OVERLAPPING = ["\n\n", "aba"];

export const options = fc
  .record({
    delimiter: sometimes("\n", "\0", "\r\n", "|", "ab", "é", "😀", ...OVERLAPPING),
    crEndsLine: sometimes(false),
    keepEnds: fc.boolean(),
    encoding: sometimes(undefined, "utf-8", "utf-16le", "utf-16be", "windows-1252"),
    onInvalid: fc.constantFrom("warn", "replace", "throw"),
    maxLineBytes: sometimes(undefined, 0, 1, 2, 3, 5, 8, 40),
    onTooLong: fc.constantFrom("throw", "throw", "skip"),
    bufferSize: fc.constantFrom(65536, 1, 2, 3, 5, 16, 42, 300, 9999),
  })
  .map((drawn) => (drawn.delimiter === undefined ? drawn : { ...drawn, crEndsLine: undefined }))
  .filter(({ encoding, delimiter }) => encoding !== "windows-1252" || !["é", "😀"].includes(delimiter));
