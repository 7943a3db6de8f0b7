// The index at its own edges, which small inputs never reach: the kernel's steps, a scan's window, its most rows.
import assert from "node:assert/strict";
import fc from "fast-check";
import { countLines, LineReader, lines } from "get-next-line";
import { bytes, file, utf16be } from "../support/files.js";
import { allLines } from "../support/model.js";
import { script, sh } from "../support/processes.js";
import { check } from "../support/property.js";
import { until } from "../support/reading.js";

/** Enough for the kernel to be compiled, and for the window to be at its widest. */
const WARM_UP = `${"w".repeat(9999)}\n`.repeat(27);

function expectModel(input, options) {
  const model = allLines(input, options);
  const reader = new LineReader(input, options);
  assert.deepEqual(
    model.map(() => [reader.readLine(), reader.offset, reader.lineNumber]),
    model.map(({ text, next, number }) => [text, next, number]),
  );
  assert.equal(reader.readLine(), null);
  const stored = new LineReader(input, options);
  assert.ok(Buffer.concat(until(() => stored.readLineBytes())).equals(Buffer.concat(model.map((line) => line.stored))));
  assert.equal(countLines(input, options), model.length);
}

describe("the line index", () => {
  it("finds each terminator and character at each place in a step", () => {
    for (const piece of ["\r\n", "\r", "\r\r\n", "\n\r", "é\n", "日\r\n", "😀\r", "\0\n"]) {
      const rows = Array.from({ length: 130 }, (_, length) => "x".repeat(length) + piece).join("");
      for (let shift = 0; shift < 64; shift += 9) {
        for (const crEndsLine of [true, false]) expectModel(bytes("y".repeat(shift), rows, rows), { crEndsLine });
      }
    }
  });

  it("continues after the most rows that one scan takes", () => {
    for (const [piece, expected] of [
      ["\n", ""],
      ["\r\n", ""],
      ["a\r\n", "a"],
      ["\r", ""],
      ["é\n", "é"],
    ]) {
      const got = [...lines(bytes(WARM_UP, piece.repeat(40_000)), { bufferSize: 1e7 })].slice(27);
      assert.deepEqual(got, Array(40_000).fill(expected));
    }
    assert.equal(countLines(bytes(WARM_UP, "<>".repeat(90_000)), { delimiter: "<>", bufferSize: 1e7 }), 90_000);
    assert.equal(countLines(utf16be(`\ufeff${"\r\n".repeat(90_000)}`), { bufferSize: 1e7 }), 90_000);
  });

  it("keeps two large files apart that are read in turn", () => {
    const readers = ["a\n", "b\n"].map((line) => new LineReader(file(line.repeat(50_000))));
    const rounds = new Set(Array.from({ length: 50_000 }, () => readers.map((reader) => reader.readLine()).join()));
    for (const reader of readers) reader.close();
    assert.deepEqual([...rounds], ["a,b"]);
  });

  it("does not take a lead byte with nothing after it for ASCII", () => {
    const input = bytes(WARM_UP, ...Array(300).fill(bytes("plain line\ncaf", [0xe9], "\n", [0xf0, 0x80], "\n")));
    expectModel(input, { onInvalid: "replace" });
    expectModel(input, { encoding: "windows-1252" });
  });

  it("scans nearly all of a file by the kernel, which a script that reads three short lines never compiles", () => {
    const shareOf = (calls) => {
      const code = `let scanned = null;
        const { Instance } = WebAssembly;
        WebAssembly.Instance = function (module) {
          const { exports } = new Instance(module);
          scanned = 0;
          return { exports: { ...exports, scan: (length, ...rest) => ((scanned += length), exports.scan(length, ...rest)) } };
        };
        const fd = fs.openSync(${JSON.stringify(file("a short line\n".repeat(50_000)))}, "r");
        for (let call = 0; call < ${calls}; call++) gnl.getNextLine(fd);
        say(scanned && Math.round(scanned / 6500));`;
      return JSON.parse(sh(script(code)).stdout);
    };
    assert.deepEqual([3, 50_000].map(shareOf), [null, 100]);
  });

  const reading = () =>
    script(`say([...gnl.lines(${JSON.stringify(file("é\r\nb\n".repeat(9000)))})].join("") === "éb".repeat(9000));`);

  it("works under --jitless", () => {
    assert.equal(sh(reading(), { env: { NODE_OPTIONS: "--jitless" } }).stdout, "true\n");
  });

  it("works under a limit on address space", () => {
    assert.equal(sh(`ulimit -v 4000000; ${reading()}`).stdout, "true\n");
  });
});

describe("[fuzz] the line index", () => {
  const run = fc.tuple(
    fc.constantFrom("\n", "\r\n", "\r", "|", "x", "x", "word and word\n", "é", "日本\n", "😀", "\0", [0xe9], [0xf0]),
    fc.oneof(fc.constant(1), fc.nat(70), fc.nat(700)),
  );
  const large = fc.record({
    runs: fc.array(run, { maxLength: 60, size: "max" }),
    options: fc.record({
      delimiter: fc.constantFrom(undefined, undefined, "\n", "|", "\0", "\r\n"),
      encoding: fc.constantFrom(undefined, undefined, "windows-1252"),
      keepEnds: fc.boolean(),
      bufferSize: fc.constantFrom(65_536, 1000, 63, 1e7),
    }),
  });

  it("gives the model's lines, offsets and bytes for long runs of anything", () =>
    check({ quick: 40, share: 0.001 }, large, ({ runs, options }) => {
      expectModel(bytes("start", ...runs.map(([piece, times]) => bytes(...Array(times).fill(piece)))), options);
    }));
});
