import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";

const TYPES = "dist/types";

/** Checks the source, and writes the types of the CommonJS build. */
export function writeDeclarations() {
  if (spawnSync("tsc", { stdio: "inherit", shell: true }).status !== 0) process.exit(1);
  let classes = 0;
  for (const name of readdirSync(TYPES, { recursive: true }).filter((each) => each.endsWith(".d.ts"))) {
    const path = join(TYPES, name);
    // TypeScript 5's default target, ES5, refuses `#private` even in a declaration. A subclass needs another name.
    const text = readFileSync(path, "utf8").replaceAll("#private;", () => `private "#private${classes++}";`);
    writeFileSync(path, text);
  }
  writeFileSync(join(TYPES, "package.json"), '{ "type": "commonjs" }\n');
}
