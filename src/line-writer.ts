import { isBytes } from "../lib/bytes.js";
import { isTerminal, statOpenFd, writeAll } from "../lib/fd.js";
import { Vector } from "../lib/vector.js";
import { badArgument, codeOf } from "./errors.js";

const FLUSH_AT = 65_536;

/** Joining more than this could pass the engine's longest string. */
const LONGEST_JOIN = 2 ** 26;

const unflushed = /* @__PURE__ */ new Set<LineWriter>();

function flushAtExit(): void {
  for (const writer of unflushed) {
    try {
      writer.flush();
    } catch (error) {
      // Nobody is left to miss what a closed pipe did not get.
      if (codeOf(error) === "EPIPE") continue;
      // A throw would skip the other exit listeners.
      process.exitCode ||= 1;
      console.error(error);
    }
  }
}

/** Goes before every other exit listener, since one that calls `process.exit()` skips those after it. */
function hookExit(): void {
  if (process.listeners("exit")[0] !== flushAtExit)
    process.off("exit", flushAtExit).prependListener("exit", flushAtExit);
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
    this.#isTerminal = isTerminal(fd, statOpenFd(fd, "write"));
  }

  /** Writes a string as UTF-8, or bytes as they are. */
  write(data: string | Uint8Array): void {
    this.#add(data);
    this.#flushIfDue(this.#isTerminal && (typeof data === "string" ? data.includes("\n") : data.includes(0x0a)));
  }

  /** As `write`, with `\n` after. */
  writeLine(data: string | Uint8Array = ""): void {
    this.#add(data);
    this.#add("\n");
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
      if (this.#text.length + data.length > LONGEST_JOIN) this.#addHuge(data);
      else this.#text += data;
    } else if (isBytes(data)) {
      this.#encodeText();
      this.#bytes.append(data);
    } else {
      throw badArgument("data", "a string or a Uint8Array", data);
    }
  }

  #addHuge(data: string): void {
    // The first unit may complete a surrogate pair.
    const joined = /^[\udc00-\udfff]/.test(data) ? 1 : 0;
    this.#text += data.slice(0, joined);
    this.#encodeText();
    this.#bytes.append(data.slice(joined));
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
      hookExit();
      this.#isListed = true;
    }
  }
}
