// Random next, return, abort, errors, growth and reopening, over each kind of source.
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import fs from "node:fs";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { closeFd, lineBatches, linesAsync } from "get-next-line";
import { fifo, file, openFdCount } from "../support/files.js";
import { check } from "../support/property.js";
import { socketPair } from "../support/sockets.js";

const listenersOf = (stream) => stream.eventNames().map((name) => [name, stream.listenerCount(name)]);

function ofStream(source, writer = source) {
  return { source, write: (data) => writer.write(data), end: () => writer.end() };
}

function ofWeb() {
  let controller;
  const source = new ReadableStream({ start: (given) => (controller = given) });
  return { source, write: (data) => controller.enqueue(data), end: () => controller.close() };
}

let path;
let fifoPath;

/** Each makes a source, and what writes to it. A reader of a file ends at its present end; the others wait. */
const KINDS = {
  "a file's fd"() {
    fs.writeFileSync(path, "");
    const source = fs.openSync(path, "r");
    const reopen = () => {
      fs.closeSync(source);
      assert.equal(fs.openSync(path, "r"), source);
    };
    return { source, write: (data) => fs.appendFileSync(path, data), end() {}, reopen, close: () => closeFd(source) };
  },
  "a pipe's fd"() {
    fifoPath ??= fifo();
    const writer = fs.openSync(fifoPath, "r+");
    const source = fs.openSync(fifoPath, "r");
    return {
      source,
      write: (data) => fs.writeSync(writer, data),
      end: () => fs.closeSync(writer),
      close: () => closeFd(source),
    };
  },
  async "a socket"() {
    const { socket, client } = await socketPair({ allowHalfOpen: true });
    return { ...ofStream(socket, client), close: () => [socket, client].map((each) => each.destroy()) };
  },
  "a Node stream"() {
    const source = new PassThrough({ highWaterMark: 1e6 });
    return { ...ofStream(source), fail: (error) => source.destroy(error) };
  },
  "a web stream": ofWeb,
  "a generator"() {
    const { source, write, end } = ofWeb();
    const generate = async function* () {
      for await (const chunk of source) {
        if (chunk instanceof Error) throw chunk;
        yield chunk;
      }
    };
    return { source: generate(), write, end, fail: write };
  },
};

/** One source, its successive readers, and all that was written to it and came out of it. */
class Life {
  written = "";
  unsent = Buffer.alloc(0);
  got = [];
  calls = [];
  signals = [];

  constructor(kind, { batches, bufferSize }) {
    Object.assign(this, { kind, read: batches ? lineBatches : linesAsync, bufferSize });
  }

  /** Adds a line, and sends all but the last `held` bytes. A file gets whole lines, since its end ends one. */
  grow({ text, end, held }) {
    const line = `${this.written.length}${text}${end}`;
    this.written += line;
    const all = Buffer.concat([this.unsent, Buffer.from(line)]);
    const cut = this.kind.reopen ? all.length : Math.max(0, all.length - held);
    this.kind.write(all.subarray(0, cut));
    this.unsent = all.subarray(cut);
  }

  next() {
    if (this.reader === undefined) {
      this.controller = new AbortController();
      this.signals.push(this.controller.signal);
      this.reader = this.read(this.kind.source, {
        keepOpen: true,
        signal: this.controller.signal,
        bufferSize: this.bufferSize,
      });
    }
    const call = this.reader.next().then(({ done, value }) => {
      if (!done) this.got.push(...[value].flat());
      return done;
    });
    this.calls.push(call.catch((error) => assert.equal(error.name, "AbortError")));
    return call;
  }

  async leave(how) {
    if (how === "abort") this.controller?.abort();
    else await this.reader?.return();
    await Promise.all(this.calls.splice(0));
    // An abort with no call waiting gives nothing else to wait for.
    await this.reader?.return();
    this.reader = undefined;
  }

  get expected() {
    return this.written.split(/\r\n|\r|\n/).slice(0, -1);
  }

  async perform(action) {
    if (action.name === "grow") this.grow(action);
    else if (action.name === "next") this.next().catch(() => {});
    else if (action.name === "wait") await setImmediate();
    else await this.leave(action.name);
    if (action.name !== "reopen" || !this.kind.reopen) return;
    assert.deepEqual(this.got, this.expected.slice(0, this.got.length));
    this.kind.reopen();
    this.got = [];
  }

  /** Ends the source, or makes it fail, and reads the rest. */
  async finish(fails) {
    await this.leave("return");
    if (fails && this.kind.fail) {
      const error = new Error("broken");
      const pending = this.next();
      this.kind.fail(error);
      await assert.rejects(
        async () => {
          for (await pending; ; ) assert.equal(await this.next(), false);
        },
        (thrown) => thrown === error,
      );
      await Promise.allSettled(this.calls.splice(0));
      const sent = Buffer.from(this.written).subarray(0, Buffer.byteLength(this.written) - this.unsent.length);
      const parts = sent.toString("latin1").split(/\r\n|\r|\n/);
      assert.deepEqual(
        [...this.got, error.partial].map((part) => Buffer.from(part).toString("latin1")),
        parts,
      );
    } else {
      if (this.unsent.length > 0) this.kind.write(this.unsent);
      this.kind.end();
      while (!(await this.next()));
      assert.deepEqual(this.got, this.expected);
    }
  }
}

const action = fc.record({
  name: fc.constantFrom("grow", "grow", "next", "next", "next", "wait", "wait", "return", "abort", "reopen"),
  text: fc.constantFrom("", "é😀", "x".repeat(150)),
  end: fc.constantFrom("\n", "\r\n", "\r"),
  held: fc.nat(4),
});
const lives = fc.record({
  actions: fc.array(action, { maxLength: 25, size: "max" }),
  batches: fc.boolean(),
  bufferSize: fc.constantFrom(65_536, 3, 64),
  fails: fc.boolean(),
});

describe("[fuzz] any lifetime", () => {
  before(() => {
    path = file("");
  });

  for (const [title, make] of Object.entries(KINDS)) {
    it(`of ${title} settles every promise, leaves no fd or listener, and loses or repeats no byte`, async () => {
      let most;
      await check({ quick: 120, share: 0.001 }, lives, async (drawn) => {
        const kind = await make();
        const listeners = kind.source.eventNames && listenersOf(kind.source);
        const life = new Life(kind, drawn);
        try {
          for (const each of drawn.actions) await life.perform(each);
          await life.finish(drawn.fails);
          for (const [name, count] of listeners ? listenersOf(kind.source) : []) {
            assert.ok(count <= (new Map(listeners).get(name) ?? 0), `a listener of ${String(name)} is left`);
          }
          for (const signal of life.signals) assert.deepEqual(getEventListeners(signal, "abort"), []);
          assert.ok(!kind.source.locked);
        } finally {
          kind.close?.();
        }
        // The event loop may open one fd of its own, when it first watches a pipe.
        most ??= openFdCount() + 1;
        assert.ok(openFdCount() <= most, "an fd is left");
      });
    });
  }
});
