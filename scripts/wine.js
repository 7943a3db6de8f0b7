// Sets up Wine and the Windows build of Node, on first use.
import { spawnSync } from "node:child_process";
import { existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { fetchRuntime } from "./fetch-runtime.js";
import { requirePrograms, runQuietly } from "./programs.js";

const WINEPREFIX = fileURLToPath(new URL("../node_modules/.cache/wine", import.meta.url));
const READY = join(WINEPREFIX, "ready");

// Without the overrides, Wine would offer to download .NET and a browser engine.
const env = { ...process.env, WINEPREFIX, WINEDEBUG: "-all", WINEDLLOVERRIDES: "mscoree,mshtml=" };
const run = (...command) => runQuietly(command, env);

/** Returns the environment in which `wine "$WINDOWS_NODE"` runs. */
export function setUpWine() {
  requirePrograms({ wine: "wine wine64" });
  const WINDOWS_NODE = fetchRuntime("windows");
  if (!existsSync(READY)) {
    run("wineboot", "-i");
    // Node refuses to start on Wine's default, Windows 7.
    run("wine", "winecfg", "-v", "win10");
    writeFileSync(READY, "");
  }
  return { ...env, WINDOWS_NODE };
}

/** Ends every process of this prefix, and of no other. */
export function stopWine() {
  for (const flag of ["--kill", "--wait"]) spawnSync("wineserver", [flag], { env });
}
