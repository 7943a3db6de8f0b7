// Prints the words in reverse order:  node examples/rev-wstr.js "one two three"
import * as ft from "get-next-line/libft";
import { answerArgument } from "./support/program.js";

answerArgument((text) => ft.split(text).reverse().join(" "));
