import fs from "node:fs";
import { expect } from "chai";
import {
  closeFd,
  getLastError,
  getNextLine,
  getNextLineBytes,
  getNextLineInto,
  releaseFd,
  setBufferSize,
} from "get-next-line";
import { Vector } from "get-next-line/libft";
import { bytes, directory, fdOf, file, open, pipe, SIZES, utf16be, utf16le } from "./support/files.js";
import { getAllLines, spyOnReads, systemError, until } from "./support/reading.js";

function expectFailure(fd, code) {
  expect(getNextLine(fd)).to.equal(null);
  expect(getLastError().code).to.equal(code);
}

for (const size of SIZES) {
  describe(`getNextLine and its variants at BUFFER_SIZE ${size}`, () => {
    beforeEach(() => setBufferSize(size));

    const CASES = {
      "empty input": [],
      "only newlines": ["\n", "\n", "\n"],
      "no final newline": ["a\n", "b"],
      "NUL, CR and spaces, which are data": ["a\0b\r\n", " \rc \n", "\0"],
      "characters cut by a read": ["é日😀\n", `${"😀é".repeat(100)}\n`, "\ufeffnot a BOM here\n"],
      "lines one byte under, at and over the buffer size": [-1, 0, 1].map(
        (more) => `${"x".repeat(Math.max(0, size + more - 1))}\n`,
      ),
    };
    for (const [title, expected] of Object.entries(CASES)) {
      it(`read ${title}`, () => {
        expect(getAllLines(fdOf(expected.join("")))).to.eql(expected);
        expect(getLastError()).to.equal(null);
      });
    }

    it("drop a BOM and follow it", () => {
      for (const encode of [bytes, utf16le, utf16be]) {
        expect(getAllLines(fdOf(encode("\ufeffé\u0a41\u010a\n😀")))).to.eql(["é\u0a41\u010a\n", "😀"]);
        expect(getAllLines(fdOf(encode("\ufeff")))).to.eql([]);
      }
    });

    it("give arbitrary bytes as stored, in Buffers that stay as they are", () => {
      const input = bytes(
        [0xff, 0xfe, 0, 0],
        Array.from({ length: 3000 }, (_, index) => (index * 37) % 256),
      );
      const fd = fdOf(input);
      const lines = until(() => getNextLineBytes(fd));
      expect(Buffer.concat(lines)).to.eql(input);
      expect(lines.slice(0, -1).map((line) => line.length - line.indexOf(10))).to.eql(Array(11).fill(1));
    });

    it("read exactly BUFFER_SIZE bytes at the fd's position, and only for want of a line", () => {
      const fd = fdOf("one\ntwo\n");
      const reads = spyOnReads();
      getNextLine(fd);
      expect(reads).to.eql(Array(Math.ceil(4 / size)).fill({ length: size, position: null }));
      getNextLine(fd);
      expect(reads).to.have.length(Math.ceil(8 / size));
    });

    it("interleave fds, also two on one file", () => {
      const numbered = (tag) => Array.from({ length: 100 }, (_, index) => `${tag}${index}\n`);
      const shared = file(numbered("a").join(""));
      const fds = [open(shared), fdOf(numbered("b").join("")), open(shared)];
      const rounds = numbered("").map(() => fds.map((fd) => getNextLine(fd)));
      expect(rounds).to.eql(numbered("").map((line) => [`a${line}`, `b${line}`, `a${line}`]));
    });

    it("say why a bad fd gives null, and leave other fds alone", () => {
      const good = fdOf("1\n2\n");
      getNextLine(good);
      for (const fd of [-1, Number.NaN, 1.5]) expectFailure(fd, "ERR_OUT_OF_RANGE");
      for (const fd of ["0", undefined]) expectFailure(fd, "ERR_INVALID_ARG_TYPE");
      expectFailure(9999, "EBADF");
      expectFailure(open(file("x\n"), "w"), "EBADF");
      expectFailure(open(directory()), "EISDIR");
      const closed = fdOf("x\n");
      fs.closeSync(closed);
      expectFailure(closed, "EBADF");
      expect(getAllLines(good)).to.eql(["2\n"]);
      expect(getLastError()).to.equal(null);
    });

    it("give whole lines before a read error, the fragment with it, and line 1 after reopening", () => {
      const content = "one\ntwo\nfragment";
      const path = file(content);
      const fd = open(path);
      const first = getNextLine(fd);
      fs.closeSync(fd);
      const held = content.slice(0, Math.ceil(4 / size) * size);
      const lineEnd = held.lastIndexOf("\n") + 1;
      expect(first + getAllLines(fd).join("")).to.equal(held.slice(0, lineEnd));
      expect(getLastError().code).to.equal("EBADF");
      expect(String(getLastError().partial)).to.equal(held.slice(lineEnd));
      expect(open(path)).to.equal(fd);
      expect(getNextLine(fd)).to.equal("one\n");
    });

    it("notice that the number now belongs to another file, on each of the first 32 calls", () => {
      const other = file("\ufeffB1\nB2\n");
      for (const calls of [1, 31]) {
        const fd = fdOf("A\n".repeat(99));
        for (let call = 0; call < calls; call++) getNextLine(fd);
        fs.closeSync(fd);
        expect(open(other)).to.equal(fd);
        expect(getNextLine(fd)).to.equal("B1\n");
      }
    });

    it("read on when a file has grown", () => {
      const path = file("a\nb");
      const fd = open(path);
      expect([getNextLine(fd), getNextLine(fd)]).to.eql(["a\n", "b"]);
      fs.appendFileSync(path, "c\n");
      expect(getAllLines(fd)).to.eql(["c\n"]);
      fs.appendFileSync(path, "d\n");
      expect(getAllLines(fd)).to.eql(["d\n"]);
    });

    it("return a FIFO's line as soon as its newline is there", () => {
      const { reader, writer } = pipe();
      for (const line of ["\n", "abc\n"]) {
        fs.writeSync(writer, line);
        expect(getNextLine(reader)).to.equal(line);
      }
      fs.closeSync(writer);
      expect(getNextLine(reader)).to.equal(null);
    });

    it("read a file in /proc", () => {
      expect(getAllLines(open("/proc/filesystems"))).to.eql(
        fs.readFileSync("/proc/filesystems", "utf8").split(/(?<=\n)/),
      );
    });

    it("fill an object or a Vector, in the older C form", () => {
      for (const out of [{ line: "old" }, new Vector("old")]) {
        const step = (fd) => [getNextLineInto(fd, out), out.line ?? String(out)];
        const fd = fdOf("a\r\n\nlast");
        expect([fd, -1, fd, fd, fd].map(step)).to.eql([
          [1, "a\r"],
          [-1, ""],
          [1, ""],
          [1, "last"],
          [0, ""],
        ]);
      }
    });
  });
}

