// The most frequent lines of a file, compared as bytes:  node examples/count-distinct.js [FILE [HOW_MANY]]
import { openSync } from "node:fs";
import { getLastError, getNextLineBytes } from "get-next-line";
import * as ft from "get-next-line/libft";
import { out, run } from "./support/program.js";

run(([file = "-", howMany = "10", ...extra]) => {
  const shown = ft.atob(howMany, 10, 32, false);
  if (shown === null || extra.length > 0) throw new Error("usage: count-distinct [FILE [HOW_MANY]]");
  const fd = file === "-" ? 0 : openSync(file, "r");
  const counts = new ft.HashMap();
  for (let line = getNextLineBytes(fd); line !== null; line = getNextLineBytes(fd)) {
    const key = line.at(-1) === 0x0a ? line.subarray(0, -1) : line;
    counts.set(key, (counts.get(key) ?? 0) + 1);
  }
  if (getLastError()) throw getLastError();

  for (const [line, count] of [...counts].sort((a, b) => b[1] - a[1]).slice(0, Number(shown))) {
    out.write(ft.sprintf("%7ld ", count));
    out.writeLine(line);
  }
});
