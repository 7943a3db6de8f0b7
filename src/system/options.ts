// The checks that every call with options shares.
import { badArgument } from "./errors.js";

/** An array, a RegExp or an AbortSignal has no names of its own to refuse, and would pass for "no options". */
function mayBeOptions(given: object, names: readonly string[]): boolean {
  if (typeof given !== "object" || Array.isArray(given) || ArrayBuffer.isView(given)) return false;
  // An AbortController is not plain either, but it has `signal`.
  return Object.prototype.toString.call(given) === "[object Object]" || names.some((name) => name in given);
}

/** The caller's options, or none for `null`. It throws if one of them is not among `names`. */
export function knownOptions<T extends object>(given: T | null | undefined, names: readonly string[]): Partial<T> {
  if (given === undefined || given === null) return {};
  if (!mayBeOptions(given, names))
    throw badArgument("options", typeof given === "object" ? "a plain object" : "an object", given);
  const unknown = Object.keys(given).find((name) => !names.includes(name));
  if (unknown === undefined) return given;
  throw badArgument("An option's name", names.length > 2 ? `one of ${names.join(", ")}` : names.join(" or "), unknown);
}

export function checkFlag(name: string, flag: unknown, byDefault: boolean): boolean {
  if (flag === undefined || typeof flag === "boolean") return flag ?? byDefault;
  throw badArgument(name, "true or false", flag);
}

export function checkCallback<T>(name: string, callback: T): T {
  if (callback === undefined || typeof callback === "function") return callback;
  throw badArgument(name, "a function", callback);
}
