// Random programs of nested loops, run both on a reader and on an array with one index, which is how Python's files act.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { closeFd, inputLines, lines, linesAsync } from "get-next-line";
import { named } from "../support/compressed.js";
import { fifo, file, IS_WINDOWS, openFdCount } from "../support/files.js";
import { check } from "../support/property.js";
import { takeWarnings } from "../support/warnings.js";

const LIMIT = 8;
const HAS_HELPERS = "take" in [].values();

const count = fc.integer({ min: 1, max: 4 });
const simpleStep = fc.oneof(
  fc.record({ kind: fc.constantFrom("readLine", "peekLine", "peekLine", "destructure", "destructure", "nextFile") }),
  fc.record({ kind: fc.constantFrom("take", "find", "mapped destructure"), count }),
);
const loopOf = (step) =>
  fc.record({
    kind: fc.constant("loop"),
    body: fc.array(step, { maxLength: 3 }),
    turns: fc.oneof(count, fc.constant(Infinity)),
    exit: fc.constantFrom("break", "break", "throw"),
  });
/** A step may or may not catch what is thrown inside it. */
const guarded = (step) => fc.tuple(step, fc.boolean()).map(([each, catches]) => ({ ...each, catches }));
const stepOf = (depth) => guarded(depth === 0 ? simpleStep : fc.oneof(simpleStep, loopOf(stepOf(depth - 1))));
const programs = fc.array(loopOf(stepOf(2)), { minLength: 1, maxLength: 3 });

const words = fc.constantFrom("x", "x", "xé", "x y", "y", "", "x", "x", "x", "x", "y", "x, but too long");
const inputs = fc.record({
  words: fc.array(words, { maxLength: 90, size: "max" }),
  end: fc.constantFrom("\n", "\r\n"),
  hasLastEnd: fc.boolean(),
  kind: fc.constantFrom("path", "path", "gzip", ...(IS_WINDOWS ? [] : ["pipe", "gzip pipe"])),
});
const settings = fc.record({
  skip: fc.constantFrom(0, 0, 1, 3),
  includes: fc.constantFrom(undefined, undefined, "x", "y"),
  bufferSize: fc.constantFrom(1, 3, 16, 65_536),
});

/** Each line of an input with its line end. Lines are numbered, so that a lost or repeated one shows. */
function storedLines({ words, end, hasLastEnd }) {
  const all = words.map((word, at) => `${word && word + at}${end}`);
  if (!hasLastEnd && words.at(-1)) all.push(all.pop().slice(0, -end.length));
  return all;
}

/** The path of a real file, or of a FIFO that holds the whole input. `whenOpen` ends the FIFO's writing. */
function create(input) {
  const text = storedLines(input).join("");
  const content = input.kind.includes("gzip") ? gzipSync(text) : text;
  if (!input.kind.includes("pipe")) return { path: input.kind === "gzip" ? named(".gz", content) : file(content) };
  const path = fifo();
  const writer = fs.openSync(path, "r+");
  fs.writeSync(writer, Buffer.from(content));
  return { path, whenOpen: () => closeFd(writer) };
}

/** The model: an array of lines and an index. A loop's iterator has no `return`, so leaving a loop changes nothing. */
function modelOf(files, paths, { skip, includes }) {
  const entries = files.flatMap((input, fileIndex) => {
    let offset = 0;
    const all = storedLines(input).map((stored, at) => {
      offset += Buffer.byteLength(stored);
      const text = stored.replace(/\r?\n$/, "");
      return { text, isBad: Buffer.byteLength(text) > LIMIT, fileIndex, lineNumber: at + 1, offset };
    });
    return all.slice(skip).filter(({ text, isBad }) => isBad || text.includes(includes ?? ""));
  });
  let [index, last] = [0, undefined];
  const textOf = (entry) => {
    if (entry?.isBad) throw Object.assign(new Error("too long"), { code: "ERR_LINE_TOO_LONG" });
    return entry?.text ?? null;
  };
  const model = {
    peekLine: () => textOf(entries[index]),
    readLine() {
      last = entries[index++];
      return textOf(last);
    },
    nextFile() {
      while (last !== undefined && entries[index]?.fileIndex === last.fileIndex) index++;
    },
    /** `undefined` where no line has just been returned, since the counts are then not promised. */
    counts: () => (last && !last.isBad ? [paths[last.fileIndex], last.lineNumber, last.offset] : undefined),
    *[Symbol.iterator]() {
      for (let line = model.readLine(); line !== null; line = model.readLine()) yield line;
    },
  };
  return model;
}

