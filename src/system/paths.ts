import { builtin } from "../../lib/builtin.js";

export type Path = string | URL;

export function isPath(source: unknown): source is Path {
  // Not `instanceof`, since Jest has a URL class of its own. Node tells a URL in this way too.
  return typeof source === "string" || (typeof Object(source).href === "string" && "protocol" in Object(source));
}

export function pathText(path: Path): string {
  return typeof path === "string" ? path : builtin("node:url").fileURLToPath(path);
}

const STANDARD_PATHS = [
  ["/dev/stdin", "/dev/fd/0", "/proc/self/fd/0"],
  ["/dev/stdout", "/dev/fd/1", "/proc/self/fd/1"],
  ["/dev/stderr", "/dev/fd/2", "/proc/self/fd/2"],
];

/**
 * 0, 1 or 2 for a path of stdin, stdout or stderr, and else -1. The fd is used in place of such a path: a socket cannot
 * be opened by it, Windows lacks it, and opening it to write would empty a file that the shell appends to.
 */
export function standardFdOf(path: Path): number {
  const name = typeof path === "string" ? path : path.href.replace("file://", "");
  return STANDARD_PATHS.findIndex((names) => names.includes(name));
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
export function pinPath(path: Path): () => Path {
  const directory = workingDirectory();
  return () => (typeof path !== "string" || directory === workingDirectory() ? path : absolute(path, directory));
}
