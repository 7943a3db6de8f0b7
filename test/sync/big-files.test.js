import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { countLines, getNextLine, LineReader, lines, linesAsync, linesReversed, splitFile } from "get-next-line";
import { bytes, directory, fdOf, fifo, file, openFdCount, pipe, ROOT, sparseFile } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { collect, spyOnReads } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const FAR = 10 * 2 ** 30;

describe("ranges", () => {
  it("tile a file, in as many parts as are asked for", () => {
    expect(splitFile(file("0123456789"), 3)).to.eql([
      { start: 0, end: 3 },
      { start: 3, end: 6 },
      { start: 6, end: 10 },
    ]);
    expect(splitFile(file(""), 2)).to.eql([
      { start: 0, end: 0 },
      { start: 0, end: 0 },
    ]);
    for (const parts of [0, 1.5]) expect(() => splitFile(file(""), parts)).to.throw(RangeError, /^parts/);
  });

  // Users store offsets, so these numbers can never change.
  it("resume from saved offsets", () => {
    const SAVED = {
      "mixed-ends.txt": { 0: "one", 5: "two", 9: "three", 15: "", 16: "four", 20: null },
      "utf-16le.csv": { 0: "name,city", 24: "Zoë,Malmö", 46: null },
    };
    for (const [name, saved] of Object.entries(SAVED)) {
      const path = join(ROOT, "fixtures", name);
      const reader = new LineReader(path);
      for (const [offset, line] of Object.entries(saved)) {
        expect([reader.offset, reader.readLine()]).to.eql([Number(offset), line]);
        const [first = null] = lines(path, { start: Number(offset) });
        expect(first).to.equal(line);
      }
    }
  });

  it("work beyond 4 GiB", async () => {
    const path = sparseFile(FAR, "\nfar\naway\n");
    const reader = new LineReader(path, { start: FAR - 5 });
    expect([reader.readLine(), reader.offset]).to.eql(["far", FAR + 5]);
    reader.close();
    expect(await collect(linesAsync(path, { start: FAR + 5 }))).to.eql(["away"]);
    expect(countLines(path, { start: FAR })).to.equal(2);
    expect(splitFile(path, 2)[1]).to.eql({ start: FAR / 2 + 5, end: FAR + 10 });
  });

  it("stop reading at their end if no line begins in them", () => {
    const path = sparseFile(FAR, "\n");
    const reads = spyOnReads();
    expect([...lines(path, { start: 5, end: 10 })]).to.eql([]);
    expect(reads).to.have.length(2);
  });

  it("give readBytes the bytes from the first line after start, whatever their end", () => {
    const path = file("abc\ndef\nghi");
    for (const bufferSize of [1, 99]) {
      expect(String(new LineReader(path, { start: 1, end: 2, bufferSize }).readBytes(99))).to.equal("def\nghi");
    }
    expect(new LineReader(path, { start: 9 }).readBytes(1)).to.have.length(0);
  });

  it("name a spoilt line by its position", () => {
    expect(() => [...lines(file("a\nlong\n"), { start: 1, maxLineBytes: 1 })]).to.throw("the line at byte 2");
  });

  it("leave a borrowed fd where it was", () => {
    const fd = fdOf("a\nb\nc\n");
    expect([getNextLine(fd), ...lines(fd, { start: 3 }), ...linesReversed(fd), getNextLine(fd)]).to.eql([
      "a\n",
      "c",
      "c",
      "b",
      "a",
      "b\n",
    ]);
  });
});

describe("reading by position", () => {
  const READERS = [(source, options) => lines(source, { ...options, start: 0 }), linesReversed];

  it("refuses a pipe, without waiting for a writer", () => {
    for (const read of [...READERS, (source) => splitFile(source, 2)]) {
      for (const source of [fifo(), pipe().reader])
        expect(() => read(source))
          .to.throw()
          .with.property("code", "ERR_NOT_SEEKABLE");
    }
  });

  it("refuses a delimiter that can overlap itself", () => {
    for (const read of READERS) {
      for (const delimiter of ["\n\n", "abcab", "aabaaa"])
        expect(() => read(file(""), { delimiter })).to.throw("overlap");
    }
  });

  it("gives Node's error for a directory", () => {
    for (const read of [...READERS, (path) => splitFile(path, 2)])
      expect(() => [...read(directory())]).to.throw("EISDIR");
  });

  it("is not misled by the size 0 of a file in /proc", () => {
    expect([...linesReversed("/proc/filesystems")]).to.eql([...lines("/proc/filesystems")].reverse());
    expect(() => splitFile("/proc/filesystems", 2))
      .to.throw()
      .with.property("code", "ERR_NOT_SEEKABLE");
  });
});

describe("linesReversed", () => {
  it("reads only the end of a 10 GiB file for its last 10 lines, and closes it on break", () => {
    const path = sparseFile(FAR, "\n1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n");
    const before = openFdCount();
    const reads = spyOnReads();
    const last = [];
    for (const line of linesReversed(path)) if (last.push(line) === 10) break;
    expect(last.join()).to.equal("10,9,8,7,6,5,4,3,2,1");
    expect(reads.length).to.be.at.most(4);
    expect(openFdCount()).to.equal(before);
  });

  it("warns once, and only when it gives the line", async () => {
    const reversed = linesReversed(file(bytes("a\n", [0x80], "\n", [0x80], "\nb\n")));
    reversed.next();
    expect(await takeWarnings()).to.eql([]);
    expect([...reversed]).to.eql(["\ufffd", "\ufffd", "a"]);
    expect(await takeWarnings()).to.have.length(1);
  });

  it("refuses UTF-32", () => {
    expect(() => [...linesReversed(file(bytes([0, 0, 0xfe, 0xff])))]).to.throw("UTF-32");
  });
});

describe("countLines", () => {
  const content = "a\n\nbb\r\nccc\r".repeat(30_000);

  it("counts across many reads, and from where a borrowed fd stands", () => {
    const fd = fdOf(content);
    getNextLine(fd);
    expect(countLines(fd, { bufferSize: 200_000 })).to.equal(119_999);
    expect(fs.fstatSync(fd).size).to.equal(content.length);
  });

  it("counts where WebAssembly cannot run", () => {
    expect(sh(script("delete globalThis.WebAssembly; say(gnl.countLines(0));"), { input: content }).stdout).to.equal(
      "120000\n",
    );
  });
});
