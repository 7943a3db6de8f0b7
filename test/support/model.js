// The oracle: the rules of the manual, applied naively to a whole input. It shares no code with the package.
import { utf16be, utf16le } from "./files.js";

const BOMS = [
  ["utf-32", "fffe0000"],
  ["utf-32", "0000feff"],
  ["utf-8", "efbbbf"],
  ["utf-16le", "fffe"],
  ["utf-16be", "feff"],
];
const ENCODERS = { "utf-16le": utf16le, "utf-16be": utf16be };

/** The encoding in force, and the length of the BOM that is dropped. */
export function resolve(input, options) {
  const unmarked = [options.encoding ?? "utf-8", ""];
  const [encoding, hex] = BOMS.find(([, hex]) => input.toString("hex", 0, 4).startsWith(hex)) ?? unmarked;
  return { encoding, length: hex.length / 2 };
}

/** Making a decoder costs more than decoding a line, so each kind is reused. */
const decoders = new Map();

function decode(encoding, bytes, fatal) {
  const kind = `${encoding} ${fatal}`;
  const decoder = decoders.get(kind) ?? new TextDecoder(encoding, { fatal, ignoreBOM: true });
  // A decoder that throws may keep part of a character, so it goes back only after it has succeeded.
  decoders.delete(kind);
  const text = decoder.decode(bytes, { stream: true }) + decoder.decode();
  decoders.set(kind, decoder);
  return text;
}

function isAt(input, position, word) {
  for (let index = 0; index < word.length; index++) if (input[position + index] !== word[index]) return false;
  return true;
}

/**
 * The line that begins at `from`: its `stored` bytes, its `text` (a string, or `{ error }`), where the `next` begins,
 * and how far a reader must have read to be `sure` of it. `null` if there is none.
 */
export function lineAt(input, from, { encoding, length: bomLength }, options) {
  if (from === input.length) return null;
  const encode = ENCODERS[encoding] ?? ((text) => Buffer.from(text));
  const unit = encode("\n").length;
  const newlines = options.crEndsLine === false ? ["\r\n", "\n"] : ["\r\n", "\n", "\r"];
  const terminators = (options.delimiter === undefined ? newlines : [options.delimiter]).map(encode);
  const textStart = from === 0 ? bomLength : from;
  let end = textStart;
  let terminator;
  for (; end < input.length; end += unit) {
    terminator = terminators.find((word) => isAt(input, end, word));
    if (terminator) break;
  }
  end = Math.min(end, input.length);
  const next = end + (terminator?.length ?? 0);
  const line = { next, isOnlyBom: next === textStart, sure: terminator ? next : Infinity };
  if (options.delimiter === undefined && terminator === terminators[2]) line.sure += unit;
  if (end - textStart > (options.maxLineBytes ?? Infinity)) {
    const error = { error: "ERR_LINE_TOO_LONG" };
    return { ...line, text: error, stored: error, isSkipped: options.onTooLong === "skip" };
  }
  const to = options.keepEnds ? next : end;
  line.stored = input.subarray(from, to);
  try {
    line.text = decode(encoding, input.subarray(textStart, to), options.onInvalid === "throw");
  } catch {
    line.text = { error: "ERR_INVALID_TEXT" };
  }
  return line;
}

/** Every line of `input` that is not skipped, each with its `start` and its `number`. */
export function allLines(input, options) {
  const encoding = resolve(input, options);
  const all = [];
  for (let start = 0, number = 1; ; number++) {
    const line = lineAt(input, start, encoding, options);
    if (line === null || line.isOnlyBom) return all;
    if (!line.isSkipped) all.push(Object.assign(line, { start, number }));
    start = line.next;
  }
}
