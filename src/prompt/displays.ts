// The ways to show an answer while it is typed.
import { EditedLine, type Layout } from "./edited-line.js";

/** Gives what must be written to bring the screen up to date with `line`. */
export type Display = (line: EditedLine) => string;

const countCharacters = (text: string): number => [...text].length;

export const asTyped: Display = (line) => line.takeDrawing();

export const asNothing: Display = () => "";

/** A second line, made of `mask`, follows the hidden one. */
export function asMask(mask: string, layout: Layout): Display {
  const shown = new EditedLine(layout);
  return (line) => {
    const text = mask.repeat(countCharacters(line.text));
    const cursor = mask.length * countCharacters(line.text.slice(0, line.cursor));
    const added = text.slice(shown.text.length);
    if (added !== "" && cursor === shown.cursor + added.length) shown.insert(added);
    else if (text !== shown.text || cursor !== shown.cursor) shown.replace(text, cursor);
    return shown.takeDrawing();
  };
}

/** For a line that cannot be drawn again: masks are only added at its end, and rubbed out there. */
export function asPlainMask(mask: string): Display {
  let shown = 0;
  return (line) => {
    const added = countCharacters(line.text) - shown;
    shown += added;
    return added < 0 ? "\b \b".repeat(-added) : mask.repeat(added);
  };
}
