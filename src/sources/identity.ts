// Whether an fd still means what it meant: the same file, and the same opening of it.
import type { Stats } from "node:fs";
import { fs, readBytes } from "../../lib/fd.js";

/** Where libuv cannot get a birth time it gives the change time, which moves as a file grows. */
function hasBirthTimes(): boolean | undefined {
  try {
    const root = fs.statSync("/");
    return root.birthtimeMs !== root.ctimeMs;
  } catch {
    // As under `--permission`.
    return undefined;
  }
}

/** `undefined` if there is no telling. */
export function isSameFile(then: Stats | undefined, now: Stats | undefined): boolean | undefined {
  if (then === undefined || now === undefined) return undefined;
  if (then.dev !== now.dev || then.ino !== now.ino) return false;
  // A deleted file's inode number soon goes to a new file.
  if (then.birthtimeMs === now.birthtimeMs) return true;
  if (now.birthtimeMs !== now.ctimeMs || then.birthtimeMs !== then.ctimeMs) return false;
  const areReal = hasBirthTimes();
  return areReal === undefined ? undefined : !areReal;
}

/** Where an fd stands, or its flags. Node has no `lseek` or `fcntl`, but Linux tells. */
export function fdInfo(fd: number, field: "pos" | "flags"): number | undefined {
  try {
    const info = process.platform === "linux" ? fs.readFileSync(`/proc/self/fdinfo/${fd}`, "utf8") : "";
    const line = info.split("\n").find((each) => each.startsWith(`${field}:`));
    return line === undefined ? undefined : Number.parseInt(line.slice(field.length + 1), field === "pos" ? 10 : 8);
  } catch {
    return undefined;
  }
}

const LARGEST_PROBE = 4096;

/**
 * Elsewhere a read shows it: the file was reopened if its next bytes are those at 0, and not those at `position`.
 * `bytes` are those read. In a file that repeats itself the two may agree, and then nothing is concluded.
 */
export function probe(
  fd: number,
  position: number,
  size: number,
  isPastLine: boolean,
): { isReopened: boolean; bytes: Buffer } {
  const [atStart, atPosition] = [0, position].map((at) => readBytes(fd, LARGEST_PROBE, at));
  for (let bytes: Buffer = Buffer.alloc(0); ; ) {
    const more = readBytes(fd, Math.min(size, LARGEST_PROBE - bytes.length), null);
    bytes = Buffer.concat([bytes, more]);
    if (!bytes.equals(atStart.subarray(0, bytes.length))) return { isReopened: false, bytes };
    if (!bytes.equals(atPosition.subarray(0, bytes.length))) return { isReopened: true, bytes };
    // Nothing that was read from a file that is now empty is still in it.
    if (more.length === 0)
      return { isReopened: atStart.length === 0 || (bytes.length > 0 && atPosition.length > bytes.length), bytes };
    // With BUFFER_SIZE 1 the bytes after this line belong to whoever reads next.
    if (bytes.length === LARGEST_PROBE || (!isPastLine && more.includes(0x0a))) return { isReopened: false, bytes };
  }
}
