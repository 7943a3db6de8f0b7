// This module parses file names to tell whether a file is a rotation of a log, and in what order. It does no I/O.
import { uncompressedName } from "../../compression/extensions.js";
import { badArgument } from "../../system/errors.js";

/** The parsed name of a rotated log file, such as app.log.2 or app.log-20261220. */
export interface RotationName {
  /**
   * Identifies the naming scheme of a rotated file. app.log.1 and app.log.2 share a style, and app-1.log has another.
   */
  readonly style: string;
  /**
   * Whether a rotated file's name contains a number or a date. The kind "target" applies when the log is a symlink, and
   * means a file that the link used to point to.
   */
  readonly kind: "number" | "date" | "target";
  /**
   * Whether the name alone proves that the file is a rotation. app.log.1 is one, but app1.log may be another program's
   * log.
   */
  readonly isUsual: boolean;
  /**
   * Whether a higher number conventionally means a newer rotation in this naming scheme. That is true for dates and for
   * log4j2's app-1.log, but not for app.log.1 or app.1.log.
   */
  readonly usuallyCountsUp: boolean;
  /** The numbers in a rotated file's name, used as its sort key: [2026, 12, 20] for app.log-2026-12-20. */
  readonly order: number[];
}

export const TARGET = { style: "target", kind: "target", isUsual: false, usuallyCountsUp: true } as const;
/**
 * A file whose number is further than this from the other rotations' numbers is not treated as a rotation. Such a
 * number is more likely something else, like the port in app.log.8081.
 */
export const MAX_NUMBER_GAP = 100;
/**
 * Matches the part that rotation adds to a file name: an optional separator, followed by a year-first date, a Unix time
 * or a plain number.
 */
const NUMBER_OR_DATE = /^([-._]?)(?:((?:20\d\d[-._]?[01]\d|1\d{9})[-._:TZ\d]*)|\d{1,7}[-._]?)$/;

export function orderOf(text: string): number[] {
  return (text.match(/\d+/g) ?? []).map(Number);
}

export function compareOrders(a: number[], b: number[]): number {
  const at = a.findIndex((number, index) => number !== b[index]);
  return at < 0 || at >= b.length ? a.length - b.length : a[at] - b[at];
}

/** Whether a number is missing between two rotated files, as between app.log.2 and app.log.4. */
export function skipsNumber(a: number[], b: number[]): boolean {
  return a.slice(0, -1).join() === b.slice(0, -1).join() && Math.abs(a[a.length - 1] - b[b.length - 1]) > 1;
}

/**
 * Parses `name` as the log's name with a number or a date inserted at the end, before the extension, at the start, or
 * at the `*` of `pattern`. Returns `undefined` for any other name.
 *
 * For the log app.log, both app.log.2 and app-2.log have the order [2], and app.log.old does not parse.
 */
export function parseRotationName(name: string, log: string, pattern?: string): RotationName | undefined {
  const dot = log.lastIndexOf(".") > 0 ? log.lastIndexOf(".") : log.length;
  const gaps = [log.length, dot, 0].map((at) => [log.slice(0, at), log.slice(at)]);
  if (pattern !== undefined) gaps.push(uncompressedName(pattern).split(/\*(?:.*\*)?/));
  for (const [before, after] of gaps) {
    const text =
      name.startsWith(before) && name.endsWith(after) ? name.slice(before.length, name.length - after.length) : "";
    const [match, separator, date] = NUMBER_OR_DATE.exec(text) ?? [];
    if (match === undefined) continue;
    // The style includes the date's format, because names with 20261221 and with 2026-12-21 do not sort together.
    const style = `${before}${separator}${date?.search(/\D|$/) ?? ""}*${after}`;
    const isUsual = pattern !== undefined || (before === log && separator !== "");
    const usuallyCountsUp = date !== undefined || (separator === "-" && after !== "");
    return { style, kind: date === undefined ? "number" : "date", isUsual, usuallyCountsUp, order: orderOf(text) };
  }
  return undefined;
}

/**
 * Parses `name` as an earlier target of the log's symlink, or returns `undefined` if it cannot be one.
 *
 * While app.log points to app.9.log, app.7.log may be an earlier target, but app.10.log and other.7.log cannot be.
 */
export function parseTargetName(name: string, target: string): RotationName | undefined {
  const bare = (text: string): string => text.replace(/[-._]?\d+/g, "");
  if (bare(name) !== bare(target) || compareOrders(orderOf(name), orderOf(target)) >= 0) return undefined;
  return { ...TARGET, order: orderOf(name) };
}

export function checkRotations(name: string, rotations: unknown): string | false | undefined {
  if (rotations === undefined || rotations === false) return rotations;
  if (typeof rotations === "string" && /^[^*]*\*[^/\\]*$/.test(rotations)) return rotations;
  throw badArgument(name, "a path with * in its last part, such as old/app.log.*", rotations, "string");
}

/**
 * Returns a function that tests a file name, with or without its compression extension, against a glob `pattern` whose
 * only special character is `*`.
 */
export function matcherOf(pattern: string): (name: string) => boolean {
  const literals = pattern.split("*").map((part) => part.replace(/\W/g, "\\$&"));
  const whole = new RegExp(`^${literals.join(".*")}$`);
  return (name) => whole.test(name) || whole.test(uncompressedName(name));
}
