// Writes dist/: type declarations by tsc, which also checks the source, and JavaScript by Rolldown.
// Node runs the CommonJS build for `import` too, so a process has one per-fd map. The ES build is for bundlers.
import { rmSync } from "node:fs";
import { build } from "rolldown";
import { writeDeclarations } from "./declarations.js";
import { compileKernel } from "./kernel.js";
import { lazyEntries, lazyParts } from "./lazy-parts.js";
import { writeWrappers } from "./wrappers.js";

const ENTRIES = { index: "src/index.ts", stream: "src/stream.ts", libft: "lib/index.ts", crypto: "lib/crypto.ts" };

rmSync("dist", { recursive: true, force: true });
writeDeclarations();

const KERNEL = JSON.stringify((await compileKernel()).toString("base64"));

function bundle(input, REQUIRE, output, plugins = []) {
  return build({
    input,
    plugins,
    platform: "node",
    transform: { define: { KERNEL, REQUIRE } },
    // V8 inlines through a top-level `const`, but not through a `var`.
    output: { sourcemap: true, topLevelVar: false, ...output },
  });
}

// A bundler's `module` has no `require`, and its stand-in for the plain one may not reach Node's own modules.
await bundle(
  { index: ENTRIES.index, stream: ENTRIES.stream, ...lazyEntries },
  "module.require?.bind(module)",
  {
    dir: "dist",
    format: "cjs",
    strict: true,
    comments: false,
    entryFileNames: "[name].cjs",
    chunkFileNames: "[name].cjs",
    // One file holds all that the main entry needs: each more adds to the import time, and to the cost of a call.
    codeSplitting: { groups: [{ name: "shared", test: /src.index\.ts$/ }] },
    // One character beyond ASCII would make Node decode the whole file into two bytes each.
    minify: { compress: false, mangle: false, codegen: { removeWhitespace: false, asciiOnly: true } },
  },
  [lazyParts],
);
await bundle({ libft: ENTRIES.libft, crypto: ENTRIES.crypto }, "module.require?.bind(module)", {
  dir: "dist",
  format: "cjs",
  strict: true,
  entryFileNames: "[name].cjs",
  chunkFileNames: "libft-[name].cjs",
});
await bundle({ gnl: "src/cli/main.ts" }, "module.require?.bind(module)", {
  dir: "dist",
  format: "cjs",
  strict: true,
  entryFileNames: "[name].cjs",
  chunkFileNames: "gnl-[name].cjs",
});
// A file for each module, so that a bundler can drop whole those that a program does not call.
await bundle(ENTRIES, "undefined", { dir: "dist/esm", preserveModules: true, sourcemap: false });
writeWrappers(ENTRIES);
