// Random next, return, abort, errors, growth and reopening, over each kind of source.
import assert from "node:assert/strict";
import { getEventListeners } from "node:events";
import fs from "node:fs";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { closeFd, lineBatches, linesAsync } from "get-next-line";
import { fifo, file, openFdCount } from "./files.js";
import { check } from "./property.js";
import { socketPair } from "./sockets.js";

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
export const KINDS = {
  "a file's fd"({ header }) {
    path ??= file("");
    fs.writeFileSync(path, "#".repeat(header));
    const open = () => {
      const fd = fs.openSync(path, "r");
      fs.readSync(fd, Buffer.alloc(header));
      return fd;
    };
    const source = open();
    const reopen = () => {
      fs.closeSync(source);
      assert.equal(open(), source);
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

  constructor(kind, { batches, bufferSize, encoding }) {
    Object.assign(this, { kind, read: batches ? lineBatches : linesAsync, bufferSize, encoding });
  }

  /** Adds a line, and sends all but the last `held` bytes. A file gets whole lines, since its end ends one. */
  grow({ text, end, held }) {
    const line = `${this.written.length}${text}${end}`;
    this.written += line;
    const all = Buffer.concat([this.unsent, Buffer.from(line, this.encoding)]);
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
        encoding: this.encoding,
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
      // The lines and the partial bytes are all that was sent, but for the terminators.
      const sent = Buffer.from(this.written, this.encoding).subarray(0, -this.unsent.length || undefined);
      const whole = this.written.match(/.*(\r\n|\r|\n)/g)?.slice(0, this.got.length) ?? [];
      assert.deepEqual(this.got, this.expected.slice(0, this.got.length));
      const rest = sent.subarray(Buffer.byteLength(whole.join(""), this.encoding));
      assert.doesNotMatch(rest.toString(this.encoding), /[\r\n]/);
      // Half of the LF after a CR cannot be told from the start of a line.
      const mayBeHalfLf = this.encoding === "utf16le" && this.unsent.length === 1 && rest.length === 0;
      if (!(mayBeHalfLf && error.partial.length === 1)) assert.deepEqual(error.partial, rest);
    } else {
      this.end();
      while (!(await this.next()));
      assert.deepEqual(this.got, this.expected);
    }
  }

  end() {
    if (this.hasEnded) return;
    this.hasEnded = true;
    if (this.unsent.length > 0) this.kind.write(this.unsent);
    this.kind.end();
  }

  /** With `endsFirst`, all is written and the source has ended before the first read. */
  async live({ actions, endsFirst, fails }) {
    const isEarly = ({ name }) => endsFirst && name === "grow";
    for (const each of actions.filter(isEarly)) this.grow(each);
    if (endsFirst) await setImmediate(this.end()).then(setImmediate);
    for (const each of actions) if (!isEarly(each)) await this.perform(each);
    await this.finish(fails && !endsFirst);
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
  endsFirst: fc.constantFrom(false, false, true),
  encoding: fc.constantFrom("utf8", "utf16le"),
  header: fc.constantFrom(0, 512),
});

/** Runs the property on one of `KINDS`. */
export function checkLifetimes(title, budget) {
  let most;
  return check(budget, lives, async (drawn) => {
    const kind = await KINDS[title](drawn);
    const listeners = kind.source.eventNames && listenersOf(kind.source);
    const life = new Life(kind, drawn);
    try {
      await life.live(drawn);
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
}