describe("getNextLine and its variants", () => {
  it("leave byte 43 unread after a 42-byte line at size 42", () => {
    setBufferSize(42);
    const fd = fdOf(`${"x".repeat(41)}\n1\n`);
    getNextLine(fd);
    const next = Buffer.alloc(1);
    fs.readSync(fd, next);
    expect(String(next)).to.equal("1");
  });

  it("hand back unread bytes through releaseFd", () => {
    const fd = fdOf(`${"é\n".repeat(100)}rest`);
    for (let call = 0; call < 99; call++) getNextLine(fd);
    expect(String(releaseFd(fd))).to.equal("é\nrest");
    expect(releaseFd(fd)).to.have.length(0);
    expect(getNextLine(fd)).to.equal(null);
  });

  it("start afresh after closeFd, even on the same file", () => {
    const path = file(`first\n${"more\n".repeat(99)}`);
    const fd = open(path);
    for (let call = 0; call < 50; call++) getNextLine(fd);
    closeFd(fd);
    expect(() => fs.fstatSync(fd)).to.throw("EBADF");
    expect(getNextLine(open(path))).to.equal("first\n");
  });

  it("notice a reused number after an unterminated last line, however late", () => {
    const fd = fdOf(`${"a\n".repeat(99)}end`);
    while (getNextLine(fd) !== "end");
    fs.closeSync(fd);
    expect(fdOf(utf16le("\ufeffnew"))).to.equal(fd);
    expect(getNextLine(fd)).to.equal("new");
  });

  it("tell a new file from a deleted one that had its inode number", () => {
    const { fstatSync } = fs;
    let birthtimeMs = 1;
    fs.fstatSync = (fd) => Object.assign(fstatSync(fd), { ino: 7, birthtimeMs });
    const fd = fdOf("1\n2\n");
    getNextLine(fd);
    fs.closeSync(fd);
    birthtimeMs++;
    expect([fdOf("new\n"), getNextLine(fd)]).to.eql([fd, "new\n"]);
  });

  it("retry EINTR, and take code EOF for the end", () => {
    const fd = fdOf("a");
    const { readSync } = fs;
    const script = ["EINTR", null, "EOF", "EOF"];
    fs.readSync = (...args) => {
      const code = script.shift();
      if (code) throw systemError(code);
      return readSync(...args);
    };
    expect(getAllLines(fd)).to.eql(["a"]);
    expect(getLastError()).to.equal(null);
  });

  it("refuse an `out` that cannot take a line, and consume none", () => {
    const fd = fdOf("kept\n");
    for (const out of [null, "text", Object.freeze({ line: "" })]) {
      expect(getNextLineInto(fd, out)).to.equal(-1);
      expect(getLastError()).to.be.instanceOf(TypeError);
    }
    expect(getNextLine(fd)).to.equal("kept\n");
  });

  it("end /dev/zero with ERR_LINE_TOO_LONG", () => {
    expectFailure(open("/dev/zero"), "ERR_LINE_TOO_LONG");
    expect(getLastError().limit).to.equal(536_869_864);
  });
});
