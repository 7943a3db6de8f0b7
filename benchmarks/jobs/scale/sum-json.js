// Sums the response sizes of the failed requests. scale.js pastes these two functions into the manual's threads recipe.
import { lines, print } from "../../../dist/index.js";

export function readRange({ path, range }) {
  let sum = 0;
  for (const line of lines(path, range)) {
    const event = JSON.parse(line);
    if (event.status === 500) sum += event.bytes;
  }
  return sum;
}

export function merge(results) {
  print(results.reduce((total, sum) => total + sum));
}
