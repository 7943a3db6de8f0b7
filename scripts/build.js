// Writes dist/: type declarations by tsc, which also checks the source, and JavaScript by Rolldown.
// Node takes about 1 ms to load each ES module, so the modules are joined into a few files.
import { spawnSync } from "node:child_process";
import { rmSync } from "node:fs";
import { build } from "rolldown";
import { compileKernel } from "./kernel.js";

rmSync("dist", { recursive: true, force: true });
if (spawnSync("tsc", { stdio: "inherit", shell: true }).status !== 0) process.exit(1);
await build({
  input: {
    index: "src/index.ts",
    stream: "src/stream.ts",
    libft: "lib/index.ts",
    crypto: "lib/crypto.ts",
    gnl: "src/cli/main.ts",
  },
  platform: "node",
  transform: { define: { KERNEL: JSON.stringify((await compileKernel()).toString("base64")), REQUIRE: "undefined" } },
  // V8 inlines through a top-level `const`, but not through a `var`.
  output: {
    dir: "dist",
    sourcemap: true,
    chunkFileNames: "shared-[hash].js",
    topLevelVar: false,
    codeSplitting: { groups: [{ name: "base", test: /lib.(bytes|fd|vector)\.ts$/ }] },
  },
});
