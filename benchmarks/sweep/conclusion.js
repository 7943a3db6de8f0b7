// The sentence that ends the output.
import { DEFAULT_SIZE } from "./arguments.js";
import { rounded, whole } from "./format.js";

/** A speed counts as close to another if it is at least this part of it. */
const CLOSE = 0.8;

const nameOf = ({ bufferSize }) => (bufferSize === DEFAULT_SIZE ? "the default size" : `size ${whole(bufferSize)}`);
const timesAsFast = (fast, slow) => `${rounded(fast.mbPerSecond / slow.mbPerSecond)} times as fast as ${nameOf(slow)}`;

function compare(results) {
  const [smallest] = results;
  if (results.length === 1) {
    const percent = rounded((100 * smallest.mbPerSecond) / smallest.bareMbPerSecond);
    return `${nameOf(smallest)} reaches ${percent}% of the speed of a bare readSync loop`;
  }
  const bySpeed = results.toSorted((a, b) => b.mbPerSecond - a.mbPerSecond);
  const [fastest, slowest] = [bySpeed[0], bySpeed.at(-1)];
  const isClose = ({ mbPerSecond }) => mbPerSecond >= CLOSE * fastest.mbPerSecond;
  if (isClose(slowest)) return "the size matters little here: each is within 20% of the fastest";
  if (results.length === 2) return `${nameOf(fastest)} is ${timesAsFast(fastest, slowest)}`;
  const enough = results.find(isClose);
  return `${nameOf(enough)} is the smallest within 20% of the fastest, and is ${timesAsFast(enough, slowest)}`;
}

/** `results` are in ascending order of size. */
export function conclusion(results) {
  const sentence = compare(results);
  return `${sentence[0].toUpperCase()}${sentence.slice(1)}.`;
}
