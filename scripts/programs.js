import { execFileSync, spawnSync } from "node:child_process";

export const isInstalled = (program) => spawnSync(program, ["--version"]).error === undefined;

/** Throws unless each program is there. `packages` maps a program to the Debian package that has it. */
export function requirePrograms(packages) {
  const missing = Object.keys(packages).filter((program) => !isInstalled(program));
  if (missing.length > 0)
    throw new Error(`Install these packages first: ${missing.map((each) => packages[each]).join(" ")}`);
}

/** Shows only the program's errors, and throws if it fails. */
export function runQuietly([program, ...args], env) {
  execFileSync(program, args, { env, stdio: ["ignore", "ignore", "inherit"] });
}
