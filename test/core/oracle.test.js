// Random mixes of calls on several fds, with short reads and injected errors, against the model.
import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import * as gnl from "get-next-line";
import { Vector } from "get-next-line/libft";
import { inputs, options } from "../support/arbitraries.js";
import { fdOf } from "../support/files.js";
import { lineAt, resolve } from "../support/model.js";
import { check } from "../support/property.js";
import { systemError } from "../support/reading.js";

const CLASSIC = { delimiter: "\n", keepEnds: true };
const NO_MARK = { encoding: "utf-8", length: 0 };

function classic(result) {
  if (result === null && gnl.getLastError() !== null) throw gnl.getLastError();
  return result;
}

function into(fd, out, content) {
  const status = gnl.getNextLineInto(fd, out);
  if (status !== 1) assert.equal(content(out).length, 0);
  assert.equal(status === -1, status !== 1 && gnl.getLastError() !== null);
  return classic(status === 1 ? content(out) : null);
}

/** Each call, the options that the model is to use if not the reader's, and which form of the line it gives. */
const LINE_CALLS = {
  getNextLine: { run: ({ fd }) => classic(gnl.getNextLine(fd)), format: CLASSIC, form: "text" },
  getNextLineBytes: { run: ({ fd }) => classic(gnl.getNextLineBytes(fd)), format: CLASSIC, form: "stored" },
  intoObject: {
    run: ({ fd }) => into(fd, { line: "old" }, (out) => out.line),
    format: { delimiter: "\n" },
    form: "text",
  },
  intoVector: {
    run: ({ fd }) => into(fd, new Vector("old"), (out) => out.view()),
    format: { delimiter: "\n" },
    form: "stored",
  },
  readLine: { run: (feed) => feed.reader().readLine(), form: "text" },
  readLineBytes: { run: (feed) => feed.reader().readLineBytes(), form: "stored" },
  peekLine: { run: (feed) => feed.reader().peekLine(), form: "text", peeks: true },
  loopOnce: {
    run({ fd, options }) {
      for (const line of gnl.lines(fd, options)) return line;
      return null;
    },
    form: "text",
  },
};

/** One fd: what the fake `readSync` gives it, and the model's view of it. */
class Feed {
  delivered = 0;
  reads = 0;
  /** Buffers handed out, each with a copy, to show that no later call overwrites them. */
  kept = [];

  constructor(fd, { input, options, arrivals }) {
    Object.assign(this, { fd, input, options, arrivals });
    this.forget();
  }

  /** The fd's state is gone: what is left counts as a new input. */
  forget() {
    this.input = this.input.subarray(this.delivered);
    Object.assign(this, { delivered: 0, position: 0, lineNumber: 0, hasMark: undefined, isSkipping: false });
    this.current = undefined;
  }

  reader() {
    this.current ??= new gnl.LineReader(this.fd, this.options);
    return this.current;
  }

  read(buffer, offset, length) {
    const arrival = this.arrivals[this.reads++] ?? Infinity;
    if (typeof arrival === "string") throw systemError(arrival);
    assert.ok(this.delivered < this.mayReadBelow, "read although the answer was buffered");
    const count = this.input.copy(buffer, offset, this.delivered, this.delivered + Math.min(length, arrival));
    this.delivered += count;
    return count;
  }

  /** The bytes given back must be just those read and not consumed; in mid-skip, a part of the dropped line. */
  expectRest(rest) {
    const isSkipping = this.isSkipping || this.skippedFrom !== undefined;
    const from = isSkipping ? Math.min(this.position, this.delivered - rest.length) : this.position;
    assert.deepEqual(rest, this.input.subarray(from, this.delivered));
    this.forget();
  }

  /** Runs a call that may read up to `sure`. Gives `undefined` if an injected EIO stopped it. */
  attempt(sure, run) {
    this.mayReadBelow = Math.max(sure, this.isSkipping ? this.skipSure : 0);
    try {
      const result = run();
      if (Buffer.isBuffer(result)) this.kept.push([result, Buffer.from(result)]);
      return result;
    } catch (error) {
      if (error.code === "EIO") return void this.expectRest(error.partial);
      if (!/^ERR_(LINE_TOO_LONG|INVALID_TEXT|UNSUPPORTED_ENCODING)$/.test(error.code)) throw error;
      if (error.code !== "ERR_UNSUPPORTED_ENCODING") assert.equal(error.lineNumber, this.lineNumber + 1);
      return { error: error.code };
    }
  }

