// Wraps a node:readline interface that is not connected to a terminal. The caller passes keys in, readline edits the
// line, and readline's output is collected in a string for the caller to write.
import type { Completer, Interface, Key, ReadLineOptions } from "node:readline";
import { builtin } from "../../lib/builtin.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with Escape
const COLOURS = /\x1b\[[\d;]*m/g;
/** Newer versions of readline treat the Unicode line and paragraph separators as the Enter key. */
const LINE_SEPARATORS = /[\u2028\u2029]/g;

/** What readline needs in order to position the cursor: the question before the line, and the terminal's width. */
export interface LineLayout {
  readonly question: string;
  readonly columns: () => number;
}

export class HeadlessReadline {
  /** Whether readline has closed, which it does when Ctrl-D is pressed on an empty line. */
  isClosed = false;
  readonly #readline: Interface;
  #output = "";

  constructor({ question, columns }: LineLayout, history: string[] = [], completer?: Completer) {
    const { EventEmitter } = builtin("node:events");
    const write = (text: string): void => {
      this.#output += text;
    };
    // readline gets only the last line of the question to redraw, so the whole question may be taller than the screen.
    const lastLine = question.lastIndexOf("\n") + 1;
    const colours = question.slice(0, lastLine).match(COLOURS) ?? [];
    const options = {
      input: Object.assign(new EventEmitter(), { pause() {}, resume() {} }),
      output: Object.defineProperty(Object.assign(new EventEmitter(), { write }), "columns", { get: columns }),
      terminal: true,
      prompt: colours.join("") + question.slice(lastLine),
      history: history.map(String).reverse(),
      historySize: history.length + 1,
      completer,
    } as unknown as ReadLineOptions;
    // node:readline/promises handles Backspace even if TERM is dumb, but its Tab completion needs the event loop.
    const readline = builtin(completer ? "node:readline" : "node:readline/promises") as typeof import("node:readline");
    this.#readline = readline.createInterface(options).on("close", () => {
      this.isClosed = true;
    });
    this.#readline.prompt();
    // readline's first output is dropped, because it would erase what the script wrote on the line before the question.
    this.#output = this.#wrapIfRowIsFull();
  }

  get text(): string {
    return this.#readline.line;
  }

  get cursor(): number {
    return this.#readline.cursor;
  }

  get isAtEnd(): boolean {
    return this.cursor === this.text.length;
  }

  press(character: string | undefined, key: Key): void {
    this.#readline.write(character ?? null, key);
  }

  /** Inserts `added` at the cursor. Each call takes time proportional to the length of the whole line. */
  insert(added: string): void {
    const { text, cursor, isAtEnd } = this;
    const output = this.#output;
    const withoutSeparators = added.replace(LINE_SEPARATORS, " ");
    this.#readline.write(withoutSeparators);
    // `replace` restores any line separators. At the end of the line, it also makes Deno's readline count the new rows.
    if (withoutSeparators !== added || isAtEnd) {
      this.replace(text.slice(0, cursor) + added + text.slice(cursor), cursor + added.length);
    }
    // readline has redrawn the whole line, but after an append the terminal needs only the added text.
    if (isAtEnd) this.#output = output + added + this.#wrapIfRowIsFull();
  }

  replace(line: string, cursor: number): void {
    Object.assign(this.#readline, { line, cursor }).prompt(true);
  }

  /** Returns and clears the output collected so far. The output assumes that the question is already on the screen. */
  takeOutput(): string {
    const output = this.#output;
    this.#output = "";
    return output;
  }

  /**
   * Returns output that moves the cursor to the next row if the current row is exactly full. A terminal keeps its
   * cursor on a full row until more text is written, whereas readline assumes that the cursor has wrapped.
   */
  #wrapIfRowIsFull(): string {
    const { rows, cols } = this.#readline.getCursorPos();
    return rows > 0 && cols === 0 ? " \r" : "";
  }
}
