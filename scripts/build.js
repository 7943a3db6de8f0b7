// Writes dist/:  node scripts/build.js [--maps]
// Node runs the CommonJS build for `import` too, so a process has one per-fd map. The ES build is for bundlers.
import { readFileSync, rmSync } from "node:fs";
import { build } from "rolldown";
import { writeAsCommonJs } from "./commonjs.js";
import { writeDeclarations } from "./declarations.js";
import { compileKernel } from "./kernel.js";
import { LAZY_ENTRIES, stubs } from "./lazy-parts.js";
import { writeWrappers } from "./wrappers.js";

const READER = { index: "src/index.ts", stream: "src/stream.ts" };
const LIBFT = { libft: "lib/index.ts", crypto: "lib/crypto.ts" };
const ENTRIES = { ...READER, ...LIBFT };

rmSync("dist", { recursive: true, force: true });
await writeDeclarations(ENTRIES);

const KERNEL = JSON.stringify((await compileKernel()).toString("base64"));
const VERSION = JSON.stringify(JSON.parse(readFileSync("package.json", "utf8")).version);

async function bundle(REQUIRE, { output, ...options }) {
  const transform = { define: { KERNEL, VERSION, REQUIRE } };
  // V8 inlines through a top-level `const`, but not through a `var`.
  return (await build({ platform: "node", transform, output: { topLevelVar: false, ...output }, ...options })).output;
}

// A file for each module, so that a bundler can drop whole those that a program does not call.
const modules = await bundle("undefined", { input: ENTRIES, output: { dir: "dist/esm", preserveModules: true } });
const publicNames = modules.find(({ fileName }) => fileName === "index.js").exports;

// libft has its own copy of the few helpers that it shares with the reader, so that neither loads the other.
for (const input of [{ ...READER, ...LAZY_ENTRIES, gnl: "src/cli/main.ts" }, LIBFT]) {
  // A bundler's `module` has no `require`, and its stand-in for the plain one may not reach Node's own modules.
  const chunks = await bundle("module.require?.bind(module)", {
    input,
    write: false,
    experimental: { attachDebugInfo: "none" },
    plugins: [stubs],
    preserveEntrySignatures: input === LIBFT ? "strict" : "allow-extension",
    output: {
      dir: "dist",
      // For the coverage report. They are not published.
      sourcemap: process.argv.includes("--maps"),
      comments: false,
      minifyInternalExports: false,
      entryFileNames: "[name].cjs",
      chunkFileNames: input === LIBFT ? "libft-[name].cjs" : "shared-[name].cjs",
      // All that the main entry needs at once is one file, since each further file adds to the time of an import.
      codeSplitting: { groups: [{ name: "index", test: /src.index\.ts$/ }] },
      // One character beyond ASCII would make Node decode the whole file into two bytes each.
      minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
    },
  });
  for (const chunk of chunks) if (chunk.type === "chunk") writeAsCommonJs(chunk, publicNames);
}
writeWrappers(ENTRIES);
