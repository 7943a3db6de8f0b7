// What a file's name says about its place among the rotations of a log. No I/O.
import { uncompressedName } from "../../compression/extensions.js";
import { badArgument } from "../../system/errors.js";

export interface Stamp {
  /**
   * The same for all rotations that are named in one way. app.log.1 and app.log.2 share one, and app-1.log has another.
   */
  readonly style: string;
  /** What is put into the name. "target" is for a log that is a symlink: a file that it used to lead to. */
  readonly kind: "number" | "date" | "target";
  /** Whether the name alone makes it a rotation. app.log.1 is one, but app1.log may be another program's log. */
  readonly isUsual: boolean;
  /**
   * Whether higher is newer, by custom. That holds for dates and for log4j2's app-1.log, but not for app.log.1 or
   * app.1.log.
   */
  readonly usuallyCountsUp: boolean;
  /** The numbers in the name: [2026, 12, 20] for app.log-2026-12-20. */
  readonly order: number[];
}

export const TARGET = { style: "target", kind: "target", isUsual: false, usuallyCountsUp: true } as const;
/** A number that is further than this from the rest is no rotation, but something like the port in app.log.8081. */
export const FARTHEST = 100;
/** A separator, then a date with its year first or a Unix time, or else a plain number. */
const STAMP = /^([-._]?)(?:((?:20\d\d[-._]?[01]\d|1\d{9})[-._:TZ\d]*)|\d{1,7}[-._]?)$/;

export function orderOf(text: string): number[] {
  return (text.match(/\d+/g) ?? []).map(Number);
}

export function compareOrders(a: number[], b: number[]): number {
  const at = a.findIndex((number, index) => number !== b[index]);
  return at < 0 || at >= b.length ? a.length - b.length : a[at] - b[at];
}

/** Whether a number is missing between two neighbours, as between app.log.2 and app.log.4. */
export function skipsNumber(a: number[], b: number[]): boolean {
  return a.slice(0, -1).join() === b.slice(0, -1).join() && Math.abs(a[a.length - 1] - b[b.length - 1]) > 1;
}

/**
 * Reads `name` as the log's name with a number or a date put in: at the end, before the extension, at the start, or at
 * the `*` of `pattern`. `undefined` if it is no such name.
 *
 * For the log app.log, app.log.2 and app-2.log have the order [2], and app.log.old has no stamp.
 */
export function stampOf(name: string, log: string, pattern?: string): Stamp | undefined {
  const dot = log.lastIndexOf(".") > 0 ? log.lastIndexOf(".") : log.length;
  const gaps = [log.length, dot, 0].map((at) => [log.slice(0, at), log.slice(at)]);
  if (pattern !== undefined) gaps.push(uncompressedName(pattern).split(/\*(?:.*\*)?/));
  for (const [before, after] of gaps) {
    const text =
      name.startsWith(before) && name.endsWith(after) ? name.slice(before.length, name.length - after.length) : "";
    const [isStamp, separator, date] = STAMP.exec(text) ?? [];
    if (isStamp === undefined) continue;
    // 20261221 and 2026-12-21 do not sort together.
    const style = `${before}${separator}${date?.search(/\D|$/) ?? ""}*${after}`;
    const isUsual = pattern !== undefined || (before === log && separator !== "");
    const usuallyCountsUp = date !== undefined || (separator === "-" && after !== "");
    return { style, kind: date === undefined ? "number" : "date", isUsual, usuallyCountsUp, order: orderOf(text) };
  }
  return undefined;
}

/**
 * The stamp of `name` if it may be an earlier target of the log's symlink.
 *
 * While app.log leads to app.9.log, app.7.log has one. app.10.log and other.7.log have none.
 */
export function targetStampOf(name: string, target: string): Stamp | undefined {
  const bare = (text: string): string => text.replace(/[-._]?\d+/g, "");
  if (bare(name) !== bare(target) || compareOrders(orderOf(name), orderOf(target)) >= 0) return undefined;
  return { ...TARGET, order: orderOf(name) };
}

export function checkRotations(name: string, rotations: unknown): string | false | undefined {
  if (rotations === undefined || rotations === false) return rotations;
  if (typeof rotations === "string" && /^[^*]*\*[^/\\]*$/.test(rotations)) return rotations;
  throw badArgument(name, "a path with * in its last part, such as old/app.log.*", rotations, "string");
}

/** Matches the names of a `pattern` whose only special character is `*`, compressed or not. */
export function matcherOf(pattern: string): (name: string) => boolean {
  const literals = pattern.split("*").map((part) => part.replace(/\W/g, "\\$&"));
  const whole = new RegExp(`^${literals.join(".*")}$`);
  return (name) => whole.test(name) || whole.test(uncompressedName(name));
}
