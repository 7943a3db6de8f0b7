import { gzipSync } from "node:zlib";
import { lines, linesAsync } from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { expect, test } from "vitest";

const packed = gzipSync("a\nb\n");

test.each([
  ["lines", () => lines(packed, { decompress: true })],
  ["linesAsync", () => linesAsync(packed, { decompress: true })],
  ["lineStream", () => lineStream({ decompress: true }).end(packed)],
])("%s reads gzip", async (_name, read) => {
  const all = [];
  for await (const line of read()) all.push(line);
  expect(all).toEqual(["a", "b"]);
});
