// One line being edited. node:readline does the editing, and it is synchronous if it is handed each key by an event.
import type { EventEmitter } from "node:events";
import type { CompleterResult, Interface, ReadLineOptions } from "node:readline";
import { builtin } from "../../lib/builtin.js";
import { badArgument } from "../system/errors.js";
import type { PromptOptions } from "./options.js";

const ESCAPE = "\x1b";
/** An arrow key is Escape and more, all at once. After a longer pause, it was the Escape key itself. */
const ESCAPE_SECONDS = 0.5;
// biome-ignore lint/suspicious/noControlCharactersInRegex: a colour code begins with Escape
const COLOURS = /\x1b\[[\d;]*m/g;

/** Completes the whole text if that fits, and else its last word. */
function completions(complete: NonNullable<PromptOptions["complete"]>, typed: string): CompleterResult {
  const given = typeof complete === "function" ? complete(typed) : complete;
  if (!Array.isArray(given)) throw badArgument("The result of complete", "an array of strings", given);
  const all = given.map(String);
  for (const start of [typed, typed.slice(typed.lastIndexOf(" ") + 1)]) {
    const fitting = all.filter((word) => word.startsWith(start));
    if (fitting.length > 0) return [fitting, start];
  }
  // A function may match in a way of its own, such as without regard to case.
  return [typeof complete === "function" ? all : [], typed];
}

export class Editor {
  /** Set by Ctrl-D on an empty line. */
  isClosed = false;
  readonly #keys: EventEmitter;
  readonly #readline: Interface;
  readonly #isHidden: boolean;
  #drawing = "";
  /** When an Escape came that has not been passed on. */
  #escapeTime: number | undefined;

  constructor(question: string, { hidden = false, complete, history = [] }: PromptOptions, columns: () => number) {
    const { EventEmitter } = builtin("node:events");
    this.#isHidden = hidden;
    this.#keys = Object.assign(new EventEmitter(), { pause() {}, resume() {} });
    const write = (text: string): void => {
      this.#drawing += text;
    };
    const screen = Object.defineProperty(Object.assign(new EventEmitter(), { write }), "columns", { get: columns });
    // Only the last line of the question is ever redrawn, so it may be taller than the screen.
    const lastLine = question.lastIndexOf("\n") + 1;
    const colours = question.slice(0, lastLine).match(COLOURS) ?? [];
    const options = {
      input: this.#keys,
      output: screen,
      terminal: true,
      prompt: colours.join("") + question.slice(lastLine),
      history: hidden ? [] : history.map(String).reverse(),
      historySize: history.length + 1,
      completer: complete && !hidden ? (typed: string) => completions(complete, typed) : undefined,
    } as unknown as ReadLineOptions;
    // The promise version has Backspace even where TERM is dumb, but its Tab needs the event loop.
    const readline = builtin(hidden ? "node:readline/promises" : "node:readline") as typeof import("node:readline");
    this.#readline = readline.createInterface(options).on("close", () => {
      this.isClosed = true;
    });
    this.#readline.prompt();
    // readline would wipe what the script has put on the line before the question, so its first drawing is dropped.
    const { rows, cols } = this.#readline.getCursorPos();
    this.#drawing = rows > 0 && cols === 0 ? " \r" : "";
  }

  get line(): string {
    return this.#readline.line;
  }

  /** Takes one character at a time, since readline draws a longer text as if it were at the end of the line. */
  type(character: string): void {
    const isSequence = this.#escapeTime !== undefined && process.uptime() - this.#escapeTime < ESCAPE_SECONDS;
    // A lone Escape would start a timer in readline, and swallow the next key however late it came.
    this.#escapeTime = character === ESCAPE ? process.uptime() : undefined;
    if (character !== ESCAPE) this.#keys.emit("data", isSequence ? ESCAPE + character : character);
  }

  moveToEnd(): void {
    if (!this.isClosed) this.#readline.write(null, { name: "end" });
  }

  /** What must be written to bring the screen up to date, after the question. */
  takeDrawing(): string {
    const drawing = this.#isHidden ? "" : this.#drawing;
    this.#drawing = "";
    return drawing;
  }
}
