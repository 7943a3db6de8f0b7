// The one loop that asks, converts the answer, and says what was wrong with it.
import { builtin } from "../../lib/builtin.js";
import { toText } from "../output/print.js";
import { badArgument, codedError } from "../system/errors.js";
import { Answers } from "./answers.js";
import { stripColours } from "./colours.js";
import { checkPromptOptions, type PromptOptions } from "./options.js";
import { prompt } from "./prompt.js";
import { isOnTerminal } from "./terminal.js";

/** A person may try for ever, but a program such as `yes` would never do better. */
const TRIES_WITHOUT_TERMINAL = 10;

/** The question, followed by `hint` in brackets if there is one. */
export function withHint(given: unknown, hint: string | number | undefined): string {
  const question = given === undefined ? "" : toText(given);
  if (hint === undefined || hint === "") return question;
  return `${question}${/\S$/.test(stripColours(question)) ? " " : ""}[${hint}] `;
}

function refusePromise(result: unknown): void {
  if (typeof Object(result).then !== "function") return;
  // Its rejection would otherwise be reported too, and hide the mistake.
  (result as PromiseLike<unknown>).then(undefined, () => {});
  throw badArgument("The result of parse", "a value, since promptUntil cannot wait for a promise", result);
}

/** `intro` is shown once, before the first question. */
export function askUntil<T>(question: string, parse: (answer: string) => T, options: PromptOptions, intro = ""): T {
  const isTyped = options.terminal || Answers.of(0).isTerminal;
  const isEnterEchoed = options.terminal || (isTyped && isOnTerminal(1));
  const named = JSON.stringify(stripColours(question).trim());
  for (let tries = 1, before = intro; ; tries++) {
    // As part of the question, a message is shown wherever the question is.
    const answer = prompt(before + question, options);
    if (answer === null) throw codedError("ERR_END_OF_INPUT", `The input ended with no answer to ${named}`);
    let value: T;
    try {
      value = parse(answer);
    } catch (cause) {
      const message = toText(Object(cause).message ?? cause);
      before = `${isEnterEchoed ? "" : "\n"}${message}\n`;
      if (isTyped || tries < TRIES_WITHOUT_TERMINAL) continue;
      const error = codedError("ERR_INVALID_ANSWER", `${tries} answers in a row to ${named} were refused: ${message}`);
      throw Object.assign(error, { cause });
    }
    refusePromise(value);
    return value;
  }
}

/**
 * Asks until `parse` returns, and gives its result. If `parse` throws, the error's message is shown and the question is
 * asked again. At the end of input it throws `ERR_END_OF_INPUT`.
 *
 * @example
 * const site = promptUntil("Site? ", (text) => new URL(text));
 */
export function promptUntil<T>(question: string, parse: (answer: string) => T, options?: PromptOptions | null): T {
  if (typeof parse !== "function" || builtin("node:util").types.isAsyncFunction(parse)) {
    throw badArgument("parse", "a function that is not async", parse);
  }
  const checked = checkPromptOptions(question, options, undefined);
  return askUntil(withHint(question, checked.hidden ? undefined : checked.default), parse, checked);
}
