import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import * as gnl from "get-next-line";
import { countLines, LineReader, lineBatches, lines, linesReversed } from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { named, numbered, textOf, through } from "../support/compressed.js";
import { outcomeOf, READERS } from "../support/decompressing.js";
import { bytes, directory, fdOf, file } from "../support/files.js";
import { needing, withGnl } from "../support/processes.js";
import { collect, getAllLines } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

describe("compressed data that is not decompressed", () => {
  const CALLS = [
    (path) => [...lines(path)],
    (path) => [...lines(path, { encoding: "windows-1252", bufferSize: 1 })],
    (path) => [...linesReversed(path)],
    (path) => [...lines(path, { start: 20 })],
    (path) => countLines(path),
    (path) => getAllLines(fdOf(fs.readFileSync(path))),
    (path) => collect(lineBatches(path)),
    (path) => fs.createReadStream(path).pipe(lineStream()).toArray(),
    (path) => collect(gnl.followLines(path, { wait: false })),
  ];
  for (const tool of ["gzip", "zstd", "xz", "bzip2", "lz4", "zip"]) {
    needing(tool, it)(`is named as ${tool} by every call that reads text or counts lines`, async () => {
      const path = file(through(tool === "zip" ? "zip -q" : `${tool} -c`, textOf(numbered(300))));
      for (const call of CALLS) {
        await call(path);
        const warnings = await takeWarnings();
        expect(warnings, String(call)).to.have.length(1);
        expect(warnings[0].message).to.include(`looks like ${tool} data`);
      }
      expect(() => [...lines(path, { onInvalid: "throw" })]).to.throw(`looks like ${tool} data`);
      for (const flags of ["", "-c", "--tail 1", "-r"]) {
        const { stderr } = withGnl(`gnl ${flags} '${path}'`);
        expect(stderr)
          .to.match(new RegExp(`^gnl: .*looks like ${tool} data.*\n$`))
          .and.not.include("option");
      }
    });
  }

  needing("tar", it)("is named as tar, in each of its formats, whether or not it is compressed", async () => {
    const cwd = directory({ "people.csv": textOf(numbered(300)) });
    for (const format of ["gnu", "pax", "ustar"]) {
      const archive = through(`tar -c --format ${format} -f - -C '${cwd}' people.csv`);
      const packed = gzipSync(archive);
      const calls = [
        ...CALLS.map((call) => () => call(file(archive))),
        ...Object.values(READERS).map((read) => () => outcomeOf(read(packed, { bufferSize: 7 }))),
        () => countLines(named(".tar.gz", packed)),
      ];
      for (const [index, call] of calls.entries()) {
        await call();
        const messages = (await takeWarnings()).map(({ message }) => message.includes("looks like a tar archive"));
        expect(messages, `${format}, call ${index}`).to.eql([true]);
      }
    }
  });

  it("is not seen in text that begins alike, or by calls for bytes", async () => {
    for (const text of ["BZh\n", "BZh9 is\n", "PK\n", "P*M\n", "(\n", `${"m".repeat(257)}ustard seed\n`])
      expect([...lines(bytes(text))]).to.have.length(1);
    new LineReader(gzipSync("a\n")).readLineBytes();
    expect(await takeWarnings()).to.eql([]);
  });
});
