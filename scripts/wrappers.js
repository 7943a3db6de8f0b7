import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const require = createRequire(import.meta.url);
const write = (name, ...lines) => writeFileSync(`dist/${name}`, `${lines.join("\n")}\n`);

/** Writes the ES modules, and their types, through which `import` reaches the CommonJS build. */
export function writeWrappers(entries) {
  for (const name of Object.keys(entries)) {
    const exported = `export const { ${Object.keys(require(resolve(`dist/${name}.cjs`))).join(", ")} }`;
    // For Node, which would spend 2 ms on scanning an imported CommonJS file for its exports.
    write(
      `${name}.js`,
      'import { createRequire } from "node:module";',
      "const require = createRequire(import.meta.url);",
      `${exported} = require("./${name}.cjs");`,
    );
    // For every other tool, since few can follow `createRequire`.
    write(`${name}.mjs`, `import entry from "./${name}.cjs";`, `${exported} = entry;`);
    // Copies of the declarations would make two `Vector` types of the one class.
    write(`${name}.d.ts`, `export * from "./types/${name}.js";`);
  }
  write(
    "gnl.js",
    "#!/usr/bin/env node",
    'import { createRequire } from "node:module";',
    'createRequire(import.meta.url)("./gnl.cjs");',
  );
}
