// Adds up the integers on stdin, exactly:  seq 100 | node examples/sum.js
import { LineReader } from "get-next-line";
import * as ft from "get-next-line/libft";
import { out, run } from "./support/program.js";

run(() => {
  const reader = new LineReader(0);
  let total = 0n;
  for (const line of reader) {
    for (const word of ft.split(line)) {
      if (!/^[+-]?\d+$/.test(word)) throw new Error(`line ${reader.lineNumber}: "${word}" is not an integer`);
      total += BigInt(word);
    }
  }
  out.writeLine(ft.itoa(total));
});
