// This file has the validation helpers that are shared by every function that takes an options object.
import { badArgument } from "./errors.js";

/**
 * Returns whether a value can be an options object. An array, a RegExp or an AbortSignal is rejected here, because it
 * may have no unknown keys to report, and would then be silently treated as empty options.
 */
function mayBeOptions(given: object, names: readonly string[]): boolean {
  if (typeof given !== "object" || Array.isArray(given) || ArrayBuffer.isView(given)) return false;
  // A non-plain object is accepted as options if it has a known option, as an AbortController has `signal`.
  return Object.prototype.toString.call(given) === "[object Object]" || names.some((name) => name in given);
}

/**
 * Returns the caller's options object, or an empty one for `null` or `undefined`. Throws if the object has a key that
 * is not in `names`.
 */
export function checkOptionNames<T extends object>(given: T | null | undefined, names: readonly string[]): Partial<T> {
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
