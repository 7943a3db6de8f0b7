// No result may depend on what the process has read before, or on what its other readers do meanwhile. So each case here
// gets a copy of the package that has read nothing, and the kernel arrives in mid-read.
import assert from "node:assert/strict";
import { Readable } from "node:stream";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { coldCopy } from "../support/cold.js";
import { bytes, closeAll, file, open } from "../support/files.js";
import { allLines } from "../support/model.js";
import { script, sh, start } from "../support/processes.js";
import { check } from "../support/property.js";
import { collect } from "../support/reading.js";

const HITS = ["ERROR x\n", "é ERROR\r\n", `ERROR ${"y".repeat(60)}\n`];
const QUIET = ["ok line number\n", "ok line number\n", "oké line\n", "ok\r\n", `${"z".repeat(50)}\n`, "\n"];
/** A burst of hits, and then a quiet stretch. */
const round = fc.tuple(
  fc.constantFrom(...HITS),
  fc.oneof(fc.nat(2), fc.nat(30)),
  fc.constantFrom(...QUIET),
  fc.oneof(fc.nat(2), fc.nat(40), fc.nat(1000)),
);
const chunk = fc
  .array(round, { minLength: 1, maxLength: 2 })
  .map((rounds) => bytes(...rounds.flatMap(([hit, hits, quiet, rest]) => [hit.repeat(hits), quiet.repeat(rest)])));

const reading = fc
  .record({
    chunks: fc.array(chunk, { minLength: 1, maxLength: 4 }),
    unfinished: fc.constantFrom("", "", "ERROR", "z".repeat(50)),
    options: fc.record({
      includes: fc.constantFrom("ERROR", "ERROR", ["ERROR", "é"], undefined),
      skip: fc.oneof(fc.constant(0), fc.nat(3), fc.nat(300)),
      maxLineBytes: fc.constantFrom(undefined, undefined, 40),
      onTooLong: fc.constant("skip"),
      onInvalid: fc.constantFrom("warn", "replace", "throw"),
      bufferSize: fc.constantFrom(65_536, 65_536, 300, 4097),
    }),
  })
  .map(({ chunks, unfinished, options }) => {
    const input = bytes(...chunks, unfinished);
    const words = [options.includes ?? ""].flat();
    const isWanted = ({ number, text }) => number > options.skip && words.some((word) => text.includes(word));
    return { chunks: [...chunks, bytes(unfinished)], input, options, model: allLines(input, options).filter(isWanted) };
  });

async function* arriving(chunks) {
  yield* chunks;
}

/** The fronts that have `lineNumber` and `offset`. */
const FRONTS = {
  "lines of a path": (gnl, { input, options }) => gnl.lines(file(input), options),
  "lines of an fd": (gnl, { input, options }) => gnl.lines(open(file(input)), options),
  "lines of gzip": (gnl, { input, options }) => gnl.lines(gzipSync(input), { ...options, decompress: true }),
  inputLines: (gnl, { input, options }) => gnl.inputLines([file(input)], options),
  linesAsync: (gnl, { chunks, options }) => gnl.linesAsync(arriving(chunks), options),
  "lineBatches of bytes": (gnl, { chunks, options }) => gnl.lineBatches(arriving(chunks), options),
  "lineBatches of strings": (gnl, { chunks, options }) => gnl.lineBatches(arriving(chunks.map(String)), options),
  "lineBatches of an fd": (gnl, { input, options }) => gnl.lineBatches(open(file(input)), options),
};

/** Takes one line or batch for each of its own steps, and checks it and the place after it. */
async function* checkedSteps(iterator, model) {
  for (let given = 0; given < model.length; yield) {
    const batch = [(await iterator.next()).value].flat();
    assert.deepEqual(batch, textsOf(model.slice(given, given + batch.length)));
    given += batch.length;
    assert.deepEqual([iterator.lineNumber, iterator.offset], [model[given - 1].number, model[given - 1].next]);
  }
  assert.equal((await iterator.next()).done, true);
}

/** `getNextLine` has state of its own: the fd that it read last. */
async function* classicSteps(gnl, input) {
  const fd = open(file(input));
  for (const line of String(input).match(/.*?\n|.+/gs) ?? []) yield assert.equal(gnl.getNextLine(fd), line);
  assert.equal(gnl.getNextLine(fd), null);
}

const textsOf = (model) => model.map(({ text }) => text);
const stepsOf = (gnl, front, drawn) =>
  front in FRONTS ? checkedSteps(FRONTS[front](gnl, drawn), drawn.model) : classicSteps(gnl, drawn.input);

function holds(title, quick, arbitrary, test) {
  it(title, () =>
    check({ quick, share: quick / 20_000 }, arbitrary, (drawn) => test(coldCopy(), drawn).finally(closeAll)),
  );
}

