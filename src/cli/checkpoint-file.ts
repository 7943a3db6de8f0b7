import { fs, isPipe, statOpenFd } from "../../lib/fd.js";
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
  // A link stays a link, and the file keeps its permissions.
  const old = fs.statSync(file, { throwIfNoEntry: false });
  const target = old === undefined ? file : fs.realpathSync(file);
  const temporary = `${target}.${process.pid}.tmp`;
  try {
    fs.writeFileSync(temporary, `${checkpoint}\n`, { flush: true });
    if (old !== undefined) fs.chmodSync(temporary, old.mode);
    fs.renameSync(temporary, target);
  } catch (error) {
    fs.rmSync(temporary, { force: true });
    throw error;
  }
}
