// The layout of the line index, which the kernel shares. Row `n` has four numbers for the end of the `n`th line.

/** Columns: the position in bytes, and in UTF-16 units if the text is valid. */
export const BYTES = 0;
export const UNITS = 1;
/** A running count of the bytes that are NUL or not ASCII. Where it stands still, decoding is a copy. */
export const SPECIAL = 2;
/** The length of the line's terminator, in code units. */
export const TERMINATOR = 3;
export const ROW = 4;

/** One scan covers no more than this, so the index of a huge read stays small. */
export const MOST_ROWS = 8192;
export const WIDEST_WINDOW = 131_072;

/** The three rules for a CR. Under the first, it is an ordinary byte. */
export const CR_IS_DATA = 0;
/** CRLF is one terminator, and a lone CR is data. */
export const CR_JOINS = 1;
/** CRLF is one terminator, and a lone CR is another. */
export const CR_ENDS = 2;

/** The kernel's memory has the bytes to work on, room for their padding, and then from here the rows. */
export const ROWS = WIDEST_WINDOW + 128;
/** A pass writes no rows. It leaves these three numbers in their place, and finds its words behind them. */
export const LINES = 0;
export const IS_PLAIN = 1;
export const HAS_HIT = 2;
export const WORDS = ROWS + 16;
