import { badArgument, codedError } from "../system/errors.js";
import { checkFlag, checkOptionNames } from "../system/options.js";

export interface PromptOptions {
  /** The string to return for an empty answer. At the end of input, `prompt` still returns `null`. */
  default?: string | undefined;
  /** Do not show the answer as it is typed at a terminal, and do not add it to any history. */
  hidden?: boolean | undefined;
  /** Hide the answer as `hidden` does, but show this character for each character that is typed. */
  mask?: string | undefined;
  /** The completions for the Tab key: an array, or a function that takes the text before the cursor and returns one. */
  complete?: readonly string[] | ((typed: string) => readonly string[]) | undefined;
  /**
   * Earlier answers for the Up key, oldest first. The new answer is appended to this array. By default, the earlier
   * answers of this process are used.
   */
  history?: string[] | undefined;
  /** Ask on the terminal even if stdin or stdout is redirected. The call throws if the process has no terminal. */
  terminal?: boolean | undefined;
}

const OPTION_NAMES = ["default", "hidden", "mask", "complete", "history", "terminal"];
/** The options that hide an answer in prompt-sync and readline-sync. Ignoring one of them would show a password. */
const FOREIGN_HIDING_OPTIONS = ["echo", "hideEchoBack"];
const NO_OPTIONS: PromptOptions = {};

/**
 * Throws if `argument` is an object with one of the options in `names`, which would hide the answer in another library
 * or in another position. prompt-sync, for example, also takes its options as the first or the third argument.
 */
function rejectHidingOptions(argument: unknown, names: string[]): void {
  if (typeof argument !== "object" || argument === null) return;
  const name = names.find((each) => Object.hasOwn(argument, each));
  if (name === undefined) return;
  const message = `prompt does not take ${name} there; to hide what is typed, call prompt(question, { hidden: true })`;
  throw codedError("ERR_INVALID_ARG_TYPE", message, TypeError);
}

const ALL_HIDING_OPTIONS = ["hidden", "mask", ...FOREIGN_HIDING_OPTIONS];

export function checkPromptOptions(question: unknown, given: unknown, third: unknown): PromptOptions {
  rejectHidingOptions(question, ALL_HIDING_OPTIONS);
  rejectHidingOptions(given, FOREIGN_HIDING_OPTIONS);
  rejectHidingOptions(third, ALL_HIDING_OPTIONS);
  // `questions.map(prompt)` passes an index and the array, and that index must not become the default answer.
  if (given === undefined || (typeof given === "number" && Array.isArray(third))) return NO_OPTIONS;
  if (typeof given === "string" || typeof given === "number") return { default: String(given) };
  const options = checkOptionNames(given as PromptOptions | null, OPTION_NAMES);
  const { complete, history, mask } = options;
  checkFlag("hidden", options.hidden, false);
  checkFlag("terminal", options.terminal, false);
  if (options.default !== undefined && typeof options.default !== "string") {
    throw badArgument("default", "a string", options.default);
  }
  if (complete !== undefined && typeof complete !== "function" && !Array.isArray(complete)) {
    throw badArgument("complete", "an array of strings, or a function that returns one", complete);
  }
  if (history !== undefined && !(Array.isArray(history) && Object.isExtensible(history))) {
    throw badArgument("history", "an array that the answer can be added to", history);
  }
  if (mask === undefined) return options;
  if (typeof mask !== "string" || !/^\P{Cc}$/u.test(mask)) throw badArgument("mask", "one character", mask, "string");
  return { ...options, hidden: true };
}
