import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { Readable } from "node:stream";
import { setTimeout } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { constants, createGunzip, gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { lineBatches, linesAsync } from "get-next-line";
import { bytes, directory, fdOf, fifo, file, newPath, open, openFdCount, pipe } from "../support/files.js";
import { chunksOf, collect, failure, systemError } from "../support/reading.js";

for (const read of [linesAsync, lineBatches]) {
  describe(read.name, () => {
    it("takes every kind of source, and loses no line to an await before the loop", async () => {
      const path = file("a\nb");
      const child = spawn(process.execPath, ["-e", 'process.stdout.write("a\\nb")']);
      const sources = [
        path,
        pathToFileURL(path),
        open(path),
        fs.createReadStream(path),
        new Response("a\nb").body,
        child.stdout,
      ];
      const iterators = sources.map((source) => read(source));
      await once(child, "exit");
      await setTimeout(10);
      for (const iterator of iterators) expect(await collect(iterator)).to.eql(["a", "b"]);
    });

    it("gives the whole lines of a gzip stream that is cut short, then its error, however slow the loop", async () => {
      const cut = gzipSync(Array.from({ length: 9000 }, (_, index) => `line ${index}\n`).join("")).subarray(0, -2000);
      const expected = String(gunzipSync(cut, { finishFlush: constants.Z_SYNC_FLUSH })).split("\n");
      const got = [];
      const error = await failure(async () => {
        for await (const some of read(Readable.from([cut]).pipe(createGunzip()))) {
          if (got.push(some) % 500 === 1) await setTimeout(2);
        }
      });
      expect(got.flat()).to.eql(expected.slice(0, -1));
      expect([error.code, String(error.partial)]).to.eql(["Z_BUF_ERROR", expected.at(-1)]);
    });

    it("gives what a stream had buffered before it failed, even before the loop", async () => {
      const stream = new Readable({ read() {} });
      const iterator = read(stream);
      stream.push("a\nb");
      stream.destroy(systemError("EIO"));
      await setTimeout(1);
      expect([(await iterator.next()).value].flat()).to.eql(["a"]);
      for (let time = 0; time < 2; time++) expect((await failure(() => iterator.next())).code).to.equal("EIO");
    });

    it("reads only on demand, and stops the source on break", async () => {
      const events = [];
      async function* source() {
        try {
          while (events.push("read")) yield bytes("a\n");
        } finally {
          events.push("stop");
        }
      }
      const iterator = read(source());
      const untouched = new Readable({ read: () => events.push("stream read") });
      const unused = read(untouched);
      await setTimeout(5);
      expect(events).to.eql([]);
      for await (const _ of iterator) break;
      await unused.return();
      expect([events, untouched.destroyed]).to.eql([["read", "stop"], true]);
      expect(await iterator.next()).to.eql({ value: undefined, done: true });
    });

    it("closes a path however the loop ends", async () => {
      const path = file("a\nbb\n");
      const before = openFdCount();
      for (let time = 0; time < 200; time++) for await (const _ of read(path)) break;
      await collect(read(path));
      await failure(async () => {
        for await (const _ of read(path, { maxLineBytes: 1 }));
      });
      expect(openFdCount()).to.equal(before);
    });

    it("rejects with Node's error and the path", async () => {
      for (const [path, code] of [
        [newPath(), "ENOENT"],
        [directory(), "EISDIR"],
      ]) {
        const iterator = read(path);
        expect(await failure(() => iterator.next())).to.include({ code, path });
      }
    });

    it("keeps the event loop running while a FIFO has no writer, or no bytes", async () => {
      const path = fifo();
      const { reader, writer } = pipe();
      const waiting = [collect(read(path)), collect(read(reader))];
      await setTimeout(30);
      fs.writeSync(writer, "late\n");
      fs.closeSync(writer);
      await fs.promises.writeFile(path, "late\n");
      expect(await Promise.all(waiting)).to.eql([["late"], ["late"]]);
    });

    it("refuses what is not bytes or text, and a range of a stream", async () => {
      expect(() => read(["a\n"])).to.throw(TypeError, /^source/);
      expect(() => read(chunksOf(bytes("a"), 1), { start: 1 })).to.throw("not a regular file");
      expect((await failure(() => collect(read(Readable.from([42]))))).message).to.match(/Uint8Array.*got 42/);
    });
  });
}

describe("the async readers", () => {
  it("answer overlapping calls in order", async () => {
    const expected = Array.from({ length: 300 }, (_, index) => String(index));
    const iterator = linesAsync(file(expected.join("\n")), { bufferSize: 200 });
    const results = await Promise.all([...expected, "end"].map(() => iterator.next()));
    expect(results.map(({ value }) => value)).to.eql([...expected, undefined]);
  });

  it("give batches of bounded size, and none empty", async () => {
    const sizes = [];
    for await (const batch of lineBatches(file("\n".repeat(5000)))) sizes.push(batch.length);
    expect(sizes).to.eql([4096, 904]);
  });

  it("copy a chunk whose memory the source uses again", async () => {
    async function* source() {
      const chunk = new Uint8Array(1);
      for (const byte of bytes("ab\nc")) yield chunk.fill(byte);
    }
    expect(await collect(linesAsync(source()))).to.eql(["ab", "c"]);
  });

  it("take code EOF for the end", async () => {
    const fd = fdOf("unread");
    fs.read = (...args) => args.at(-1)(systemError("EOF"));
    expect(await collect(linesAsync(fd))).to.eql([]);
  });
});
