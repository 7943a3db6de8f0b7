// The lifetimes of streams: their end, their errors, and leaving them early.
import { exec, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer, request } from "node:http";
import { PassThrough, Readable, Writable } from "node:stream";
import { buffer, text } from "node:stream/consumers";
import { pipeline } from "node:stream/promises";
import { setImmediate, setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { lineBatches, linesAsync } from "get-next-line";
import { Minipass } from "minipass";
import { bytes, file, IS_WINDOWS, utf16be, utf16le } from "../support/files.js";
import { chunksOf, collect, failure } from "../support/reading.js";
import { socketPair } from "../support/sockets.js";
import { takeWarnings } from "../support/warnings.js";

const KEEP = { keepOpen: true };
const node = (code) => spawn(process.execPath, ["-e", code], { stdio: ["pipe", "pipe", "inherit"] });

async function upToBlank(source, options = KEEP) {
  const headers = [];
  for await (const line of linesAsync(source, options)) if (line === "" || !headers.push(line)) break;
  return headers;
}

describe("the end of a socket's input", () => {
  const REPLY = `${"x".repeat(19_999)}\n`;

  it("leaves the writing side alone", async () => {
    for (const allowHalfOpen of [true, false]) {
      const { socket, client } = await socketPair({ allowHalfOpen });
      // Wine cannot send more than 1,024 queued writes at once.
      client.end("ask\n".repeat(1000));
      for await (const _ of linesAsync(socket)) socket.write(REPLY);
      socket.end();
      expect(await buffer(client)).to.have.length(20_000_000);
    }
  });

  it("does not come while whole lines wait for a slow loop's replies", async () => {
    const { socket, client } = await socketPair();
    client.end("a\nb\nc\n");
    for await (const line of linesAsync(socket)) socket.write(await setTimeout(5, line));
    expect(await text(client)).to.equal("abc");
  });

  it("lets a last line without its end be answered, and the code after the loop say goodbye", async () => {
    const { socket, client } = await socketPair();
    client.end("a\nb");
    for await (const line of linesAsync(socket)) socket.write(await setTimeout(5, line));
    socket.end("bye");
    expect([await text(client), socket.allowHalfOpen]).to.eql(["abbye", false]);
  });
});

describe("keepOpen", () => {
  it("lets the code after the loop reply, although the client had half-closed before the first read", async () => {
    for (const message of ["H: 1\n\n", "H: 1\n\nbody"]) {
      const { socket, client } = await socketPair();
      client.end(message);
      await setTimeout(20);
      await upToBlank(socket);
      socket.end("bye").resume();
      expect(await text(client)).to.equal("bye");
    }
  });

  it("leaves no half of a CRLF or of a dropped line to any reader, in any encoding, wherever the chunks are cut", async () => {
    const WAYS = [
      ["utf-8", bytes],
      ["utf-16le", utf16le],
      ["utf-16be", utf16be],
      ["utf-16le", utf16le, "utf16le"],
    ];
    for (const [encoding, encode, streamEncoding] of WAYS) {
      for (const head of ["a\r\n\r\n", "this is too long\r\n"]) {
        const [message, body] = [encode(`${head}\nbody é`), encode("\nbody é")];
        for (let size = 1; size <= 9; size++) {
          for (const isOurs of [false, true]) {
            const stream = new PassThrough({ encoding: streamEncoding });
            const sending = (async () => {
              for await (const chunk of chunksOf(message, size))
                await setImmediate(stream.write(chunk)).then(() => setImmediate());
              stream.end();
            })();
            await upToBlank(stream, { ...KEEP, encoding, maxLineBytes: 9 }).catch(() => {});
            const place = `${encoding} ${streamEncoding} ${JSON.stringify(head)} in chunks of ${size}`;
            if (isOurs) expect(await collect(linesAsync(stream, { encoding })), place).to.eql(["", "body é"]);
            else
              expect(bytes(...(await stream.toArray()).map((part) => Buffer.from(part, streamEncoding))), place).to.eql(
                body,
              );
            await sending;
          }
        }
      }
    }
  });

  it("does not keep the spent iterator of an iterable that makes a new one each time", async () => {
    let fails = true;
    const iterable = {
      async *[Symbol.asyncIterator]() {
        yield "a\n\nb\n";
        if (fails) throw new Error("broken");
      },
    };
    expect((await failure(() => collect(linesAsync(iterable, KEEP)))).message).to.equal("broken");
    fails = false;
    for (const options of [{}, KEEP, KEEP, {}])
      expect(await collect(linesAsync(iterable, options))).to.eql(["a", "", "b"]);
    expect([await upToBlank(iterable), await upToBlank(iterable), await upToBlank(iterable)]).to.eql([
      ["a"],
      ["b"],
      ["a"],
    ]);
  });

  it("lets a child continue after its ready line, and keeps what it printed even when it has exited", async () => {
    // Nothing may depend on the text of a stack trace.
    Error.stackTraceLimit = 0;
    const child = node(`console.log("ready\\nmore"); process.stdin.on("end", () => console.log("last")).resume();`);
    for await (const line of linesAsync(child.stdout, KEEP)) if (line === "ready") break;
    child.stdin.end();
    expect(await once(child, "exit")).to.eql([0, null]);
    await setTimeout(20);
    expect(await text(child.stdout)).to.equal("more\nlast\n");
  });

  it("lets the rest of a child's output be thrown away", async () => {
    const child = node(`console.log("ready\\n" + "x".repeat(1e6));`);
    for await (const _ of linesAsync(child.stdout, KEEP)) break;
    child.stdout.resume();
    expect(await once(child, "close")).to.eql([0, null]);
  });

  it("gives a body back to the socket, wherever the chunks are cut, and though it has ended", async () => {
    const message = bytes("A: é\r\n\r\n\n", [0xff, 0], "body\r");
    for (let cut = 0; cut <= message.length; cut++) {
      const { socket, client } = await socketPair({ allowHalfOpen: true });
      client.write(message.subarray(0, cut));
      const sent = setTimeout(3).then(() => client.end(message.subarray(cut)));
      if (cut % 2 === 0) await sent.then(() => setTimeout(3));
      expect(await upToBlank(socket)).to.eql(["A: é"]);
      await setTimeout(6);
      expect(await buffer(socket.pipe(new PassThrough())), `cut at ${cut}`).to.eql(message.subarray(9));
      socket.destroy();
      client.destroy();
    }
  });

  it("gives just the body to a pipe that was laid inside the loop", async () => {
    const [source, body] = [new PassThrough().end("head\nbody"), new PassThrough()];
    for await (const _ of linesAsync(source, KEEP)) if (source.pipe(body)) break;
    expect(await text(body)).to.equal("body");
  });

  const SOURCES = {
    "a stream of bytes": (chunks) =>
      Readable.from(
        chunks.map((chunk) => bytes(chunk)),
        { objectMode: false },
      ),
    "a stream of strings": (chunks) => Readable.from(chunks),
    "a stream with an encoding": (chunks) => new PassThrough().setEncoding("utf16le").end(utf16le(chunks.join(""))),
    "a web stream": (chunks) => ReadableStream.from(chunks),
    "a generator": async function* (chunks) {
      yield* chunks;
    },
    "a Minipass": (chunks) => new Minipass().end(chunks.join("")),
  };
  for (const [title, make] of Object.entries(SOURCES)) {
    it(`gives every line once to three loops over ${title}`, async () => {
      const source = make(["a\n\r", "\nb\n\né", "😀\nlast"]);
      expect([await upToBlank(source), await upToBlank(source)]).to.eql([["a"], ["b"]]);
      expect(source.locked ?? false).to.equal(false);
      expect(await collect(linesAsync(source))).to.eql(["é😀", "last"]);
    });
  }

  it("gives strings back as strings, and keeps an encoding that a BOM set", async () => {
    const strings = Readable.from(["a\n\né", "!"]);
    await upToBlank(strings);
    expect(await strings.toArray()).to.eql(["é", "!"]);
    const marked = new PassThrough().end(utf16le("\ufeffa\n\nb\n"));
    await upToBlank(marked);
    expect(await collect(linesAsync(marked))).to.eql(["b"]);
  });

  it("loses nothing to a bad line that ends the loop, or to a return before the first next", async () => {
    const stream = new PassThrough().end("long\nb\n");
    await linesAsync(stream, KEEP).return();
    expect((await failure(() => upToBlank(stream, { ...KEEP, maxLineBytes: 1 }))).code).to.equal("ERR_LINE_TOO_LONG");
    expect(String((await once(stream, "data"))[0])).to.equal("b\n");
  });

  it("shows other listeners each byte once", async () => {
    const stream = Readable.from([bytes("a\n"), bytes("b\n")]);
    const iterator = linesAsync(stream, KEEP);
    const seen = [];
    stream.on("data", (chunk) => seen.push(String(chunk)));
    expect([await collect(iterator), seen]).to.eql([
      ["a", "b"],
      ["a\n", "b\n"],
    ]);
  });

  it("is named by the error of a second loop without it", async () => {
    for (const source of [
      new PassThrough().end("a\n\nb\n"),
      new Response("a\n\nb\n").body,
      new Minipass().end("\nb"),
    ]) {
      await upToBlank(source, {});
      const error = await failure(() => upToBlank(source));
      expect([error.code, error.message.includes("keepOpen")]).to.eql(["ERR_READER_CLOSED", true]);
    }
  });
});

describe("leaving a stream early", () => {
  it("does not wait for the other branch of a tee", async () => {
    const response = new Response("a\n\nb\n");
    expect([await upToBlank(response.clone().body, {}), await response.text()]).to.eql([["a"], "a\n\nb\n"]);
  });

  it("lets a server still answer the request", async () => {
    const server = createServer(async (incoming, response) => response.end(String(await upToBlank(incoming, {}))));
    await once(server.listen(0, "127.0.0.1"), "listening");
    const outgoing = request({ port: server.address().port, host: "127.0.0.1", method: "POST", agent: false });
    outgoing.write("first\n\nmore");
    expect(await text((await once(outgoing, "response"))[0])).to.equal("first");
    outgoing.destroy();
    server.close();
  });

  it("before the first next, leaves one that others were reading to them", async () => {
    const stream = new PassThrough();
    const seen = [];
    stream.on("data", (chunk) => seen.push(String(chunk))).write("a");
    await setImmediate();
    await linesAsync(stream).return();
    await once(stream.end("b"), "end");
    expect(seen).to.eql(["a", "b"]);
  });

  it("by aborting a pipeline, releases its source", async () => {
    const [source, controller, got] = [new PassThrough(), new AbortController(), []];
    source.write("a\nb");
    const sink = new Writable({ objectMode: true, write: (line, _, done) => done(void got.push(line)) });
    const piping = pipeline(source, linesAsync, sink, { signal: controller.signal });
    while (got.length === 0) await setImmediate();
    controller.abort();
    expect([(await failure(() => piping)).name, got, source.destroyed]).to.eql(["AbortError", ["a"], true]);
  });
});

describe("a live stream", () => {
  it("gives a line that ends in CR at once, and skips an LF that follows", async () => {
    for (const read of [linesAsync, lineBatches]) {
      const { socket, client } = await socketPair();
      const iterator = read(socket);
      client.write("data: 1\r\r");
      const got = [];
      while (got.length < 2) got.push(...[(await iterator.next()).value].flat());
      client.end("\nnext\r\n");
      expect([...got, ...(await collect(iterator))]).to.eql(["data: 1", "", "next"]);
    }
  });

  it("waits for the next byte with keepEnds", async () => {
    const stream = new PassThrough();
    const next = linesAsync(stream, { keepEnds: true }).next();
    stream.write("a\r");
    await setTimeout(5);
    stream.write("\n");
    expect((await next).value).to.equal("a\r\n");
  });
});

describe("a failed source", () => {
  it("keeps rejecting with its own error, whatever that is", async () => {
    for (const reason of [undefined, null, "text", Object.freeze(new Error()), { code: "ERR_LINE_TOO_LONG" }]) {
      const generator = async function* () {
        yield "a\nb";
        throw reason;
      };
      const chunks = ["a\nb"];
      const pull = (controller) => (chunks.length > 0 ? controller.enqueue(chunks.pop()) : controller.error(reason));
      for (const source of [generator(), new ReadableStream({ pull }, { highWaterMark: 0 })]) {
        const iterator = linesAsync(source);
        const results = await Promise.allSettled([iterator.next(), iterator.next(), iterator.next()]);
        expect(results.shift().value.value).to.equal("a");
        results.push(...(await Promise.allSettled([iterator.next()])));
        expect(results).to.eql(Array(3).fill({ status: "rejected", reason }));
      }
    }
  });
});

describe("chunks that are strings", () => {
  it("come from exec, a stream with an encoding, Readable.from and TextDecoderStream", async () => {
    const path = file("\ufeffé\r\nb\n");
    const sources = [
      exec(IS_WINDOWS ? `type "${path}"` : `cat '${path}'`).stdout,
      fs.createReadStream(path, "utf8"),
      Readable.from("é\nb\n"),
      new Response("é\nb").body.pipeThrough(new TextDecoderStream()),
    ];
    const iterators = sources.map((source) => linesAsync(source, { encoding: "utf-16le" }));
    for (const iterator of iterators) expect(await collect(iterator)).to.eql(["é", "b"]);
  });

  it("may be cut inside a surrogate pair, and begin as a BOM of UTF-16 does", async () => {
    expect(await collect(linesAsync(Readable.from("ÿþ😀\n😀".split(""))))).to.eql(["ÿþ😀", "😀"]);
    expect(await takeWarnings()).to.eql([]);
  });

  it("are invalid text where a pair lacks its other half", async () => {
    const source = () => Readable.from(["a\ude00\nok\nb\ud83d"]);
    expect(await collect(linesAsync(source()))).to.eql(["a\ufffd", "ok", "b\ufffd"]);
    expect((await takeWarnings()).map(({ message }) => message)).to.eql([
      "stream: line 1 has half of a surrogate pair",
    ]);
    const invalid = { error: "ERR_INVALID_TEXT" };
    expect(await collect(linesAsync(source(), { onInvalid: "throw" }))).to.eql([invalid, "ok", invalid]);
  });

  it("mix with bytes only if those are UTF-8", async () => {
    for (const chunks of [
      ["é", bytes("é")],
      [bytes("é"), "é"],
    ]) {
      expect(await collect(linesAsync(Readable.from(chunks)))).to.eql(["éé"]);
      const error = await failure(() => collect(linesAsync(Readable.from(chunks), { encoding: "latin1" })));
      expect(error.message).to.include("of one kind");
    }
  });
});
