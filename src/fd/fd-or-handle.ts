// An fd or a FileHandle that belongs to the caller, and is only lent to a reader or a writer.
import type { FileHandle } from "node:fs/promises";
import { codedError } from "../system/errors.js";

export type FdOrHandle = number | FileHandle;

/** Node does not export FileHandle, so it is known by its shape. A file stream has an `fd` too, but no `stat`. */
export function isFdOrHandle(source: unknown): source is FdOrHandle {
  if (typeof source !== "object" || source === null) return typeof source === "number";
  return typeof Reflect.get(source, "fd") === "number" && typeof Reflect.get(source, "stat") === "function";
}

/** A FileHandle is asked each time, since once it is closed its number may be another file's. */
export function fdOf(fdOrHandle: FdOrHandle): number {
  if (typeof fdOrHandle === "number") return fdOrHandle;
  if (fdOrHandle.fd >= 0) return fdOrHandle.fd;
  throw codedError("EBADF", "The FileHandle is closed");
}