/** Runs `program` on `input`, and lists all that it sees. `await` stands only in front of what an async reader does. */
async function run(program, input, { isAsync, hasHelpers, hasNextFile, counts, afterOutermost }) {
  const seen = [];
  // The model's loops are generators, which have the engine's helpers.
  const helpers = () => (input.take ? input : input[Symbol.iterator]());
  const SYNC_STEPS = {
    readLine: () => input.readLine(),
    peekLine: () => input.peekLine(),
    nextFile: () => hasNextFile && input.nextFile(),
    destructure() {
      const [first, , third] = input;
      return [first, third];
    },
    take: ({ count }) => hasHelpers && helpers().take(count).toArray(),
    find: ({ count }) => hasHelpers && helpers().find((_, at) => at === count),
    "mapped destructure"() {
      const [length] = hasHelpers ? helpers().map((line) => line.length) : [];
      return length;
    },
  };
  async function perform(step) {
    try {
      if (step.kind === "loop") await loop(step);
      else if (!isAsync) seen.push([step.kind, SYNC_STEPS[step.kind](step)]);
    } catch (error) {
      if (step.catches === false || !["ERR_LINE_TOO_LONG", "THROWN"].includes(error.code)) throw error;
      seen.push([error.code]);
    }
    seen.push(counts(seen.length));
  }
  async function loop({ body, turns, exit }) {
    let turn = 0;
    async function isLastTurn(line) {
      seen.push(line);
      for (const step of body) await perform(step);
      if (++turn === turns && exit === "throw") throw Object.assign(new Error("thrown"), { code: "THROWN" });
      return turn === turns;
    }
    if (isAsync) {
      for await (const line of input) if (await isLastTurn(line)) break;
    } else {
      for (const line of input) if (await isLastTurn(line)) break;
    }
  }
  for (const outermost of program) {
    await perform(outermost);
    afterOutermost?.();
  }
  return seen;
}

async function compare(name, files, options, wholeProgram) {
  // Leaving the outermost loop closes a FIFO for good.
  const program = files.some(({ kind }) => kind.includes("pipe")) ? wholeProgram.slice(0, 1) : wholeProgram;
  const before = openFdCount();
  const made = files.map(create);
  const paths = made.map(({ path }) => path);
  const abilities = { isAsync: name === "linesAsync", hasHelpers: HAS_HELPERS, hasNextFile: name === "inputLines" };
  const model = modelOf(files, paths, options);
  const expected = await run(program, model, { ...abilities, counts: model.counts });

  const all = { ...options, maxLineBytes: LIMIT, decompress: true };
  const input = name === "inputLines" ? inputLines(paths, all) : { lines, linesAsync }[name](paths[0], all);
  made[0].whenOpen?.();
  const counts = (at) => expected[at] && [input.path ?? paths[0], input.lineNumber, input.offset];
  const afterOutermost = () => expect(openFdCount(), "open fds").to.equal(before);
  expect(await run(program, input, { ...abilities, counts, afterOutermost })).to.eql(expected);
  expect(await takeWarnings()).to.eql([]);
  for (const path of paths) fs.rmSync(path);
}

describe("nested loops, destructuring, helpers and peeks", () => {
  // These readers open a path later, when the FIFO's writer would be gone. nested-loops.test.js gives them FIFOs.
  const regularFiles = inputs.filter(({ kind }) => !kind.includes("pipe"));
  const FILES = {
    lines: fc.tuple(inputs),
    inputLines: fc.array(regularFiles, { minLength: 1, maxLength: 3 }),
    linesAsync: fc.tuple(regularFiles),
  };
  for (const [name, files] of Object.entries(FILES)) {
    it(`[fuzz] share one position in ${name}, and leave no fd open`, () =>
      check({ quick: name === "linesAsync" ? 100 : 250, share: 0.02 }, fc.tuple(files, settings, programs), (drawn) =>
        compare(name, ...drawn),
      ));
  }
});
