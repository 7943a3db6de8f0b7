import type { Settings } from "./options.js";
import type { Source } from "./source.js";

/** How far a reader has come. On a borrowed fd, both count what all of its readers have consumed. */
export interface Progress {
  /** Lines consumed, invalid and too long ones included. */
  readonly lineNumber: number;
  /** Bytes consumed. For a path it is the file position, and as `start` it resumes at the next line. */
  readonly offset: number;
}

/** `skip` visits the start of the file before a range, and an offset from then must not resume there. */
export const offsetOf = ({ splitter }: Source, { range }: Settings): number =>
  Math.max(splitter.offset, range?.start ?? 0);
