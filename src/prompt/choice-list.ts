// The list of choices that `promptChoice` shows, and the rules for matching an answer to one of them.
import { badArgument } from "../system/errors.js";
import { stripColours } from "./colours.js";
import { startsWithIgnoringCase } from "./completion.js";

/** Returns the text that a person sees of a choice, without colour codes and the spaces around it. */
const visibleText = (text: string): string => stripColours(text).trim();

export class ChoiceList<T extends string> {
  readonly #choices: readonly T[];
  /** Whether the list is numbered. A list with a whole number among its choices is not, as "2" would be ambiguous. */
  readonly #isNumbered: boolean;

  constructor(choices: readonly T[]) {
    if (
      !Array.isArray(choices) ||
      choices.length === 0 ||
      ![...choices].every((choice) => typeof choice === "string")
    ) {
      throw badArgument("choices", "an array of one or more strings", choices);
    }
    this.#choices = choices;
    this.#isNumbered = !choices.some((choice) => /^-?\d+$/.test(visibleText(choice)));
  }

  render(): string {
    const width = String(this.#choices.length).length;
    const label = (at: number): string => (this.#isNumbered ? `${String(at + 1).padStart(width)}) ` : "");
    return this.#choices.map((choice, at) => `  ${label(at)}${choice}\n`).join("");
  }

  /** Returns the choice whose visible text is `text`. Case is ignored, unless two choices differ only in case. */
  findByText(text: string): T | undefined {
    const wanted = visibleText(text);
    const matches = [...new Set(this.#choices)].filter(
      (choice) => visibleText(choice).toLowerCase() === wanted.toLowerCase(),
    );
    if (matches.length === 1) return matches[0];
    return matches.find((choice) => choice === text) ?? matches.find((choice) => visibleText(choice) === wanted);
  }

  completionsFor(typed: string): string[] {
    return this.#choices.map(visibleText).filter((text) => startsWithIgnoringCase(text, typed.trimStart()));
  }

  parse(text: string): T {
    const isNumber = this.#isNumbered && /^\d+$/.test(text);
    const choice = isNumber ? this.#choices[Number(text) - 1] : this.findByText(text);
    if (choice !== undefined && text !== "") return choice;
    if (!this.#isNumbered) throw new Error(`Enter one of ${this.#choices.join(", ")}.`);
    throw new Error(`Enter a number from 1 to ${this.#choices.length}, or the text of a choice.`);
  }
}
