// A read that waits for input, and is given up.
import { spawn } from "node:child_process";
import { getEventListeners, once } from "node:events";
import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { followLines, getNextLine, lineBatches, lines, linesAsync } from "get-next-line";
import { Minipass } from "minipass";
import { fdOf, fifo, file, IS_WINDOWS, open, openFdCount, pipe } from "../support/files.js";
import { handshake, needing, script, sh, start, startOnTerminal } from "../support/processes.js";
import { collect, failure, systemError } from "../support/reading.js";

const DONE = { value: undefined, done: true };
const never = new Promise(() => {});

/** Resolves once no file call and no callback is under way, so that every reader has begun to wait for input. */
async function readersWait() {
  const isBusy = () => process.getActiveResourcesInfo().some((name) => /^FSReq|^Immediate/.test(name));
  // A timer of no length only lets the event loop turn, without counting as a callback itself.
  do await new Promise((resolve) => setTimeout(resolve));
  while (isBusy());
}

describe("a pending next()", () => {
  const IDLE = {
    "a FIFO with no writer": () => [linesAsync, fifo()],
    "a blocking pipe": () => [lineBatches, open(fifo(), "r+")],
    "a non-blocking pipe": () => [linesAsync, pipe().reader],
    "a terminal's master side": () => [linesAsync, "/dev/ptmx"],
    "a Node stream": () => [linesAsync, new PassThrough()],
    "a web stream that is slow to cancel": () => [linesAsync, new ReadableStream({ cancel: () => never })],
    "a generator": () => [
      linesAsync,
      (async function* () {
        yield await never;
      })(),
    ],
    "a Minipass": () => [linesAsync, new Minipass()],
    "a log": () => [followLines, file("")],
  };
  const ENDINGS = {
    "return()": (iterator) => iterator.return(),
    "await using": (iterator) => iterator[Symbol.asyncDispose](),
    "Readable.from().destroy()": (iterator) => once(Readable.from(iterator).destroy(), "close"),
  };

  // The event loop keeps a few fds of its own once it has watched a pipe or a directory.
  before(async () => {
    for (const iterator of [...(IS_WINDOWS ? [] : [linesAsync(fifo())]), followLines(file(""))])
      await Promise.all([iterator.next(), readersWait().then(() => iterator.return())]);
  });

  for (const [title, make] of Object.entries(IDLE)) {
    it(`on ${title} is ended by ${Object.keys(ENDINGS).join(", ")} and signal, with no fd left`, async () => {
      for (const end of [...Object.values(ENDINGS), undefined]) {
        const [read, source] = make();
        const [before, controller] = [openFdCount(), new AbortController()];
        const iterator = read(source, { signal: controller.signal });
        const pending = Promise.allSettled([iterator.next(), iterator.next()]);
        await readersWait();
        await (end ? end(iterator) : controller.abort("enough"));
        const results = [...(await pending), ...(await Promise.allSettled([iterator.next()]))];
        for (const { value, reason } of results) {
          if (end) expect(value).to.eql(DONE);
          else expect(reason).to.include({ name: "AbortError", code: "ABORT_ERR", cause: "enough" });
        }
        expect([openFdCount(), getEventListeners(controller.signal, "abort")]).to.eql([before, []]);
      }
    });
  }

  it("takes nothing from a pipe once it is given up", async () => {
    const fd = open(fifo(), "r+");
    fs.writeSync(fd, "ha");
    const iterator = linesAsync(fd);
    await Promise.all([iterator.next(), readersWait().then(() => iterator.return())]);
    fs.writeSync(fd, "lf\n");
    await readersWait();
    expect(getNextLine(fd)).to.equal("half\n");
  });

  it("leaves a file's lines for the next reader", async () => {
    const fd = fdOf("a\nb\n");
    const iterator = linesAsync(fd);
    expect(await Promise.all([iterator.next(), iterator.return()])).to.eql([DONE, DONE]);
    expect([...lines(fd)]).to.eql(["a", "b"]);
  });
});

