// Writes dist/:  node scripts/build.js [--maps]
import { readFileSync, rmSync } from "node:fs";
import { build } from "rolldown";
import { writeDeclarations } from "./declarations.js";
import { compileKernel } from "./kernel.js";
import { writeWrappers } from "./wrappers.js";

const READER = { index: "src/index.ts", stream: "src/stream.ts" };
const LIBFT = { libft: "lib/index.ts", crypto: "lib/crypto.ts" };
const ENTRIES = { ...READER, ...LIBFT };

rmSync("dist", { recursive: true, force: true });
await writeDeclarations(ENTRIES);

const KERNEL = JSON.stringify((await compileKernel()).toString("base64"));
const VERSION = JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version);

function bundle(input, output, more) {
  // Under a bundler, `module` has no `require`, and the plain `require` may not reach Node's own modules.
  const REQUIRE = output.format === "cjs" ? "module.require?.bind(module)" : "undefined";
  return build({
    input,
    platform: "node",
    transform: { define: { KERNEL, VERSION, REQUIRE } },
    ...more,
    // V8 inlines through a top-level `const`, but not through a `var`.
    output: { topLevelVar: false, ...output },
  });
}

const FOR_NODE = {
  dir: "dist",
  // For the coverage report. They are not published.
  sourcemap: process.argv.includes("--maps"),
  // One character beyond ASCII would make Node decode the whole file into two bytes each.
  comments: false,
  minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
};

/** Each entry is a small file. The code is in `shared`, but for the modules that match `apart`. */
function commonJs(input, shared, apart) {
  return bundle(input, {
    ...FOR_NODE,
    format: "cjs",
    strict: true,
    minifyInternalExports: false,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name].cjs",
    codeSplitting: { groups: [{ name: shared, test: (path) => !apart.test(path) }] },
  });
}

// Node runs the CommonJS build for `import` too, so a process has one per-fd map and one set of writers.
await commonJs(READER, "get-next-line", /(src.index|stream)\.ts$/);
// libft has its own copy of the few helpers that it shares with the reader, so that neither loads the other.
await commonJs(LIBFT, "libft-shared", /\b(index|crypto)\.ts$/);
writeWrappers(ENTRIES);
// The command is a process of its own, and shares nothing.
await bundle({ gnl: "src/cli/main.ts" }, { ...FOR_NODE, format: "es" });
// For bundlers: a file for each module, so that they can drop those that a program does not call.
// Inlining its constants could leave a bare import of a module, of which esbuild warns.
await bundle(
  ENTRIES,
  { format: "es", dir: "dist/esm", preserveModules: true },
  { optimization: { inlineConst: false } },
);
