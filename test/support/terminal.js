// A real pseudo-terminal, with an emulator that shows what a person would see on it.
import unicode11 from "@xterm/addon-unicode11";
import xterm from "@xterm/headless";
import { file } from "./files.js";
import { start } from "./processes.js";

export const KEY = {
  left: "\x1b[D",
  up: "\x1b[A",
  home: "\x1b[H",
  backspace: "\x7f",
  enter: "\r",
  ctrlC: "\x03",
  ctrlD: "\x04",
  ctrlZ: "\x1a",
};

/** Runs bash `commands` on a terminal. Whoever waits for a text gets the screen's lines, with wrapped ones joined. */
export function onTerminal(commands, { cols = 60, rows = 12, TERM = "xterm-256color" } = {}) {
  const program = file(`stty cols ${cols} rows ${rows}\n${commands}\n`);
  const session = start(`exec script -qec "exec bash '${program}'" /dev/null`, { TERM, LC_ALL: "C.UTF-8" });
  const emulator = new xterm.Terminal({ cols, rows, allowProposedApi: true });
  // By default it takes an emoji for one column wide.
  emulator.loadAddon(new unicode11.Unicode11Addon());
  emulator.unicode.activeVersion = "11";
  const draw = (text) => new Promise((resolve) => emulator.write(text, resolve));
  let drawn = 0;

  async function screen() {
    const fresh = session.output().slice(drawn);
    drawn += fresh.length;
    await draw(fresh);
    const buffer = emulator.buffer.active;
    let text = "";
    for (let row = 0; row < buffer.length; row++) {
      text += (buffer.getLine(row).isWrapped ? "" : "\n") + buffer.getLine(row).translateToString(true);
    }
    return text.slice(1).trimEnd().split(/ *\n/);
  }

  return {
    emulator,
    type: session.type,
    /** As when its window is closed. */
    close: session.kill,
    /** Every byte that was sent to the terminal, as text. */
    output: session.output,
    until: (text) => session.until(text).then(screen),
    /** Waits for `question`, and then types. */
    async answer(question, ...keys) {
      await session.until(question);
      session.type(keys.join(""));
    },
    async end() {
      await session.exit();
      return screen();
    },
  };
}
