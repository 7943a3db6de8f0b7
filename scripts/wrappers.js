import { writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { resolve } from "node:path";

const require = createRequire(import.meta.url);

/** Writes the ES modules, and their types, through which `import` reaches the CommonJS build. */
export function writeWrappers(entries) {
  for (const name of Object.keys(entries)) {
    const names = Object.keys(require(resolve(`dist/${name}.cjs`))).join(", ");
    writeFileSync(`dist/${name}.js`, `import entry from "./${name}.cjs";\nexport const { ${names} } = entry;\n`);
    // Copies of the declarations would make two `Vector` types of the one class.
    writeFileSync(`dist/${name}.d.ts`, `export * from "./types/${name}.js";\n`);
  }
}