describe("[fuzz] in a cold process", () => {
  for (const front of Object.keys(FRONTS)) {
    holds(`${front} gives the model's lines and places`, 50, reading, async (gnl, drawn) => {
      for await (const _ of stepsOf(gnl, front, drawn));
    });
  }

  const OTHERS = {
    async lineStream({ lineStream }, { chunks, options, model }) {
      assert.deepEqual(await Readable.from(chunks).pipe(lineStream(options)).toArray(), textsOf(model));
    },
    async countLines({ countLines }, { input, options, model }) {
      assert.equal(countLines(file(input), options), model.length);
    },
    async linesReversed({ linesReversed }, { input, options, model }) {
      assert.deepEqual([...linesReversed(file(input), options)], textsOf(model).toReversed());
    },
    async followLines({ followLines }, { input, options: { skip, ...options }, model }) {
      const follower = followLines(file(input), { ...options, rotations: false, wait: false });
      const followed = await collect(follower);
      // It takes no `skip`, and waits for the end of a last line.
      const whole = textsOf(model.filter(({ next }) => input[next - 1] === 0x0a));
      assert.deepEqual(skip > 0 ? followed.slice(followed.length - whole.length) : followed, whole);
    },
  };
  for (const [front, test] of Object.entries(OTHERS)) holds(`${front} agrees with the model`, 25, reading, test);

  const several = fc.record({
    readers: fc.array(fc.tuple(fc.constantFrom(...Object.keys(FRONTS), "getNextLine"), reading), {
      minLength: 2,
      maxLength: 3,
    }),
    turns: fc.array(fc.nat(5), { minLength: 1, maxLength: 12 }),
  });
  holds("readers that take turns do not disturb each other", 100, several, async (gnl, { readers, turns }) => {
    const open = readers.map(([front, drawn]) => stepsOf(gnl, front, drawn));
    for (let turn = 0; open.length > 0; turn++) {
      const at = turns[turn % turns.length] % open.length;
      if ((await open[at].next()).done) open.splice(at, 1);
    }
  });
});

describe("lineBatches in a process of its own", () => {
  const chunksWith = (ok) => ["ERROR x\n".repeat(20), `ERROR y\n${`${ok} line number\n`.repeat(1000)}`, "ERROR z\n"];
  const count = (source, options) =>
    script(`const batches = gnl.lineBatches(${source}, { includes: "ERROR", ${options} });
      let count = 0;
      for await (const batch of batches) count += batch.length;
      say([count, batches.lineNumber]);`);
  const generated = (ok, convert) =>
    `(async function* () { yield* ${JSON.stringify(chunksWith(ok))}.map((text) => ${convert}(text)); })()`;
  const CASES = {
    strings: () => count(generated("ok", "String"), ""),
    "bytes that are not ASCII": () => count(generated("oké", "Buffer.from"), ""),
    "bytes that are not checked": () => count(generated("ok", "Buffer.from"), 'onInvalid: "replace"'),
  };
  for (const [title, command] of Object.entries(CASES)) {
    it(`counts the lines after a burst of hits, in ${title}`, () =>
      assert.deepEqual(sh(command()), { status: 0, stdout: "[22,1022]\n", stderr: "" }));
  }

  it("counts them on a piped stdin", async () => {
    const session = start(
      script(`const batches = gnl.lineBatches(0, { includes: "ERROR" });
        let count = 0;
        for await (const batch of batches) say((count += batch.length));
        say(batches.lineNumber);`),
    );
    for (const [at, text] of chunksWith("ok").entries()) {
      session.type(text);
      await session.until(`${20 + at}\n`);
    }
    session.endInput();
    assert.deepEqual([await session.exit(), session.output().endsWith("\n22\n1022\n")], [0, true]);
  });

  it("stands after its last line when a line that is dropped comes next, however long that is", async () => {
    for (const dropped of ["x".repeat(50), `${"x".repeat(50)}\n`, `${"x".repeat(5_000_000)}\n`]) {
      const { lineBatches, lines } = coldCopy();
      const fd = open(file(`a\nb\n${dropped}`));
      const batches = lineBatches(fd, { maxLineBytes: 10, onTooLong: "skip", bufferSize: 1e7 });
      assert.deepEqual([(await batches.next()).value, batches.lineNumber, batches.offset], [["a", "b"], 2, 4]);
      await batches.return();
      assert.ok([...lines(fd, { keepEnds: true })].join() === dropped);
    }
  });

  it("continues past a dropped line within one batch", async () => {
    const batches = coldCopy().lineBatches(bytes("a\n", "x".repeat(50), "\nb\n"), {
      maxLineBytes: 10,
      onTooLong: "skip",
    });
    assert.deepEqual([(await batches.next()).value, batches.lineNumber], [["a", "b"], 3]);
  });
});
