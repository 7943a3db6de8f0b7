// Resolves symlinks, and handles paths that are not valid UTF-8.
import { builtin } from "../../lib/builtin.js";
import { isUtf8 } from "../../lib/encodings.js";
import { fs } from "../../lib/fd.js";

/** A path as a string, or as a Buffer if a folder's name or a symlink's target in it is not valid UTF-8. */
export type RealPath = string | Buffer;

/** Linux follows at most this many symlinks in one path. */
const MAX_SYMLINKS = 40;

const fromBytes = (bytes: Buffer): RealPath => (isUtf8(bytes) ? bytes.toString() : bytes);

/** Applies `dirname` or `basename` to the bytes of `path`. Latin-1 carries any byte through a string unchanged. */
const partOf = (path: RealPath, part: "dirname" | "basename"): Buffer =>
  Buffer.from(builtin("node:path")[part](Buffer.from(path).toString("latin1")), "latin1");

export const parentOf = (path: RealPath): RealPath => fromBytes(partOf(path, "dirname"));

export const joinPath = (folder: RealPath, name: RealPath): RealPath =>
  fromBytes(Buffer.concat([folder, builtin("node:path").sep, name].map((part) => Buffer.from(part))));

/** Returns a short key for the file's name. The name itself may be too long to be part of a lock's name. */
export const lockKeyOf = (path: RealPath): string => hashOf(partOf(path, "basename"));

/** Returns a short hash that can be part of a file name. */
export const hashOf = (text: string | Buffer): string =>
  Buffer.from(text)
    .reduce((hash, byte) => (hash * 65_599 + byte) % (2 ** 36 - 5), 0)
    .toString(36);

function followLinks(path: string): RealPath {
  let real: RealPath = path;
  for (let left = MAX_SYMLINKS; left > 0 && fs.lstatSync(real, { throwIfNoEntry: false })?.isSymbolicLink(); left--) {
    const target = fromBytes(fs.readlinkSync(real, "buffer"));
    real = builtin("node:path").isAbsolute(String(target)) ? target : joinPath(parentOf(real), target);
  }
  return real;
}

/** Returns the path of the file itself, with symlinks resolved. The file need not exist. */
export function realPath(path: string): RealPath {
  try {
    return fromBytes(Buffer.from(fs.realpathSync.native(path, "buffer")));
  } catch {
    // `realpath` fails if the file is missing, if a folder above the working directory is not accessible, or on a
    // Windows RAM disk.
    return followLinks(path);
  }
}
