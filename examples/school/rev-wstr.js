// Prints the words in reverse order:  node examples/school/rev-wstr.js "one two three"
import { answerArgument, wordsOf } from "../support/program.js";

answerArgument((text) => wordsOf(text).reverse().join(" "));
