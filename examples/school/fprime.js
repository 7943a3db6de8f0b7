// Prints a number's prime factors:  node examples/school/fprime.js 42
import * as ft from "get-next-line/libft";
import { answerArgument } from "../support/program.js";

answerArgument((text) => {
  // 53 bits is what a number holds exactly.
  let rest = Number(ft.atob(ft.strtrim(text, " \t"), 10, 53, false));
  if (rest === 0) throw new Error(`"${text}" is not a whole number from 1 to ${Number.MAX_SAFE_INTEGER}`);
  const factors = [];
  for (let divisor = 2; divisor * divisor <= rest; divisor += divisor === 2 ? 1 : 2) {
    for (; rest % divisor === 0; rest /= divisor) factors.push(divisor);
  }
  if (rest > 1 || factors.length === 0) factors.push(rest);
  return factors.join("*");
});
