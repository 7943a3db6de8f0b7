// The most frequent lines of a file, compared as bytes:  node examples/count-distinct.js [FILE [HOW_MANY]]
import { LineReader } from "get-next-line";
import * as ft from "get-next-line/libft";
import { out, run } from "./support/program.js";

const UTF8_MARK = Buffer.of(0xef, 0xbb, 0xbf);
const UTF16_MARKS = { fffe: "utf-16le", feff: "utf-16be" };

/** Each line without its terminator or byte-order mark. Only UTF-16 is decoded, so invalid bytes stay distinct. */
function* byteLines(source) {
  const reader = new LineReader(source);
  const first = reader.readLineBytes();
  if (first === null) return;
  const encoding = UTF16_MARKS[first.toString("hex", 0, 2)];
  if (encoding !== undefined) {
    yield new TextDecoder(encoding).decode(first);
    yield* reader;
  } else {
    yield UTF8_MARK.equals(first.subarray(0, 3)) ? first.subarray(3) : first;
    for (let line = reader.readLineBytes(); line !== null; line = reader.readLineBytes()) yield line;
  }
}

run(([file = "-", howMany = "10", ...extra]) => {
  const shown = ft.atob(howMany, 10, 32, false);
  if (shown === null || extra.length > 0) throw new Error("usage: count-distinct [FILE [HOW_MANY]]");
  const counts = new ft.HashMap();
  for (const line of byteLines(file === "-" ? 0 : file)) counts.set(line, (counts.get(line) ?? 0) + 1);

  for (const [line, count] of [...counts].sort((a, b) => b[1] - a[1]).slice(0, Number(shown))) {
    out.write(ft.sprintf("%7ld ", count));
    out.writeLine(line);
  }
});
