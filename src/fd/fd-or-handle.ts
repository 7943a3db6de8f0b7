// These helpers deal with an fd or a FileHandle that the caller owns, and that a reader or a writer only borrows.
import type { FileHandle } from "node:fs/promises";
import { codedError } from "../system/errors.js";

export type FdOrHandle = number | FileHandle;

/**
 * Node does not export the FileHandle class, so a FileHandle is recognised by its `fd` and `stat` members. A file
 * stream has an `fd` too, but no `stat`.
 */
export function isFdOrHandle(source: unknown): source is FdOrHandle {
  if (typeof source !== "object" || source === null) return typeof source === "number";
  return typeof Reflect.get(source, "fd") === "number" && typeof Reflect.get(source, "stat") === "function";
}

/**
 * `fdOf` returns the fd number of an fd or a FileHandle. Do not cache the result: once a FileHandle is closed, its old
 * number may belong to another file.
 */
export function fdOf(fdOrHandle: FdOrHandle): number {
  if (typeof fdOrHandle === "number") return fdOrHandle;
  if (fdOrHandle.fd >= 0) return fdOrHandle.fd;
  throw codedError("EBADF", "The FileHandle is closed");
}
