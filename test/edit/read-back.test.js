// After an edit, reading the file with the same options gives the lines that were asked for.
import assert from "node:assert/strict";
import fs from "node:fs";
import { expect } from "chai";
import fc from "fast-check";
import { editLines, lines, setBufferSize, setLine } from "get-next-line";
import { alone, namesBeside } from "../support/editing.js";
import { bytes, utf16be, utf16le } from "../support/files.js";
import { check } from "../support/property.js";
import { failure } from "../support/reading.js";

const changing = (from, to, atEnd) => (path, options) =>
  editLines(path, (line) => (line === from ? to : line), { ...options, atEnd: () => atEnd });
const setting = (match, line) => (path, options) => setLine(path, match, line, options);
const addPort = setting("PORT=", "PORT=80");

describe("an edit writes line ends that read back:", () => {
  const CR_IS_TEXT = { crEndsLine: false };
  const CASES = [
    ["a blank line survives a deletion after a CR", "a\rb\n\nc\n", changing("b", null), "a\r\n\nc\n"],
    ["an emptied line survives after a CR", "a\rb\nc\n", changing("b", ""), "a\r\n\nc\n"],
    ["a CR that is text survives before an LF", "a\n", changing("a", "b\r"), "b\r\r\n", CR_IS_TEXT],
    ["a last CR that is text survives an added line", "a\nb\r", addPort, "a\nb\r\r\nPORT=80\n", CR_IS_TEXT],
    ["a line end in a replacement is written as it is", "a\n", changing("a", "a\r"), "a\r\n"],
    ["a stray last CR gets an LF", "A=1\nB=2\nTOKEN=abc\r", addPort, "A=1\nB=2\nTOKEN=abc\r\nPORT=80\n"],
    ["an added line ends as the last LF or CRLF does", "a\nb\r\nc\rd", addPort, "a\nb\r\nc\rd\r\nPORT=80\r\n"],
    ["an added line ends in CR if all lines do", "a\rb\r", addPort, "a\rb\rPORT=80\r"],
    ["an inserted line does not copy a stray CR", "a\rb\n", changing("a", ["x", "a"]), "x\na\rb\n"],
    ["setLine terminates a last line that it empties", "a\nX=1", setting("X=", ""), "a\n\n"],
    ["an array's empty last line is terminated", "a\r\nb", changing("b", ["b", ""]), "a\r\nb\r\n\r\n"],
    ["an unterminated line that editLines empties vanishes, as in sed", "a\nb", changing("b", ""), "a\n"],
  ];
  for (const [title, before, edit, after, options] of CASES) {
    it(title, () => {
      for (const encode of [bytes, (text) => utf16be(`\ufeff${text}`)]) {
        for (const bufferSize of [1, 65_536]) {
          setBufferSize(bufferSize);
          const path = alone(encode(before));
          expect([edit(path, options), fs.readFileSync(path)]).to.eql([1, encode(after)]);
        }
      }
    });
  }
});

describe("an edit that would not read back is refused:", () => {
  const PARAGRAPHS = { delimiter: "\n\n" };
  const CASES = [
    ["a line added after a part of the delimiter", "a\n", addPort, /line 1 .*delimiter/, PARAGRAPHS],
    ["a replacement that ends in a part of it", "a\n\nb", changing("a", "x\n"), /line 1 .*delimiter/, PARAGRAPHS],
    ["a line added after such a replacement", "a", changing("a", "x\n", "y"), /line 1 .*delimiter/, PARAGRAPHS],
    ["a first line that begins with U+FEFF", "a\n", setting("a", "\ufeffa"), /line 1 .*byte-order mark/],
    ["a deletion that moves U+FEFF to the start", "a\n\ufeffb\n", changing("a", null), /byte-order mark/],
    ["a first line that looks like gzip", "a\n", changing("a", "\x1f\u2039"), /gzip/, { encoding: "windows-1252" }],
    ["a line longer than maxLineBytes", "a\n", setting("b", "ééé"), /line 2 .*maxLineBytes/, { maxLineBytes: 5 }],
  ];
  for (const [title, before, edit, message, options] of CASES) {
    it(title, async () => {
      const path = alone(before);
      const error = await failure(() => edit(path, options));
      expect(error.message).to.match(message);
      expect([error.code, fs.readFileSync(path), namesBeside(path)]).to.eql([
        "ERR_INVALID_TEXT",
        bytes(before),
        ["file"],
      ]);
    });
  }
});

