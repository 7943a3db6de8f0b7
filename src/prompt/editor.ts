// Edits one answer. Text is gathered until another key comes, so that a paste is inserted and drawn in one piece.
import type { Key } from "node:readline";
import { completeText } from "./completion.js";
import type { Display } from "./displays.js";
import { EditedLine, type Layout } from "./edited-line.js";
import { KeyParser } from "./keys.js";
import type { PromptOptions } from "./options.js";

const DELETE = "\x7f";
/** In UTF-16 units, of which one key can give two. */
const LONGEST_KEY = 2;

export class Editor {
  readonly #line: EditedLine;
  readonly #display: Display;
  readonly #completes: boolean;
  readonly #keys = new KeyParser((character, key) => this.#press(character, key));
  /** Text that has been typed, and is not yet in the line. */
  #gathered = "";

  constructor(layout: Layout, { complete, history }: PromptOptions, display: Display) {
    this.#line = new EditedLine(layout, history, complete && ((typed: string) => completeText(complete, typed)));
    this.#display = display;
    this.#completes = complete !== undefined;
  }

  get text(): string {
    return this.#line.text;
  }

  get isClosed(): boolean {
    return this.#line.isClosed;
  }

  /** Whether text is coming faster than it is drawn. */
  get isInPaste(): boolean {
    return this.#gathered.length > LONGEST_KEY;
  }

  type(typed: string): void {
    this.#keys.parse(typed);
  }

  /** Adds text in which no character stands for a key. */
  add(text: string): void {
    this.#gathered += text;
  }

  moveToEnd(): void {
    this.#insertGathered();
    if (!this.#line.isAtEnd) this.#line.press(undefined, { name: "end" });
  }

  takeDrawing(): string {
    this.#insertGathered();
    return this.#display(this.#line);
  }

  #press(character: string | undefined, key: Key): void {
    if (character !== undefined && (character === "\t" ? !this.#completes : character >= " " && character !== DELETE)) {
      this.add(character);
    } else {
      this.#insertGathered();
      this.#line.press(character, key);
    }
  }

  #insertGathered(): void {
    if (this.#gathered !== "") this.#line.insert(this.#gathered);
    this.#gathered = "";
  }
}
