// Writes dist/: type declarations by tsc, which also checks the source, and JavaScript by esbuild.
// Node takes about 1 ms to load each ES module, so the modules are joined into a few files.
import { execSync } from "node:child_process";
import { rmSync } from "node:fs";
import { buildSync } from "esbuild";

rmSync("dist", { recursive: true, force: true });
execSync("tsc", { stdio: "inherit" });
buildSync({
  entryPoints: { index: "src/index.ts", libft: "lib/index.ts", crypto: "lib/crypto.ts", gnl: "src/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  target: "node20.19",
  sourcemap: true,
});
