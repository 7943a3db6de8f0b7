// A copy of the package that has read nothing yet, as in a script that has just started.
import fs from "node:fs";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { compileFunction } from "node:vm";
import { ROOT } from "./files.js";

const require = createRequire(import.meta.url);
const compiled = new Map();

/** Each file of the build is compiled once, since only running it makes the state that a case must not inherit. */
function bodyOf(name) {
  const filename = join(ROOT, "dist", name);
  if (!compiled.has(name)) {
    compiled.set(name, compileFunction(fs.readFileSync(filename, "utf8"), ["module", "exports", "require"]));
  }
  return compiled.get(name);
}

/** Every export of the package and of its stream entry, with module state of their own. */
export function coldCopy() {
  const modules = new Map();
  function load(path) {
    if (!path.startsWith("./")) return require(path);
    const name = basename(path);
    if (!modules.has(name)) {
      const module = { exports: {}, require: load };
      modules.set(name, module);
      bodyOf(name)(module, module.exports, load);
    }
    return modules.get(name).exports;
  }
  return { ...load("./index.cjs"), ...load("./stream.cjs") };
}
