import assert from "node:assert/strict";
import fs from "node:fs";
import { PassThrough, Readable } from "node:stream";
import zlib, { gzipSync } from "node:zlib";
import { expect } from "chai";
import fc from "fast-check";
import { countLines, getNextLine, LineReader, lineBatches, lines, linesAsync, linesReversed } from "get-next-line";
import { inputs, options } from "../support/arbitraries.js";
import { HAS_ZSTD, named, skippable, through, withZstd } from "../support/compressed.js";
import { expectEverywhere, LINES, ON, outcomeOf, READERS, TEXT } from "../support/decompressing.js";
import { bytes, directory, fdOf, file, openFdCount, pipe, utf16le } from "../support/files.js";
import { allLines } from "../support/model.js";
import { NODE, needing, script, sh, withGnl } from "../support/processes.js";
import { check } from "../support/property.js";
import { collect, failure } from "../support/reading.js";

/** The handles of the zlib streams that are made from now on, and that are still open. */
function watchHandles() {
  const open = new Set();
  const set = function (handle) {
    Object.defineProperty(this, "_handle", { value: handle, writable: true });
    const { close } = handle;
    open.add(handle);
    handle.close = () => open.delete(handle) && close.call(handle);
  };
  Object.defineProperty(zlib.Gunzip.prototype, "_handle", { set, configurable: true });
  return open;
}

