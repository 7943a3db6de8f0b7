// Adds up the integers in a file or on stdin, exactly:  node examples/sum.js [FILE]
import { LineReader } from "get-next-line";
import * as ft from "get-next-line/libft";
import { out, run } from "./support/program.js";

run(([file = "-", ...extra]) => {
  if (extra.length > 0) throw new Error("usage: sum [FILE]");
  const reader = new LineReader(file === "-" ? 0 : file);
  let total = 0n;
  for (const line of reader) {
    for (const word of ft.split(line)) {
      if (!/^[+-]?\d+$/.test(word)) throw new Error(`line ${reader.lineNumber}: "${word}" is not an integer`);
      total += BigInt(word);
    }
  }
  out.writeLine(ft.itoa(total));
});
