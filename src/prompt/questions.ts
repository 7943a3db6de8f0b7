// `promptNumber`, `promptChoice` and `confirm`. Each of them passes its own parser to the loop behind `promptUntil`.
import { badArgument } from "../system/errors.js";
import { checkFlag, checkOptionNames } from "../system/options.js";
import { ChoiceList } from "./choice-list.js";
import { PromptNumberRange } from "./number-range.js";
import type { PromptOptions } from "./options.js";
import { askUntil, withHint } from "./prompt-until.js";

interface QuestionOptions<T> {
  /**
   * The value to return for an empty answer, which is shown after the question. Without a default, an empty answer
   * makes the question repeat.
   */
  default?: T | undefined;
  /** Ask on the terminal even if stdin or stdout is redirected. The call throws if the process has no terminal. */
  terminal?: boolean | undefined;
}

export interface PromptNumberOptions extends QuestionOptions<number> {
  /** The smallest number that is accepted. */
  min?: number | undefined;
  /** The largest number that is accepted. */
  max?: number | undefined;
  /** Accept only whole numbers. */
  integer?: boolean | undefined;
}

export type PromptChoiceOptions<T extends string = string> = QuestionOptions<T>;

export type ConfirmOptions = QuestionOptions<boolean>;

/**
 * Asks until `parse` accepts the trimmed answer, and returns the result. An empty answer returns the default, if any.
 */
function askForValue<T>(
  question: string,
  parse: (text: string) => T,
  options: Partial<QuestionOptions<T>> & Pick<PromptOptions, "complete">,
  intro?: string,
): T {
  const { default: defaultValue, complete } = options;
  const terminal = checkFlag("terminal", options.terminal, false);
  const convert = (answer: string): T =>
    answer.trim() === "" && defaultValue !== undefined ? defaultValue : parse(answer.trim());
  // Passing an empty history keeps these answers out of the history that `prompt` calls share.
  return askUntil(question, convert, { terminal, complete, history: [] }, intro);
}

/**
 * Asks until the answer is a number in decimal notation, and returns that number. Throws `ERR_END_OF_INPUT` at the end
 * of input.
 *
 * @example
 * const port = promptNumber("Port? ", { default: 8080, integer: true, min: 1, max: 65535 });
 */
export function promptNumber(question: string, options?: PromptNumberOptions | null): number {
  const given = checkOptionNames(options, ["default", "min", "max", "integer", "terminal"]);
  const range = new PromptNumberRange(given.min, given.max, checkFlag("integer", given.integer, false));
  if (given.default !== undefined) range.check("default", given.default);
  return askForValue(withHint(question, given.default), (text) => range.parse(text), given);
}

/**
 * Lists the choices, asks until the answer is the number or the text of a choice, and returns that choice. Throws
 * `ERR_END_OF_INPUT` at the end of input.
 *
 * @example
 * const database = promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlite" });
 */
export function promptChoice<T extends string, Default extends T = T>(
  question: string,
  choices: readonly T[],
  // `Default` is a separate type parameter, so that TypeScript rejects a misspelt default instead of adding it to `T`.
  options?: PromptChoiceOptions<Default> | null,
): T {
  const given = checkOptionNames(options, ["default", "terminal"]);
  const menu = new ChoiceList(choices);
  const defaultValue = typeof given.default === "string" ? menu.findByText(given.default) : undefined;
  if (defaultValue === undefined && given.default !== undefined) {
    throw badArgument("default", "one of the choices", given.default, "string");
  }
  const checked = { ...given, default: defaultValue, complete: (typed: string) => menu.completionsFor(typed) };
  return askForValue(withHint(question, defaultValue), (text) => menu.parse(text), checked, menu.render());
}

function parseYesOrNo(text: string): boolean {
  if (/^(y|yes)$/i.test(text)) return true;
  if (/^(n|no)$/i.test(text)) return false;
  throw new Error("Enter y or n.");
}

/**
 * Asks until the answer is y, yes, n or no, in upper or lower case, and returns `true` for yes. Throws
 * `ERR_END_OF_INPUT` at the end of input.
 *
 * @example
 * if (confirm("Go on? ", { default: true })) print("Going on");
 */
export function confirm(question: string, options?: ConfirmOptions | null): boolean {
  const given = checkOptionNames(options, ["default", "terminal"]);
  checkFlag("default", given.default, false);
  const hint = `${given.default === true ? "Y" : "y"}/${given.default === false ? "N" : "n"}`;
  return askForValue(withHint(question, hint), parseYesOrNo, given);
}
