import { once } from "node:events";
import fs from "node:fs";
import { basename, join } from "node:path";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import zlib, { gzipSync } from "node:zlib";
import { expect } from "chai";
import { countLines, LineReader, lineBatches, lines, linesAsync, linesReversed } from "get-next-line";
import { named, numbered, textOf, withZstd } from "../support/compressed.js";
import { expectEverywhere, LINES, ON, outcomeOf, TEXT } from "../support/decompressing.js";
import { bytes, directory, fdOf, openFdCount } from "../support/files.js";
import { needing, sh, withGnl } from "../support/processes.js";
import { collect, failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

describe("damaged gzip", () => {
  const content = gzipSync(TEXT);
  const upTo = (length) =>
    String(zlib.gunzipSync(content.subarray(0, length), { finishFlush: zlib.constants.Z_SYNC_FLUSH })).split("\n");

  it("that is cut gives the whole lines, and then an error with the file and the rest", async () => {
    for (const length of [2, 3, 9, 30_000, content.length - 8, content.length - 1]) {
      await expectEverywhere(content.subarray(0, length), upTo(length).slice(0, -1), "Z_BUF_ERROR");
    }
    const path = named(".gz", content.subarray(0, 30_000));
    const reader = new LineReader(path, ON);
    const { error } = await outcomeOf(reader);
    expect([error.message, String(error.partial)]).to.eql([
      `${path}: damaged gzip data: unexpected end of file; it is cut short`,
      upTo(30_000).at(-1),
    ]);
    expect(await failure(() => reader.readLine())).to.equal(error);
  });

  it("gives every line before a bad checksum or length", async () => {
    for (const back of [6, 2]) await expectEverywhere(content.with(-back, ~content.at(-back)), LINES, "Z_DATA_ERROR");
  });

  it("gives the lines before damage in mid-block", async () => {
    // From here on, the bits of a block with fixed codes spell a symbol that does not exist.
    const fixed = gzipSync(textOf(numbered(500)), { strategy: zlib.constants.Z_FIXED });
    const sound = fixed.subarray(0, 1000);
    const expected = String(zlib.gunzipSync(sound, { finishFlush: zlib.constants.Z_SYNC_FLUSH })).split("\n");
    const { got, error } = await outcomeOf(
      lines(bytes(sound, Buffer.alloc(99, 0xe3)), { ...ON, onInvalid: "replace" }),
    );
    expect([got.slice(0, expected.length - 4), error.code]).to.eql([expected.slice(0, -4), "Z_DATA_ERROR"]);
  });

  it("does not drop other bytes after the last member", async () => {
    for (const junk of ["junk\n", "\0\0junk\n"]) {
      await expectEverywhere(bytes(gzipSync("a\nb"), junk), ["a"], "Z_DATA_ERROR");
    }
    await expectEverywhere(bytes(gzipSync("a\n"), "\n"), ["a"], "Z_BUF_ERROR");
  });

  it("gives an error of the source the decompressed rest, and never ends on an fd", async () => {
    const fd = fdOf(gzipSync("a\nb"));
    const reader = new LineReader(fd, ON);
    reader.readLine();
    fs.closeSync(fd);
    expect(await failure(() => reader.readLine())).to.deep.include({ code: "EBADF", partial: bytes("b") });
    const stream = new PassThrough();
    const iterator = linesAsync(stream, ON);
    stream.write(gzipSync("a\nb"));
    await iterator.next();
    await once(stream.destroy(new Error("broken")), "error");
    expect(await failure(() => iterator.next())).to.deep.include({ message: "broken", partial: bytes("b") });
    const cut = new LineReader(fdOf(content.subarray(0, 12)), ON);
    for (let time = 0; time < 3; time++) expect(() => cut.readLine()).to.throw("damaged gzip");
  });
});

describe("a file whose name promises compressed data", () => {
  const CALLS = [
    (path) => [...lines(path)],
    (path) => [...lines(path, { bufferSize: 1, onInvalid: "replace" })],
    (path) => [...new LineReader(path, ON)],
    (path) => countLines(path),
    (path) => collect(linesAsync(pathToFileURL(path))),
    (path) => collect(lineBatches(path, { bufferSize: 1 })),
    (path) => [...linesReversed(path)],
    (path) => collect(linesAsync(path, { start: 1 })),
  ];

  async function expectFailure(path, code, words) {
    const before = openFdCount();
    for (const call of CALLS) {
      const error = await failure(() => call(path));
      expect([error.code, Buffer.isBuffer(error.partial)], String(call)).to.eql([code, true]);
      expect(error.message).to.include(basename(path)).and.include(words);
    }
    expect(openFdCount()).to.equal(before);
  }

  it("is an error if it begins with zeros", async () => {
    const ruined = gzipSync(TEXT).fill(0, 0, 4096);
    for (const content of [Buffer.alloc(1), Buffer.alloc(20_000), ruined]) {
      await expectFailure(named(".gz", content), "Z_DATA_ERROR", "is not the gzip data that its name promises");
      await expectFailure(named(".zst", content), "ZSTD_error_prefix_unknown", "is not the zstd data");
    }
    const { status, stderr } = withGnl(`gnl -c '${named(".gz", ruined)}'`);
    expect([status, stderr.includes("is not the gzip data")]).to.eql([1, true]);
  });

  it("is an error if it is cut inside its signature, and empty if it has no bytes", async () => {
    const SIGNATURES = { "1f8b": ".gz", "28b52f": ".zst", "502a4d": ".zst" };
    for (const [hex, ending] of Object.entries(SIGNATURES)) {
      for (let length = 1; length <= hex.length / 2; length++) {
        await expectFailure(named(ending, Buffer.from(hex, "hex").subarray(0, length)), "Z_BUF_ERROR", "cut short");
      }
      expect([[...lines(named(ending, ""))], countLines(named(ending, ""))]).to.eql([[], 0]);
    }
  });

  it("is said not to be that, if it is not valid text either", async () => {
    Array.from(lines(named(".gz", gzipSync(TEXT).subarray(10))));
    const [{ message }] = await takeWarnings();
    expect(message).to.include("is not the gzip data that its name promises");
  });

  it("is read as it is with decompress: false", () => {
    expect([...lines(named(".gz", Buffer.alloc(4)), { decompress: false })]).to.eql(["\0\0\0\0"]);
  });
});

describe("input with no name", () => {
  it("is cut short if it ends inside zstd's signature, unless it could be ASCII text", async () => {
    for (const hex of ["28b5", "28b52f"]) await expectEverywhere(Buffer.from(hex, "hex"), [], "Z_BUF_ERROR");
    for (const text of ["(", "P*M", "\0\0\0\0"]) expect([...lines(bytes(text), ON)]).to.eql([text]);
  });
});

withZstd(describe)("zstd made with a dictionary", () => {
  needing("zstd", it)("says so, and the advice works", async () => {
    const samples = Array.from({ length: 100 }, (_, index) => [index, textOf(LINES.slice(index, index + 200))]);
    const cwd = directory(Object.fromEntries(samples));
    const made = sh("zstd -q --train * -o words && zstd -q -D words 1 && zstd -q --no-dictID -D words 2", { cwd });
    expect(made.status).to.equal(0);
    await expectEverywhere(fs.readFileSync(join(cwd, "1.zst")), [], "ZSTD_error_dictionary_wrong");
    for (const [index, words] of [
      [1, "is zstd data that needs a dictionary"],
      [2, "if it was made with a dictionary"],
    ]) {
      const { message } = await failure(() => countLines(join(cwd, `${index}.zst`)));
      expect(message).to.include(words);
      const command = /`(.*)`/.exec(message)[1].replace("DICTIONARY", "words");
      expect(withGnl(`${command} ${index}.zst | gnl`, cwd).stdout).to.equal(samples[index][1]);
    }
  });
});