describe("signal", () => {
  it("stops lines that are buffered, and a reader that has not begun", async () => {
    const controller = new AbortController();
    const stream = new PassThrough();
    const begun = [file("a\n".repeat(99)), Buffer.from("a\n".repeat(99))].map((source) =>
      linesAsync(source, { signal: controller.signal }),
    );
    for (const iterator of [...begun, ...begun]) await iterator.next();
    controller.abort();
    for (const iterator of [...begun, linesAsync(stream, { signal: controller.signal })]) {
      expect((await failure(() => iterator.next())).name).to.equal("AbortError");
    }
    expect(stream.destroyed).to.equal(true);
  });

  it("is heard although an earlier listener stops the event", async () => {
    const controller = new AbortController();
    controller.signal.addEventListener("abort", (event) => event.stopImmediatePropagation());
    const next = linesAsync(new PassThrough(), { signal: controller.signal }).next();
    controller.abort();
    expect((await failure(() => next)).name).to.equal("AbortError");
  });

  it("ends the read of a regular file that keeps answering EAGAIN", async () => {
    for (const read of [() => [linesAsync, file("a")], () => [linesAsync, fdOf("a")], () => [followLines, file("a")]]) {
      const [call, source] = read();
      const controller = new AbortController();
      let tries = 0;
      fs.read = (...args) => {
        if (++tries === 3) controller.abort();
        setImmediate(args.at(-1), systemError("EAGAIN"));
      };
      expect((await failure(() => call(source, { signal: controller.signal }).next())).name).to.equal("AbortError");
    }
  });

  it("keeps no listener for a loop that a bad line has ended, unless its stream is still to be destroyed", async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, maxLineBytes: 1 };
    const [content, stream] = ["long\nb\n", new PassThrough().end("long\nb\n")];
    const iterators = [file(content), fdOf(content), Buffer.from(content)].map((source) => linesAsync(source, options));
    iterators.push(followLines(file(content), options), linesAsync(stream, options));
    for (const iterator of iterators) expect((await failure(() => iterator.next())).code).to.equal("ERR_LINE_TOO_LONG");
    expect(getEventListeners(controller.signal, "abort")).to.have.length(1);
    controller.abort();
    expect(stream.destroyed).to.equal(true);
    for (const iterator of iterators) expect((await failure(() => iterator.next())).name).to.equal("AbortError");
  });

  it("must be one, and is for the async readers", () => {
    expect(() => linesAsync(0, { signal: {} })).to.throw(TypeError, /^signal/);
    expect(() => linesAsync(0, { keepOpen: 1 })).to.throw(TypeError, /^keepOpen/);
    expect(() => lines(0, { signal: AbortSignal.abort() })).to.throw(TypeError, /got 'signal'/);
  });
});

