// Checks that each folder imports only what it may, as docs/architecture.md says:  node scripts/check-layers.js
import fs from "node:fs";
import { posix } from "node:path";

/** Each row may import the rows below it. Two places of one row may not import each other. */
const LAYERS = [
  ["src/index.ts", "src/stream.ts"],
  ["src/cli/"],
  ["src/follow/"],
  ["src/prompt/"],
  ["src/edit/"],
  ["src/async/", "src/sync/"],
  ["src/sources/"],
  ["src/get-next-line.ts", "src/field.ts"],
  ["src/output/"],
  ["src/fd/"],
  ["src/compression/"],
  ["src/core/"],
  ["src/core/text/"],
  ["src/system/"],
  ["lib/"],
];
/** These do no I/O, so of all that is below them they may import only this. */
const ONLY = {
  "src/field.ts": ["src/system/errors.ts"],
  "src/core/": ["src/core/text/", "src/system/errors.ts", "lib/bytes.ts", "lib/encodings.ts"],
  "src/core/text/": ["lib/bytes.ts", "lib/encodings.ts"],
};

const placeOf = (path) => LAYERS.flat().findLast((place) => path.startsWith(place));
const rowOf = (place) => LAYERS.findIndex((row) => row.includes(place));

function mayImport(importer, imported) {
  const [from, to] = [importer, imported].map(placeOf);
  if (from === undefined || to === undefined) return false;
  return from === to || (ONLY[from]?.some((start) => imported.startsWith(start)) ?? rowOf(from) < rowOf(to));
}

for (const path of ["lib", "src"].flatMap((root) =>
  fs.readdirSync(root, { recursive: true }).map((name) => `${root}/${name}`),
)) {
  const importer = path.replaceAll("\\", "/");
  if (!importer.endsWith(".ts")) continue;
  for (const [, name] of fs.readFileSync(importer, "utf8").matchAll(/(?:from |import ?\(?)"(\.[^"]*)"/g)) {
    const imported = posix.join(posix.dirname(importer), name.replace(/\.js$/, ".ts"));
    if (mayImport(importer, imported)) continue;
    console.error(`${importer} may not import ${imported}: see the layers in scripts/check-layers.js`);
    process.exitCode = 1;
  }
}
