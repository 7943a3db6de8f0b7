import { lines, linesReversed } from "get-next-line";

const rows: string[] = lines(0).drop(1).toArray();
// @ts-expect-error: a line is text
const numbers: number[] = linesReversed(Buffer.from("a")).take(1).toArray();
const first: string = lines(Buffer.from("b")).next().value;
console.log(rows, numbers, first);
