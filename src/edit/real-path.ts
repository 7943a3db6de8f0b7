// Where a file really is.
import { builtin } from "../../lib/builtin.js";
import { isUtf8 } from "../../lib/encodings.js";
import { fs } from "../../lib/fd.js";

/** The name of a folder or a link's target need not be UTF-8, and then the path is bytes. */
export type RealPath = string | Buffer;

/** Linux follows no more than this. */
const MOST_LINKS = 40;

const fromBytes = (bytes: Buffer): RealPath => (isUtf8(bytes) ? bytes.toString() : bytes);

/** Runs a function of node:path on the bytes of `path`. */
const partOf = (path: RealPath, part: "dirname" | "basename"): Buffer =>
  Buffer.from(builtin("node:path")[part](Buffer.from(path).toString("latin1")), "latin1");

export const folderOf = (path: RealPath): RealPath => fromBytes(partOf(path, "dirname"));

export const inside = (folder: RealPath, name: RealPath): RealPath =>
  fromBytes(Buffer.concat([folder, builtin("node:path").sep, name].map((part) => Buffer.from(part))));

/** A short key for the file's name, which may itself be as long as a name can be. */
export const keyOf = (path: RealPath): string => hashOf(partOf(path, "basename"));

/** Returns a short hash that can be part of a file name. */
export const hashOf = (text: string | Buffer): string =>
  Buffer.from(text)
    .reduce((hash, byte) => (hash * 65_599 + byte) % (2 ** 36 - 5), 0)
    .toString(36);

function followLinks(path: string): RealPath {
  let real: RealPath = path;
  for (let left = MOST_LINKS; left > 0 && fs.lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink(); left--) {
    const target = fromBytes(fs.readlinkSync(real, "buffer"));
    real = builtin("node:path").isAbsolute(String(target)) ? target : inside(folderOf(real), target);
  }
  return real;
}

/** The file itself, even if `path` is a symlink. */
export function realPath(path: string): RealPath {
  try {
    return fromBytes(Buffer.from(fs.realpathSync.native(path, "buffer")));
  } catch {
    // The file is missing, or a folder above the working directory is closed to us, or it is on a Windows RAM disk.
    return followLinks(path);
  }
}
