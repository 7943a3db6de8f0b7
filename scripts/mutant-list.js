/** For each set of test files: what goes wrong, in which file of src/, and the text before and after. */
const BY_TESTS = {
  "core/line-index core/whole-file core/oracle core/text": [
    ["the kernel never runs", "core/scan", 'Buffer.from(KERNEL, "base64")', 'Buffer.from(KERNEL, "base64").fill(0)'],
    ["the kernel forgets a CR at the end of a step", "core/kernel.as", "afterCr = crs >> 63", "afterCr = 0"],
    ["the kernel does not look past a step for an LF", "core/kernel.as", "=== delimiter) << 63", "=== 256) << 63"],
    ["the kernel counts an emoji as one unit", "core/kernel.as", " + count(longLeads & upTo)", ""],
    ["the kernel scans stale bytes past the end", "core/kernel.as", "0x20, STEP + 1)", "0x20, 0)"],
    ["a full scan loses its place", "core/kernel.as", "full + ROW_BYTES, full, ROW_BYTES", "full + ROW_BYTES, full, 0"],
    ["the plain scan counts an emoji as one unit", "core/scan", "code < 0xf0 ? 1 : 2", "1"],
    ["a CRLF cut by a read counts twice", "core/scan", "if (!isEnd && end", "if (isEnd === undefined && end"],
    ["two stashes share a buffer", "core/stash", "      dropSpare();\n", ""],
    ["a UTF-16 delimiter matches inside a character", "core/scan-word", "at % unit === 0", "at >= 0"],
    ["a delimiter cut by a read is missed", "core/scan-word", "word.length + 1) / unit", "word.length + 2) / unit"],
    ["a line across two scans has the wrong length", "core/line-index", "rows[UNITS] - rows[ROW + UNITS]", "found[0]"],
    ["a line across two scans passes for ASCII", "core/line-index", "rows[SPECIAL] - rows[ROW + SPECIAL]", "0"],
    ["the limit is one byte too tight", "core/measure", "to - from > maxLineBytes", "to - from >= maxLineBytes"],
    ["invalid lines are cut as if they were valid", "core/block", "at = 0; row < last", "at = 0; row < 0"],
    ["a block ignores the limit", "core/measure", "index.span(first, last) <= maxLineBytes", "last > 0"],
    ["a line at a range's end is given twice", "core/splitter", "#cursor() >= this.#end", "#cursor() > this.#end"],
  ],
  "reused-fd second-loop last-error sync/line-reader": [
    ["a reopened file goes on where it stood", "reused-fd", "actual < this.#position", "actual < 0"],
    ["a header's bytes are not counted", "reused-fd", "this.#position = actual ?? ", "this.#position = "],
    [
      "a probe takes any file for reopened",
      "reused-fd",
      "if (!bytes.equals(atStart",
      "if (!size && !bytes.equals(atStart",
    ],
    ["a file's encoding is forgotten at its end", "get-next-line", "opening.hasPosition)", "opening.isTerminal)"],
    ["an error that nobody asks for is silent", "last-error", "untold.add(", "untold.has("],
    ["truncation looks like the end", "sync/own-file", "< then.size", "< 0"],
    ["a rewritten file is read on", "sync/own-file", "position).equals(bytes)", "position)"],
    [
      "a second loop is empty",
      "sync/lines",
      '"returned") this.#state = "reading"',
      '"returned") this.#state = "ended"',
    ],
    ["a closed reader seems to have ended", "sync/reader", "throw this.#failure();", "return null;"],
    ["a second async loop is empty", "async/async-reader", "this.#hasReturned = false;", ""],
  ],
  "output/print stdin": [
    ["output is held while a read waits", "get-next-line", "mayWait(opening.file)", "mayWait(opening.file) && !size"],
    ["two writers of one fd lose their order", "output/output-buffer", "other?.flushUnasked(true)", "void other"],
    ["a closed pipe ends with status 0", "output/print", "SIGPIPE = 141", "SIGPIPE = 0"],
    ["what the stdin stream holds is skipped", "stdin", "stream.readableLength === 0", "stream.readableLength >= 0"],
  ],
  "sync/decompress": [
    ["a cut gzip file looks whole", "sync/unpackers", "engine.write(Z_FINISH", "engine.write(Z_FINISH - 2"],
    ["lines before a bad checksum are lost", "sync/unpackers", "Z_BLOCK = 5", "Z_BLOCK = 2"],
    ["a restart repeats lines", "sync/decompressor", "this.#repeated = stash.position;", ""],
  ],
  "async/streams async/cancelling async/lifetimes async/line-stream": [
    ["the end of input destroys a socket", "async/stream-source", ' && why !== "end"', ""],
    [
      "a stream may end with lines in hand",
      "async/node-streams",
      "if (this.#keepOpen)",
      "if (this.#keepOpen === null)",
    ],
    [
      "a socket stops writing too soon",
      "async/node-stream-workarounds",
      "allowHalfOpen = true",
      "allowHalfOpen = false",
    ],
    ["an LF that comes late is left in the body", "async/node-stream-workarounds", "skipping.has(stream)", "stream"],
    ["a cancelled read stays on the pipe", "async/async-fd", "this.#method?.close();", ""],
    [
      "a batch repeats a line",
      "async/async-lines",
      "if (ready === null) splitter",
      "if (ready === undefined) splitter",
    ],
    ["lineStream ignores a slow consumer", "async/line-stream", "!this.push(value)", "this.push(value) === null"],
  ],
  "cli/cli": [
    ["--head gives a whole run", "cli/select", "nextRun(format, most - given)", "nextRun(format, Infinity)"],
    ["--tail of a pipe is out of order", "cli/select", "seen > count ? seen % count : 0", "0"],
    ["-n does not carry a digit", "cli/print", "=== ZERO + 9", "=== ZERO + 99"],
    ["a failed input ends with status 0", "cli/report", "process.exitCode = 1;", ""],
  ],
};

export const MUTANTS = Object.entries(BY_TESTS).flatMap(([tests, rows]) =>
  rows.map(([fault, name, before, after]) => ({ fault, name, before, after, tests: tests.split(" ") })),
);
