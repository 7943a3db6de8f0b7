// In the CommonJS build, these functions are stubs that load their part of the package at the first call, so a script
// pays only for what it uses. The source, and the ES build for bundlers, import them in the ordinary way.
import { resolve } from "node:path";

/** Each part's file in dist/, its module, and its functions with their parameters. */
const PARTS = {
  async: ["src/async/async-lines.ts", ["linesAsync(source, options)", "lineBatches(source, options)"]],
  follow: ["src/follow/follow-lines.ts", ["followLines(path, options)"]],
  count: ["src/sync/count-lines.ts", ["countLines(source, options)"]],
  ranges: ["src/sync/ranges.ts", ["splitFile(source, parts)"]],
  reversed: ["src/sync/reversed.ts", ["linesReversed(source, options)"]],
  decompressed: ["src/sync/decompressed.ts", ["decompressed(source)"]],
  legacy: ["src/core/text/legacy-encodings.ts", ["legacy(name)"]],
};

/** The modules whose imports of a part lead to its stubs. */
const IMPORTERS = ["src/index.ts", "src/sync/choose-source.ts", "src/sync/options.ts"].map((path) => resolve(path));
const STUB = "\0stub:";

export const LAZY_ENTRIES = Object.fromEntries(Object.entries(PARTS).map(([name, [path]]) => [name, path]));

/** The Rolldown plugin that puts the stubs in. */
export const stubs = {
  name: "stubs",
  async resolveId(specifier, importer) {
    if (!IMPORTERS.includes(importer)) return null;
    const { id } = await this.resolve(specifier, importer);
    const name = Object.keys(PARTS).find((each) => resolve(PARTS[each][0]) === id);
    return name ? STUB + name : null;
  },
  load(id) {
    if (!id.startsWith(STUB)) return null;
    const name = id.slice(STUB.length);
    return PARTS[name][1].map((call) => `export function ${call} { return loadPart("${name}").${call}; }`).join("\n");
  },
};

const loaders = Object.keys(PARTS).map((name) => `${name}: () => require("./${name}.cjs")`);

/** The end of dist/index.cjs. */
export const LOAD_PART = `
const loaders = { ${loaders.join(", ")} };
const parts = {};
function loadPart(name) { return parts[name] ??= loaders[name](); }
// Only Node's own loader is sure to give a later part this same copy of the package. Jest can reset its modules.
if (!("_compile" in module)) Object.keys(loaders).forEach(loadPart);
`;
