import { builtin } from "../../lib/builtin.js";

/** Returns `text` as a terminal shows it, without colour codes or other ANSI escape sequences. */
export const stripColours = (text: string): string => builtin("node:util").stripVTControlCharacters(text);
