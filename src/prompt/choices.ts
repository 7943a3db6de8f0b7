// The list that `promptChoice` shows, and the ways to pick from it.
import { badArgument } from "../system/errors.js";
import { startsWithIgnoringCase } from "./completion.js";

/** A choice as it is compared: case and the spaces around it do not count. */
const loosely = (text: string): string => text.trim().toLowerCase();

export class Choices<T extends string> {
  readonly #all: readonly T[];
  /** Not if a choice is a whole number, since an answer could then mean two things. */
  readonly #isNumbered: boolean;

  constructor(all: readonly T[]) {
    if (!Array.isArray(all) || all.length === 0 || ![...all].every((choice) => typeof choice === "string")) {
      throw badArgument("choices", "an array of one or more strings", all);
    }
    this.#all = all;
    this.#isNumbered = !all.some((choice) => /^-?\d+$/.test(choice.trim()));
  }

  list(): string {
    const width = String(this.#all.length).length;
    const label = (at: number): string => (this.#isNumbered ? `${String(at + 1).padStart(width)}) ` : "");
    return this.#all.map((choice, at) => `  ${label(at)}${choice}\n`).join("");
  }

  /** The choice that `text` names. Where two differ only in case, the case must be right. */
  named(text: string): T | undefined {
    const alike = [...new Set(this.#all)].filter((choice) => loosely(choice) === loosely(text));
    return alike.length === 1 ? alike[0] : alike.find((choice) => choice.trim() === text.trim());
  }

  beginningWith(typed: string): T[] {
    return this.#all.filter((choice) => startsWithIgnoringCase(choice, typed.trimStart()));
  }

  parse(text: string): T {
    const isNumber = this.#isNumbered && /^\d+$/.test(text);
    const choice = isNumber ? this.#all[Number(text) - 1] : this.named(text);
    if (choice !== undefined && text !== "") return choice;
    if (!this.#isNumbered) throw new Error(`Enter one of ${this.#all.join(", ")}.`);
    throw new Error(`Enter a number from 1 to ${this.#all.length}, or the text of a choice.`);
  }
}
