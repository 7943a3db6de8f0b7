// The list that `promptChoice` shows, and the ways to pick from it.
import { badArgument } from "../system/errors.js";
import { stripColours } from "./colours.js";
import { startsWithIgnoringCase } from "./completion.js";

/** Returns the text that a person sees of a choice, without colour codes and the spaces around it. */
const visibleText = (text: string): string => stripColours(text).trim();

export class Choices<T extends string> {
  readonly #all: readonly T[];
  /** Not if a choice is a whole number, since an answer could then mean two things. */
  readonly #isNumbered: boolean;

  constructor(all: readonly T[]) {
    if (!Array.isArray(all) || all.length === 0 || ![...all].every((choice) => typeof choice === "string")) {
      throw badArgument("choices", "an array of one or more strings", all);
    }
    this.#all = all;
    this.#isNumbered = !all.some((choice) => /^-?\d+$/.test(visibleText(choice)));
  }

  list(): string {
    const width = String(this.#all.length).length;
    const label = (at: number): string => (this.#isNumbered ? `${String(at + 1).padStart(width)}) ` : "");
    return this.#all.map((choice, at) => `  ${label(at)}${choice}\n`).join("");
  }

  /** The choice that `text` names. Where two differ only in case, the case must be right. */
  named(text: string): T | undefined {
    const wanted = visibleText(text);
    const alike = [...new Set(this.#all)].filter(
      (choice) => visibleText(choice).toLowerCase() === wanted.toLowerCase(),
    );
    if (alike.length === 1) return alike[0];
    return alike.find((choice) => choice === text) ?? alike.find((choice) => visibleText(choice) === wanted);
  }

  beginningWith(typed: string): string[] {
    return this.#all.map(visibleText).filter((text) => startsWithIgnoringCase(text, typed.trimStart()));
  }

  parse(text: string): T {
    const isNumber = this.#isNumbered && /^\d+$/.test(text);
    const choice = isNumber ? this.#all[Number(text) - 1] : this.named(text);
    if (choice !== undefined && text !== "") return choice;
    if (!this.#isNumbered) throw new Error(`Enter one of ${this.#all.join(", ")}.`);
    throw new Error(`Enter a number from 1 to ${this.#all.length}, or the text of a choice.`);
  }
}
