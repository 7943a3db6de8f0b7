// Numbers and names as the benchmark prints them.

export const whole = (number) => Math.round(number).toLocaleString("en-US");

/** A whole number from 10 up, and two significant digits below that. */
export const rounded = (number) => (number >= 9.95 ? whole(number) : number.toPrecision(2));

export function byteCount(bytes) {
  const units = ["B", "KB", "MB", "GB", "TB"];
  const significant = Number(bytes.toPrecision(3));
  const power = Math.min(Math.floor(Math.log10(significant) / 3), units.length - 1);
  return `${Number((significant / 1000 ** power).toPrecision(3))} ${units[power]}`;
}

/** An upper bound on the columns that text takes. No character below U+1100 is double-width. */
const widthOf = (characters) => characters.reduce((sum, character) => sum + (character < "\u1100" ? 1 : 2), 0);

/** The end of a user's text, in at most `columns` columns, and without control characters. */
export function shorten(text, columns) {
  const characters = [...text.replace(/\p{Cc}/gu, "?")];
  if (widthOf(characters) <= columns) return characters.join("");
  const end = characters.slice(-columns);
  while (widthOf(end) > columns - 3) end.shift();
  return `...${end.join("")}`;
}

/** A bar of `fraction` × `columns` columns, to an eighth of a column. The shortest bar is still visible. */
export function bar(fraction, columns) {
  const eighths = Math.max(1, Math.round(fraction * columns * 8));
  return "█".repeat(eighths >> 3) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths & 7];
}
