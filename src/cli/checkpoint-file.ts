import { fs, isPipe, statOpenFd, writeAll } from "../../lib/fd.js";
import { AtomicReplacement } from "../edit/atomic-replacement.js";
import { OriginalFile } from "../edit/original-file.js";
import { codeOf } from "../system/errors.js";
import { out } from "./report.js";

/** `undefined` if there is none yet. */
export function loadCheckpoint(file: string): string | undefined {
  try {
    return fs.readFileSync(file, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/** Replaces the file in one step, and only once the output before the checkpoint is written. */
export function saveCheckpoint(file: string, checkpoint: string): void {
  out.flush();
  try {
    // On Windows, syncing a pipe waits until its reader has taken everything.
    if (!isPipe(statOpenFd(1, "write"))) fs.fdatasyncSync(1);
  } catch {
    // Only a file can be synced.
  }
  replaceFile(file, Buffer.from(`${checkpoint}\n`));
}

function replaceFile(file: string, content: Buffer): void {
  const original = new OriginalFile(file, true);
  let replacement: AtomicReplacement | undefined;
  try {
    replacement = new AtomicReplacement(original);
    writeAll(replacement.fd, content);
    replacement.commit();
  } finally {
    replacement?.discard();
    original.close();
  }
}
