import { checkOptions, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { checkCallback, checkFlag, checkOptionNames } from "../system/options.js";

/** The lines that a callback returns: a string for one line, an array for several, or nothing. */
export type NewLines = string | readonly string[] | null | undefined;

export interface SetLineOptions extends Pick<LineOptions, "encoding" | "delimiter" | "crEndsLine" | "maxLineBytes"> {
  /** Treat a missing file as an empty one. The file is created only if a line is added. */
  create?: boolean | undefined;
  /** Count the changes, but write nothing. */
  dryRun?: boolean | undefined;
  /**
   * With `false`, write into the file itself instead of replacing it. A file that is mounted into a container needs
   * this.
   */
  atomic?: boolean | undefined;
}

export interface EditOptions extends SetLineOptions {
  /** A callback that runs once after the last line, even if the file is empty. It returns the lines to add, if any. */
  atEnd?: (() => NewLines) | undefined;
}

/** The options of an edit after validation, with the defaults filled in. */
export interface EditSettings {
  readonly reading: ReaderSettings;
  readonly creates: boolean;
  readonly isDryRun: boolean;
  readonly isAtomic: boolean;
  readonly atEnd: EditOptions["atEnd"];
}

export const SET_LINE_OPTIONS = ["encoding", "delimiter", "crEndsLine", "maxLineBytes", "create", "dryRun", "atomic"];

export function checkEditOptions(given: EditOptions | null | undefined, names: readonly string[]): EditSettings {
  const { encoding, delimiter, crEndsLine, maxLineBytes, create, dryRun, atomic, atEnd } = checkOptionNames(
    given,
    names,
  );
  const reading = given && { encoding, delimiter, crEndsLine, maxLineBytes };
  return {
    reading: checkOptions(reading, { unsupportedOptions: ["decompress"], decompress: true }),
    creates: checkFlag("create", create, false),
    isDryRun: checkFlag("dryRun", dryRun, false),
    isAtomic: checkFlag("atomic", atomic, true),
    atEnd: checkCallback("atEnd", atEnd),
  };
}
