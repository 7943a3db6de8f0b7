import { getBufferSize } from "../fd/buffer-size.js";
import { stdout, toText } from "../output/print.js";
import { syncSource } from "../sources/choose-source.js";
import { checkOptions } from "../sources/options.js";
import { Reader } from "../sync/reader.js";

let stdin: Reader | undefined;
let readSize = 0;

/** Shows the question on stdout, and returns the next line of stdin without its end, or `null` at the end. */
export function prompt(question?: string): string | null {
  if (question !== undefined) {
    stdout().write(toText(question));
    stdout().flush();
  }
  // The reader is kept, since a new one would check the fd and decode afresh.
  if (stdin === undefined || readSize !== getBufferSize()) {
    const settings = checkOptions(undefined, { fewer: ["encoding", "decompress"] });
    stdin = new Reader(syncSource(0, settings), settings);
    readSize = settings.bufferSize;
  }
  return stdin.readLine();
}