describe("gzip", () => {
  afterEach(() => {
    delete zlib.Gunzip.prototype._handle;
  });

  for (const command of ["gzip", "gzip -1", "pigz", "pigz --independent -b 32", "bgzip"]) {
    needing(command.split(" ")[0], it)(`is read as ${command} writes it`, () =>
      expectEverywhere(through(command, TEXT), LINES),
    );
  }

  needing("gzip", it)("is read with a name in its header", () =>
    expectEverywhere(through(`gzip -c '${file("a\nb")}'`), ["a", "b"]),
  );

  it("is read through joined and empty members, and zero padding", async () => {
    const [empty, padding] = [gzipSync(""), Buffer.alloc(9)];
    await expectEverywhere(bytes(empty, gzipSync("a\nb"), empty, gzipSync("c\n"), empty, padding), ["a", "bc"]);
    await expectEverywhere(bytes(gzipSync("a\n"), padding, gzipSync("b\n")), ["a", "b"]);
    await expectEverywhere(empty, []);
  });

  it("lets other input pass, whatever its name", async () => {
    for (const text of ["", "\x1fa", "plain\ntext", "\0\0\0a"])
      await expectEverywhere(bytes(text), text ? text.split("\n") : []);
    const path = named(".gz", "a\nb\n");
    expect([[...linesReversed(path)], [...lines(path, { start: 1 })]]).to.eql([["b", "a"], ["b"]]);
  });

  it("is the default by name, except for LineReader and getNextLine and its variants", async () => {
    const content = gzipSync("a\nb\n");
    const path = named(".gz", content);
    expect([countLines(path), new LineReader(path).readBytes(99)]).to.eql([2, content]);
    expect(new LineReader(path, ON).readBytes(99)).to.eql(bytes("a\nb\n"));
    expect([...lines(path, { decompress: false })][0].slice(0, 2)).to.equal("\x1f\ufffd");
    expect(() => lines(path, { decompress: "yes" })).to.throw(TypeError, /^decompress/);
  });

  it("is known by the endings .gz, .gzip and .bgz, in either case", async () => {
    for (const ending of [".GZ", ".gzip", ".bgz"]) {
      const path = named(ending, gzipSync("a\nb\n"));
      const all = [
        [...lines(path)],
        await collect(linesAsync(path)),
        countLines(path),
        withGnl(`gnl '${path}'`).stdout,
      ];
      expect(all).to.eql([["a", "b"], ["a", "b"], 2, "a\nb\n"]);
    }
  });

  it("has its BOMs, offsets and limits in the decompressed bytes", () => {
    const iterator = lines(gzipSync(utf16le("\ufeffé\r\ntoo long\nb")), { ...ON, maxLineBytes: 4, onTooLong: "skip" });
    expect(Array.from(iterator, (line) => [line, iterator.lineNumber, iterator.offset])).to.eql([
      ["é", 1, 8],
      ["b", 3, 28],
    ]);
  });

  it("cannot be read in ranges or in reverse", async () => {
    const path = named(".gz", gzipSync(TEXT));
    const before = openFdCount();
    const calls = [
      () => lines(path, { start: 5 }),
      () => countLines(path, { end: 5 }),
      () => linesReversed(path),
      () => linesAsync(path, { start: 0 }).next(),
    ];
    for (const call of calls) {
      const { code, message } = await failure(call);
      expect([code, message.startsWith(`${path}: compressed`)]).to.eql(["ERR_NOT_SEEKABLE", true]);
    }
    expect(openFdCount()).to.equal(before);
  });

  it("gives each line of a stream that is flushed as it goes", async () => {
    const [{ reader, writer }, stream] = [pipe(), new PassThrough()];
    const iterators = [lines(reader, ON), linesAsync(stream, ON)];
    const gzip = zlib.createGzip().on("data", (chunk) => [fs.writeSync(writer, chunk), stream.write(chunk)]);
    for (const line of ["one", "two", "x".repeat(200_000)]) {
      gzip.write(`${line}\n`);
      await new Promise((resolve) => gzip.flush(resolve));
      for (const iterator of iterators) assert.equal((await iterator.next()).value, line);
    }
  });

  it("comes in large batches although it was flushed after each line", async () => {
    const gzip = zlib.createGzip({ flush: zlib.constants.Z_SYNC_FLUSH });
    for (const line of LINES.slice(0, 3000)) gzip.write(`${line}\n`);
    const content = bytes(...(await gzip.end().toArray()));
    await expectEverywhere(content, LINES.slice(0, 3000));
    let batches = 0;
    for await (const _ of lineBatches(content, ON)) batches++;
    expect(batches).to.be.below(10);
  });

  it("follows a header on an fd, and continues from reader to reader", async () => {
    const fd = fdOf(bytes("header\n", gzipSync(TEXT)));
    const [header, [first]] = [getNextLine(fd), lines(fd, ON)];
    expect([header, first, ...(await collect(linesAsync(fd, ON)))]).to.eql(["header\n", ...LINES]);
    const stream = new PassThrough().end(gzipSync(TEXT));
    for await (const _ of linesAsync(stream, { ...ON, keepOpen: true })) break;
    expect(await collect(linesAsync(stream, ON))).to.eql(LINES.slice(1));
  });

  it("continues after each break and bad line", async () => {
    const content = gzipSync(TEXT.replaceAll("000 é", "000 is too long"));
    const expected = LINES.map((line) => (line.includes("000 é") ? { error: "ERR_LINE_TOO_LONG" } : line));
    for (const read of [lines, linesAsync]) {
      for (const source of [named(".gz", content), content, ...(read === lines ? [] : [Readable.from([content])])]) {
        assert.deepEqual(await collect(read(source, { ...ON, maxLineBytes: 13 })), expected);
      }
      const [iterator, got] = [read(named(".gz", gzipSync(TEXT))), []];
      for (let loop = 0; loop < 5; loop++) for await (const line of iterator) if (got.push(line) % 7000 === 0) break;
      assert.deepEqual(got, LINES);
    }
  });

  it("frees its decompressor at the end, on break, on an error and on an abort", async () => {
    const content = gzipSync(TEXT);
    const open = watchHandles();
    for (const [name, read] of Object.entries(READERS)) {
      await outcomeOf(read(content));
      await outcomeOf(read(content.subarray(0, -99)));
      for await (const _ of name.includes(" fd") ? [] : read(content)) {
        expect(open.size, name).to.equal(1);
        break;
      }
      expect(open.size, name).to.equal(0);
    }
    const controller = new AbortController();
    await linesAsync(content, { ...ON, signal: controller.signal }).next();
    controller.abort();
    expect(open.size).to.equal(0);
  });

  it("keeps nothing of a file until the next tick, which a loop over many never reaches", () => {
    const path = named(".gz", gzipSync("a\n"));
    const code = `const heapAfter = (files) => {
        for (let count = 0; count < files; count++) gnl.countLines(${JSON.stringify(path)});
        gc();
        return process.memoryUsage().heapUsed;
      };
      const before = heapAfter(1000);
      say((heapAfter(3000) - before) / 3000);`;
    const { stdout } = sh(script(code).replace(NODE, `${NODE} --expose-gc`));
    expect(JSON.parse(stdout), "bytes kept for each file").to.be.below(300);
  });

  it("lets the event loop turn, and be aborted, within one chunk of an endless line", async () => {
    const bomb = bytes(...Array(20).fill(gzipSync(Buffer.alloc(5e6, "x"))));
    const controller = new AbortController();
    const iterator = linesAsync(Readable.from([bomb]), { ...ON, signal: controller.signal });
    let turns = 0;
    const turn = () => (++turns === 20 ? controller.abort() : setImmediate(turn));
    turn();
    expect((await failure(() => iterator.next())).partial.length).to.be.within(1, 5e6);
  });

  it("is read whole by the public call where Node's streams lack the handle", () => {
    const code = `const zlib = process.getBuiltinModule("node:zlib");
      Object.defineProperty(zlib, "createGunzip", { value: () => ({ close() {} }) });
      say(gnl.countLines(${JSON.stringify(named(".gz", bytes(gzipSync(TEXT), gzipSync("last"))))}));
      try { gnl.countLines(${JSON.stringify(named(".gz", gzipSync(TEXT).subarray(0, 99)))}); } catch (error) { say(error.code); }`;
    expect(sh(script(code)).stdout).to.equal('30001\n"Z_BUF_ERROR"\n');
  });
});

