// Turns terminal input into key presses. The key parser of node:readline does the work, and it runs synchronously
// because the input is passed to it by emitting a "data" event.
import type { EventEmitter } from "node:events";
import type { Key } from "node:readline";
import { builtin } from "../../lib/builtin.js";

const ESCAPE = "\x1b";
/**
 * An arrow key sends Escape and the rest of its sequence at once. If nothing follows an Escape for this long, the
 * Escape key itself was pressed.
 */
const ESCAPE_TIMEOUT_SECONDS = 0.5;

/**
 * Receives each key press. `character` is `undefined` for a key that sends an escape sequence, such as an arrow key.
 */
export type KeyListener = (character: string | undefined, key: Key) => void;

export class KeyParser {
  readonly #events: EventEmitter = new (builtin("node:events").EventEmitter)();
  /** The time at which an Escape arrived that has not been passed on to readline yet, in seconds of process uptime. */
  #escapeTime: number | undefined;

  constructor(listener: KeyListener) {
    this.#events.on("keypress", listener);
    builtin("node:readline").emitKeypressEvents(this.#events as NodeJS.ReadableStream);
  }

  /** Calls the listener for each key in `typed`. The caller must pass each Escape character in a call of its own. */
  parse(typed: string): void {
    if (typed === "") return;
    const isSequence = this.#escapeTime !== undefined && process.uptime() - this.#escapeTime < ESCAPE_TIMEOUT_SECONDS;
    // A lone Escape is held back, because readline would start a timer for it that cannot fire while we block, and
    // would then swallow the next key however late it came.
    this.#escapeTime = typed === ESCAPE ? process.uptime() : undefined;
    if (typed !== ESCAPE) this.#events.emit("data", isSequence ? ESCAPE + typed : typed);
  }
}
