// `sed -i` for a script.
import { fs } from "../../lib/fd.js";
import { finishWriterOfFile } from "../output/unfinished.js";
import { badArgument } from "../system/errors.js";
import { isPath, type Path, pathText } from "../system/paths.js";
import { type Edit, Editing } from "./editing.js";
import { checkEditOptions, type EditOptions, type EditSettings, SET_LINE_OPTIONS } from "./options.js";
import { Original } from "./original.js";
import { isRefusal } from "./replacement.js";

function isWritable(path: string): boolean {
  try {
    fs.accessSync(path, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Makes `error` name the caller's file, even if it came from a temporary one. */
function named(error: NodeJS.ErrnoException, path: string): Error {
  const isNamed = error.path === path || error.message.startsWith(`${path}: `);
  return Object.assign(error, { path, message: isNamed ? error.message : `${path}: ${error.message}` });
}

export function editFile(path: Path, edit: Edit, settings: EditSettings): number {
  if (!isPath(path)) throw badArgument("path", "a path or a file URL", path);
  const name = pathText(path);
  finishWriterOfFile(name);
  const original = new Original(name, settings.creates);
  const editing = new Editing(original, settings);
  try {
    return editing.run(edit);
  } catch (error) {
    if (editing.isInCallback) throw error;
    if (settings.isAtomic && isRefusal(error) && isWritable(original.path)) {
      (error as Error).message += "; pass { atomic: false } to write into the file itself";
    }
    throw named(error as Error, name);
  } finally {
    original.close();
  }
}

/**
 * Edits a file in place, and returns the number of lines that were changed. `edit` gets each line without its end. A
 * string replaces the line, an array replaces it with several, `null` deletes it, and `undefined` keeps it. The other
 * lines, the encoding and the compression stay.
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
