import fs from "node:fs";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { getNextLine, LineReader, lines, releaseFd } from "get-next-line";
import { bytes, directory, fdOf, file, newPath, open, openFdCount, pipe } from "../support/files.js";
import { failure, spyOnReads, systemError } from "../support/reading.js";

describe("lines and LineReader", () => {
  it("take a path, a URL or an fd, and leave the fd open", () => {
    const path = file("a\nb\n");
    const fd = open(path);
    for (const source of [path, pathToFileURL(path), fd]) expect([...lines(source)]).to.eql(["a", "b"]);
    new LineReader(fd).close();
    expect(fs.fstatSync(fd).size).to.equal(4);
  });

  it("share an fd's bytes with getNextLine and its variants, at every buffer size", () => {
    const input = bytes("é", [0xff], "\r\nContent-Length: 5\r\n\r\na\n", [0xff, 0], "\rafter\nlast");
    for (let bufferSize = 1; bufferSize <= input.length + 1; bufferSize++) {
      const fd = fdOf(input);
      const reader = new LineReader(fd, { bufferSize, onInvalid: "replace" });
      const header = [];
      for (const line of reader) if (header.push(line) && line === "") break;
      expect(header).to.eql(["é\ufffd", "Content-Length: 5", ""]);
      expect(reader.readBytes(5)).to.eql(bytes("a\n", [0xff, 0], "\r"));
      expect(getNextLine(fd)).to.equal("after\n");
      expect([reader.lineNumber, reader.offset]).to.eql([4, input.length - 4]);
      expect([reader.readBytes(0), reader.readBytes(9), reader.readBytes(1)].map(String)).to.eql(["", "last", ""]);
    }
  });

  it("peek without consuming, even a line that is an error", () => {
    const reader = new LineReader(file("\ufeffab\nabcd\nc"), { maxLineBytes: 3 });
    expect([reader.peekLine(), reader.offset, reader.lineNumber, reader.readLine()]).to.eql(["ab", 0, 0, "ab"]);
    for (const call of ["peekLine", "readLine"]) {
      expect(() => reader[call]())
        .to.throw(/line 2 .* 3 bytes/)
        .that.includes({ lineNumber: 2, limit: 3, offset: 6 });
    }
    expect([reader.readLine(), reader.peekLine(), reader.readLine()]).to.eql(["c", null, null]);
  });

  it("raise ERR_LINE_TOO_LONG as soon as the limit is passed", () => {
    const { reader, writer } = pipe();
    fs.writeSync(writer, "abcd");
    const lineReader = new LineReader(reader, { maxLineBytes: 3, delimiter: "<end>" });
    expect(() => lineReader.readLine()).to.throw("longer than");
    fs.writeSync(writer, "efg<end>ok<end>");
    expect(lineReader.readLine()).to.equal("ok");
  });

  it("never hold a line that they skip", () => {
    const reader = new LineReader(fdOf("x".repeat(1e6)), { maxLineBytes: 3, bufferSize: 1000 });
    expect(() => reader.readLine()).to.throw("longer than");
    let reads = 0;
    const { readSync } = fs;
    fs.readSync = (...args) => {
      if (++reads === 900) throw systemError("EIO");
      return readSync(...args);
    };
    expect(() => reader.readLine())
      .to.throw("EIO")
      .with.property("partial")
      .of.length(0);
  });

  it("follow a growing fd, keeping count and encoding", () => {
    const path = file("");
    const reader = new LineReader(open(path));
    expect(reader.readLine()).to.equal(null);
    for (const [text, line, offset] of [
      ["\ufeffa\n", "a", 6],
      ["b\n", "b", 10],
    ]) {
      fs.appendFileSync(path, text, "utf16le");
      expect([reader.readLine(), reader.readLine(), reader.offset]).to.eql([line, null, offset]);
    }
    expect(reader.lineNumber).to.equal(2);
  });

  it("do not give again what releaseFd took", () => {
    const fd = fdOf("line\n".repeat(100));
    const reader = new LineReader(fd);
    expect([reader.readLine(), reader.readLine(), releaseFd(fd).length, reader.readLine()]).to.eql([
      "line",
      "line",
      490,
      null,
    ]);
  });

  it("notice a reused fd number however much was read", () => {
    const fd = fdOf("A\n".repeat(200));
    for (let call = 0; call < 99; call++) getNextLine(fd);
    fs.closeSync(fd);
    expect(() => lines(fd)).to.throw("EBADF");
    expect(fdOf("B\n")).to.equal(fd);
    expect([...lines(fd)]).to.eql(["B"]);
  });

  it("read in the size that is asked for", () => {
    const path = file("abcdefgh");
    const reads = spyOnReads();
    expect([...lines(path, { bufferSize: 5 })]).to.eql(["abcdefgh"]);
    expect(reads).to.eql(Array(3).fill({ length: 5, position: null }));
  });
});

