// Moves the first word to the end:  node examples/rostring.js "  a b   c"
import * as ft from "get-next-line/libft";
import { answerArgument } from "./support/program.js";

function rotate(text) {
  const words = ft.split(text);
  return [...words.slice(1), ...words.slice(0, 1)].join(" ");
}

answerArgument(rotate, { ignoresExtra: true });
