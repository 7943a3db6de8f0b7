// Writes Rolldown's ES chunks as CommonJS. Its own CommonJS output would split the main entry into two files, with a
// getter for each shared name, which adds a tenth to the time that a short script takes.
import { writeFileSync } from "node:fs";
import { LOAD_PART } from "./lazy-parts.js";

/** The key under which the main entry gives the other files what they share with it. */
const SHARED = 'Symbol.for("get-next-line.shared")';

/** `a as b, c` as the pairs `[a, b]` and `[c, c]`. */
const pairsOf = (list) => list.split(", ").map((item) => [item.split(" as ")[0], item.split(" as ").at(-1)]);
const objectOf = (pairs) =>
  `{ ${pairs.map(([local, name]) => (name === local ? name : `${name}: ${local}`)).join(", ")} }`;

function requireOf(path) {
  return path === "./index.cjs" ? `require("${path}")[${SHARED}]()` : `require("${path}")`;
}

/** `publicNames` are those of the main entry. Every line keeps its number, so a source map stays true. */
export function writeAsCommonJs({ fileName, code, map }, publicNames) {
  const exporting = (pairs) => {
    const all = objectOf(pairs);
    if (fileName !== "index.cjs") return `module.exports = ${all};`;
    const open = pairs.filter(([, name]) => publicNames.includes(name));
    return `module.exports = ${objectOf(open)};\nmodule.exports[${SHARED}] = () => (${all});${LOAD_PART}`;
  };
  const converted = code
    .replace(/^#!.*/, "")
    .replace(/^import \{ (.*) \} from "(.*)";$/gm, (_, list, path) => {
      return `const ${objectOf(pairsOf(list).map((pair) => pair.reverse()))} = ${requireOf(path)};`;
    })
    .replace(/^import "(.*)";$/gm, 'require("$1");')
    // Not at once: the file that is loaded needs the exports of this one, which are set on its last line.
    .replace(/\bimport\(("\..*?")\)/g, "Promise.resolve().then(() => require($1))")
    .replace(/^export \{ (.*) \};$/m, (_, list) => exporting(pairsOf(list)));
  if (/^(import|export)\b/m.test(converted)) throw new Error(`${fileName} has an import or export of an unknown form`);
  writeFileSync(`dist/${fileName}`, `"use strict";${converted}`);
  if (map) writeFileSync(`dist/${fileName}.map`, map.toString());
}
