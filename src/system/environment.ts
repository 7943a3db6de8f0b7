import { builtin } from "../../lib/builtin.js";

/** An environment variable, or "". Deno would stop the script to ask for a permission, so without one it is unset. */
export function readVariable(variable: string): string {
  const permission = Reflect.get(globalThis, "Deno")?.permissions.querySync({ name: "env", variable });
  return permission === undefined || permission.state === "granted" ? (process.env[variable] ?? "") : "";
}

/** A worker's `process.abort` is a stub that is marked so. Loading node:worker_threads to ask would take 3 ms. */
export const isWorker = (): boolean => Object(process.abort).disabled === true;

/** Under `node -e` and `node -p`, `process.argv` has no script. A Worker inherits those flags, but does have one. */
export function scriptArguments(): string[] {
  const isEval = process.execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));
  return process.argv.slice(isEval && builtin("node:worker_threads").isMainThread ? 1 : 2);
}
