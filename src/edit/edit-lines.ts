// `editLines`, which does for a script what `sed -i` does, and the error handling that it shares with `setLine`.
import { fs } from "../../lib/fd.js";
import { finishWriterOfFile } from "../output/writer-registry.js";
import { badArgument } from "../system/errors.js";
import { isPath, type Path, pathText } from "../system/paths.js";
import { isRefusedByOs } from "./atomic-replacement.js";
import { type EditCallback, EditSession } from "./edit-session.js";
import { FileBeingEdited } from "./file-being-edited.js";
import { checkEditOptions, type EditOptions, type EditSettings, SET_LINE_OPTIONS } from "./options.js";

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Makes the `path` and the message of `error` name the caller's file, even if the error came from a temporary file. */
function withPath(error: NodeJS.ErrnoException, path: string): Error {
  const isNamed = error.path === path || error.message.startsWith(`${path}: `);
  return Object.assign(error, { path, message: isNamed ? error.message : `${path}: ${error.message}` });
}

/** Runs one edit of the file at `path`, and returns the number of lines that were changed or added. */
export function editFile(path: Path, edit: EditCallback, settings: EditSettings): number {
  if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
  const name = pathText(path);
  finishWriterOfFile(name);
  const original = new FileBeingEdited(name, settings.creates);
  const session = new EditSession(original, settings);
  try {
    return session.run(edit);
  } catch (error) {
    if (session.isInCallback) throw error;
    if (settings.isAtomic && isRefusedByOs(error) && isWritable(original.path)) {
      (error as Error).message += "; pass { atomic: false } to write into the file itself";
    }
    throw withPath(error as Error, name);
  } finally {
    original.close();
  }
}

/**
 * Edits a file in place, and returns the number of lines that were changed or added. `edit` is called with each line,
 * without its line end. If it returns a string, that replaces the line. An array replaces the line with several, `null`
 * deletes it, and `undefined` keeps it. The other lines, the encoding and the compression are preserved.
 *
 * @example
 * editLines("app.conf", (line) => line.replace(/^debug=false$/, "debug=true"));
 */
export function editLines(
  path: string | URL,
  edit: (line: string, lineNumber: number) => string | readonly string[] | null | undefined,
  options?: EditOptions | null,
): number {
  if (typeof edit !== "function") throw badArgument("edit", "a function", edit);
  return editFile(path, edit, checkEditOptions(options, [...SET_LINE_OPTIONS, "atEnd"]));
}
