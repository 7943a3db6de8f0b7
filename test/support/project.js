import fs from "node:fs";
import { join } from "node:path";
import { directory, ROOT } from "./files.js";

/** A new directory that holds `files`, and a copy of the built package in its node_modules. */
export function projectWith(files) {
  const cwd = directory(files);
  for (const name of ["package.json", "dist"]) {
    fs.cpSync(join(ROOT, name), join(cwd, "node_modules/get-next-line", name), { recursive: true });
  }
  return cwd;
}
