import { wholeNumber } from "./errors.js";
import { checkOptions } from "./options.js";
import { notSeekable, type OwnFile } from "./own-file.js";
import { SyncReader } from "./reader.js";
import { nameOf, type Path } from "./source.js";

/** Measures a file, and returns the function from an index to that one of its `parts` ranges. */
export function rangesOf(source: number | Path, parts: number): (index: number) => { start: number; end: number } {
  const reader = new SyncReader(source, checkOptions({ start: 0, bufferSize: 1 }));
  const { size } = reader.source as OwnFile;
  const hasBytes = reader.pull((input, format) => input.raw(format, 1)) !== null;
  reader.close();
  // As in /proc: ranges of such a file would silently yield nothing.
  if (size === 0 && hasBytes) throw notSeekable(nameOf(source));
  const cut = (index: number): number => Number((BigInt(size) * BigInt(index)) / BigInt(parts));
  return (index) => ({ start: cut(index), end: cut(index + 1) });
}

/** `parts` ranges that tile the file. Given as `start` and `end`, they yield each of its lines exactly once. */
export function splitFile(path: string | URL, parts: number): { start: number; end: number }[] {
  const rangeAt = rangesOf(path, wholeNumber("parts", parts, 1));
  return Array.from({ length: parts }, (_, index) => rangeAt(index));
}
