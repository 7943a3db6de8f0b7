import { builtin } from "../../lib/builtin.js";

export const IS_NODE: boolean = !("bun" in process.versions || "deno" in process.versions);

/** Whether Deno would stop the script to ask for a permission, or would refuse it. */
export function lacksPermission(permission: { name: string; variable?: string }): boolean {
  return (Reflect.get(globalThis, "Deno")?.permissions.querySync(permission).state ?? "granted") !== "granted";
}

/** An environment variable, or "". One that may not be read counts as unset. */
export function readVariable(variable: string): string {
  return lacksPermission({ name: "env", variable }) ? "" : (process.env[variable] ?? "");
}

/** A worker's `process.abort` is a stub that is marked so. Loading node:worker_threads to ask would take 3 ms. */
export const isWorker = (): boolean => Object(process.abort).disabled === true;

/** Under `node -e` and `node -p`, `process.argv` has no script. A Worker inherits those flags, but does have one. */
export function scriptArguments(): string[] {
  const isEval = process.execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));
  return process.argv.slice(isEval && builtin("node:worker_threads").isMainThread ? 1 : 2);
}
