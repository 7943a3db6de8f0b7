// `editLines` and `setLine` against the model's lines, put together again byte by byte.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import fc from "fast-check";
import { editLines, setBufferSize, setLine } from "get-next-line";
import { inputs, OVERLAPPING, options } from "../support/arbitraries.js";
import { bytes, directory, utf16be, utf16le } from "../support/files.js";
import { allLines, lineAt, resolve } from "../support/model.js";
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
  const { encoding, length: bomLength } = resolve(input, settings);
  const encode = ENCODERS[encoding];
  const [CR, LF, CRLF, NONE] = ["\r", "\n", "\r\n", ""].map((end) => encode(end));
  const strict = allLines(input, { ...settings, onInvalid: "throw" });
  const endOf = ({ start, stored, next }) => input.subarray(start + stored.length, next);
  const isLoneCr = (end) => settings.delimiter === undefined && end.equals(CR);
  const ends = allLines(input, { ...settings, maxLineBytes: undefined }).map(endOf);
  const usualEnd = ends.findLast((end) => end.length > 0 && !isLoneCr(end)) ?? CR;
  const cannotStore = (text) => encode(text) === null || encode(text).length > settings.maxLineBytes;
  const [output, written] = [[], []];
  let [changed, newEnd] = [0, encode(settings.delimiter ?? "\n")];
  for (const line of allLines(input, settings)) {
    const { text, stored, start, number } = line;
    if (text.error) return text.error;
    const end = endOf(line);
    const result = edit(text, number);
    const texts = result === null ? [] : [result ?? text].flat();
    if (end.length > 0) newEnd = isLoneCr(end) ? usualEnd : end;
    if (texts.length === 1 && texts[0] === text) {
      output.push({ body: stored.subarray(start === 0 ? bomLength : 0), end });
      continue;
    }
    if (strict[number - 1].text.error || texts.some(cannotStore)) return "ERR_INVALID_TEXT";
    output.push(...texts.map((each, at) => ({ body: encode(each), end: at < texts.length - 1 ? newEnd : end })));
    if (!isReadBack(output, settings, encoding)) return "ERR_INVALID_TEXT";
    written.push(...texts);
    changed++;
  }
  const added = [atEnd() ?? []].flat();
  const endsInHalf = encoding.startsWith("utf-16") && input.length % 2 === 1;
  if (added.some(cannotStore) || (added.length > 0 && endsInHalf)) return "ERR_INVALID_TEXT";
  const last = output.at(-1);
  if (added.length > 0 && last?.end.equals(NONE)) last.end = newEnd;
  else if (added.length > 0 && last && isLoneCr(last.end) && !isLoneCr(newEnd)) last.end = CRLF;
  output.push(...added.map((each) => ({ body: encode(each), end: newEnd })));
  if (!isReadBack(output, settings, encoding)) return "ERR_INVALID_TEXT";
  if (settings.delimiter === undefined) {
    output.forEach((line, at) => {
      const next = output[at + 1];
      if (line.end.equals(CR) && next?.body.length === 0 && next.end.equals(LF)) line.end = CRLF;
      if (line.end.equals(LF) && line.body.subarray(-CR.length).equals(CR)) line.end = CRLF;
    });
  }
  const content = bytes(input.subarray(0, bomLength), ...output.flatMap(({ body, end }) => [body, end]));
  if (resolve(content, settings).length !== bomLength) return "ERR_INVALID_TEXT";
  const nonAscii = strict.filter((line) => /\P{ASCII}/u.test(input.toString("latin1", line.start, line.next)));
  const isLegacy = nonAscii.length > 0 && nonAscii.every(({ text }) => text.error);
  const isUtf8ByDefault = settings.encoding === undefined && bomLength === 0;
  if (isUtf8ByDefault && isLegacy && /\P{ASCII}/u.test([written, added].join())) return "ERR_INVALID_TEXT";
  return { content, changed: changed + added.length };
}

/** Whether a reader would find each delimiter of `output` where it was put. */
function isReadBack(output, { delimiter }, encoding) {
  if (!OVERLAPPING.includes(delimiter)) return true;
  return output.slice(-4).every(({ body, end }) => {
    const line = lineAt(bytes(body, end), 0, { encoding, length: 0 }, { delimiter });
    return line === null || line.stored.length === body.length;
  });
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
    await check({ quick: 1000, share: 0.03 }, anyCase, ({ input, drawn, way, isPacked, ...rest }) => {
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
      // An edit may read ahead to choose a line end, and so meet a line that is too long before an invalid one.
      const hasLongLine = () => allLines(input, settings).some(({ text }) => text.error === "ERR_LINE_TOO_LONG");
      if (code === "ERR_LINE_TOO_LONG" && model === "ERR_INVALID_TEXT" && hasLongLine()) return;
      assert.deepEqual(code ?? { content: way.dryRun ? model.content : content, changed }, model);
    });
    assert.ok(outcomes.edited > outcomes.other / 5, "Too few cases changed a line");
  });
});
