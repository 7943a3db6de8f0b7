import { builtin } from "../../lib/builtin.js";

export const IS_NODE: boolean = !("bun" in process.versions || "deno" in process.versions);

/** Returns whether Deno would prompt the user for this permission or deny it. On other runtimes the result is false. */
export function lacksPermission(permission: { name: string; variable?: string }): boolean {
  return (Reflect.get(globalThis, "Deno")?.permissions.querySync(permission).state ?? "granted") !== "granted";
}

/**
 * Returns an environment variable, or "" if it is unset. A variable that Deno has no permission to read counts as
 * unset.
 */
export function readVariable(variable: string): string {
  return lacksPermission({ name: "env", variable }) ? "" : (process.env[variable] ?? "");
}

/**
 * Returns whether this is a worker thread, where `process.abort` is a stub with a `disabled` flag. Loading
 * node:worker_threads to ask would take 3 ms.
 */
export const isWorker = (): boolean => Object(process.abort).disabled === true;

/**
 * Returns the script's own command-line arguments. Under `node -e` and `node -p`, `process.argv` has no script path, so
 * they start one place earlier. A Worker inherits those flags, but its `process.argv` does have a script path.
 */
export function scriptArguments(): string[] {
  const isEval = process.execArgv.some((flag) => /^(-e|-p|-pe|--eval|--print)(=|$)/.test(flag));
  return process.argv.slice(isEval && builtin("node:worker_threads").isMainThread ? 1 : 2);
}
