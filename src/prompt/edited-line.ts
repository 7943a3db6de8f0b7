// A line of text and its drawing. node:readline does both, on a screen that only collects what is written to it.
import type { Completer, Interface, Key, ReadLineOptions } from "node:readline";
import { builtin } from "../../lib/builtin.js";

// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with Escape
const COLOURS = /\x1b\[[\d;]*m/g;
/** Newer versions of readline take these for Enter. */
const LINE_SEPARATORS = /[\u2028\u2029]/g;

/** Where a line is shown. */
export interface Layout {
  readonly question: string;
  readonly columns: () => number;
}

export class EditedLine {
  /** Set by Ctrl-D on an empty line. */
  isClosed = false;
  readonly #readline: Interface;
  #drawing = "";

  constructor({ question, columns }: Layout, history: string[] = [], completer?: Completer) {
    const { EventEmitter } = builtin("node:events");
    const write = (text: string): void => {
      this.#drawing += text;
    };
    // Only the last line of the question is ever redrawn, so it may be taller than the screen.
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
    // The promise version has Backspace even where TERM is dumb, but its Tab needs the event loop.
    const readline = builtin(completer ? "node:readline" : "node:readline/promises") as typeof import("node:readline");
    this.#readline = readline.createInterface(options).on("close", () => {
      this.isClosed = true;
    });
    this.#readline.prompt();
    // readline would wipe what the script has put on the line before the question, so its first drawing is dropped.
    this.#drawing = this.#wrapIfRowIsFull();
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

  /** Puts `added` at the cursor. Each call takes time in proportion to the whole line. */
  insert(added: string): void {
    const { text, cursor, isAtEnd } = this;
    const drawing = this.#drawing;
    const standIn = added.replace(LINE_SEPARATORS, " ");
    this.#readline.write(standIn);
    // This puts the separators back. At the end of the line, it also makes Deno's readline count the new rows.
    if (standIn !== added || isAtEnd) {
      this.replace(text.slice(0, cursor) + added + text.slice(cursor), cursor + added.length);
    }
    // readline has drawn the whole line again, but at its end the screen needs just the added text.
    if (isAtEnd) this.#drawing = drawing + added + this.#wrapIfRowIsFull();
  }

  replace(line: string, cursor: number): void {
    Object.assign(this.#readline, { line, cursor }).prompt(true);
  }

  /** What must be written to bring the screen up to date, after the question. */
  takeDrawing(): string {
    const drawing = this.#drawing;
    this.#drawing = "";
    return drawing;
  }

  /** A terminal's cursor stays on a full row until more is written, and readline expects it on the next. */
  #wrapIfRowIsFull(): string {
    const { rows, cols } = this.#readline.getCursorPos();
    return rows > 0 && cols === 0 ? " \r" : "";
  }
}
