// What every reader takes: FileHandles, bytes in memory, crEndsLine and onTooLong.
import fs from "node:fs";
import { runInNewContext } from "node:vm";
import { expect } from "chai";
import {
  countLines,
  followLines,
  getNextLine,
  LineReader,
  lineBatches,
  lines,
  linesAsync,
  linesReversed,
  splitFile,
} from "get-next-line";
import { bytes, directory, file, openFdCount } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { collect, failure } from "../support/reading.js";

const READERS = {
  lines: (source, options) => [...lines(source, options)],
  LineReader: (source, options) => [...new LineReader(source, options)],
  linesAsync: (source, options) => collect(linesAsync(source, options)),
  lineBatches: (source, options) => collect(lineBatches(source, options)),
  linesReversed: (source, options) => [...linesReversed(source, options)].reverse(),
  splitFile: (source, options) => splitFile(source, 3).flatMap((range) => [...lines(source, { ...options, ...range })]),
  "an async range": (source, options) => collect(linesAsync(source, { ...options, start: 0 })),
};

describe("every reader", () => {
  for (const [name, read] of Object.entries(READERS)) {
    it(`${name} borrows a FileHandle, and takes bytes as the content`, async () => {
      const handle = await fs.promises.open(file("a\nb\n"));
      const sources = [handle, bytes("x\na\nb\ny").subarray(2, 6), runInNewContext("Uint8Array.of(97, 10, 98)")];
      for (const source of sources) expect(await read(source)).to.eql(["a", "b"]);
      expect([await read(new Uint8Array()), (await handle.stat()).size]).to.eql([[], 4]);
      await handle.close();
      expect((await failure(() => read(handle))).code).to.equal("EBADF");
    });
  }

  const CASES = [
    ["+10%\r-20%\n\r\r\n", { crEndsLine: false }, ["+10%\r-20%", "\r"]],
    ["toolong\na\ntoolong\nb\ntoolong\n", { maxLineBytes: 3, onTooLong: "skip" }, ["a", "b"]],
  ];
  for (const [content, options, expected] of CASES) {
    it(`takes ${JSON.stringify(options)}`, async () => {
      const path = file(content);
      for (const read of Object.values(READERS)) expect(await read(path, options)).to.eql(expected);
      expect(await collect(followLines(path, { ...options, wait: false }))).to.eql(expected);
      expect(countLines(path, options)).to.equal(2);
    });
  }

  it("refuses crEndsLine with a delimiter, and other values", () => {
    expect(() => lines(0, { crEndsLine: false, delimiter: "," })).to.throw(TypeError, /^crEndsLine .*delimiter/);
    expect(() => lines(0, { crEndsLine: 0 })).to.throw(TypeError, /^crEndsLine/);
    expect(() => lines(0, { onTooLong: "cut" })).to.throw(RangeError, /^onTooLong/);
  });
});

describe("a FileHandle", () => {
  it("shares its unread bytes with its fd, and is not read once it is closed", async () => {
    const handle = await fs.promises.open(file("a\nb\nc\nd"));
    const reader = new LineReader(handle);
    expect([getNextLine(handle.fd), reader.readLine(), countLines(bytes("1\n2"))]).to.eql(["a\n", "b", 2]);
    await handle.close();
    expect(reader.readLine()).to.equal("c");
    const error = await failure(() => reader.readLine());
    expect([error.code, String(error.partial)]).to.eql(["EBADF", "d"]);
  });
});

describe("an iterator of lines", () => {
  it("closes its path when it is disposed of", () => {
    const [path, before] = [file("a\nb\n"), openFdCount()];
    for (const read of [lines, linesReversed]) read(path)[Symbol.dispose]();
    expect(openFdCount()).to.equal(before);
  });
});

describe("a script whose working directory has been deleted", () => {
  it("still reads and writes by an absolute path", () => {
    const [cwd, path] = [directory(), JSON.stringify(file("a\n"))];
    const code = `fs.rmdirSync(${JSON.stringify(cwd)});
      process.chdir(".");
      const out = new gnl.LineWriter(${path}, { append: true });
      out.writeLine("b");
      out.close();
      say([...gnl.lines(${path})]);`;
    expect(sh(script(code), { cwd })).to.eql({ status: 0, stdout: '["a","b"]\n', stderr: "" });
  });
});
