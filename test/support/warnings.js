import { setImmediate } from "node:timers/promises";

export const warnings = [];

// Node's own listener would print every one.
process.removeAllListeners("warning").on("warning", (warning) => warnings.push(warning));

/** The process warnings raised since the last call. */
export async function takeWarnings() {
  await setImmediate();
  return warnings.splice(0);
}
