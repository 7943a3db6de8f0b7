// The line editor for one answer. Printable text is buffered until an editing key arrives or the screen is updated, so
// that a paste is inserted and drawn in one piece.
import type { Key } from "node:readline";
import { completeText } from "./completion.js";
import { HeadlessReadline, type LineLayout } from "./headless-readline.js";
import { KeyParser } from "./key-parser.js";
import type { PromptOptions } from "./options.js";
import type { Renderer } from "./renderers.js";

const DELETE = "\x7f";
/** The most text that a single key press produces, in UTF-16 code units. Longer pending text is taken for a paste. */
const MAX_KEY_LENGTH = 2;

export class PromptAnswerEditor {
  readonly #line: HeadlessReadline;
  readonly #renderer: Renderer;
  readonly #hasCompleter: boolean;
  readonly #keys = new KeyParser((character, key) => this.#press(character, key));
  /** Text that has been typed, but not yet inserted into the line. */
  #pendingText = "";

  constructor(layout: LineLayout, { complete, history }: PromptOptions, renderer: Renderer) {
    this.#line = new HeadlessReadline(layout, history, complete && ((typed: string) => completeText(complete, typed)));
    this.#renderer = renderer;
    this.#hasCompleter = complete !== undefined;
  }

  get text(): string {
    return this.#line.text;
  }

  get isClosed(): boolean {
    return this.#line.isClosed;
  }

  /** Whether text is arriving faster than it is drawn, as it does during a paste. */
  get isPasting(): boolean {
    return this.#pendingText.length > MAX_KEY_LENGTH;
  }

  feed(typed: string): void {
    this.#keys.parse(typed);
  }

  /** Adds `text` at the cursor literally, without interpreting any of its characters as editing keys. */
  addText(text: string): void {
    this.#pendingText += text;
  }

  moveToEnd(): void {
    this.#insertPendingText();
    if (!this.#line.isAtEnd) this.#line.press(undefined, { name: "end" });
  }

  takeOutput(): string {
    this.#insertPendingText();
    return this.#renderer(this.#line);
  }

  #press(character: string | undefined, key: Key): void {
    if (
      character !== undefined &&
      (character === "\t" ? !this.#hasCompleter : character >= " " && character !== DELETE)
    ) {
      this.addText(character);
    } else {
      this.#insertPendingText();
      this.#line.press(character, key);
    }
  }

  #insertPendingText(): void {
    if (this.#pendingText !== "") this.#line.insert(this.#pendingText);
    this.#pendingText = "";
  }
}
