import { constants } from "node:buffer";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { expect } from "chai";
import { LineWriter } from "get-next-line";
import { bytes, file, open } from "../support/files.js";
import { inLongRun } from "../support/long-run.js";
import { fullStdout, needing, script, sh, startOnTerminal } from "../support/processes.js";
import { systemError } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";
import { afterReaderLeft } from "../support/writing.js";

describe("LineWriter", () => {
  it("holds text and bytes, in order, until it is flushed or disposed", () => {
    const path = file("");
    const writer = new LineWriter(open(path, "w"));
    const reused = Uint8Array.of(0xff, 0);
    writer.write("é");
    writer.writeLine(reused);
    writer.write(reused.fill(0x41));
    writer.writeLine();
    expect(fs.readFileSync(path)).to.have.length(0);
    writer[Symbol.dispose]();
    expect(fs.readFileSync(path)).to.eql(bytes("é", [0xff, 0], "\nAA\n"));
  });

  it("writes by itself once its buffer is full", () => {
    const path = file("");
    new LineWriter(open(path, "w")).write("x".repeat(1e6));
    expect(fs.statSync(path).size).to.equal(1e6);
  });

  it("keeps a character whole whose halves fall on either side of a full buffer", () => {
    const path = file("");
    const writer = new LineWriter(open(path, "w"));
    const text = `${"x".repeat(65_535)}😀`;
    for (let at = 0; at < text.length; at++) writer.write(text[at]);
    writer.flush();
    expect(fs.readFileSync(path, "utf8").slice(-3)).to.equal("x😀");
  });

  it("gets 50 MB through a slow pipe after console.log, and flushes at process.exit", () => {
    const { prelude, wait } = fullStdout();
    const code = `${prelude} console.log("start"); const out = new gnl.LineWriter(1);
      for (let line = 0; line < 500_000; line++) out.writeLine(String(line).padEnd(99));
      process.exit();`;
    const hash = createHash("md5").update("start\n");
    for (let line = 0; line < 500_000; line++) hash.update(`${String(line).padEnd(99)}\n`);
    expect(sh(`${script(code)} | (${wait}; md5sum)`).stdout).to.equal(`${hash.digest("hex")}  -\n`);
  });

  it("writes what an exit listener gives it, and after an uncaught error", () => {
    const code = `const out = new gnl.LineWriter(1); out.write("a"); process.on("exit", () => out.write("b")); throw new Error();`;
    expect(sh(script(code))).to.include({ status: 1, stdout: "ab" });
  });

  it("flushes although an earlier exit listener calls process.exit", () => {
    const code = `process.on("exit", () => process.exit(3)); new gnl.LineWriter(1).write("kept");`;
    expect(sh(script(code))).to.include({ status: 3, stdout: "kept" });
  });

  it("lets other exit listeners and writers run after a flush has failed", () => {
    const code = `new gnl.LineWriter(fs.openSync("/dev/full", "w")).write("x");
      new gnl.LineWriter(1).write("a");
      process.on("exit", () => say("b"));`;
    expect(sh(script(code))).to.include({ status: 1, stdout: 'a"b"\n' });
  });

  inLongRun("takes the longest string that there can be, after other text", () => {
    const code = `const out = new gnl.LineWriter(1);
      out.write("\\ud83d");
      out.writeLine("\\ude00".padEnd(process.getBuiltinModule("node:buffer").constants.MAX_STRING_LENGTH, "x"));`;
    expect(sh(`${script(code)} | wc -c`).stdout.trim()).to.equal(String(constants.MAX_STRING_LENGTH + 4));
  });

  it("reports a full disk, also at exit, but not a closed pipe at exit", () => {
    const writer = new LineWriter(open("/dev/full", "w"));
    writer.write("x");
    expect(() => writer.flush()).to.throw("ENOSPC");
    const unflushed = script(`new gnl.LineWriter(1).write("x"); gnl.getNextLine(0);`);
    const full = sh(`${unflushed} > /dev/full`);
    expect(full.status).to.not.equal(0);
    expect(full.stderr).to.include("ENOSPC");
    expect(sh(afterReaderLeft(unflushed)).stderr).to.equal("status 0\n");
  });

  needing("script", it)("writes each line at once on a terminal", async () => {
    const code = `const out = new gnl.LineWriter(1);
      for (const write of [() => out.writeLine("a"), () => out.write("b\\n"), () => out.write(Buffer.from("c\\n"))]) {
        write();
        // Not one of our readers, which would flush before it waits.
        fs.readSync(0, Buffer.alloc(9));
      }`;
    const session = await startOnTerminal(script(code));
    for (const line of ["a\n", "b\n", "c\n"]) {
      expect(await session.until("\n")).to.equal(line);
      session.type("\r");
    }
    session.endInput();
  });

  it("says EPIPE for a closed pipe, which on Windows may be reported as EOF", () => {
    const writer = new LineWriter(open(file(""), "w"));
    writer.write("x");
    fs.writeSync = () => {
      throw systemError("EOF");
    };
    expect(() => writer.flush())
      .to.throw()
      .with.property("code", "EPIPE");
  });

  it("warns once of a second value, which it does not write", async () => {
    const path = file("");
    for (const slip of [
      (out) => out.writeLine("name", 42),
      (out) => out.write("é", "latin1"),
      (out) => out.writeLine("a", 0, 1),
    ]) {
      const out = new LineWriter(path, { append: true });
      slip(out);
      slip(out);
      out.close();
      expect((await takeWarnings()).map(({ code }) => code)).to.eql(["GNL_EXTRA_ARGUMENT"]);
    }
    expect(fs.readFileSync(path, "utf8")).to.equal("name\nname\nééa\na\n");
  });

  it("does not warn of what forEach passes, or of UTF-8", async () => {
    const path = file("");
    const out = new LineWriter(path);
    for (const rows of [["a", "b"], new Set(["c"]), new Map([["key", "d"]])]) rows.forEach(out.writeLine, out);
    for (const encoding of ["utf8", "UTF-8", undefined]) out.write("é", encoding);
    out.close();
    expect([fs.readFileSync(path, "utf8"), await takeWarnings()]).to.eql(["a\nb\nc\nd\nééé", []]);
  });

  it("refuses a bad fd, and data that is not text or bytes", () => {
    expect(() => new LineWriter(9999)).to.throw("EBADF");
    expect(() => new LineWriter(open(file(""), "w")).writeLine(null)).to.throw(TypeError, /^data .*got null/);
  });
});
