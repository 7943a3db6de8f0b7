import fs from "node:fs";
import { join } from "node:path";
import { PassThrough } from "node:stream";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { inputLines, lines } from "get-next-line";
import { named } from "../support/compressed.js";
import { bytes, directory, file, newPath, openFdCount, ROOT, utf16le } from "../support/files.js";
import { NODE, needing, script, sh } from "../support/processes.js";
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

  it("gives each file its own BOM, header and offset", () => {
    const paths = [file("\ufeffid\n1\n"), file(utf16le("\ufeffid\r\n2é\r\n")), file("id")];
    const input = inputLines([paths[0], pathToFileURL(paths[1]), paths[2]], { skip: 1 });
    expect(Array.from(input, (line) => [line, input.path, input.lineNumber, input.offset])).to.eql([
      ["1", paths[0], 2, 8],
      ["2é", paths[1], 2, 18],
    ]);
  });

  it("throws for a file that cannot be read, and a new loop continues with the next", async () => {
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

  it("continues in the same file after a bad line or a break", async () => {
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

  it("drops one leading -- from the script's arguments, which pnpm passes on, but not from given paths", async () => {
    const run = (args) =>
      sh(`${LISTING()} ${args}`, { cwd: directory({ a: "a1", "--": "dashes" }), input: "in" }).stdout;
    expect(["-- a", "--", "-- -- a", "a --"].map(run)).to.eql([
      "a 1 a1\n",
      "- 1 in\n",
      "-- 1 dashes\na 1 a1\n",
      "a 1 a1\n-- 1 dashes\n",
    ]);
    expect(await failure(() => [...inputLines(["--"])])).to.include({ code: "ENOENT", path: "--" });
  });

  it("takes the options alone", () => {
    const command = script("say([...gnl.inputLines({ skip: 1 })]);");
    expect(sh(`${command} a c.gz`, { cwd: directory(FILES) }).stdout).to.equal('["a2","","c3"]\n');
  });

  it("keeps the options as they were at the call", () => {
    const options = { includes: ["1"], delimiter: Buffer.from("\n"), onError() {} };
    const input = inputLines([file("a1\na2"), newPath(), named(".gz", gzipSync("c1\nc2"))], options);
    options.includes[0] = "2";
    options.delimiter.fill("c");
    Object.assign(options, { skip: 1, decompress: false, onError: undefined });
    expect([...input]).to.eql(["a1", "c1"]);
  });

  describe("in a script that is an argument of node", () => {
    const LIST = "[...require(process.env.PACKAGE).inputLines()].join()";
    const env = { PACKAGE: join(ROOT, "dist/index.cjs") };
    const run = (flags) => sh(`${NODE} ${flags}`, { cwd: directory({ a: "1", b: "2" }), input: "in", env }).stdout;
    const log = `'console.log(${LIST})'`;

    for (const flags of [
      `-e ${log}`,
      `--eval ${log}`,
      `--eval=${log}`,
      `-p '${LIST}'`,
      `--print '${LIST}'`,
      `-pe '${LIST}'`,
    ]) {
      it(`reads every argument under ${flags.split("'")[0]}`, () =>
        expect(["a b", "a", "- b", ""].map((args) => run(`${flags} ${args}`))).to.eql([
          "1,2\n",
          "1\n",
          "in,2\n",
          "in\n",
        ]));
    }

    it("reads only its own arguments in a Worker or a fork", () => {
      env.CHILD = `${newPath()}.cjs`;
      env.CODE = `console.log(${LIST})`;
      fs.writeFileSync(env.CHILD, env.CODE);
      for (const start of [
        "new worker_threads.Worker(process.env.CHILD, { argv: process.argv.slice(2) })",
        "new worker_threads.Worker(process.env.CODE, { eval: true, argv: process.argv.slice(2) })",
        "child_process.fork(process.env.CHILD, process.argv.slice(2))",
      ]) {
        expect(run(`-e '${start}' a b`), start).to.equal("2\n");
      }
    });
  });

  describe("with onError", () => {
    it("hands over each error of reading, and continues as a new loop would", () => {
      const cut = named(".gz", gzipSync("cut\n").subarray(0, -4));
      const paths = [newPath(), file(bytes("a\n", [0xff], "\ntoo long\nb")), directory(), cut, file("c"), newPath()];
      const [got, before] = [[], openFdCount()];
      const onError = ({ code, path }) => got.push(`${code} ${paths.indexOf(path)}`);
      for (const line of inputLines(paths, { onError, onInvalid: "throw", maxLineBytes: 5 })) got.push(line);
      expect(got.join()).to.equal(
        "ENOENT 0,a,ERR_INVALID_TEXT 1,ERR_LINE_TOO_LONG 1,b,EISDIR 2,cut,Z_BUF_ERROR 3,c,ENOENT 5",
      );
      expect(openFdCount()).to.equal(before);
    });

    it("never hands over what the loop's body throws", () => {
      const got = [];
      const loop = () => {
        for (const _ of inputLines([file("a")], { onError: (error) => got.push(error) })) fs.readFileSync(newPath());
      };
      expect(loop).to.throw(/ENOENT/);
      expect(got).to.eql([]);
    });

    it("ends the loop with what onError throws, and leaves no file open", () => {
      const [before, stop] = [openFdCount(), new Error("stop")];
      const onError = () => {
        throw stop;
      };
      const input = inputLines([file("too long\nb")], { onError, maxLineBytes: 5 });
      expect(() => [...input]).to.throw(stop);
      expect([openFdCount(), ...input]).to.eql([before, "b"]);
    });

    it("may give up the file of a bad line", () => {
      const input = inputLines([file("a\ntoo long\nb"), file("c")], {
        onError: () => input.nextFile(),
        maxLineBytes: 5,
      });
      expect([...input]).to.eql(["a", "c"]);
    });
  });

  describe("nextFile", () => {
    it("closes the file and drops its rest, and only that file's", () => {
      const paths = [file("a1\na2"), file("b1"), named(".gz", gzipSync("c1\nc2")), file("d1\nd2")];
      const [input, got, before] = [inputLines(paths), [], openFdCount()];
      input.nextFile();
      for (const line of input) {
        input.nextFile();
        input.nextFile();
        got.push([line, paths.indexOf(input.path), input.lineNumber, openFdCount() - before]);
      }
      expect(got).to.eql(["a1", "b1", "c1", "d1"].map((line, at) => [line, at, 1, 0]));
      expect(input.progress).to.equal(1);
    });

    it("works between two loops", () => {
      const input = inputLines([file("a1\na2"), file("b1\nb2")]);
      const [first] = input;
      input.nextFile();
      expect([first, ...input]).to.eql(["a1", "b1", "b2"]);
    });

    it("leaves the rest of stdin to a later reader", () => {
      const code = `const [input, got] = [gnl.inputLines(), []];
        for (const line of input) { got.push(line); input.nextFile(); }
        say([...got, gnl.getNextLine(0)]);`;
      expect(sh(`${script(code)} - a`, { cwd: directory(FILES), input: "1\n2\n" }).stdout).to.equal(
        '["1","a1","2\\n"]\n',
      );
    });
  });

  it("refuses wrong arguments at the call", () => {
    for (const paths of ["a.log", new Set(["a"]), pathToFileURL("a"), new PassThrough()])
      expect(() => inputLines(paths)).to.throw(TypeError, /^paths must be/);
    expect(() => inputLines(["a", 0])).to.throw(TypeError, /^Each of paths/);
    expect(() => inputLines(["a"], { start: 1 })).to.throw(TypeError, /got 'start'/);
    expect(() => inputLines({ skip: 1 }, {})).to.throw(TypeError, /^paths must be/);
    expect(() => inputLines({ onError: true })).to.throw(TypeError, /^onError must be a function/);
    expect(() => lines(["a", "b"])).to.throw(TypeError, /inputLines/);
  });
});
