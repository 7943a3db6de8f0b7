// Sums the response sizes of an access log. scale.js pastes these two functions into the manual's threads recipe.
import { field, lines, print } from "../../../dist/index.js";

export function readRange({ path, range }) {
  let sum = 0;
  for (const line of lines(path, range)) sum += Number(field(line, 9, " "));
  return sum;
}

export function merge(results) {
  print(results.reduce((total, sum) => total + sum));
}