describe("a path", () => {
  const ENDINGS = {
    "at the end": (path) => [...lines(path)],
    "on 50,000 breaks": (path) => {
      for (let time = 0; time < 50_000; time++) for (const _ of lines(path)) break;
    },
    "on a throw in the loop": (path) =>
      failure(() => {
        for (const line of new LineReader(path)) throw new Error(line);
      }),
    "on a throw from the reader": (path) => failure(() => [...lines(path, { maxLineBytes: 1 })]),
    "on a read error": () => failure(() => new LineReader(directory()).readLine()),
    "on a short readBytes": (path) => new LineReader(path).readBytes(99),
    "on dispose, after close": (path) => {
      const reader = new LineReader(path);
      reader.close();
      reader[Symbol.dispose]();
    },
  };
  for (const [title, read] of Object.entries(ENDINGS)) {
    it(`is closed ${title}`, async () => {
      const before = openFdCount();
      await read(file("a\nbb\nc\n"));
      expect(openFdCount()).to.equal(before);
    });
  }

  it("that is missing, or a directory, gives Node's error with the path", async () => {
    for (const [path, code] of [
      [newPath(), "ENOENT"],
      [directory(), "EISDIR"],
    ]) {
      for (const source of [path, pathToFileURL(path)]) {
        const error = await failure(() => [...lines(source)]);
        expect(error).to.include({ code, path });
        expect(error.message).to.include(path);
      }
    }
  });

  it("never seems to have ended after an error, or after an early close", () => {
    const failed = new LineReader(directory());
    for (let time = 0; time < 2; time++) expect(() => failed.readLine()).to.throw("EISDIR");
    const closed = new LineReader(file("line\n".repeat(99)));
    closed.readLine();
    closed.readLine();
    closed.close();
    expect(() => closed.readLine())
      .to.throw()
      .with.property("code", "ERR_READER_CLOSED");
  });

  it("is not taken up again after a spoilt line if it is now another file", () => {
    const path = file("long\nb\n");
    const replaced = lines(path, { maxLineBytes: 1, bufferSize: 2 });
    expect(() => replaced.next()).to.throw("longer than");
    fs.renameSync(file("something else\n"), path);
    expect(() => replaced.next())
      .to.throw()
      .with.property("code", "ERR_FILE_CHANGED");
  });

  it("is not taken up again after a spoilt line if it is a FIFO", () => {
    const { path, writer } = pipe();
    fs.writeSync(writer, "long\nb\n");
    const piped = lines(path, { maxLineBytes: 1, bufferSize: 2 });
    expect(() => piped.next()).to.throw("longer than");
    expect(() => piped.next())
      .to.throw()
      .with.property("code", "ERR_READER_CLOSED");
  });
});

describe("a bad argument", () => {
  const OPTIONS = [
    [{ delimeter: "x" }, TypeError, /one of delimiter, .*got 'delimeter'/],
    [{ delimiter: "" }, RangeError, /^delimiter must be a non-empty.*got ''/],
    [{ delimiter: "\ud83d" }, RangeError, /^delimiter .*whole characters/],
    [{ delimiter: /x/ }, TypeError, /^delimiter .*got \/x\//],
    [{ delimiter: new Uint8Array() }, TypeError, /^delimiter/],
    [{ keepEnds: 1 }, TypeError, /^keepEnds must be true or false; got 1/],
    [{ encoding: "klingon" }, RangeError, /^encoding .*got 'klingon'/],
    [{ encoding: 8 }, TypeError, /^encoding .*got 8/],
    [{ onInvalid: "skip" }, RangeError, /^onInvalid .*"throw"; got 'skip'/],
    [{ maxLineBytes: -1 }, RangeError, /^maxLineBytes .*got -1/],
    [{ bufferSize: 0 }, RangeError, /^bufferSize .*got 0/],
    [{ start: 1.5 }, RangeError, /^start .*got 1.5/],
    [{ end: "9" }, TypeError, /^end .*got '9'/],
    ["utf8", TypeError, /^options must be an object; got 'utf8'/],
  ];
  it("names the option, what it takes and what it got", () => {
    for (const [options, kind, message] of OPTIONS) expect(() => lines(newPath(), options)).to.throw(kind, message);
  });

  it("is refused as a source or a count", () => {
    expect(() => lines(undefined)).to.throw(TypeError, /^source/);
    expect(() => lines({ pipe() {} })).to.throw(TypeError, /linesAsync/);
    expect(() => new LineReader(fdOf("")).readBytes(-1)).to.throw(RangeError, /^count/);
  });
});
