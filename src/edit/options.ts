import { checkOptions, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { checkCallback, checkFlag, knownOptions } from "../system/options.js";

/** Lines to put in a file: one, several, or none. */
export type NewLines = string | readonly string[] | null | undefined;

export interface SetLineOptions extends Pick<LineOptions, "encoding" | "delimiter" | "crEndsLine" | "maxLineBytes"> {
  /** Take a missing file for an empty one. It is made only if a line is added. */
  create?: boolean | undefined;
  /** Count the changes, but write nothing. */
  dryRun?: boolean | undefined;
  /** `false`: write into the file itself, rather than replace it. That works on a file mounted into a container. */
  atomic?: boolean | undefined;
}

export interface EditOptions extends SetLineOptions {
  /** Called once after the last line, also for an empty file. It returns a line or lines to add, or nothing. */
  atEnd?: (() => NewLines) | undefined;
}

/** Options, checked and with defaults filled in. */
export interface EditSettings {
  readonly reading: ReaderSettings;
  readonly creates: boolean;
  readonly isDryRun: boolean;
  readonly isAtomic: boolean;
  readonly atEnd: EditOptions["atEnd"];
}

export const SET_LINE_OPTIONS = ["encoding", "delimiter", "crEndsLine", "maxLineBytes", "create", "dryRun", "atomic"];

export function checkEditOptions(given: EditOptions | null | undefined, names: readonly string[]): EditSettings {
  const { encoding, delimiter, crEndsLine, maxLineBytes, create, dryRun, atomic, atEnd } = knownOptions(given, names);
  const reading = given && { encoding, delimiter, crEndsLine, maxLineBytes };
  return {
    reading: checkOptions(reading, { unsupportedOptions: ["decompress"], decompress: true }),
    creates: checkFlag("create", create, false),
    isDryRun: checkFlag("dryRun", dryRun, false),
    isAtomic: checkFlag("atomic", atomic, true),
    atEnd: checkCallback("atEnd", atEnd),
  };
}
