// In the CommonJS build, these functions are stubs that load their part of the package at the first call. So a script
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
  legacy: ["src/sync/legacy-encodings.ts", ["legacy(name)"]],
};

/** The modules whose imports of a part are replaced by stubs. */
const IMPORTERS = ["src/index.ts", "src/sync/choose-source.ts", "src/sync/options.ts"].map((path) => resolve(path));
const STUB = "\0stub:";

export const lazyEntries = Object.fromEntries(Object.entries(PARTS).map(([name, [path]]) => [name, path]));

function stubOf(name) {
  const functions = PARTS[name][1].map((call) => `export function ${call} { return load().${call}; }`);
  return `let part;
    const load = () => (part ??= require("./${name}.cjs"));
    LOAD_EARLY(load);
    ${functions.join("\n")}`;
}

export const lazyParts = {
  name: "lazy-parts",
  async resolveId(specifier, importer) {
    if (importer?.startsWith(STUB)) return { id: specifier, external: true };
    if (!IMPORTERS.includes(importer)) return null;
    const { id } = await this.resolve(specifier, importer);
    const name = Object.keys(PARTS).find((each) => resolve(PARTS[each][0]) === id);
    return name ? STUB + name : null;
  },
  load: (id) => (id.startsWith(STUB) ? stubOf(id.slice(STUB.length)).replace("LOAD_EARLY(load);", "") : null),
};
