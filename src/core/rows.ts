// This module defines the layout of the line index, which the JavaScript and WebAssembly scanners share. The index is a
// table of integers, in which row `n` has four columns that describe the end of the `n`th line.

/**
 * The `BYTES` column of the line index holds the position of a line's end in bytes. The `UNITS` column holds the same
 * position in UTF-16 code units, assuming that the text is valid.
 */
export const BYTES = 0;
export const UNITS = 1;
/**
 * The `SPECIAL` column is a running count of the bytes that are NUL or not ASCII. Lines over which the count does not
 * grow are plain ASCII, so decoding them is a simple copy.
 */
export const SPECIAL = 2;
/** The `TERMINATOR` column holds the length of the line's terminator, in code units. */
export const TERMINATOR = 3;
export const ROW_SIZE = 4;

/** One scan covers at most `MAX_ROWS` lines and `MAX_WINDOW` bytes, so that the index of a huge read stays small. */
export const MAX_ROWS = 8192;
export const MAX_WINDOW = 131_072;

/** `CR_IS_DATA` is the rule under which a carriage return has no special meaning, as with a custom delimiter. */
export const CR_IS_DATA = 0;
/** Under the rule `CR_JOINS`, CRLF is one line terminator, and a lone CR is part of the line's text. */
export const CR_JOINS = 1;
/** Under the rule `CR_ENDS`, CRLF is one line terminator, and a lone CR also ends a line. */
export const CR_ENDS = 2;

/** `ROWS_ADDRESS` is where the line index rows begin in the WebAssembly memory, after the input and its padding. */
export const ROWS_ADDRESS = MAX_WINDOW + 128;
/**
 * A bulk skip writes no line index rows. It uses their memory for its three results, at the indexes `LINES`, `IS_PLAIN`
 * and `HAS_HIT`, and reads its search strings from `WORDS_ADDRESS`, just after the results.
 */
export const LINES = 0;
export const IS_PLAIN = 1;
export const HAS_HIT = 2;
export const WORDS_ADDRESS = ROWS_ADDRESS + 16;
