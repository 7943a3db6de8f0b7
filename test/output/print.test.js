// Whole scripts in real pipelines.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { setImmediate, setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { flushOutput, getNextLine, LineWriter, lines } from "get-next-line";
import { fdOf, fifo, file, open, pipe } from "../support/files.js";
import { fullStdout, script, sh, start } from "../support/processes.js";
import { afterReaderLeft, withStatus } from "../support/writing.js";

const FILTER = "for (const line of gnl.lines(0)) gnl.print(line.length, line);";

describe("print", () => {
  it("writes primitives as String does, objects as console.log does, and % as data", () => {
    const code = `gnl.print("%s %d", 10n, -0, null, undefined, true, Symbol("s"));
      gnl.print();
      gnl.print({ a: ["b", 1n] }, new Map([[1, 2]]), function f() {}, "%%");`;
    expect(sh(script(code)).stdout).to.equal(
      "%s %d 10 0 null undefined true Symbol(s)\n\n{ a: [ 'b', 1n ] } Map(1) { 1 => 2 } [Function: f] %%\n",
    );
  });

  it("exits quietly with 141 when its reader has gone, in a loop or at exit", () => {
    expect(sh(`yes | ${withStatus(script(FILTER))} | head -1`)).to.include({ stdout: "1 y\n", stderr: "status 141\n" });
    for (const end of ["", "process.exit();"]) {
      const code = `process.on("exit", () => fs.writeSync(2, "last ")); gnl.print("late"); ${end}`;
      expect(sh(afterReaderLeft(script(code))).stderr).to.equal("last status 141\n");
    }
  });

  it("exits when a parent closes its socket, although stdin stays open", async () => {
    const child = spawn("bash", ["-c", script(FILTER)]);
    await once(child.stdout.destroy(), "close");
    child.stdin.write("a\n");
    expect(await Promise.all([text(child.stderr), once(child, "exit")])).to.eql(["", [141, null]]);
  });

  it("throws any other failure, or reports it at exit", () => {
    const code = `try { for (;;) gnl.print("x"); } catch (error) { console.error(error.code); }`;
    expect(sh(`${script(code)} > /dev/full`)).to.include({ status: 0, stderr: "ENOSPC\n" });
    const { status, stderr } = sh(`${script('gnl.print("x");')} > /dev/full`);
    expect([status, stderr.match(/Error: ENOSPC/g).length]).to.eql([1, 1]);
  });

  it("waits for a slow pipe that console.log has made non-blocking", () => {
    const { prelude, wait } = fullStdout();
    const code = `${prelude} console.log("start"); for (let line = 1; line <= 300_000; line++) gnl.print(line);`;
    expect(sh(`${script(code)} | (${wait}; cmp - <(echo start; seq 300000))`)).to.include({ status: 0, stderr: "" });
  });

  it("keeps its order with a LineWriter, and with console.log and a child after flushOutput", () => {
    const code = `const out = new gnl.LineWriter(1);
      out.write(1); gnl.print(2); out.writeLine(3n); gnl.print(4);
      gnl.flushOutput();
      console.log(5);
      process.getBuiltinModule("node:child_process").execSync("echo 6", { stdio: "inherit" });`;
    expect(sh(script(code)).stdout.trimEnd()).to.equal("12\n3\n4\n5\n6");
  });
});

describe("buffered output", () => {
  const WRITERS = {
    print: "const put = gnl.print;",
    LineWriter: "const out = new gnl.LineWriter(1), put = (line) => out.writeLine(line);",
  };
  const LOOPS = {
    getNextLine: "for (let line; (line = gnl.getNextLine(0)); ) put(line.trim());",
    lines: "for (const line of gnl.lines(0)) put(line);",
    linesAsync: "for await (const line of gnl.linesAsync(process.stdin)) put(line);",
  };
  for (const [writer, setUp] of Object.entries(WRITERS)) {
    it(`of ${writer} is written before each read that may wait`, () =>
      Promise.all(
        Object.values(LOOPS).map(async (loop) => {
          const session = start(`cat | ${script(setUp + loop)} | cat`);
          for (const line of ["a\n", "b\n"]) {
            session.type(line);
            expect(await session.until("\n")).to.equal(line);
          }
          session.endInput();
          expect(await session.exit()).to.equal(0);
        }),
      ));

    it(`of ${writer} reaches, whole, a parent that keeps stdin open and reads late`, async () => {
      const code = `${setUp} void process.stdout; for (const size of gnl.lines(0)) put("x".repeat(size - 1));`;
      const child = spawn("bash", ["-c", script(code)]);
      for (const size of [65_536, 1_000_000]) {
        child.stdin.write(`${size}\n`);
        await setTimeout(200);
        let length = 0;
        while (length < size) length += child.stdout.read()?.length ?? (await setTimeout(1, 0));
        expect(length).to.equal(size);
      }
      child.stdin.end();
      await once(child, "close");
    });
  }

  it("is written before the opening of a FIFO, and each read of it", async () => {
    const path = fifo();
    const session = start(script(`gnl.print("open"); for (const line of gnl.lines("${path}")) gnl.print(line);`));
    await session.until("open\n");
    const writer = open(path, "w");
    fs.writeSync(writer, "a\n");
    expect(await session.until("\n")).to.equal("a\n");
    fs.closeSync(writer);
    expect(await session.exit()).to.equal(0);
  });

  it("is held over reads of regular files, and written when the script yields", async () => {
    const path = file("");
    new LineWriter(open(path, "w")).write("held");
    expect([getNextLine(fdOf("a")), ...lines(file("b")), fs.readFileSync(path, "utf8")]).to.eql(["a", "b", ""]);
    await setImmediate();
    expect(fs.readFileSync(path, "utf8")).to.equal("held");
  });

  it("does not cut a surrogate pair in a flush that nobody asked for", async () => {
    const path = file("");
    const out = new LineWriter(open(path, "w"));
    out.write("a\ud83d");
    await setImmediate();
    out.write("\ude00");
    flushOutput();
    expect(fs.readFileSync(path, "utf8")).to.equal("a😀");
    expect(sh(script('new gnl.LineWriter(1).write("a\\ud83d");')).stdout).to.equal("a\ufffd");
  });

  it("that fails before a read throws once, from the writer's next call", () => {
    const { reader, writer } = pipe();
    const out = new LineWriter(open("/dev/full", "w"));
    for (const next of [() => out.write("y"), () => out.write(Buffer.of(1)), () => out.flush(), flushOutput]) {
      fs.writeSync(writer, "a\n");
      out.write("x");
      expect(getNextLine(reader)).to.equal("a\n");
      expect(next).to.throw("ENOSPC");
      out.flush();
    }
  });
});
