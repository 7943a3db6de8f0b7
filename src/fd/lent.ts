// An fd or a FileHandle that belongs to the caller, and is only lent to a reader or a writer.
import type { FileHandle } from "node:fs/promises";
import { codedError } from "../system/errors.js";

export type Lent = number | FileHandle;

/** Node does not export FileHandle, so it is known by its shape. A file stream has an `fd` too, but no `stat`. */
export function isLent(source: unknown): source is Lent {
  if (typeof source !== "object" || source === null) return typeof source === "number";
  return typeof Reflect.get(source, "fd") === "number" && typeof Reflect.get(source, "stat") === "function";
}

/** A FileHandle is asked each time, since once it is closed its number may be another file's. */
export function fdOf(lent: Lent): number {
  if (typeof lent === "number") return lent;
  if (lent.fd >= 0) return lent.fd;
  throw codedError("EBADF", "The FileHandle is closed");
}
