// `skip` and `includes` in every reader, against `all.slice(skip).filter((line) => line.includes(text))`.
import assert from "node:assert/strict";
import fs from "node:fs";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { countLines, followLines, lineBatches, lines, linesAsync, linesReversed } from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { inputs, OVERLAPPING, options } from "../support/arbitraries.js";
import { bytes, file, open } from "../support/files.js";
import { allLines, resolve } from "../support/model.js";
import { check } from "../support/property.js";
import { chunksOf, collect } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const LONG = `${"ab".repeat(40)}c`;
const TEXTS = ["a", "ab", "b|", "é", "日", "😀", "\ud83d", "a\ude00", "\n", "a\r", "\0", "\ufffd", "\ufeff", "", LONG];

/** Stretches of plain lines, long enough for the fast way, with something rare between them. */
const rare = fc.constantFrom(
  ...TEXTS.filter((text) => text.isWellFormed()),
  `ab${LONG}`,
  "x".repeat(50),
  [0xe9],
  "\r\n",
);
const stretch = fc.tuple(
  fc.constantFrom("-\n", "o|\r\n", "ö\n", "\n", "-\r"),
  fc.oneof(fc.nat(3), fc.nat(60), fc.nat(300)),
  rare,
);
const sparse = fc
  .array(stretch, { maxLength: 12, size: "max" })
  .map((all) => bytes(...all.flatMap(([line, times, piece]) => [line.repeat(times), piece])));

const anyCase = fc
  .record({
    input: fc.oneof(inputs, sparse),
    plain: options,
    skip: fc.oneof(fc.constant(undefined), fc.nat(3), fc.nat(100)),
    includes: fc.oneof(
      { weight: 2, arbitrary: fc.constantFrom(undefined, undefined, undefined, ...TEXTS) },
      fc.array(fc.constantFrom(...TEXTS), { maxLength: 3 }),
    ),
    cuts: fc.array(fc.nat(), { maxLength: 3 }),
  })
  .filter(({ input, plain }) => resolve(input, plain).encoding !== "utf-32")
  // Tiny reads of a large input would only be slow.
  .map((drawn) =>
    drawn.input.length > 400 && drawn.plain.bufferSize < 300
      ? { ...drawn, plain: { ...drawn.plain, bufferSize: 700 } }
      : drawn,
  );
const seekableCase = anyCase.filter(({ plain }) => !OVERLAPPING.includes(plain.delimiter));

const hasAny = (text, includes = "") => [includes].flat().some((word) => text.includes(word));
const textsOf = (model) => model.map(({ text }) => text);

function holds(title, cases, test) {
  it(title, () => {
    const path = file("");
    const fd = open(path, "r+");
    return check({ quick: 200, share: 0.02 }, cases, ({ input, plain, skip, includes, cuts }) => {
      fs.writeSync(fd, input, 0, input.length, 0);
      fs.ftruncateSync(fd, input.length);
      const isWanted = ({ number, text }) => number > (skip ?? 0) && (text.error || hasAny(text, includes));
      const model = allLines(input, plain).filter(isWanted);
      return test({ input, path, cuts, model, options: { ...plain, skip, includes }, expected: textsOf(model) });
    });
  });
}

/** Checks `lineNumber` and `offset` after each line or batch. */
async function expectPlaces(iterator, model) {
  for (let given = 0; given < model.length; ) {
    const value = await Promise.resolve()
      .then(() => iterator.next())
      .then(
        ({ value }) => value,
        ({ code }) => ({ error: code }),
      );
    const batch = [value].flat();
    assert.deepEqual(batch, textsOf(model.slice(given, given + batch.length)));
    given += batch.length;
    const { number, next, text } = model[given - 1];
    if (!text.error) assert.deepEqual([iterator.lineNumber, iterator.offset], [number, next]);
  }
  assert.equal((await iterator.next()).done, true);
}

describe("[fuzz] with skip and includes", () => {
  holds("the readers give the model's lines and places", anyCase, async ({ input, path, options, model }) => {
    await expectPlaces(lines(path, options), model);
    await expectPlaces(linesAsync(input, { ...options, bufferSize: Math.max(42, options.bufferSize) }), model);
    await expectPlaces(lineBatches(input, { ...options, bufferSize: Math.max(42, options.bufferSize) }), model);
  });

  holds("streams and gzip give them too", anyCase, async ({ input, options, expected, cuts: [cut = 0] }) => {
    assert.deepEqual(await collect(lineBatches(chunksOf(input, options.bufferSize), options)), expected);
    const at = cut % (input.length + 1);
    const members = bytes(gzipSync(input.subarray(0, at)), gzipSync(input.subarray(at)));
    assert.deepEqual(await collect(lines(members, { ...options, decompress: true })), expected);
    const streamed = Readable.from(chunksOf(input, options.bufferSize)).pipe(lineStream(options)).toArray();
    const spoilt = expected.find((line) => line.error);
    assert.deepEqual(await streamed.catch(({ code }) => ({ error: code })), spoilt ?? expected);
  });

  holds("countLines gives their number, or their first error", anyCase, ({ path, options, expected }) => {
    const spoilt = expected.find((line) => line.error);
    if (spoilt) assert.throws(() => countLines(path, options), { code: spoilt.error });
    else assert.equal(countLines(path, options), expected.length);
  });

  holds("a range has those that begin in it", seekableCase, async ({ input, path, options, model, cuts }) => {
    const edges = [0, ...cuts.map((cut) => cut % (input.length + 2)).sort((a, b) => a - b), Infinity];
    const every = allLines(input, { ...options, onTooLong: "throw" });
    for (let index = 1; index < edges.length; index++) {
      const range = { ...options, start: edges[index - 1], end: edges[index] };
      const linesBefore = every.filter(({ start }) => start < range.start).length;
      const inRange = model
        .filter(({ start }) => start >= range.start && start < range.end)
        .map((line) => ({ ...line, number: line.number - linesBefore }));
      await expectPlaces(lines(path, range), inRange);
      assert.deepEqual(await collect(linesReversed(path, range)), textsOf(inRange).toReversed());
      if (index === 2 && options.bufferSize > 16) await expectPlaces(linesAsync(path, range), inRange);
    }
  });

  holds("includes changes no warning", seekableCase, async ({ path, options }) => {
    for (const read of [lines, linesReversed]) {
      const warningsOf = async (includes) => {
        await collect(read(path, { ...options, includes }));
        return (await takeWarnings()).map(({ message }) => message);
      };
      assert.deepEqual(await warningsOf(options.includes), await warningsOf(undefined));
    }
  });

  const logCase = seekableCase.filter(({ input }) => !input.includes("\0\0"));
  holds(
    "a follower gives the matches among its lines",
    logCase,
    async ({ path, options: { skip, ...options }, cuts }) => {
      const lenient = {
        ...options,
        onInvalid: "replace",
        maxLineBytes: undefined,
        bufferSize: 9999,
        rotations: false,
        wait: false,
      };
      const all = await collect(followLines(path, { ...lenient, includes: undefined }));
      const expected = all.filter((line) => hasAny(line, options.includes));
      assert.deepEqual(await collect(followLines(path, lenient)), expected);
      const last = cuts.length;
      assert.deepEqual(await collect(followLines(path, { ...lenient, last })), last > 0 ? expected.slice(-last) : []);
    },
  );
});
