// Passing over lines, at the edges that small inputs never reach: a vector, a step, a bulk skip and a read.
import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { countLines, lines } from "get-next-line";
import { bytes, file, newPath } from "../support/files.js";
import { allLines } from "../support/model.js";
import { GNL, NODE, script, sh } from "../support/processes.js";
import { check } from "../support/property.js";
import { takeWarnings } from "../support/warnings.js";

/** What a loop sees at each line that it wants or that throws. */
function placesOf(iterator, isWanted = () => true) {
  const places = [];
  for (;;) {
    try {
      const { done, value } = iterator.next();
      if (done) return places;
      if (isWanted(value)) places.push([value, iterator.lineNumber, iterator.offset]);
    } catch (error) {
      if (error.lineNumber === undefined) throw error;
      places.push(error.message);
    }
  }
}

describe("a bulk skip", () => {
  const FILLER = "0123456789abcde\n";
  /** The first line is not passed, so the first bulk skip begins at byte 2. */
  const EDGES = { "a step": 320, "a lane's count": 2 + 63 * 64, "a bulk skip": 2 + 4096, "a read": 65_536 };
  for (const [name, edge] of Object.entries(EDGES)) {
    it(`takes a CRLF, a lone CR, a character and a word across the edge of ${name}`, () => {
      for (const piece of ["\r\n", "\r\r\n\n", "😀\r", "needle\r\n"]) {
        for (let at = edge - 20; at < edge + 4; at++) {
          const input = bytes("a\n", Buffer.alloc(at - 2, FILLER), piece, FILLER.repeat(30), "last needle");
          for (const options of [{}, { crEndsLine: false }, { bufferSize: 1e6 }]) {
            const all = placesOf(lines(input, options));
            const found = placesOf(lines(input, { ...options, includes: ["needle", "😀"] }));
            assert.deepEqual(
              found,
              all.filter(([line]) => /needle|😀/.test(line)),
            );
            assert.equal(countLines(input, options), all.length);
          }
        }
      }
    });
  }

  it("counts more line ends than a lane can hold, and skips exactly", () => {
    for (const end of ["\n", "\r", "\r\n"]) {
      const input = bytes(end.repeat(200_000), "last");
      assert.equal(countLines(input), 200_001);
      assert.deepEqual(placesOf(lines(input, { skip: 199_999 })), placesOf(lines(input)).slice(-2));
    }
  });

  it("does not go over a line that is too long, or past the end of a range", () => {
    const input = bytes(FILLER.repeat(900), "x".repeat(301), "\n", FILLER.repeat(900));
    assert.match(
      placesOf(lines(input, { includes: "needle", maxLineBytes: 300 })).join(),
      /^bytes: line 901 is longer/,
    );
    assert.equal(countLines(input, { end: 500 * FILLER.length }), 500);
  });

  it("keeps two files apart that are searched in turn", () => {
    const rows = (name) => Array.from({ length: 90_000 }, (_, at) => `${name} ${at}\n`).join("");
    const readers = ["a", "b"].map((name) => lines(file(rows(name)), { includes: "000" }));
    for (const row of rows("")
      .split("\n")
      .filter((line) => line.includes("000"))) {
      assert.deepEqual(
        readers.map((reader) => reader.next().value),
        [`a${row}`, `b${row}`],
      );
    }
    for (const reader of readers) reader.return();
  });

  /** The share of a file that the kernel passes over, that it indexes, and that is tested as strings. */
  function workOf(filler, command, prelude = "") {
    const [path, report] = [file(`${filler.repeat(2000)}a needle\n`.repeat(100)), newPath()];
    const spy = file(`const work = { passed: 0, indexed: 0, tested: 0 };
      const { Instance } = WebAssembly;
      WebAssembly.Instance = function (module) {
        const { exports } = new Instance(module);
        const scan = (length, ...rest) => ((work.indexed += length), exports.scan(length, ...rest));
        const bulkSkip = (...args) => { const length = exports.bulkSkip(...args); work.passed += length; return length; };
        return { exports: { ...exports, scan, bulkSkip } };
      };
      const { includes } = String.prototype;
      String.prototype.includes = function (text) { if (text === "needle") work.tested += this.length; return includes.call(this, text); };
      process.on("exit", () => require("node:fs").writeFileSync(${JSON.stringify(report)}, JSON.stringify(work)));
      ${prelude}`);
    const { stdout } = sh(`${command.replace(NODE, `${NODE} -r '${spy}'`)} < '${path}'`);
    const share = (count) => count / fs.statSync(path).size;
    const { passed, indexed, tested } = JSON.parse(fs.readFileSync(report));
    return { stdout, passed: share(passed), indexed: share(indexed), tested: share(tested) };
  }

  const JOBS = {
    countLines: [() => script("say(gnl.countLines(0));"), "200100\n"],
    includes: [() => script('say([...gnl.lines(0, { includes: ["needle", "other"] })].length);'), "100\n"],
    skip: [() => script("say([...gnl.lines(0, { skip: 200_099 })]);"), '["a needle"]\n'],
    "gnl --includes": [() => `${GNL} --includes needle -c`, "100\n"],
  };
  for (const [job, [command, expected]] of Object.entries(JOBS)) {
    it(`does nearly all the work of ${job}, with any line end and in UTF-8`, () => {
      for (const filler of ["nothing here\n", "rien, désolé\r\n", "old Macintosh\r"]) {
        const { stdout, passed, indexed, tested } = workOf(filler, command());
        assert.equal(stdout, expected);
        assert.ok(passed > 0.9 && indexed < 0.05 && tested < 0.01, JSON.stringify({ filler, passed, indexed, tested }));
      }
    });
  }

  it("is made without WebAssembly too", () => {
    const { stdout, passed, tested } = workOf("nothing here\n", JOBS.includes[0](), "delete globalThis.WebAssembly;");
    assert.deepEqual([stdout, passed], ["100\n", 0]);
    assert.ok(tested > 0 && tested < 0.01);
  });

  it("gives way to testing each line while most lines match", () => {
    const { stdout, passed } = workOf("no\nno\nneedle\n", JOBS.includes[0]());
    assert.equal(stdout, "200100\n");
    assert.ok(passed < 0.01);
  });
});

