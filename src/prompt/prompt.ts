// Chooses where a question is shown and answered, and whether its line is edited.
import { FileSink } from "../output/file-sink.js";
import { OutputBuffer } from "../output/output-buffer.js";
import { stdout, toText } from "../output/print.js";
import { flushHeldOutput } from "../output/unfinished.js";
import { readVariable } from "../system/environment.js";
import { Answers } from "./answers.js";
import { askWithEditor } from "./ask.js";
import { asMask, asNothing, asPlainMask, asTyped } from "./displays.js";
import { Editor } from "./editor.js";
import { checkPromptOptions, type PromptOptions } from "./options.js";
import { IS_WINDOWS, isHangUp, isOnTerminal, noTerminal, openTerminal, TerminalMode } from "./terminal.js";

const earlierAnswers: string[] = [];
/** For the option `terminal`. Each is opened when it is first needed, and kept. */
let keyboard: number | undefined;
let screen: OutputBuffer | undefined;

function show(output: OutputBuffer, text: string): void {
  try {
    output.write(text);
    output.flush();
  } catch (error) {
    if (!isHangUp(error, output.fd)) throw error;
  }
}

function askPlainly(answers: Answers, output: OutputBuffer, question: string): string | null {
  show(output, question);
  return answers.readLine();
}

function remember(history: string[] | undefined, answer: string | null): void {
  if (answer && history?.at(-1) !== answer) history?.push(answer);
}

function askAtKeyboard(fd: number, output: OutputBuffer, question: string, options: PromptOptions): string | null {
  const { hidden, mask, complete, history = earlierAnswers } = options;
  const answers = Answers.of(fd);
  const hasScreen = isOnTerminal(output.fd);
  const canRedraw = question !== "" && hasScreen && readVariable("TERM") !== "dumb";
  // The Windows console edits lines by itself.
  const mode = hidden || (canRedraw && !IS_WINDOWS) ? TerminalMode.of(fd) : undefined;
  const layout = { question, columns: () => mode?.columns ?? 0 };
  const newEditor = (): Editor => {
    if (!hidden) return new Editor(layout, { complete, history }, asTyped);
    if (mask === undefined || !hasScreen) return new Editor(layout, {}, asNothing);
    return new Editor(layout, {}, canRedraw ? asMask(mask, layout) : asPlainMask(mask));
  };
  const echoOfEnter = hasScreen ? "\n" : "";
  const dialogue = mode && { answers, mode, echoOfEnter, show: (text: string) => show(output, text) };
  const answer = dialogue && askWithEditor(dialogue, question, newEditor);
  // A terminal that has been closed has no echo, and only its end is left to read.
  if (answer === undefined && hidden && isOnTerminal(fd)) {
    throw noTerminal("The answer cannot be hidden: the terminal's echo cannot be turned off here, as in a worker");
  }
  if (answer === undefined) return askPlainly(answers, output, question);
  if (!hidden && history === earlierAnswers) remember(history, answer);
  return answer;
}

function askOnTerminal(question: string, options: PromptOptions): string | null {
  // Stdin and stdout serve where they can, since they hold what was typed ahead and what is still to be shown.
  if (!isOnTerminal(0)) keyboard ??= openTerminal("keyboard");
  if (!isOnTerminal(1)) screen ??= new OutputBuffer(new FileSink(openTerminal("screen")));
  flushHeldOutput();
  return askAtKeyboard(keyboard ?? 0, screen ?? stdout(), question, options);
}

function ask(question: string | undefined, options: PromptOptions): string | null {
  if (options.terminal) return askOnTerminal(question ?? "", options);
  const answers = Answers.of(0);
  if (question === undefined && !options.hidden) return answers.readLine();
  if (answers.isTerminal) return askAtKeyboard(0, stdout(), question ?? "", options);
  return askPlainly(answers, stdout(), question ?? "");
}

/**
 * Shows the question, and returns the next line of stdin without its end, or `null` at the end of input. On a terminal
 * the line can be edited. A string or a number in place of the options is the default answer.
 *
 * @example
 * const name = prompt("Name? ", "stranger");
 * const key = prompt("API key: ", { hidden: true });
 */
export function prompt(question?: string, options?: string | number | PromptOptions | null): string | null;
export function prompt(question?: string, given?: unknown, third?: unknown): string | null {
  // Scripts read whole inputs with a bare `prompt()`, which has nothing to check or to show.
  if (question === undefined && given === undefined && third === undefined) return Answers.of(0).readLine();
  const options = checkPromptOptions(question, given, third);
  const answer = ask(question === undefined ? undefined : toText(question), options);
  if (!options.hidden) remember(options.history, answer);
  return answer === "" ? (options.default ?? "") : answer;
}