withZstd(describe)("zstd", () => {
  const zstd = (text, checksum = 1) =>
    zlib.zstdCompressSync(text, { params: { [zlib.constants.ZSTD_c_checksumFlag]: checksum } });

  for (const command of [
    "zstd",
    "zstd -19 --no-check",
    "zstd --long --fast",
    "zstd --long=28",
    "zstd --long=31",
    "pzstd -q -c",
  ]) {
    needing(command.split(" ")[0], it)(`is read as ${command} writes it`, () =>
      expectEverywhere(through(command, TEXT), LINES),
    );
  }

  needing("zstd", it)("is read with no window left behind, by the address space in /proc", function () {
    if (process.platform !== "linux") this.skip();
    const gibibytes = () => /VmSize:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1] / 2 ** 20;
    const path = named(".zst", through("zstd --long=31", "a\n"));
    // The first long input starts WebAssembly, which reserves gigabytes of its own.
    countLines(bytes(TEXT));
    const before = gibibytes();
    for (let time = 0; time < 3; time++) countLines(path);
    expect(gibibytes() - before).to.be.below(2);
  });

  it("is read through several frames, empty and skippable ones, and zero padding", async () => {
    const parts = [skippable("x\ny"), zstd("a\nb"), zstd("", 0), skippable(""), zstd("c\n", 0), Buffer.alloc(5)];
    await expectEverywhere(bytes(...parts), ["a", "bc"]);
    // Blocks of one repeated byte, which fill a step exactly.
    expect(countLines(zstd(Buffer.alloc(2 ** 19, "\n")), ON)).to.equal(2 ** 19);
  });

  it("gives the lines before a cut, a bad checksum or other bytes, and then an error", async () => {
    const frame = zstd("a\nb\n");
    for (let length = 4; length < frame.length; length++) {
      const { error } = await outcomeOf(lines(frame.subarray(0, length), ON));
      expect(error?.code, `cut at ${length}`).to.equal("Z_BUF_ERROR");
    }
    const large = zstd(TEXT);
    await expectEverywhere(large.subarray(0, -1), LINES, "Z_BUF_ERROR");
    await expectEverywhere(large.with(-1, ~large.at(-1)), LINES, "ZSTD_error_checksum_wrong");
    await expectEverywhere(bytes(frame, "some junk"), ["a", "b"], "ZSTD_error_prefix_unknown");
    await expectEverywhere(bytes(frame, skippable("cut").subarray(0, -1)), ["a", "b"], "Z_BUF_ERROR");
  });

  it("gives each line of a stream that is flushed as it goes", async () => {
    const compressor = zlib.createZstdCompress();
    const iterator = linesAsync(compressor, ON);
    for (const line of ["a", "x".repeat(200_000)]) {
      compressor.write(`${line}\n`);
      compressor.flush();
      assert.equal((await iterator.next()).value, line);
    }
  });

  it("gives the next line of a stream that was idle through 40 aborted reads", async () => {
    const compressor = zlib.createZstdCompress();
    const read = (signal) => linesAsync(compressor, { ...ON, keepOpen: true, signal });
    for (const line of ["a", "x".repeat(65_535), "b"]) {
      compressor.write(`${line}\n`);
      compressor.flush();
      const got = [];
      for await (const each of read()) if (got.push(each)) break;
      assert.deepEqual(got, [line]);
      for (let time = 0; time < 40; time++) {
        const controller = new AbortController();
        setImmediate(() => controller.abort());
        expect((await failure(() => read(controller.signal).next())).name).to.equal("AbortError");
      }
    }
  });
});

