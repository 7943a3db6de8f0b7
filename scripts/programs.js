import { execFileSync, spawnSync } from "node:child_process";

export const isInstalled = (program, env) => spawnSync(program, ["--version"], { env }).status === 0;

/** Shows only the program's errors, and throws if it fails. */
export function runQuietly([program, ...args], env) {
  execFileSync(program, args, { env, stdio: ["ignore", "ignore", "inherit"] });
}