describe("idle standard input", () => {
  const ENDINGS = ["await it.return()", "controller.abort()", "process.exit()"];
  const program = (source, ending) =>
    script(`const controller = new AbortController();
    const it = gnl.linesAsync(${source}, { signal: controller.signal, keepOpen: ${source.endsWith(" ")} });
    say((await it.next()).value);
    it.next().catch(() => {});
    await (${readersWait})();
    ${ending};`);
  const everyWay = (test) => () =>
    Promise.all(
      ["0", "process.stdin", "process.stdin "].flatMap((source) =>
        ENDINGS.map((ending) => test(program(source, ending))),
      ),
    );

  async function expectExit(session) {
    session.type("one\n");
    await session.until('"one"\n');
    expect(await session.exit()).to.equal(0);
  }

  it(
    "lets the process exit, as a socket",
    everyWay((command) => expectExit(start(command))),
  );

  it(
    "lets the process exit, as a pipe",
    everyWay(async (command) => {
      const path = fifo();
      fs.writeSync(open(path, "r+"), "one\n");
      await expectExit(start(`${command} < '${path}'`));
    }),
  );

  needing("script", it)(
    "lets the process exit, as a terminal",
    everyWay(async (command) => expectExit(await startOnTerminal(command))),
  );

  it("is as blocking afterwards as it was", async () => {
    const code = `(${readersWait})().then(() => say("waiting"));
      for await (const line of gnl.linesAsync(0)) { say(line); break; }
      const flags = /flags:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/fdinfo/0", "utf8"))[1];
      say(parseInt(flags, 8) & fs.constants.O_NONBLOCK);
      say(fs.readFileSync(0, "utf8"));`;
    for (const prefix of ["", "cat | "]) {
      const session = start(prefix + script(code));
      await session.until('"waiting"\n');
      session.type("one\n");
      await session.until('"one"\n');
      expect(await session.until("\n")).to.equal("0\n");
      session.type("rest");
      session.endInput();
      expect(await session.until("\n")).to.equal('"rest"\n');
    }
  });

  it("gives every line to two loops over process.stdin, with keepOpen or without", () => {
    for (const options of ["{ keepOpen: true }", "{}"]) {
      const { signal, wait } = handshake();
      const code = `for await (const line of gnl.linesAsync(process.stdin, ${options})) { say(line); break; }
        for await (const line of gnl.linesAsync(process.stdin)) { say(line); ${signal} }`;
      expect(sh(`(seq 2; ${wait}; echo 3) | ${script(code)}`).stdout).to.equal('"1"\n"2"\n"3"\n');
    }
  });
});

describe("the thread pool", () => {
  it("stays free under idle FIFOs, by path or by fd", async () => {
    const paths = Array.from({ length: 10 }, fifo);
    const fds = paths.slice(5).map((path) => open(path, "r+"));
    const iterators = [...paths.slice(0, 5), ...fds].map((source) => linesAsync(source));
    const pending = iterators.map((iterator) => iterator.next());
    await readersWait();
    for (const path of paths) await fs.promises.writeFile(path, "late\n");
    expect((await Promise.all(pending)).map(({ value }) => value)).to.eql(Array(10).fill("late"));
    await Promise.all(iterators.map((iterator) => iterator.return()));
  });

  it("is not where a blocking socket beyond the standard three waits", async () => {
    const code = `const it = gnl.linesAsync(3); say((await it.next()).value); it.next(); (${readersWait})().then(() => it.return());`;
    const child = spawn("bash", ["-c", script(code)], { stdio: ["ignore", "pipe", "inherit", "pipe"] });
    child.stdio[3].write("one\n");
    expect(await Promise.all([text(child.stdout), once(child, "exit")])).to.eql(['"one"\n', [0, null]]);
  });
});

describe("a FIFO", () => {
  it("ends when its writer has gone, before the reader began or without a word", async () => {
    const { reader, writer } = pipe();
    fs.writeSync(writer, "a\nb");
    fs.closeSync(writer);
    expect(await collect(linesAsync(reader))).to.eql(["a", "b"]);
    const path = fifo();
    const waiting = collect(linesAsync(path));
    await fs.promises.writeFile(path, "");
    expect(await waiting).to.eql([]);
  });

  it("is closed for good after a bad line, and a write-only one cannot be read", async () => {
    const { path, writer } = pipe();
    fs.writeSync(writer, "long\nb\n");
    const iterator = linesAsync(path, { maxLineBytes: 1 });
    const codes = [];
    for (const each of [iterator, iterator, linesAsync(writer)]) codes.push((await failure(() => each.next())).code);
    expect(codes).to.eql(["ERR_LINE_TOO_LONG", "ERR_READER_CLOSED", "EBADF"]);
  });
});

describe("lineBatches", () => {
  it("consumes nothing that it has not handed out", async () => {
    const fd = fdOf("a\ntoolong\nb");
    for await (const batch of lineBatches(fd, { maxLineBytes: 3 })) {
      expect(batch).to.eql(["a"]);
      break;
    }
    expect([...lines(fd)]).to.eql(["toolong", "b"]);
  });
});
