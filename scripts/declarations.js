import { spawnSync } from "node:child_process";
import { rmSync, writeFileSync } from "node:fs";
import { rollup } from "rollup";
import { dts } from "rollup-plugin-dts";

/** By its path, since the plugin brings an older TypeScript whose command has the same name. */
const TSC = "node_modules/typescript/bin/tsc";
/** Where tsconfig.json has tsc write a declaration for every module. */
const ALL = "dist/all-types";

/** Checks the source, and writes to dist/types just what the entries' exports need. */
export async function writeDeclarations(entries) {
  if (spawnSync(process.execPath, [TSC], { stdio: "inherit" }).status !== 0) process.exit(1);
  const input = Object.fromEntries(
    Object.entries(entries).map(([name, path]) => [name, `${ALL}/${path.replace(/ts$/, "d.ts")}`]),
  );
  // TypeScript 5's default target, ES5, refuses `#private` even in a declaration.
  const forEs5 = { name: "for-es5", renderChunk: (code) => code.replaceAll("#private;", 'private "#private";') };
  // libft's helper types stay unexported on purpose, as every exported name is kept for good.
  const onwarn = (warning, warn) =>
    /private shared type exports.*CharOf, Like\./.test(warning.message) || warn(warning);
  const bundle = await rollup({ input, onwarn, external: /^node:/, plugins: [dts(), forEs5] });
  await bundle.write({ dir: "dist/types", chunkFileNames: "shared-[name].ts" });
  writeFileSync("dist/types/package.json", '{ "type": "commonjs" }\n');
  rmSync(ALL, { recursive: true });
}
