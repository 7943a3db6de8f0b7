import { isBytes } from "../../lib/bytes.js";
import { badArgument } from "../errors.js";
import { OutputBuffer } from "./output-buffer.js";

/** Writes to an fd synchronously, through a buffer: nothing queues in memory, and nothing is lost at exit. */
export class LineWriter implements Disposable {
  readonly #buffer: OutputBuffer;

  constructor(fd: number) {
    this.#buffer = new OutputBuffer(fd);
  }

  /** Writes a string as UTF-8, a number in decimal, or bytes as they are. */
  write(data: string | number | bigint | Uint8Array): void {
    this.#add(data);
  }

  /** As `write`, with `\n` after. */
  writeLine(data: string | number | bigint | Uint8Array = ""): void {
    this.#add(data);
    this.#buffer.writeText("\n");
  }

  /** Writes all that is waiting. If that throws, what was waiting is given up, so no byte is ever written twice. */
  flush(): void {
    this.#buffer.flush();
  }

  [Symbol.dispose](): void {
    this.flush();
  }

  #add(data: unknown): void {
    if (typeof data === "string") this.#buffer.writeText(data);
    else if (typeof data === "number" || typeof data === "bigint") this.#buffer.writeText(String(data));
    else if (isBytes(data)) this.#buffer.writeBytes(data);
    else throw badArgument("data", "a string, a number, a bigint or a Uint8Array", data);
  }
}
