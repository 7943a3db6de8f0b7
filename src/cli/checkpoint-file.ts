import { fs, isPipe, statOpenFd, writeAll } from "../../lib/fd.js";
import { AtomicReplacement } from "../edit/atomic-replacement.js";
import { FileBeingEdited } from "../edit/file-being-edited.js";
import { codeOf } from "../system/errors.js";
import { out } from "./report.js";

/** Returns the contents of the checkpoint file, or `undefined` if the file does not exist yet. */
export function loadCheckpoint(file: string): string | undefined {
  try {
    return fs.readFileSync(file, "utf8");
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw error;
  }
}

/**
 * Replaces the checkpoint file atomically. Stdout is flushed and synced first, so that the saved checkpoint is never
 * ahead of the lines that were really written.
 */
export function saveCheckpoint(file: string, checkpoint: string): void {
  out.flush();
  try {
    // Stdout is not synced if it is a pipe, because on Windows that blocks until the reader has consumed everything.
    if (!isPipe(statOpenFd(1, "write"))) fs.fdatasyncSync(1);
  } catch {
    // A failure to sync stdout is ignored, because only a regular file can be synced, and stdout may be a terminal.
  }
  replaceFile(file, Buffer.from(`${checkpoint}\n`));
}

function replaceFile(file: string, content: Buffer): void {
  const original = new FileBeingEdited(file, true);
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
