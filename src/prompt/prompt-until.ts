// The loop behind every validated question: ask, parse the answer, and show the error and ask again if parsing fails.
import { builtin } from "../../lib/builtin.js";
import { toText } from "../output/print.js";
import { badArgument, codedError } from "../system/errors.js";
import { PromptAnswerReader } from "./answer-reader.js";
import { stripColours } from "./colours.js";
import { checkPromptOptions, type PromptOptions } from "./options.js";
import { prompt } from "./prompt.js";
import { isTerminalFd } from "./terminal.js";

/**
 * The limit on invalid answers from a pipe or file. A person at a terminal may keep trying, but a program such as `yes`
 * would repeat the same invalid answer forever.
 */
const MAX_TRIES_WITHOUT_TERMINAL = 10;

/** Returns the question, followed by `hint` in square brackets if there is a hint. */
export function withHint(given: unknown, hint: string | number | undefined): string {
  const question = given === undefined ? "" : toText(given);
  if (hint === undefined || hint === "") return question;
  return `${question}${/\S$/.test(stripColours(question)) ? " " : ""}[${hint}] `;
}

function rejectPromiseResult(result: unknown): void {
  if (typeof Object(result).then !== "function") return;
  // If the promise rejected, the unhandled rejection would be reported too, and would distract from the real mistake.
  (result as PromiseLike<unknown>).then(undefined, () => {});
  throw badArgument("The result of parse", "a value, since promptUntil cannot wait for a promise", result);
}

/**
 * Asks `question` until `parse` accepts the answer, and returns the result. `intro` is shown once, before the first
 * try.
 */
export function askUntil<T>(question: string, parse: (answer: string) => T, options: PromptOptions, intro = ""): T {
  const isInteractive = options.terminal || PromptAnswerReader.of(0).isTerminal;
  const isEnterEchoed = options.terminal || (isInteractive && isTerminalFd(1));
  const quoted = JSON.stringify(stripColours(question).trim());
  for (let tries = 1, preamble = intro; ; tries++) {
    // The intro or the error message is made part of the question, so that it goes to the same output as the question.
    const answer = prompt(preamble + question, options);
    if (answer === null) throw codedError("ERR_END_OF_INPUT", `The input ended with no answer to ${quoted}`);
    let value: T;
    try {
      value = parse(answer);
    } catch (cause) {
      const message = toText(Object(cause).message ?? cause);
      preamble = `${isEnterEchoed ? "" : "\n"}${message}\n`;
      if (isInteractive || tries < MAX_TRIES_WITHOUT_TERMINAL) continue;
      const error = codedError("ERR_INVALID_ANSWER", `${tries} answers in a row to ${quoted} were refused: ${message}`);
      throw Object.assign(error, { cause });
    }
    rejectPromiseResult(value);
    return value;
  }
}

/**
 * Asks the question until `parse` accepts the answer, and returns the result of `parse`. If `parse` throws, the error's
 * message is shown and the question is asked again. Throws `ERR_END_OF_INPUT` at the end of input.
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
