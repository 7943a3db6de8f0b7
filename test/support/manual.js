// Takes recipes out of the manual, so that tests and benchmarks run the text that users paste.
import fs from "node:fs";

/** The one code block of docs/`page` that starts with `beginning`, such as the comment that names its file. */
export function codeBlock(page, beginning) {
  const text = fs.readFileSync(new URL(`../../docs/${page}`, import.meta.url), "utf8");
  const blocks = [...text.matchAll(/^```\w+\n(.*?)^```$/gms)].map(([, code]) => code);
  const found = blocks.filter((code) => code.startsWith(beginning));
  if (found.length !== 1) throw new Error(`${page} has ${found.length} code blocks that start with ${beginning}`);
  return found[0];
}

/** Like `code.replace`, but throws if nothing matches, so that a change to the manual cannot go unnoticed. */
export function replaceIn(code, pattern, replacement) {
  const changed = code.replace(pattern, () => replacement);
  if (changed === code) throw new Error(`The recipe no longer contains ${pattern}`);
  return changed;
}
