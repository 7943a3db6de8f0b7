import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { inputLines, lines } from "get-next-line";
import { named } from "../support/compressed.js";
import { bytes, directory, file, newPath, openFdCount, utf16le } from "../support/files.js";
import { needing, script, sh } from "../support/processes.js";
import { failure } from "../support/reading.js";

const LISTING = script.bind(
  null,
  "const input = gnl.inputLines(); for (const line of input) gnl.print(input.path, input.lineNumber, line);",
);

describe("inputLines", () => {
  const FILES = { a: "a1\na2", empty: "", "c.gz": gzipSync("c1\r\n\nc3\n") };

  it("reads the script's arguments, with - for stdin", () => {
    const { stdout } = sh(`${LISTING()} a empty - c.gz`, { cwd: directory(FILES), input: "in\n" });
    expect(stdout).to.equal("a 1 a1\na 2 a2\n- 1 in\nc.gz 1 c1\nc.gz 2 \nc.gz 3 c3\n");
  });

  needing("python3", it)("gives the lines, paths and numbers of Python's fileinput", () => {
    const python = file(`import fileinput
for line in fileinput.input(openhook=fileinput.hook_compressed, encoding="utf-8"):
    print("-" if fileinput.isstdin() else fileinput.filename(), fileinput.filelineno(), line.rstrip("\\n"))`);
    for (const args of ["a empty - c.gz a", "", "empty"]) {
      const run = (command) => sh(`${command} ${args}`, { cwd: directory(FILES), input: "in\nlast" });
      expect(run(LISTING())).to.eql(run(`python3 '${python}'`));
    }
  });

  it("gives each file its own mark, header and offset", () => {
    const paths = [file("\ufeffid\n1\n"), file(utf16le("\ufeffid\r\n2é\r\n")), file("id")];
    const input = inputLines([paths[0], pathToFileURL(paths[1]), paths[2]], { skip: 1 });
    expect(Array.from(input, (line) => [line, input.path, input.lineNumber, input.offset])).to.eql([
      ["1", paths[0], 2, 8],
      ["2é", paths[1], 2, 18],
    ]);
  });

  it("throws for a file that cannot be read, and a new loop goes on with the next", async () => {
    const bad = [newPath(), directory(), named(".gz", gzipSync("cut\n").subarray(0, -4))];
    const input = inputLines([file("a"), bad[0], file("b"), bad[1], bad[2], file("c")]);
    const got = [];
    const loop = () => {
      for (const line of input) got.push(line);
    };
    for (const [at, code] of ["ENOENT", "EISDIR", "Z_BUF_ERROR"].entries()) {
      expect(await failure(loop)).to.include({ code, path: bad[at] });
      expect(input.path).to.equal(bad[at]);
    }
    loop();
    expect(got).to.eql(["a", "b", "cut", "c"]);
  });

  it("goes on in the same file after a bad line or a break", async () => {
    const path = file(bytes("a\n", [0xff], "\nb\nc\n"));
    const input = inputLines([path, file("d")], { onInvalid: "throw" });
    expect(await failure(() => [...input])).to.include({ code: "ERR_INVALID_TEXT", path, lineNumber: 2 });
    const [first] = input;
    expect([first, ...input]).to.eql(["b", "c", "d"]);
  });

  it("has one file open, from when its turn comes", () => {
    const [before, late] = [openFdCount(), newPath()];
    const input = inputLines([file("a"), late, file("c\nd")]);
    expect(openFdCount()).to.equal(before);
    fs.writeFileSync(late, "b");
    for (const line of input) {
      expect(openFdCount()).to.equal(before + 1);
      if (line === "c") break;
    }
    expect(openFdCount()).to.equal(before);
  });

  it("keeps to its paths when the script changes directory", () => {
    const cwd = directory({ a: "a\n", b: "b\n" });
    fs.mkdirSync(join(cwd, "other"));
    const code = 'const input = gnl.inputLines(["a", "b"]); process.chdir("other"); say([...input, input.path]);';
    expect(sh(script(code), { cwd }).stdout).to.equal('["a","b","b"]\n');
  });

  it("refuses wrong arguments at the call", () => {
    for (const paths of ["a.log", { skip: 1 }]) expect(() => inputLines(paths)).to.throw(TypeError, /^paths must be/);
    expect(() => inputLines(["a", 0])).to.throw(TypeError, /^Each of paths/);
    expect(() => inputLines(["a"], { start: 1 })).to.throw(TypeError, /got 'start'/);
    expect(() => lines(["a", "b"])).to.throw(TypeError, /inputLines/);
  });
});