(HAS_ZSTD ? it.skip : it)("zstd names the Node that it needs", async () => {
  const path = named(".zst", Buffer.from("28b52ffd2002110000610a", "hex"));
  const { code, message } = await failure(() => [...lines(path)]);
  expect([code, message]).to.eql([
    "ERR_UNSUPPORTED_COMPRESSION",
    `${path}: is zstd data, which needs Node 22.15 or later; this is Node ${process.versions.node}`,
  ]);
});

describe("gnl on compressed input", () => {
  let cwd;
  before(() => {
    const content = gzipSync("a\nb\nc\n");
    cwd = directory({ "log.gz": content, bare: content, "cut.gz": content.subarray(0, -4), "plain.gz": "x\ny\n" });
  });

  const RESULTS = {
    "gnl log.gz plain.gz": [0, "a\nb\nc\nx\ny\n", ""],
    "gnl -c log.gz": [0, "3\n", ""],
    "gnl -z - bare plain.gz < bare": [0, "a\nb\nc\na\nb\nc\nx\ny\n", ""],
    "gnl --json --tail 1 log.gz": [0, '{"file":"log.gz","line":3,"offset":4,"text":"c"}\n', ""],
    "gnl -r --part 1/1 plain.gz": [0, "y\nx\n", ""],
    "gnl cut.gz": [
      1,
      "a\nb\nc\n",
      "gnl: cut.gz: damaged gzip data: unexpected end of file; it is cut short (Z_BUF_ERROR)\n",
    ],
    "gnl -c cut.gz": [1, "", "gnl: cut.gz: damaged gzip data: unexpected end of file; it is cut short (Z_BUF_ERROR)\n"],
  };
  const REFUSAL = "gnl: log.gz: compressed, so it cannot be read in ranges or in reverse (ERR_NOT_SEEKABLE)\n";
  for (const flags of ["-r", "--part 2/2", "--part 2/2 --json", "-c --part 1/2"]) {
    RESULTS[`gnl ${flags} log.gz`] = [1, "", REFUSAL];
  }
  for (const [command, [status, stdout, stderr]] of Object.entries(RESULTS)) {
    it(command, () => expect(withGnl(command, cwd)).to.eql({ status, stdout, stderr }));
  }
});

describe("[fuzz] compressed input", () => {
  const cases = fc.record({
    input: inputs,
    options,
    cuts: fc.array(fc.nat(200), { maxLength: 3 }),
    level: fc.constantFrom(0, 1, 9),
    isZstd: fc.constantFrom(false, HAS_ZSTD),
    read: fc.constantFrom(lines, linesAsync),
    lacking: fc.constantFrom(0, 0, 0, 1, 2, 4, 7),
  });

  it("gives the model's lines in members cut anywhere, and never ends quietly when it lacks its last bytes", () =>
    check({ quick: 300, share: 0.01 }, cases, async ({ input, options, cuts, level, isZstd, read, lacking }) => {
      fc.pre(!/^(fffe0000|0000feff)/.test(input.toString("hex", 0, 4)));
      const edges = [0, ...cuts.toSorted((a, b) => a - b), input.length + 200];
      const compress = (part) => (isZstd ? zlib.zstdCompressSync(part) : gzipSync(part, { level }));
      const content = bytes(...edges.slice(1).map((edge, index) => compress(input.subarray(edges[index], edge))));
      const reading = collect(read(content.subarray(0, content.length - lacking), { ...options, ...ON }));
      if (lacking > 0) return assert.rejects(reading, (error) => error.code === "Z_BUF_ERROR" || content.length < 11);
      assert.deepEqual(
        await reading,
        allLines(input, options).map(({ text }) => text),
      );
    }));
});
