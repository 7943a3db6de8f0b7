import { builtin } from "../../lib/builtin.js";

export type Path = string | URL;

export function isPath(source: unknown): source is Path {
  // Not `instanceof`, since Jest has a URL class of its own. Node tells a URL in this way too.
  return typeof source === "string" || (typeof Object(source).href === "string" && "protocol" in Object(source));
}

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
