// Asks one question on a terminal in raw mode, and handles every key up to Enter, EOF or a signal key such as Ctrl-C.
import { textDecoder } from "../../lib/encodings.js";
import { flushBufferedOutput } from "../output/writer-registry.js";
import { emitWarning } from "../system/warnings.js";
import type { PromptAnswerEditor } from "./answer-editor.js";
import { isControl, isEnter, type PromptAnswerReader } from "./answer-reader.js";
import { raiseSignal, SIGNAL_KEYS, type TerminalMode } from "./terminal.js";

export interface TerminalIo {
  readonly reader: PromptAnswerReader;
  readonly mode: TerminalMode;
  readonly show: (text: string) => void;
  /** The text to write when Enter is pressed: a newline, or "" if the output is not a terminal. */
  readonly enterEcho: string;
}

const NOT_UTF8 = "The answer has U+FFFD, which stands for bytes that are not valid UTF-8; set the terminal to UTF-8";

/**
 * How long to wait for the rest of a paste before redrawing. A terminal delivers a long paste in pieces, and this delay
 * is longer than the gaps between them but too short for a person to notice.
 */
const PASTE_GAP_MS = 20;

type PromptOutcome = "enter" | "eof" | NodeJS.Signals;

function feedKeys({ reader, mode, show }: TerminalIo, editor: PromptAnswerEditor): PromptOutcome {
  const decoder = textDecoder("utf-8", { ignoreBOM: true });
  while (!editor.isClosed) {
    if (reader.isBufferEmpty) reader.bufferPendingKeys(mode, editor.isPasting ? PASTE_GAP_MS : 0);
    if (reader.isBufferEmpty) show(editor.takeOutput());
    const keys = reader.readKeys();
    if (keys === null) break;
    const outcome = isEnter(keys[0]) ? "enter" : SIGNAL_KEYS[keys[0]];
    // A control key cannot be part of a UTF-8 sequence, so the decoder is flushed before the key is handled.
    if (isControl(keys[0])) editor.feed(decoder.decode());
    if (outcome) return outcome;
    editor.feed(decoder.decode(keys, { stream: true }));
  }
  return "eof";
}

/**
 * Runs the editor in raw mode, and restores the terminal even if the editor throws. Returns `undefined` if raw mode
 * could not be set.
 */
function editInRawMode(io: TerminalIo, question: string, editor: PromptAnswerEditor): PromptOutcome | undefined {
  const { reader, mode, show, enterEcho } = io;
  reader.bufferTypeAhead(mode);
  // Raw mode is set before the question is shown, so that the terminal echoes no part of the answer.
  if (!mode.makeRaw()) return undefined;
  try {
    show(question);
    return feedKeys(io, editor);
  } finally {
    reader.bufferTypeAhead(mode);
    mode.restore();
    // More keys may have arrived between the last read and the switch out of raw mode.
    reader.bufferTypeAhead(mode);
    editor.moveToEnd();
    show(editor.takeOutput() + enterEcho);
  }
}

/**
 * Asks the question until Enter or EOF, and asks again if the process survives a signal key. Returns the answer, `null`
 * at EOF, or `undefined` if raw mode could not be set.
 */
export function askWithEditor(
  io: TerminalIo,
  question: string,
  newEditor: () => PromptAnswerEditor,
): string | null | undefined {
  for (let typed = ""; ; ) {
    const editor = newEditor();
    editor.addText(typed);
    const outcome = editInRawMode(io, question, editor);
    if (outcome === undefined) return undefined;
    if (outcome === "eof") return null;
    if (outcome === "enter") {
      io.reader.readLine();
      if (editor.text.includes("\ufffd")) emitWarning("GNL_INVALID_TEXT", NOT_UTF8);
      return editor.text;
    }
    flushBufferedOutput();
    raiseSignal(outcome);
    typed = outcome === "SIGTSTP" ? editor.text : "";
  }
}
