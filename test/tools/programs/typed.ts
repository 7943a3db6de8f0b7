import {
  confirm,
  getNextLine,
  getNextLineInto,
  LineReader,
  lines,
  linesAsync,
  promptChoice,
  promptNumber,
  promptUntil,
} from "get-next-line";
import { toupper, Vector } from "get-next-line/libft";
import { sha256StreamFinal, sha256StreamInit } from "get-next-line/libft/crypto";
import { lineStream } from "get-next-line/stream";

/** Only its types are checked. */
export function wizard(): [URL, number, "sqlite" | "postgres", boolean] {
  // @ts-expect-error: the default is not among the choices
  promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlit" });
  const database = promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlite" });
  return [promptUntil("Site? ", (text) => new URL(text)), promptNumber("Port? "), database, confirm("Save it? ")];
}

/** Uses every entry. */
export async function use(): Promise<string> {
  const words: string[] = Array.from(lines(Buffer.from("a\nb")));
  for await (const line of linesAsync(Buffer.from("c"))) words.push(line);
  for await (const line of lineStream({ map: (text) => toupper(text) }).end("d")) words.push(line);
  // @ts-expect-error: a line is text
  const line: number = new LineReader(Buffer.from("e")).readLine();
  const status: number = getNextLineInto(-1, new Vector());
  return [...words, line, status, String(getNextLine(-1)), sha256StreamFinal(sha256StreamInit()).slice(0, 8)].join(" ");
}
