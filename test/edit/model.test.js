// `editLines` and `setLine` against the model's lines, put together again byte by byte.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { editLines, setBufferSize, setLine } from "get-next-line";
import { inputs, options } from "../support/arbitraries.js";
import { bytes, directory, utf16be, utf16le } from "../support/files.js";
import { allLines, resolve } from "../support/model.js";
import { check } from "../support/property.js";

const CP1252 = new TextDecoder("windows-1252").decode(Uint8Array.from(Array(256).keys()), { stream: true });

function cp1252(text) {
  const codes = Array.from(text, (character) => CP1252.indexOf(character));
  return codes.includes(-1) ? null : Buffer.from(codes);
}

const ENCODERS = { "utf-8": bytes, "utf-16le": utf16le, "utf-16be": utf16be, "windows-1252": cp1252 };

const EDITS = [
  () => undefined,
  (line) => line,
  (line) => [line],
  () => null,
  () => [],
  () => "",
  (line) => `${line}é`,
  (line) => ["top", line],
  (line) => [line, "", "€"],
  () => "日",
];

/** The file after the edit and the number of changed lines; or else the code of the error. */
function expected(input, settings, edit, atEnd) {
  const { encoding, length: markLength } = resolve(input, settings);
  const encode = ENCODERS[encoding];
  const strict = allLines(input, { ...settings, onInvalid: "throw" });
  const parts = [input.subarray(0, markLength)];
  let [changed, lastEnd, lacksEnd] = [0, encode(settings.delimiter ?? "\n"), false];
  for (const { text, stored, start, next, number } of allLines(input, settings)) {
    if (text.error) return text.error;
    const end = input.subarray(start + stored.length, next);
    const result = edit(text, number);
    const texts = result === null ? [] : [result ?? text].flat();
    if (end.length > 0) lastEnd = end;
    lacksEnd = end.length === 0 && texts.length > 0;
    if (texts.length === 1 && texts[0] === text) {
      parts.push(input.subarray(Math.max(start, markLength), next));
      continue;
    }
    if (strict[number - 1].text.error || texts.map((each) => encode(each)).includes(null)) return "ERR_INVALID_TEXT";
    parts.push(...texts.flatMap((each, at) => [encode(each), at < texts.length - 1 ? lastEnd : end]));
    changed++;
  }
  const added = [atEnd() ?? []].flat().map((each) => encode(each));
  const endsInHalf = encoding.startsWith("utf-16") && input.length % 2 === 1;
  if (added.includes(null) || (added.length > 0 && endsInHalf)) return "ERR_INVALID_TEXT";
  if (added.length > 0 && lacksEnd) parts.push(lastEnd);
  parts.push(...added.flatMap((each) => [each, lastEnd]));
  return { content: Buffer.concat(parts), changed: changed + added.length };
}

/** The call that is tested, and its `edit` and `atEnd` for the model. */
function callOf({ edits, added, key }) {
  if (key === undefined) {
    const [edit, atEnd] = [(line, number) => EDITS[edits[number % edits.length]](line), () => added];
    return { call: (path, settings) => editLines(path, edit, { ...settings, atEnd }), edit, atEnd };
  }
  const [line, seen] = ["x=€", []];
  return {
    call: (path, settings) => setLine(path, key, line, settings),
    edit: (old) => seen[seen.push(old.startsWith(key) ? line : old) - 1],
    atEnd: () => (seen.includes(line) ? undefined : line),
  };
}

const anyCase = fc
  .record({
    input: inputs,
    drawn: options,
    edits: fc.array(fc.oneof(fc.nat(2), fc.nat(EDITS.length - 1)), { minLength: 1, maxLength: 12 }),
    added: fc.constantFrom(undefined, undefined, [], "end", ["", "€"], "日"),
    key: fc.constantFrom(undefined, undefined, undefined, "a", "b", "x="),
    way: fc.constantFrom({}, {}, { atomic: false }, { dryRun: true }),
    isPacked: fc.nat(4).map((luck) => luck === 4),
  })
  .filter(({ input, drawn }) => resolve(input, drawn).encoding !== "utf-32");

describe("[fuzz] editing", () => {
  it("changes only what the edit asks for, or nothing and throws", async () => {
    const folder = directory();
    const path = join(folder, "file");
    const outcomes = { edited: 0, other: 0 };
    await check({ quick: 2000, share: 0.03 }, anyCase, ({ input, drawn, way, isPacked, ...rest }) => {
      const { encoding, delimiter, crEndsLine, maxLineBytes, bufferSize } = drawn;
      const settings = { encoding, delimiter, crEndsLine, maxLineBytes };
      const { call, edit, atEnd } = callOf(rest);
      fs.writeFileSync(path, isPacked ? gzipSync(input) : input);
      setBufferSize(input.length > 400 ? Math.max(bufferSize, 300) : bufferSize);
      let [changed, code] = [0, undefined];
      try {
        changed = call(path, { ...settings, ...way });
      } catch (error) {
        code = error.code ?? error;
      }
      const content = (isPacked ? gunzipSync : bytes)(fs.readFileSync(path));
      outcomes[changed > 0 ? "edited" : "other"]++;
      assert.deepEqual(fs.readdirSync(folder), ["file"]);
      if (code !== undefined || way.dryRun) assert.deepEqual(content, input);
      // The model does not guess at UTF-16. Only input with no `encoding` may be refused as that.
      const mayBeUtf16 = encoding === undefined && /\0|\xff\xfe|\xfe\xff/.test(input.toString("latin1"));
      if (code === "ERR_UNSUPPORTED_ENCODING" && mayBeUtf16) return;
      const model = expected(input, settings, edit, atEnd);
      assert.deepEqual(code ?? { content: way.dryRun ? model.content : content, changed }, model);
    });
    assert.ok(outcomes.edited > outcomes.other / 5, "Too few cases changed a line");
  });
});
