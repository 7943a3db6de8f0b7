// The files that people really have, through every reader, at every buffer size.

import { gzipSync } from "node:zlib";
import { expect } from "chai";
import {
  countLines,
  getLastError,
  getNextLine,
  LineReader,
  lineBatches,
  lines,
  linesAsync,
  releaseFd,
} from "get-next-line";
import { bytes, fdOf, file, utf16be, utf16le } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { chunksOf, collect, failure, getAllLines } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const MIXED = "one\r\ntwo\rthree\n\nfour";
const MIXED_LINES = ["one", "two", "three", "", "four"];
const CP1252 = [0x80, 0x20, 0x93, 0x68, 0x94];
const TOO_LONG = { error: "ERR_LINE_TOO_LONG" };
const INVALID = { error: "ERR_INVALID_TEXT" };

/** Title, input, options, lines, and what the one warning must say, if there is to be one. */
const CASES = [
  ["mixed line ends", MIXED, {}, MIXED_LINES],
  ["kept line ends", MIXED, { keepEnds: true }, ["one\r\n", "two\r", "three\n", "\n", "four"]],
  ["a final CR", "a\r\r", {}, ["a", ""]],
  ["a UTF-8 BOM", `\ufeff${MIXED}`, {}, MIXED_LINES],
  ["UTF-16LE", utf16le(`\ufeff${MIXED}`), {}, MIXED_LINES],
  ["UTF-16BE", utf16be(`\ufeff${MIXED}`), {}, MIXED_LINES],
  ["UTF-16BE under the label utf-16", utf16be("\ufeffa\nb"), { encoding: "utf-16" }, ["a", "b"]],
  ["UTF-16 with no BOM, under Node's name", utf16le("a\nb"), { encoding: "utf16le" }, ["a", "b"]],
  ["0x0A inside UTF-16LE", utf16le("\ufeff\u0a41\u0100\u010a\nx"), {}, ["\u0a41\u0100\u010a", "x"]],
  ["0x0A inside UTF-16BE", utf16be("\ufeff\u0100\u0a41\u010a\nx"), {}, ["\u0100\u0a41\u010a", "x"]],
  ["UTF-16 cut in a unit", bytes(utf16le("\ufeffa\nb"), [0x63]), {}, ["a", "b\ufffd"], /line 2 is not valid utf-16le/],
  ["U+2028 in JSON", '{"a":"\u2028"}\n', {}, ['{"a":"\u2028"}']],
  ["a real U+FFFD", "\ufffd\n", { onInvalid: "throw" }, ["\ufffd"]],
  ["windows-1252", CP1252, { encoding: "windows-1252" }, ["€ “h”"]],
  ["a BOM, which overrules the option", utf16le("\ufeff€\nb"), { encoding: "windows-1252" }, ["€", "b"]],
  [
    "windows-1252 with no option",
    bytes("ok\n", CP1252, "\n", [0x80]),
    {},
    ["ok", "\ufffd \ufffdh\ufffd", "\ufffd"],
    /line 2 .* encoding option/,
  ],
  ["invalid bytes, replaced", [0x80], { onInvalid: "replace" }, ["\ufffd"]],
  ["invalid bytes, thrown", bytes("a\n", [0x80], "\nb"), { onInvalid: "throw" }, ["a", INVALID, "b"]],
  ["UTF-16LE with no BOM or option", utf16le("hi"), {}, ["h\0i\0"], /line 1 .*UTF-16.*"utf-16le"/],
  ["UTF-16BE with no BOM or option", utf16be("hi\n"), {}, ["\0h\0i\0"], /line 1 .*UTF-16.*"utf-16be"/],
  ["a NUL that is just data", "a\0b\n\0\0\0\0", {}, ["a\0b", "\0\0\0\0"]],
  [
    "Shift_JIS",
    [0x83, 0x7c, 0x3b, 0x83, 0x3b, 0x41],
    { encoding: "shift_jis", delimiter: ";", onInvalid: "throw" },
    ["ポ", INVALID, "A"],
  ],
  ["GB18030's own U+FFFD", [0x84, 0x31, 0xa4, 0x37], { encoding: "gb18030", onInvalid: "throw" }, ["\ufffd"]],
  ["ISO-2022-JP", "\x1b$B%]\x1b(B\nabc", { encoding: "iso-2022-jp" }, ["ポ", "abc"]],
  ["a delimiter in a code page", [0x61, 0x80, 0x62], { encoding: "windows-1252", delimiter: "€" }, ["a", "b"]],
  ["find -print0", "./a\nb\0./c\0", { delimiter: "\0" }, ["./a\nb", "./c"]],
  ["paragraphs", "a\nb\n\nc\n\n\nd\n", { delimiter: "\n\n" }, ["a\nb", "c", "\nd\n"]],
  [
    "paragraphs, enough for a block",
    "a\n\n\n".repeat(30),
    { delimiter: "\n\n" },
    ["a", ...Array(29).fill("\na"), "\n"],
  ],
  ["a delimiter that nearly matches", "aaabaabaab", { delimiter: "aab" }, ["a", "", ""]],
  ["a delimiter of bytes", [0x61, 0xff, 0x62], { delimiter: Uint8Array.of(0xff) }, ["a", "b"]],
  ["a line over the limit", "abc\nabcd\nok\n", { maxLineBytes: 3 }, ["abc", TOO_LONG, "ok"]],
  [
    "the limit, which counts no BOM or CRLF",
    "\ufeffabc\r\nabcd\r\nabcd",
    { maxLineBytes: 3 },
    ["abc", TOO_LONG, TOO_LONG],
  ],
];

