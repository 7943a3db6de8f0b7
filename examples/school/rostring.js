// Moves the first word to the end:  node examples/school/rostring.js "  a b   c"
import { answerArgument, wordsOf } from "../support/program.js";

function rotate(text) {
  const words = wordsOf(text);
  return [...words.slice(1), ...words.slice(0, 1)].join(" ");
}

answerArgument(rotate, { ignoresExtra: true });
