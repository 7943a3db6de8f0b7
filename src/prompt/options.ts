import { badArgument, codedError } from "../system/errors.js";
import { checkFlag, knownOptions } from "../system/options.js";

export interface PromptOptions {
  /** What an empty answer gives. The end of input still gives `null`. */
  default?: string | undefined;
  /** What is typed at a terminal is not shown, and the answer enters no history. */
  hidden?: boolean | undefined;
  /** As `hidden`, with this character shown for each one that is typed. */
  mask?: string | undefined;
  /** For Tab: a list of words, or a function from the text typed so far to its completions. */
  complete?: readonly string[] | ((typed: string) => readonly string[]) | undefined;
  /** What the Up key walks, oldest first. The answer is added to it. By default, this process's earlier answers. */
  history?: string[] | undefined;
  /** Ask on the terminal itself, even if stdin or stdout is redirected. It is an error if there is none. */
  terminal?: boolean | undefined;
}

const NAMES = ["default", "hidden", "mask", "complete", "history", "terminal"];
/** How prompt-sync and readline-sync are told to hide an answer. Ignoring one would show a password. */
const HIDING_ELSEWHERE = ["echo", "hideEchoBack"];
const NONE: PromptOptions = {};

/** prompt-sync also takes its options as the first or the third argument. */
function refuseHidingBy(argument: unknown, names: string[]): void {
  if (typeof argument !== "object" || argument === null) return;
  const name = names.find((each) => Object.hasOwn(argument, each));
  if (name === undefined) return;
  const message = `prompt does not take ${name} there; to hide what is typed, call prompt(question, { hidden: true })`;
  throw codedError("ERR_INVALID_ARG_TYPE", message, TypeError);
}

const MISPLACED = ["hidden", "mask", ...HIDING_ELSEWHERE];

export function checkPromptOptions(question: unknown, given: unknown, third: unknown): PromptOptions {
  refuseHidingBy(question, MISPLACED);
  refuseHidingBy(given, HIDING_ELSEWHERE);
  refuseHidingBy(third, MISPLACED);
  // `questions.map(prompt)` passes an index and the array.
  if (given === undefined || (typeof given === "number" && Array.isArray(third))) return NONE;
  if (typeof given === "string" || typeof given === "number") return { default: String(given) };
  const options = knownOptions(given as PromptOptions | null, NAMES);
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