  encodingFor(format, findsMark) {
    if (findsMark) this.hasMark ??= this.position === 0;
    const encoding = resolve(this.hasMark ? this.input : Buffer.alloc(0), format);
    return encoding.encoding === "utf-32" && !findsMark ? NO_MARK : encoding;
  }

  line({ run, format = this.options, form, peeks }) {
    const encoding = this.encodingFor(format, format === this.options || form === "text");
    let line = lineAt(this.input, this.position, encoding, format);
    // Even a peek gets past the lines that are skipped, and an error may come anywhere among them.
    for (
      ;
      line?.isSkipped && encoding.encoding !== "utf-32";
      line = lineAt(this.input, this.position, encoding, format)
    ) {
      this.skippedFrom ??= this.position;
      this.position = line.next;
      this.lineNumber++;
    }
    // Up to four bytes may be read to tell a BOM.
    const got = this.attempt(Math.max(line?.sure ?? Infinity, 4), () => run(this));
    this.skippedFrom = undefined;
    if (got === undefined) return;
    if (encoding.encoding === "utf-32") return assert.deepEqual(got, { error: "ERR_UNSUPPORTED_ENCODING" });
    const isEnd = line === null || (line.isOnlyBom && form === "text");
    assert.deepEqual(got, isEnd ? null : line[form]);
    if (isEnd) return this.forget();
    this.isSkipping = !peeks && got.error === "ERR_LINE_TOO_LONG";
    this.skipSure = line.sure;
    if (peeks) return;
    this.position = line.next;
    this.lineNumber++;
  }

  readBytes(count) {
    const got = this.attempt(this.position + count, () => this.reader().readBytes(count));
    if (got === undefined) return;
    assert.deepEqual(got, this.input.subarray(this.position, this.position + count));
    this.position += got.length;
    this.isSkipping = false;
    if (got.length === 0) this.forget();
  }

  perform({ name, count, options }) {
    if (name in LINE_CALLS) return this.line(LINE_CALLS[name]);
    if (name === "readBytes") return this.readBytes(count);
    if (name === "releaseFd") return this.expectRest(gnl.releaseFd(this.fd));
    if (name === "newReader") return Object.assign(this, { options, current: undefined });
    assert.equal(this.reader().lineNumber, this.lineNumber);
    if (!this.isSkipping) assert.equal(this.reader().offset, this.position);
  }
}

const arrival = fc.oneof(
  { arbitrary: fc.integer({ min: 1, max: 20 }), weight: 5 },
  fc.constantFrom("EINTR", "EAGAIN", "EIO"),
);
const scenarios = fc.record({
  feeds: fc.array(fc.record({ input: inputs, options, arrivals: fc.array(arrival) }), { minLength: 1, maxLength: 3 }),
  bufferSize: fc.constantFrom(65536, 1, 2, 3, 42),
  calls: fc.array(
    fc.record({
      feed: fc.nat(2),
      name: fc.constantFrom(
        ...Object.keys(LINE_CALLS),
        "readLine",
        "readBytes",
        "releaseFd",
        "newReader",
        "where",
        "where",
      ),
      times: fc.constantFrom(1, 1, 1, 2, 5, 40),
      count: fc.integer({ min: 1, max: 6 }),
      options,
    }),
    { maxLength: 16, size: "max" },
  ),
});

describe("[fuzz] any mix of calls", () => {
  it("loses, repeats and reorders no byte, and raises only the documented errors", async () => {
    const fds = [fdOf(""), fdOf(""), fdOf("")];
    const { readSync } = fs;
    let feeds = [];
    fs.readSync = (fd, ...rest) => feeds.find((feed) => feed.fd === fd)?.read(...rest) ?? readSync(fd, ...rest);
    await check({ quick: 1000, share: 0.5 }, scenarios, (scenario) => {
      gnl.setBufferSize(scenario.bufferSize);
      fds.forEach(gnl.releaseFd);
      feeds = scenario.feeds.map((drawn, index) => new Feed(fds[index], drawn));
      for (const call of scenario.calls) {
        for (let time = 0; time < call.times; time++) feeds[call.feed % feeds.length].perform(call);
      }
      for (const feed of feeds) {
        feed.expectRest(gnl.releaseFd(feed.fd));
        for (const [given, copy] of feed.kept) assert.deepEqual(given, copy);
      }
    });
  });
});
