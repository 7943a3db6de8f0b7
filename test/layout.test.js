// The rules of docs/architecture.md, and that the linter enforces them.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { directory, ROOT } from "./support/files.js";
import { NODE, sh } from "./support/processes.js";

/** Puts `number` in the names of the files a and b, and in the imports of them, so that all cases fit in one tree. */
const numbered = (text, number) => text.replace(/\b([ab])(?=\.[jt]s)/g, `$1${number}`);

/** Lints all of the trees in one run, and returns for each tree the rules that it breaks. */
function brokenRules(trees) {
  const cwd = directory({ ".gitignore": "dist", "biome.json": fs.readFileSync(join(ROOT, "biome.json")) });
  for (const [number, files] of trees.entries()) {
    for (const [path, code] of Object.entries(files)) {
      fs.mkdirSync(join(cwd, dirname(path)), { recursive: true });
      fs.writeFileSync(join(cwd, numbered(path, number)), numbered(code, number), { flag: "wx" });
    }
  }
  const flags = "--reporter github --max-diagnostics none";
  const biome = sh(`'${join(ROOT, "node_modules/.bin/biome")}' lint ${flags} src`, { cwd });
  const layers = sh(`${NODE} '${join(ROOT, "scripts/check-layers.js")}'`, { cwd });
  expect(layers.status).to.equal(1);
  const findings = [
    ...biome.stdout.matchAll(/title=lint\/\w+\/(?<rule>\w+),file=(?<path>[^,]+)/g),
    ...layers.stderr.matchAll(/^(?<path>\S+) may not import/gm),
  ].map(({ groups: { path, rule = "layers" } }) => ({ path: path.replaceAll("\\", "/"), rule }));
  return trees.map((files, number) => {
    const isInTree = ({ path }) => Object.keys(files).some((name) => path.endsWith(numbered(name, number)));
    return [...new Set(findings.filter(isInTree).map(({ rule }) => rule))];
  });
}

describe("the linter", () => {
  const CASES = [
    [{ "src/core/a.ts": 'export { view } from "../../lib/bytes.js";' }, []],
    [{ "src/core/a.ts": 'export { builtin } from "../../lib/builtin.js";' }, ["layers"]],
    [{ "src/core/a.ts": 'export { fs } from "../../lib/fd.js";' }, ["layers"]],
    [{ "src/core/a.ts": 'export const fs = process.getBuiltinModule("node:fs");' }, ["noRestrictedGlobals"]],
    [{ "src/core/a.ts": 'export * from "fs";' }, ["noNodejsModules", "useNodejsImportProtocol"]],
    [{ "src/core/text/a.ts": 'export { view } from "../../../lib/bytes.js";' }, []],
    [{ "src/core/text/a.ts": 'export * from "../stash.js";' }, ["layers"]],
    [{ "src/core/text/a.ts": "export const { pid } = process;" }, ["noRestrictedGlobals"]],
    [{ "src/core/a.ts": 'export * from "../compression/b.js";' }, ["layers"]],
    [{ "src/compression/a.ts": 'export * from "../output/b.js";' }, ["layers"]],
    [{ "src/compression/a.ts": 'export * from "../sync/b.js";' }, ["layers"]],
    [{ "src/output/a.ts": 'export * from "../compression/b.js";' }, []],
    [{ "src/sync/a.ts": 'export * from "../async/b.js";' }, ["layers"]],
    [{ "src/async/a.ts": 'export * from "../sync/b.js";' }, ["layers"]],
    [{ "src/async/a.ts": 'export * from "../sources/b.js";' }, []],
    [{ "src/sources/a.ts": 'export * from "../sync/b.js";' }, ["layers"]],
    [{ "src/sync/a.ts": 'export * from "../prompt/b.js";' }, ["layers"]],
    [{ "src/prompt/a.ts": 'export * from "../follow/b.js";' }, ["layers"]],
    [{ "src/follow/rotations/a.ts": 'export * from "../../cli/b.js";' }, ["layers"]],
    [{ "src/get-next-line.ts": 'export * from "./sources/b.js";' }, ["layers"]],
    [{ "src/output/a.ts": 'export * from "../get-next-line.js";' }, ["layers"]],
    [{ "src/fd/a.ts": 'export * from "../output/b.js";' }, ["layers"]],
    [{ "src/system/a.ts": 'export * from "../core/b.js";' }, ["layers"]],
    [{ "src/core/a.ts": 'export * from "node:fs";' }, ["noNodejsModules"]],
    [{ "src/fd/a.ts": "", "lib/a.ts": 'export * from "../src/fd/a.js";' }, ["layers"]],
    [{ "src/field.ts": 'export * from "./system/options.js";' }, ["layers"]],
    [{ "src/sync/a.ts": 'export * from "../edit/b.js";' }, ["layers"]],
    [{ "src/unlisted/a.ts": 'export * from "../system/b.js";' }, ["layers"]],
    [{ "src/async/a.ts": "export const later = setImmediate;" }, ["noRestrictedGlobals"]],
    [
      {
        "src/core/a.ts": 'import type { B } from "./b.js"; export type A = B[];',
        "src/core/b.ts": 'import type { A } from "./a.js"; export type B = A[];',
      },
      ["noImportCycles"],
    ],
  ];
  let broken;
  before(() => {
    broken = brokenRules(CASES.map(([files]) => files));
  });

  for (const [number, [files, rules]] of CASES.entries()) {
    it(`finds ${rules[0] ?? "nothing"} in ${Object.entries(files)[0].join(": ")}`, () =>
      expect(broken[number]).to.have.members(rules));
  }
});
