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

/** Returns a function that gives a path to what `path` means now, even after `process.chdir`. */
export function anchor(path: Path): () => Path {
  const { isAbsolute, resolve } = builtin("node:path");
  const directory = typeof path === "string" && !isAbsolute(path) ? workingDirectory() : undefined;
  return () => {
    if (directory === undefined || directory === workingDirectory()) return path;
    // On Unix, resolving would take `link/..` for the directory that holds the link.
    return process.platform === "win32" ? resolve(directory, path as string) : `${directory}/${path}`;
  };
}
