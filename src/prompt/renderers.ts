// The ways to show an answer while it is being typed: as text, as mask characters, or not at all.
import { HeadlessReadline, type LineLayout } from "./headless-readline.js";

/** A renderer returns the output that must be written to the terminal to bring the screen up to date with `line`. */
export type Renderer = (line: HeadlessReadline) => string;

const countCharacters = (text: string): number => [...text].length;

export const renderText: Renderer = (line) => line.takeOutput();

export const renderNothing: Renderer = () => "";

/** Shows one `mask` for each character, by drawing a second line that mirrors the hidden line's length and cursor. */
export function maskRenderer(mask: string, layout: LineLayout): Renderer {
  const shown = new HeadlessReadline(layout);
  return (line) => {
    const text = mask.repeat(countCharacters(line.text));
    const cursor = mask.length * countCharacters(line.text.slice(0, line.cursor));
    const added = text.slice(shown.text.length);
    if (added !== "" && cursor === shown.cursor + added.length) shown.insert(added);
    else if (text !== shown.text || cursor !== shown.cursor) shown.replace(text, cursor);
    return shown.takeOutput();
  };
}

/**
 * Shows one `mask` for each character without using escape sequences, for a line that cannot be redrawn. Masks are only
 * appended to the line, or erased from its end with backspaces.
 */
export function appendOnlyMaskRenderer(mask: string): Renderer {
  let shown = 0;
  return (line) => {
    const added = countCharacters(line.text) - shown;
    shown += added;
    return added < 0 ? "\b \b".repeat(-added) : mask.repeat(added);
  };
}
