// What an input's first bytes say about its encoding.

export interface Mark {
  readonly encoding: string;
  readonly bytes: readonly number[];
  /** Set if the bytes were made from strings. */
  readonly isText?: boolean;
}

export const NO_MARK: Mark = { encoding: "utf-8", bytes: [] };

// The UTF-32LE mark begins with the UTF-16LE one, so it comes first.
const MARKS: readonly Mark[] = [
  { encoding: "utf-8", bytes: [0xef, 0xbb, 0xbf] },
  { encoding: "utf-32le", bytes: [0xff, 0xfe, 0, 0] },
  { encoding: "utf-32be", bytes: [0, 0, 0xfe, 0xff] },
  { encoding: "utf-16le", bytes: [0xff, 0xfe] },
  { encoding: "utf-16be", bytes: [0xfe, 0xff] },
];

/** The mark at the start of `bytes[from, to)`, or `undefined` while more bytes could change the answer. */
export function findMark(bytes: Buffer, from: number, to: number, ended: boolean): Mark | undefined {
  if (from === to) return undefined;
  for (const mark of MARKS) {
    if (!mark.bytes.every((byte, index) => from + index >= to || bytes[from + index] === byte)) continue;
    if (to - from >= mark.bytes.length) return mark;
    if (!ended) return undefined;
  }
  return NO_MARK;
}