describe("text, at every buffer size, sync and async", () => {
  for (const [title, content, options, expected, warning] of CASES) {
    it(title, async () => {
      const input = bytes(content);
      const path = file(input);
      for (let bufferSize = 1; bufferSize <= input.length + 1; bufferSize++) {
        const settings = { ...options, bufferSize };
        const readers = [
          lines(path, settings),
          linesAsync(path, settings),
          lineBatches(chunksOf(input, bufferSize), settings),
        ];
        for (const reader of readers) {
          expect(await collect(reader), `bufferSize ${bufferSize}`).to.eql(expected);
          const warnings = await takeWarnings();
          expect(warnings.map(({ code }) => code)).to.eql(warning ? ["GNL_INVALID_TEXT"] : []);
          if (warning) expect(warnings[0].message).to.match(warning);
        }
      }
    });
  }
});

describe("text", () => {
  it("warns at the very line, deep in a file, and only once", async () => {
    const good = "é, and enough to fill blocks\n".repeat(1000);
    const fd = fdOf(bytes(good, [0x80], "\n", good, [0x80], "\n", good));
    for (let line = 0; line < 1000; line++) getNextLine(fd);
    expect(await takeWarnings()).to.eql([]);
    expect(getAllLines(fd)).to.have.length(2002);
    expect((await takeWarnings()).map(({ message }) => /line \d+/.exec(message)[0])).to.eql(["line 1001"]);
  });

  it("tells of gzip", async () => {
    getAllLines(fdOf(gzipSync("text\n")));
    expect((await takeWarnings())[0].message).to.match(/gzip.*decompress/);
  });

  it("warns even if the script ends with process.exit", () => {
    const { stderr } = sh(script("gnl.getNextLine(0); process.exit();"), { input: bytes([0x80]) });
    expect(stderr.split("GNL_INVALID_TEXT")).to.have.length(2);
  });

  it("refuses UTF-32, and keeps its bytes", async () => {
    for (const input of [bytes([0xff, 0xfe, 0, 0, 10, 0, 0, 0]), bytes([0, 0, 0xfe, 0xff])]) {
      const fd = fdOf(input);
      expect([getNextLine(fd), getLastError().code]).to.eql([null, "ERR_UNSUPPORTED_ENCODING"]);
      expect(releaseFd(fd)).to.eql(input);
      expect((await failure(() => collect(linesAsync(file(input))))).code).to.equal("ERR_UNSUPPORTED_ENCODING");
    }
  });

  it("refuses a delimiter that could match inside a character", async () => {
    const pairings = [
      [[0x83, 0x7c], { encoding: "shift_jis", delimiter: "|" }],
      [[0x81, 0x30, 0x81, 0x30], { encoding: "gb18030", delimiter: "0" }],
      ["a", { encoding: "windows-1252", delimiter: "日" }],
      ["é", { delimiter: Uint8Array.of(0xa9) }],
      ["é", { delimiter: Uint8Array.of(0xc3) }],
      [utf16le("\ufeff\u0a41"), { delimiter: Uint8Array.of(0x0a) }],
    ];
    for (const [content, options] of pairings) {
      for (const read of [lines, linesAsync, countLines]) {
        const error = await failure(() => collect(read(file(bytes(content)), options)));
        expect(error.code).to.equal("ERR_UNSUPPORTED_DELIMITER");
      }
    }
  });

  it("cuts bytes at any delimiter of bytes", () => {
    const reader = new LineReader(file(bytes([1, 0xa9, 2])), { delimiter: Uint8Array.of(0xa9) });
    expect([reader.readLineBytes(), reader.readLineBytes(), reader.readLineBytes()]).to.eql([
      bytes([1]),
      bytes([2]),
      null,
    ]);
  });

  it("decodes a character that straddles the parts of a huge legacy line", () => {
    const [line] = lines(file(bytes("a".repeat(2 ** 24 - 1), [0x83, 0x7c])), { encoding: "shift_jis" });
    expect([line.length, line.at(-1)]).to.eql([2 ** 24, "ポ"]);
  });
});
