import { builtin } from "../../lib/builtin.js";

export type Path = string | URL;

export function isPath(source: unknown): source is Path {
  // A URL is recognised by its properties, as Node does it. `instanceof` would fail under Jest, which has its own URL
  // class.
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
 * Returns 0, 1 or 2 if the path names stdin, stdout or stderr (such as /dev/stdout), and otherwise -1. Callers use the
 * fd instead of opening such a path, because a socket cannot be opened that way, Windows has no such paths, and opening
 * one for writing would truncate a file that the shell is appending to.
 */
export function standardFdOf(path: Path): number {
  const name = typeof path === "string" ? path : path.href.replace("file://", "");
  return STANDARD_PATHS.findIndex((names) => names.includes(name));
}

function workingDirectory(): string | undefined {
  try {
    return process.cwd();
  } catch {
    // `process.cwd()` throws when the working directory has been deleted.
    return undefined;
  }
}

export function absolute(path: string, directory = workingDirectory()): string {
  const { isAbsolute, resolve } = builtin("node:path");
  if (directory === undefined || path === "" || isAbsolute(path)) return path;
  // On Unix the paths are concatenated, because `path.resolve` would collapse `link/..` without following the symlink,
  // and so could name a different file.
  return process.platform === "win32" ? resolve(directory, path) : `${directory}/${path}`;
}

/**
 * Returns a function that returns a path to the location that `path` names now, even if `process.chdir` is called in
 * between.
 */
export function pinPath(path: Path): () => Path {
  const directory = workingDirectory();
  return () => (typeof path !== "string" || directory === workingDirectory() ? path : absolute(path, directory));
}
