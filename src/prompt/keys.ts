// Turns typed characters into key presses. The parser of node:readline is synchronous if it is fed by an event.
import type { EventEmitter } from "node:events";
import type { Key } from "node:readline";
import { builtin } from "../../lib/builtin.js";

const ESCAPE = "\x1b";
/** An arrow key is Escape and more, all at once. After a longer pause, it was the Escape key itself. */
const ESCAPE_SECONDS = 0.5;

/** `character` is `undefined` for a key that sends a sequence, as the arrows do. */
export type KeyListener = (character: string | undefined, key: Key) => void;

export class KeyParser {
  readonly #events: EventEmitter = new (builtin("node:events").EventEmitter)();
  /** When an Escape came that has not been passed on. */
  #escapeTime: number | undefined;

  constructor(listener: KeyListener) {
    this.#events.on("keypress", listener);
    builtin("node:readline").emitKeypressEvents(this.#events as NodeJS.ReadableStream);
  }

  /** An Escape must come in a call of its own. */
  parse(typed: string): void {
    if (typed === "") return;
    const isSequence = this.#escapeTime !== undefined && process.uptime() - this.#escapeTime < ESCAPE_SECONDS;
    // A lone Escape would start a timer in readline, and swallow the next key however late it came.
    this.#escapeTime = typed === ESCAPE ? process.uptime() : undefined;
    if (typed !== ESCAPE) this.#events.emit("data", isSequence ? ESCAPE + typed : typed);
  }
}
