import { isBytes } from "../lib/bytes.js";
import { isTerminal, writeAll } from "../lib/fd.js";
import { Vector } from "../lib/vector.js";
import { badArgument } from "./errors.js";

const FLUSH_AT = 65_536;

const unflushed = new Set<LineWriter>();
let isExitHooked = false;

function flushAtExit(): void {
  const failures: unknown[] = [];
  for (const writer of unflushed) {
    try {
      writer.flush();
    } catch (error) {
      // Nobody is left to miss what a closed pipe did not get.
      if ((error as NodeJS.ErrnoException).code !== "EPIPE") failures.push(error);
    }
  }
  if (failures.length === 0) return;
  process.exitCode ||= 1;
  throw failures[0];
}

/** Writes to an fd synchronously, through a buffer: nothing queues in memory, and nothing is lost at exit. */
export class LineWriter implements Disposable {
  readonly #fd: number;
  readonly #isTerminal: boolean;
  /** What is waiting is `#bytes`, then `#text`. Strings are joined first, since each encoding call has a fixed cost. */
  #bytes = new Vector();
  #text = "";
  #isListed = false;

  constructor(fd: number) {
    this.#fd = fd;
    this.#isTerminal = isTerminal(fd);
    if (!isExitHooked) process.on("exit", flushAtExit);
    isExitHooked = true;
  }

  /** Writes a string as UTF-8, or bytes as they are. */
  write(data: string | Uint8Array): void {
    this.#add(data);
    this.#flushIfDue(this.#isTerminal && (typeof data === "string" ? data.includes("\n") : data.includes(0x0a)));
  }

  /** As `write`, with `\n` after. */
  writeLine(data: string | Uint8Array = ""): void {
    this.#add(data);
    this.#text += "\n";
    this.#flushIfDue(this.#isTerminal);
  }

  /** Writes all that is waiting. If that throws, what was waiting is given up, so no byte is ever written twice. */
  flush(): void {
    this.#encodeText();
    unflushed.delete(this);
    this.#isListed = false;
    const waiting = this.#bytes.view();
    // The room that one huge write took is not kept.
    this.#bytes = waiting.length > 4 * FLUSH_AT ? new Vector() : this.#bytes.clear();
    writeAll(this.#fd, waiting);
  }

  [Symbol.dispose](): void {
    this.flush();
  }

  #add(data: string | Uint8Array): void {
    if (typeof data === "string") {
      this.#text += data;
    } else if (isBytes(data)) {
      this.#encodeText();
      this.#bytes.append(data);
    } else {
      throw badArgument("data", "a string or a Uint8Array", data);
    }
  }

  #encodeText(): void {
    if (this.#text === "\n") this.#bytes.append(0x0a);
    else if (this.#text !== "") this.#bytes.append(this.#text);
    this.#text = "";
  }

  #flushIfDue(endsTerminalLine: boolean): void {
    const waiting = this.#text.length + this.#bytes.length;
    // Encoding half of a surrogate pair would spoil it, so a full buffer waits for the other half.
    const isFull = waiting >= FLUSH_AT && (waiting >= 2 * FLUSH_AT || !/[\ud800-\udbff]/.test(this.#text.slice(-1)));
    // Once the process is exiting, `flushAtExit` may already have run.
    if (endsTerminalLine || isFull || (!this.#isListed && Reflect.get(process, "_exiting"))) {
      this.flush();
    } else if (!this.#isListed) {
      unflushed.add(this);
      this.#isListed = true;
    }
  }
}
