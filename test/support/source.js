import { join } from "node:path";
import { newPath, ROOT } from "./files.js";

/** Imports a private module, for what the public calls would need a process per case to reach. */
export async function importSource(path) {
  // Not at the top: its native code is for one system, and the other tests of a file also run under Wine.
  const { build } = await import("rolldown");
  const file = `${newPath()}.mjs`;
  await build({
    input: join(ROOT, path),
    platform: "node",
    transform: { define: { REQUIRE: "undefined" } },
    output: { file },
  });
  return import(file);
}