describe("[fuzz] skipping lines in bulk", () => {
  const WORDS = ["needle", "é", "日本", "e\r\n", "\0", "\ufffd", `${"long ".repeat(14)}word`];
  const filler = fc.constantFrom("plain text\n", "plain text\r\n", "text\r", "\n", "\r\n", "zß\n", "x", "a|b\0");
  const rare = fc.constantFrom(...WORDS, "need", "\r", "\n", "😀", "\ufeff", [0xe9], [0xf0, 0x9f], "");
  const stretch = fc.tuple(filler, fc.oneof(fc.nat(70), fc.nat(5000), fc.nat(5000), fc.nat(70_000)), rare);
  const anyCase = fc.record({
    stretches: fc.array(stretch, { maxLength: 8, size: "max" }),
    includes: fc.array(fc.constantFrom(...WORDS), { maxLength: 3 }),
    skip: fc.oneof(fc.constant(0), fc.nat(9000)),
    options: fc.record({
      ending: fc.constantFrom({}, {}, {}, { crEndsLine: false }, { delimiter: "\0" }, { delimiter: "|" }),
      encoding: fc.constantFrom(undefined, undefined, undefined, "windows-1252"),
      keepEnds: fc.boolean(),
      onInvalid: fc.constantFrom("warn", "warn", "throw", "replace"),
      maxLineBytes: fc.constantFrom(undefined, undefined, 300, 66_000),
      bufferSize: fc.constantFrom(65_536, 65_536, 4097, 700, 1e6),
    }),
  });

  it("gives the lines, places, errors and warnings of a loop that tests each line", () =>
    check(
      { quick: 150, share: 0.005 },
      anyCase,
      async ({ stretches, includes, skip, options: { ending, ...rest } }) => {
        // A stretch is cut to its length wherever that falls, but not inside a character.
        const fill = (text, length) => "".padEnd(length, text);
        const input = bytes("first\n", ...stretches.flatMap(([text, length, piece]) => [fill(text, length), piece]));
        const options = { ...ending, ...rest };
        const outcomeOf = async (iterator, isWanted) => [
          placesOf(iterator, isWanted),
          (await takeWarnings()).map(({ message }) => message),
        ];
        assert.deepEqual(
          await outcomeOf(lines(input, { ...options, skip, includes })),
          await outcomeOf(lines(input, { ...options, skip }), (line) => includes.some((word) => line.includes(word))),
        );
        const lenient = { ...options, maxLineBytes: undefined, onInvalid: "replace" };
        const all = placesOf(lines(input, lenient));
        assert.deepEqual(placesOf(lines(input, { ...lenient, skip })), all.slice(skip));
        assert.equal(countLines(input, lenient), all.length);
        if (input.length < 20_000) assert.equal(all.length, allLines(input, lenient).length);
      },
    ));
});
