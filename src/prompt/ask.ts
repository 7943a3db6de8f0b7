// One question on a terminal in raw mode, from the first key to Enter.
import { textDecoder } from "../../lib/encodings.js";
import { flushHeldOutput } from "../output/unfinished.js";
import { emitWarning } from "../system/warnings.js";
import { type Answers, isControl, isEnter } from "./answers.js";
import type { Editor } from "./editor.js";
import { raise, SIGNAL_KEYS, type TerminalMode } from "./terminal.js";

export interface Dialogue {
  readonly answers: Answers;
  readonly mode: TerminalMode;
  readonly show: (text: string) => void;
  /** "" if the output is no terminal, where Enter has no echo. */
  readonly echoOfEnter: string;
}

const NOT_UTF8 = "The answer has U+FFFD, which stands for bytes that are not valid UTF-8; set the terminal to UTF-8";

/** A terminal gives a long paste in pieces. This is longer than the gaps between them, and too short to be noticed. */
const PASTE_GAP_MS = 20;

type Ending = "enter" | "end of input" | NodeJS.Signals;

function feedKeys({ answers, mode, show }: Dialogue, editor: Editor): Ending {
  const decoder = textDecoder("utf-8", { ignoreBOM: true });
  while (!editor.isClosed) {
    if (answers.isIdle) answers.takeMoreKeys(mode, editor.isInPaste ? PASTE_GAP_MS : 0);
    if (answers.isIdle) show(editor.takeDrawing());
    const keys = answers.readKeys();
    if (keys === null) break;
    const ending = isEnter(keys[0]) ? "enter" : SIGNAL_KEYS[keys[0]];
    // A control key ends any character before it, and goes to the editor alone.
    if (isControl(keys[0])) editor.type(decoder.decode());
    if (ending) return ending;
    editor.type(decoder.decode(keys, { stream: true }));
  }
  return "end of input";
}

/** Runs the editor, and restores the terminal however that ends. `undefined` if raw mode could not be set. */
function editInRawMode(dialogue: Dialogue, question: string, editor: Editor): Ending | undefined {
  const { answers, mode, show, echoOfEnter } = dialogue;
  answers.takeTypedAhead(mode);
  // Before the question shows, so that nothing which is typed in answer to it is echoed.
  if (!mode.makeRaw()) return undefined;
  try {
    show(question);
    return feedKeys(dialogue, editor);
  } finally {
    answers.takeTypedAhead(mode);
    mode.restore();
    // Some keys may have come between those two steps.
    answers.takeTypedAhead(mode);
    editor.moveToEnd();
    show(editor.takeDrawing() + echoOfEnter);
  }
}

/** The answer, `null` at the end of input, or `undefined` if raw mode could not be set. */
export function askWithEditor(
  dialogue: Dialogue,
  question: string,
  newEditor: () => Editor,
): string | null | undefined {
  for (let typed = ""; ; ) {
    const editor = newEditor();
    editor.add(typed);
    const ending = editInRawMode(dialogue, question, editor);
    if (ending === undefined) return undefined;
    if (ending === "end of input") return null;
    if (ending === "enter") {
      dialogue.answers.readLine();
      if (editor.text.includes("\ufffd")) emitWarning("GNL_INVALID_TEXT", NOT_UTF8);
      return editor.text;
    }
    flushHeldOutput();
    raise(ending);
    typed = ending === "SIGTSTP" ? editor.text : "";
  }
}
