import { builtin } from "../../lib/builtin.js";
import type { Path } from "./source.js";

export function pathText(path: Path): string {
  return typeof path === "string" ? path : builtin("node:url").fileURLToPath(path);
}

function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    // It has been deleted.
    return undefined;
  }
}

export function absolute(path: string, directory = workingDirectory()): string {
  const { isAbsolute, resolve } = builtin("node:path");
  if (directory === undefined || path === "" || isAbsolute(path)) return path;
  // On Unix, resolving would take `link/..` for the directory that holds the link.
  return process.platform === "win32" ? resolve(directory, path) : `${directory}/${path}`;
}

/** Returns a function that gives a path to what `path` means now, even after `process.chdir`. */
export function anchor(path: Path): () => Path {
  const directory = workingDirectory();
  return () => (typeof path !== "string" || directory === workingDirectory() ? path : absolute(path, directory));
}
