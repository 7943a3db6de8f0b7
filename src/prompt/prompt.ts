// `prompt` itself. This file chooses where a question is shown and answered, and whether the line editor is used.
import { FileSink } from "../output/file-sink.js";
import { OutputBuffer } from "../output/output-buffer.js";
import { stdout, toText } from "../output/print.js";
import { flushBufferedOutput } from "../output/writer-registry.js";
import { readVariable } from "../system/environment.js";
import { PromptAnswerEditor } from "./answer-editor.js";
import { PromptAnswerReader } from "./answer-reader.js";
import { askWithEditor } from "./ask-with-editor.js";
import { checkPromptOptions, type PromptOptions } from "./options.js";
import { appendOnlyMaskRenderer, maskRenderer, renderNothing, renderText } from "./renderers.js";
import { IS_WINDOWS, isHangUp, isTerminalFd, noTerminalError, openTerminal, TerminalMode } from "./terminal.js";

const sharedHistory: string[] = [];
/** The terminal's input and output, for the `terminal` option. Each is opened when first needed, and stays open. */
let ttyInputFd: number | undefined;
let ttyOutput: OutputBuffer | undefined;

function show(output: OutputBuffer, text: string): void {
  try {
    output.write(text);
    output.flush();
  } catch (error) {
    if (!isHangUp(error, output.fd)) throw error;
  }
}

function askWithoutEditor(reader: PromptAnswerReader, output: OutputBuffer, question: string): string | null {
  show(output, question);
  return reader.readLine();
}

function addToHistory(history: string[] | undefined, answer: string | null): void {
  if (answer && history?.at(-1) !== answer) history?.push(answer);
}

function askAtTerminalFd(fd: number, output: OutputBuffer, question: string, options: PromptOptions): string | null {
  const { hidden, mask, complete, history = sharedHistory } = options;
  const reader = PromptAnswerReader.of(fd);
  const isOutputTerminal = isTerminalFd(output.fd);
  const canRedraw = question !== "" && isOutputTerminal && readVariable("TERM") !== "dumb";
  // The Windows console has its own line editor, so there raw mode is used only to hide an answer.
  const mode = hidden || (canRedraw && !IS_WINDOWS) ? TerminalMode.of(fd) : undefined;
  const layout = { question, columns: () => mode?.columns ?? 0 };
  const newEditor = (): PromptAnswerEditor => {
    if (!hidden) return new PromptAnswerEditor(layout, { complete, history }, renderText);
    if (mask === undefined || !isOutputTerminal) return new PromptAnswerEditor(layout, {}, renderNothing);
    return new PromptAnswerEditor(layout, {}, canRedraw ? maskRenderer(mask, layout) : appendOnlyMaskRenderer(mask));
  };
  const enterEcho = isOutputTerminal ? "\n" : "";
  const io = mode && { reader, mode, enterEcho, show: (text: string) => show(output, text) };
  const answer = io && askWithEditor(io, question, newEditor);
  // A terminal that has hung up no longer counts as one. It cannot echo a password, so it is read below and gives EOF.
  if (answer === undefined && hidden && isTerminalFd(fd)) {
    throw noTerminalError("The answer cannot be hidden: the terminal's echo cannot be turned off here, as in a worker");
  }
  if (answer === undefined) return askWithoutEditor(reader, output, question);
  if (!hidden && history === sharedHistory) addToHistory(history, answer);
  return answer;
}

function askOnControllingTerminal(question: string, options: PromptOptions): string | null {
  // Stdin and stdout are used if they are terminals, because their buffers hold type-ahead input and pending output.
  if (!isTerminalFd(0)) ttyInputFd ??= openTerminal("input");
  if (!isTerminalFd(1)) ttyOutput ??= new OutputBuffer(new FileSink(openTerminal("output")));
  flushBufferedOutput();
  return askAtTerminalFd(ttyInputFd ?? 0, ttyOutput ?? stdout(), question, options);
}

function ask(question: string | undefined, options: PromptOptions): string | null {
  if (options.terminal) return askOnControllingTerminal(question ?? "", options);
  const reader = PromptAnswerReader.of(0);
  if (question === undefined && !options.hidden) return reader.readLine();
  if (reader.isTerminal) return askAtTerminalFd(0, stdout(), question ?? "", options);
  return askWithoutEditor(reader, stdout(), question ?? "");
}

/**
 * Shows the question, and returns the next line of stdin without its line ending, or `null` at the end of input. On a
 * terminal, the user can edit the line. You can pass a string or a number instead of the options, as the default
 * answer.
 *
 * @example
 * const name = prompt("Name? ", "stranger");
 * const key = prompt("API key: ", { hidden: true });
 */
export function prompt(question?: string, options?: string | number | PromptOptions | null): string | null;
export function prompt(question?: string, given?: unknown, third?: unknown): string | null {
  // Scripts read whole inputs by calling `prompt()` in a loop, so a call without arguments skips the option checks.
  if (question === undefined && given === undefined && third === undefined) return PromptAnswerReader.of(0).readLine();
  const options = checkPromptOptions(question, given, third);
  const answer = ask(question === undefined ? undefined : toText(question), options);
  if (!options.hidden) addToHistory(options.history, answer);
  return answer === "" ? (options.default ?? "") : answer;
}
