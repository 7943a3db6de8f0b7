// The rules of docs/architecture.md, and that the linter enforces them.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { directory, ROOT } from "./support/files.js";
import { NODE, sh } from "./support/processes.js";

/** The linter's rules that a tree of these files breaks. */
function brokenRules(files) {
  const cwd = directory({ ".gitignore": "dist", "biome.json": fs.readFileSync(join(ROOT, "biome.json")) });
  fs.mkdirSync(join(cwd, "lib"));
  for (const [path, code] of Object.entries(files)) {
    fs.mkdirSync(join(cwd, dirname(path)), { recursive: true });
    fs.writeFileSync(join(cwd, path), code);
  }
  const { stderr } = sh(`'${join(ROOT, "node_modules/.bin/biome")}' lint --colors off src`, { cwd });
  const layers = sh(`${NODE} '${join(ROOT, "scripts/check-layers.js")}'`, { cwd });
  const wrongLayer = layers.status === 1 && layers.stderr.includes("may not import") ? ["layers"] : [];
  return [...new Set(stderr.match(/(?<=lint\/\w+\/)\w+/g)), ...wrongLayer];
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
  for (const [files, rules] of CASES) {
    it(`finds ${rules[0] ?? "nothing"} in ${Object.entries(files)[0].join(": ")}`, () =>
      expect(brokenRules(files)).to.have.members(rules));
  }
});
