// Every reader that can decompress, run on the same content.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import { LineReader, lineBatches, lines, linesAsync } from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { named, numbered, textOf } from "./compressed.js";
import { fdOf } from "./files.js";
import { chunksOf } from "./reading.js";

export const ON = { decompress: true };
export const LINES = numbered(30_000);
export const TEXT = textOf(LINES);

/** Each gives an iterable of the lines of `content`. */
export const READERS = {
  "lines of a path": (content, more) => lines(named(".gz", content), more),
  "lines of an fd": (content, more) => lines(fdOf(content), { ...ON, ...more }),
  "LineReader of bytes": (content, more) => new LineReader(content, { ...ON, ...more }),
  "linesAsync of a URL": (content, more) => linesAsync(pathToFileURL(named(".zst", content)), more),
  "lineBatches of an fd": (content, more) => lineBatches(fdOf(content), { ...ON, ...more }),
  "linesAsync of chunks": (content, more) => linesAsync(chunksOf(content, more?.bufferSize ?? 5000), ON),
  lineStream: (content, more) => Readable.from(chunksOf(content, more?.bufferSize ?? 5000)).pipe(lineStream(ON)),
};

/** The lines that come, and the error after them. */
export async function outcomeOf(iterable) {
  const got = [];
  try {
    for await (const some of iterable) got.push(some);
  } catch (error) {
    return { got: got.flat(), error };
  }
  return { got: got.flat() };
}

export async function expectEverywhere(content, expected, code) {
  for (const [name, read] of Object.entries(READERS)) {
    for (const bufferSize of content.length < 500 ? [1, 7, 65_536] : [1000, 65_536]) {
      const { got, error } = await outcomeOf(read(content, { bufferSize }));
      assert.deepEqual([got, error?.code], [expected, code], `${name} at ${bufferSize}: ${error?.stack}`);
    }
  }
}
