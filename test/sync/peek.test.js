// readLine and peekLine on the iterators of lines and inputLines.
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { getNextLine, inputLines, lines, linesReversed } from "get-next-line";
import { named } from "../support/compressed.js";
import { bytes, directory, fdOf, file, newPath, openFdCount } from "../support/files.js";
import { needing, script, sh, startOnTerminal } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

describe("readLine on an iterator", () => {
  it("shares the position of a loop, works after a break, and ends with null", async () => {
    const input = lines(file("a\nb\nc\nd"), { bufferSize: 2 });
    const header = input.readLine();
    const [second] = input;
    expect([header, second, input.readLine(), ...input, input.readLine()]).to.eql(["a", "b", "c", "d", null]);
    expect(await takeWarnings()).to.eql([]);
  });

  it("leaves a file that it has reopened for dispose to close", () => {
    const [path, before] = [file("a\nb\nc\n"), openFdCount()];
    const input = lines(path, { bufferSize: 2 });
    const [first] = input;
    expect([first, input.readLine(), openFdCount()]).to.eql(["a", "b", before + 1]);
    input[Symbol.dispose]();
    expect(openFdCount()).to.equal(before);
  });

  it("is not offered by linesReversed", () => expect(linesReversed(bytes("a"))).not.to.have.property("peekLine"));
});

describe("peekLine on an iterator", () => {
  it("applies skip and includes, and leaves the counts at the last line that was returned", () => {
    const input = lines(file(`hit 0\nhit 1\n${"other\n".repeat(20_000)}hit 2\nother\n`), { skip: 1, includes: "hit" });
    const step = (name) => [input[name](), input.lineNumber, input.offset];
    expect(["peekLine", "readLine", "peekLine", "peekLine", "readLine", "peekLine", "readLine"].map(step)).to.eql([
      ["hit 1", 0, 0],
      ["hit 1", 2, 12],
      ["hit 2", 2, 12],
      ["hit 2", 2, 12],
      ["hit 2", 20_003, 120_018],
      [null, 20_003, 120_018],
      [null, 20_004, 120_024],
    ]);
  });

  it("leaves the line to other readers of an fd, whose reads count again", () => {
    const fd = fdOf("a\nhit\nb\n");
    const input = lines(fd, { includes: "hit" });
    expect([input.peekLine(), input.lineNumber, getNextLine(fd), input.lineNumber]).to.eql(["hit", 0, "hit\n", 2]);
  });

  it("leaves a line of stdin to getNextLine and prompt", () => {
    const code = `const input = gnl.inputLines();
      say([input.peekLine(), gnl.getNextLine(0), input.peekLine(), gnl.prompt(), input.readLine()]);`;
    expect(sh(script(code), { input: "a\nb\nc\n" }).stdout).to.equal('["a","a\\n","b","b","c"]\n');
  });

  needing("script", it)("uses up one Ctrl-D on a terminal, whether or not it was peeked at", async () => {
    for (const reader of ["lines(0)", "inputLines()"]) {
      const session = await startOnTerminal(
        script(`const input = gnl.${reader}; say([input.peekLine(), input.readLine(), gnl.getNextLine(0)]);`),
      );
      session.type("\x04later\n");
      expect(await session.until("]")).to.equal('[null,null,"later\\n"]');
      await session.exit();
    }
  });

  it("looks into the next file, which nextFile then does not drop", () => {
    const paths = [file("a1"), file(""), named(".gz", gzipSync("c1\nc2\nc3")), file("d1")];
    const input = inputLines(paths);
    expect([input.readLine(), input.peekLine(), input.path, input.lineNumber]).to.eql(["a1", "c1", paths[0], 1]);
    input.nextFile();
    expect([input.readLine(), input.peekLine(), input.path]).to.eql(["c1", "c2", paths[2]]);
    input.nextFile();
    expect([input.peekLine(), ...input]).to.eql(["d1", "d1"]);
  });

  it("throws what readLine then throws too", async () => {
    const bad = [newPath(), directory(), named(".gz", gzipSync("").subarray(0, -4)), file("too long\nb")];
    const input = inputLines([file("a"), ...bad], { maxLineBytes: 1 });
    input.readLine();
    for (const [at, code] of ["ENOENT", "EISDIR", "Z_BUF_ERROR", "ERR_LINE_TOO_LONG"].entries()) {
      for (const name of ["peekLine", "peekLine", "readLine"]) {
        expect(await failure(() => input[name]())).to.include({ code, path: bad[at] });
      }
    }
    expect([...input]).to.eql(["b"]);
  });

  it("gives each error to onError once, where nextFile means the file of the error", () => {
    const paths = [file("a\ntoo long"), newPath(), file("too long\ndropped"), file("b")];
    const errors = [];
    function onError({ code }) {
      errors.push([code, paths.indexOf(input.path), input.lineNumber]);
      input.nextFile();
    }
    const input = inputLines(paths, { maxLineBytes: 7, onError });
    expect([input.readLine(), input.peekLine(), input.path, input.lineNumber]).to.eql(["a", "b", paths[0], 1]);
    expect([...input]).to.eql(["b"]);
    expect(errors).to.eql([
      ["ERR_LINE_TOO_LONG", 0, 2],
      ["ENOENT", 1, 0],
      ["ERR_LINE_TOO_LONG", 2, 1],
    ]);
  });
});
