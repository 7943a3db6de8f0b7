import fs from "node:fs";
import { dirname, join } from "node:path";
import { directory, IS_WINDOWS } from "./files.js";
import { script, sh } from "./processes.js";

export const upper = (line) => line.toUpperCase();

/** A file that is alone in its folder. */
export const alone = (content, name = "file") => join(directory({ [name]: content }), name);
export const namesBeside = (path) => fs.readdirSync(dirname(path));

/** Returns `it`, or where `isPossible()` is false, a form that skips and prints why. On Windows, windows/skips.js decides. */
export function onlyIf(isPossible, reason) {
  // Mocha's parallel mode replaces the global `it` for each file, so it must be looked up at the call.
  if (IS_WINDOWS || isPossible()) return (title, body) => it(title, body);
  return (title, body) => {
    console.log(`Skipping "${title}": ${reason}`);
    it.skip(title, body);
  };
}
export const asRoot = onlyIf(() => process.getuid() === 0, "it needs root");

/** Code that prints what `call` returns, or else the `code`, `path` and `message` of its error. */
export const reporting = (call) =>
  `try { say(${call}); } catch ({ code, path, message }) { say({ code, path, message }); }`;

/** Reports on `call`, as user 999 in the folder of `path`. That user has a temporary folder of their own. */
export function asUser(path, call, { groups = [], prelude = "" } = {}) {
  const TMPDIR = directory();
  fs.chownSync(TMPDIR, 999, 999);
  fs.chmodSync(dirname(TMPDIR), 0o755);
  // So that this user's run counts for the coverage too.
  if (process.env.NODE_V8_COVERAGE) fs.chmodSync(process.env.NODE_V8_COVERAGE, 0o1777);
  const code = `process.setgroups([${groups}]); process.setgid(999); process.setuid(999); ${prelude} ${reporting(call)}`;
  const { stdout, stderr } = sh(script(code), { cwd: dirname(path), env: { TMPDIR } });
  return { result: JSON.parse(stdout), stderr, temporary: fs.readdirSync(TMPDIR) };
}
