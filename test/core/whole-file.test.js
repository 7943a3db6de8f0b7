// Every way of reading a whole file, against the model.
import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { countLines, LineReader, lineBatches, lines, linesAsync, linesReversed, splitFile } from "get-next-line";
import { inputs, OVERLAPPING, options } from "../support/arbitraries.js";
import { file, open } from "../support/files.js";
import { allLines, resolve } from "../support/model.js";
import { check } from "../support/property.js";
import { chunksOf, collect } from "../support/reading.js";

const anyCase = fc
  .record({ input: inputs, options, cuts: fc.array(fc.nat(), { maxLength: 6 }) })
  .filter(({ input, options }) => resolve(input, options).encoding !== "utf-32")
  // Tiny reads of a large input would only be slow.
  .map((drawn) => (drawn.input.length > 1000 ? { ...drawn, options: { ...drawn.options, bufferSize: 9999 } } : drawn));
const seekableCase = anyCase.filter(({ options }) => !OVERLAPPING.includes(options.delimiter));

function holds(title, cases, test) {
  it(title, () => {
    const path = file("");
    const fd = open(path, "r+");
    return check({ quick: 200, share: 0.05 }, cases, (drawn) => {
      fs.writeSync(fd, drawn.input, 0, drawn.input.length, 0);
      fs.ftruncateSync(fd, drawn.input.length);
      const model = allLines(drawn.input, drawn.options);
      return test({ ...drawn, path, model, expected: model.map((line) => line.text) });
    });
  });
}

describe("[fuzz] for any file", () => {
  holds(
    "lines, linesAsync and lineBatches give the model's lines",
    anyCase,
    async ({ input, path, options, expected }) => {
      assert.deepEqual(await collect(lines(path, options)), expected);
      assert.deepEqual(await collect(lines(input, options)), expected);
      assert.deepEqual(await collect(linesAsync(chunksOf(input, options.bufferSize), options)), expected);
      assert.deepEqual(await collect(lineBatches(chunksOf(input, options.bufferSize), options)), expected);
    },
  );

  holds("countLines gives their number, or their first error", anyCase, ({ path, options, expected }) => {
    const spoilt = expected.find((line) => line.error);
    if (spoilt) assert.throws(() => countLines(path, options), { code: spoilt.error });
    else assert.equal(countLines(path, options), expected.length);
  });

  holds("a range has the lines that begin in it", seekableCase, async ({ input, path, options, model, cuts }) => {
    const edges = [0, ...cuts.map((cut) => cut % (input.length + 2)).sort((a, b) => a - b), Infinity];
    for (let index = 1; index < edges.length; index++) {
      const range = { ...options, start: edges[index - 1], end: edges[index] };
      const expected = model.filter(({ start }) => start >= range.start && start < range.end).map((line) => line.text);
      assert.deepEqual(await collect(lines(path, range)), expected);
      if (index === 2) assert.deepEqual(await collect(linesReversed(path, range)), expected.toReversed());
      if (index === 3 && options.bufferSize > 16) assert.deepEqual(await collect(linesAsync(path, range)), expected);
      if (!expected.some((line) => line.error)) assert.equal(countLines(path, range), expected.length);
    }
  });

  holds("the ranges of splitFile join to the whole", seekableCase, async ({ path, options, expected, cuts }) => {
    const joined = [];
    for (const range of splitFile(path, cuts.length + 1))
      joined.push(...(await collect(lines(path, { ...options, ...range }))));
    assert.deepEqual(joined, expected);
  });

  holds("linesReversed gives them backwards", seekableCase, async ({ path, options, expected }) => {
    assert.deepEqual(await collect(linesReversed(path, options)), expected.toReversed());
  });

  holds(
    "offset is exact, and resumes at the next line",
    seekableCase,
    async ({ path, options, model, expected, cuts }) => {
      const reader = new LineReader(path, options);
      const taken = model.slice(0, (cuts[0] ?? model.length) % (model.length + 1));
      for (const { text, next } of taken) {
        if (text.error) assert.throws(() => reader.readLine(), { code: text.error });
        else assert.equal(reader.readLine(), text);
        if (text.error !== "ERR_LINE_TOO_LONG" && cuts.length % 2 === 0) assert.equal(reader.offset, next);
      }
      reader.close();
      assert.deepEqual(await collect(lines(path, { ...options, start: reader.offset })), expected.slice(taken.length));
    },
  );
});
