import { join } from "node:path";
import { build } from "rolldown";
import { newPath, ROOT } from "./files.js";

/** Imports a private module, for what the public calls would need a process per case to reach. */
export async function importSource(path) {
  const file = `${newPath()}.mjs`;
  await build({
    input: join(ROOT, path),
    platform: "node",
    transform: { define: { REQUIRE: "undefined" } },
    output: { file },
  });
  return import(file);
}
