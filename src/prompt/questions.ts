// Numbers, yes or no, and a choice. Each is a converter for the loop of `promptUntil`.
import { badArgument } from "../system/errors.js";
import { checkFlag, knownOptions } from "../system/options.js";
import { Choices } from "./choices.js";
import { NumberRange } from "./number-range.js";
import type { PromptOptions } from "./options.js";
import { askUntil, withHint } from "./prompt-until.js";

interface QuestionOptions<T> {
  /** What an empty answer gives. It is shown after the question. Without it, an empty answer is asked again. */
  default?: T | undefined;
  /** Ask on the terminal itself, even if stdin or stdout is redirected. It is an error if there is none. */
  terminal?: boolean | undefined;
}

export interface PromptNumberOptions extends QuestionOptions<number> {
  /** The least that is accepted. */
  min?: number | undefined;
  /** The most that is accepted. */
  max?: number | undefined;
  /** Accept only whole numbers. */
  integer?: boolean | undefined;
}

export type PromptChoiceOptions<T extends string = string> = QuestionOptions<T>;

export type ConfirmOptions = QuestionOptions<boolean>;

/** Asks for a value that `parse` makes of an answer without the spaces around it. */
function askFor<T>(
  question: string,
  parse: (text: string) => T,
  options: Partial<QuestionOptions<T>> & Pick<PromptOptions, "complete">,
  intro?: string,
): T {
  const { default: byDefault, complete } = options;
  const terminal = checkFlag("terminal", options.terminal, false);
  const convert = (answer: string): T =>
    answer.trim() === "" && byDefault !== undefined ? byDefault : parse(answer.trim());
  // A history of its own keeps such answers out of the shared one.
  return askUntil(question, convert, { terminal, complete, history: [] }, intro);
}

/**
 * Asks until the answer is a number in decimal notation. At the end of input it throws `ERR_END_OF_INPUT`.
 *
 * @example
 * const port = promptNumber("Port? ", { default: 8080, integer: true, min: 1, max: 65535 });
 */
export function promptNumber(question: string, options?: PromptNumberOptions | null): number {
  const given = knownOptions(options, ["default", "min", "max", "integer", "terminal"]);
  const range = new NumberRange(given.min, given.max, checkFlag("integer", given.integer, false));
  if (given.default !== undefined) range.check("default", given.default);
  return askFor(withHint(question, given.default), (text) => range.parse(text), given);
}

/**
 * Lists the choices, and asks until the answer is the number or the text of one. At the end of input it throws
 * `ERR_END_OF_INPUT`.
 *
 * @example
 * const database = promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlite" });
 */
export function promptChoice<T extends string, Default extends T = T>(
  question: string,
  choices: readonly T[],
  // With a type of its own, a misspelt default is an error, and not one more choice.
  options?: PromptChoiceOptions<Default> | null,
): T {
  const given = knownOptions(options, ["default", "terminal"]);
  const menu = new Choices(choices);
  const byDefault = typeof given.default === "string" ? menu.named(given.default) : undefined;
  if (byDefault === undefined && given.default !== undefined) {
    throw badArgument("default", "one of the choices", given.default, "string");
  }
  const checked = { ...given, default: byDefault, complete: (typed: string) => menu.beginningWith(typed) };
  return askFor(withHint(question, byDefault), (text) => menu.parse(text), checked, menu.list());
}

function yesOrNo(text: string): boolean {
  if (/^(y|yes)$/i.test(text)) return true;
  if (/^(n|no)$/i.test(text)) return false;
  throw new Error("Enter y or n.");
}

/**
 * Asks until the answer is y, yes, n or no, in any case. At the end of input it throws `ERR_END_OF_INPUT`.
 *
 * @example
 * if (confirm("Go on? ", { default: true })) print("Going on");
 */
export function confirm(question: string, options?: ConfirmOptions | null): boolean {
  const given = knownOptions(options, ["default", "terminal"]);
  checkFlag("default", given.default, false);
  const hint = `${given.default === true ? "Y" : "y"}/${given.default === false ? "N" : "n"}`;
  return askFor(withHint(question, hint), yesOrNo, given);
}