describe("[fuzz] editing mixed line ends and overlapping delimiters", () => {
  const textOf = (maxLength, ...pieces) =>
    fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((drawn) => drawn.join(""));
  const newText = textOf(2, "a", "b", "ab", "|", "\r", "\n");
  const anyFile = {
    text: textOf(12, "\r", "\r", "\n", "\n", "\r\n", "a", "b", "ab", "|"),
    options: fc.constantFrom(
      {},
      {},
      {},
      { crEndsLine: false },
      ...["\n\n", "||", "aba"].map((delimiter) => ({ delimiter })),
    ),
    encode: fc.constantFrom(bytes, bytes, ...[utf16le, utf16be].map((encode) => (text) => encode(`\ufeff${text}`))),
    bufferSize: fc.constantFrom(65_536, 1, 3),
  };
  const lineEnd = ({ delimiter, crEndsLine = true }) =>
    new RegExp(delimiter?.replaceAll("|", "\\|") ?? (crEndsLine ? "\r\n|\n|\r" : "\r?\n"));

  /** Splits `text` with a regular expression, and tells whether its last line is unterminated. */
  function split(text, options) {
    const all = text.split(lineEnd(options));
    return all.at(-1) === "" ? { old: all.slice(0, -1), isUnterminated: false } : { old: all, isUnterminated: true };
  }

  /** Runs `edit`, and returns whether it was refused. Only lines that no file could hold may be refused. */
  function isRefused(path, asked, { delimiter }, edit) {
    const before = fs.readFileSync(path);
    try {
      edit();
      return false;
    } catch (error) {
      if (error.code !== "ERR_INVALID_TEXT" || delimiter === undefined) throw error;
      assert.notDeepEqual(`${asked.join(delimiter)}${delimiter}`.split(delimiter).slice(0, -1), asked);
      assert.deepEqual(fs.readFileSync(path), before);
      return true;
    }
  }

  it("leaves a file that reads back as the lines that were asked for", async () => {
    const path = alone("");
    const result = fc.oneof(fc.constantFrom(undefined, null, ""), newText, fc.array(newText, { maxLength: 2 }));
    const results = fc.array(result, { minLength: 13, maxLength: 13 });
    const anyCase = fc.record({ ...anyFile, results, added: fc.array(newText, { maxLength: 2 }) });
    let [edited, refused] = [0, 0];
    await check({ quick: 600, share: 0.01 }, anyCase, ({ text, options, encode, bufferSize, ...drawn }) => {
      const isOneLine = (each) => !lineEnd(options).test(each);
      const { old, isUnterminated } = split(text, options);
      const added = drawn.added.filter(isOneLine);
      const wanted = old.map((_, at) => ([drawn.results[at] ?? []].flat().every(isOneLine) ? drawn.results[at] : null));
      const asked = [...old.flatMap((line, at) => (wanted[at] === undefined ? line : (wanted[at] ?? []))), ...added];
      if (isUnterminated && wanted.at(-1) === "" && added.length === 0) asked.pop();
      fs.writeFileSync(path, encode(text));
      setBufferSize(bufferSize);
      const edit = () => editLines(path, (_, number) => wanted[number - 1], { ...options, atEnd: () => added });
      if (isRefused(path, asked, options, edit)) return refused++;
      assert.deepEqual([...lines(path, options)], asked);
      return edited++;
    });
    assert.ok(edited > refused, "Too few cases were edited");
  });

  it("leaves nothing for a second setLine to change", async () => {
    const path = alone("");
    const anyCase = fc.record({ ...anyFile, match: fc.constantFrom("a", "b", "|"), line: textOf(2, "", "b", "x") });
    await check({ quick: 600, share: 0.01 }, anyCase, ({ text, options, encode, bufferSize, match, line }) => {
      const asked = split(text, options).old.map((old) => (old.startsWith(match) ? line : old));
      if (!asked.includes(line)) asked.push(line);
      fs.writeFileSync(path, encode(text));
      setBufferSize(bufferSize);
      const set = () => setLine(path, match, line, options);
      if (isRefused(path, asked, options, set)) return;
      assert.deepEqual([set(), [...lines(path, options)]], [0, asked]);
    });
  });
});
