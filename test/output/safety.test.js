// Bytes reach the right file, in whole lines and in order, whatever else goes wrong.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { gunzipSync } from "node:zlib";
import { expect } from "chai";
import { closeFd, flushOutput, LineWriter, lines } from "get-next-line";
import { file, newPath, open, openFdCount, ROOT } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { afterReaderLeft, contentOf, quoted, spyOnWrites } from "../support/writing.js";

const [major, minor] = process.versions.node.split(".").map(Number);
const HAS_CONSOLE_CHANNELS = major > 22 || (major === 22 && minor >= 14);

/** What a script leaves in a file under `> f 2>&1`. */
function bothInOneFile(code) {
  const path = newPath();
  expect(sh(`${script(code)} > '${path}' 2>&1`).status).to.equal(0);
  return contentOf(path);
}

describe("a writer whose fd is closed and handed out again", () => {
  /** Writes to A, closes its fd, and opens B under the same number. */
  function reuse(close, options) {
    const [a, b] = [file(""), file("")];
    const fd = open(a, "w");
    const stale = new LineWriter(fd, options);
    stale.writeLine("for A");
    close(fd, a);
    expect(open(b, "w")).to.equal(fd);
    return { a, b, fd, stale };
  }

  it("is finished by closeFd, and takes nothing more", () => {
    for (const compress of [false, "gzip"]) {
      const { a, b, fd, stale } = reuse(closeFd, { compress });
      new LineWriter(fd).writeLine("for B");
      expect(() => stale.writeLine("late")).to.throw(`fd ${fd} was closed`);
      flushOutput();
      expect([String((compress ? gunzipSync : String)(fs.readFileSync(a))), contentOf(b)]).to.eql([
        "for A\n",
        "for B\n",
      ]);
    }
  });

  it("throws after fs.closeSync, and leaves the new file untouched", async () => {
    const NEXT_CALLS = [
      (stale) => stale.flush(),
      (stale) => stale.close(),
      (stale) => stale.write(Buffer.alloc(1e5)),
      (stale) => stale.writeLine("x".repeat(1e5)),
      (stale) => setImmediate().then(() => stale.write("x")),
      flushOutput,
    ];
    for (const next of NEXT_CALLS) {
      for (const compress of [false, "gzip"]) {
        const { b, stale } = reuse(fs.closeSync, { compress });
        // A compressor may keep what it is given, and so meet the fault only when it is closed.
        const error = await failure(async () => {
          try {
            await next(stale);
          } finally {
            if (compress) stale.close();
          }
        });
        expect([error.code, contentOf(b)]).to.eql(["EBADF", ""]);
      }
    }
  });

  it("costs the new file's writer nothing", () => {
    const { b, fd } = reuse(fs.closeSync);
    new LineWriter(fd).writeLine("for B");
    expect(flushOutput).to.throw("is now another file");
    expect(contentOf(b)).to.equal("for B\n");
  });

  it("throws if the new file has taken the inode of the deleted one", function () {
    const [a, b] = [newPath(), newPath()];
    const fd = open(a, "w");
    const [stale, born] = [new LineWriter(fd), fs.fstatSync(fd).birthtimeMs];
    // This file system keeps no birth times.
    if (born === 0) this.skip();
    stale.writeLine("for A");
    // Until the clock of the file system has moved on.
    for (let path = a; path === a || fs.fstatSync(fd).birthtimeMs === born; path = b) {
      fs.closeSync(fd);
      fs.rmSync(path);
      open(b, "w");
    }
    expect(() => stale.flush()).to.throw("is now another file");
    expect(contentOf(b)).to.equal("");
  });

  it("does not close the new file, if it had opened the fd itself", () => {
    const fd = open(file(""));
    fs.closeSync(fd);
    const out = new LineWriter(newPath());
    fs.closeSync(fd);
    open(file("other"));
    expect(() => out.close()).to.throw("is now another file");
    expect(contentOf(fd)).to.equal("other");
  });

  it("continues if the same file is opened again, renamed or changed", () => {
    const path = file("");
    const fd = open(path, "a");
    const out = new LineWriter(fd);
    out.write("a");
    closeFd(fd);
    fs.renameSync(path, `${path}.1`);
    fs.appendFileSync(`${path}.1`, "b");
    expect(open(`${path}.1`, "a")).to.equal(fd);
    out.write("c");
    out.flush();
    expect(contentOf(`${path}.1`)).to.equal("abc");
  });

  it("continues if its first bytes change the file's inode number, as on a FAT drive on macOS", () => {
    const [path, { fstatSync }] = [newPath(), fs];
    fs.fstatSync = (...args) => {
      const stats = fstatSync(...args);
      return stats.size === 0 ? Object.assign(stats, { ino: 1 }) : stats;
    };
    const out = new LineWriter(path);
    out.write("a");
    out.flush();
    out.write("b");
    out.close();
    expect(contentOf(path)).to.equal("ab");
  });

  it("follows stdout to the file that the program reopens it on", () => {
    const path = newPath();
    const code = `gnl.print("before"); gnl.closeFd(1); fs.openSync(${quoted(path)}, "w"); gnl.print("after");`;
    expect([sh(script(code)).stdout, contentOf(path)]).to.eql(["before\n", "after\n"]);
  });
});

describe("whole lines", () => {
  it("end each write of a full buffer, however they are put together", () => {
    const WAYS = [
      (out, line) => out.writeLine(line),
      (out, line) => out.writeLine(Buffer.from(line)),
      (out, line) => [line.slice(0, 5), Buffer.from(line.slice(5)), "\n"].map((piece) => out.write(piece)),
      (out, line) => out.write(Buffer.from(`${line}\n`)),
    ];
    const rows = Array.from({ length: 300 }, (_, row) => `${row} `.padEnd(row % 20 ? 777 : 50_000, "x"));
    for (const put of WAYS) {
      const fd = open(file(""), "w");
      const [out, writes] = [new LineWriter(fd), spyOnWrites(fd)];
      for (const row of rows) put(out, row);
      expect(writes.length).to.be.above(9);
      out.flush();
      expect(writes.filter((text) => !text.endsWith("\n"))).to.eql([]);
      expect(writes.join("") === `${rows.join("\n")}\n`).to.equal(true);
    }
  });

  it("of any length go out in one write, with the line ends inside them", () => {
    const fd = open(file(""), "w");
    const [out, writes] = [new LineWriter(fd), spyOnWrites(fd)];
    const texts = ["x".repeat(3e6), "a\nb".repeat(1e5), Buffer.alloc(2e5, "c\n")];
    for (const text of texts) {
      out.write("> ");
      out.writeLine(text);
    }
    expect(writes.map(({ length }) => length)).to.eql(texts.map(({ length }) => length + 3));
  });

  it("are not cut by console.error under 2>&1", () => {
    const code = `for (let row = 1; row <= 20_000; row++) {
        gnl.print("row", row, "of the table");
        if (row % 1000 === 0) console.error("progress");
      }`;
    const lines = bothInOneFile(code).trimEnd().split("\n");
    expect(lines).to.have.length(20_020);
    expect(lines.filter((line) => !/^(row \d+ of the table|progress)$/.test(line))).to.eql([]);
  });

  const RECORD = 'JSON.stringify({ id, text: "é".repeat(id % 1000 ? id % 90 : 70_000) })';
  const idsIn = (text) => text.match(/.*\n/g).map((line) => JSON.parse(line).id);

  it("are not torn by two writers that append to one file", () => {
    const path = newPath();
    const code = `const writers = [0, 1].map(() => new gnl.LineWriter(fs.openSync(${quoted(path)}, "a")));
      for (let id = 0; id < 20_000; id++) writers[id % 2].writeLine(${RECORD});`;
    expect(sh(script(code)).status).to.equal(0);
    expect(new Set(idsIn(contentOf(path))).size).to.equal(20_000);
  });

  it("are not torn by two workers that print to one file", () => {
    const code = `import { isMainThread, Worker, workerData } from "node:worker_threads";
      if (isMainThread) for (const workerData of [0, 1]) new Worker(new URL(import.meta.url), { workerData });
      else for (let id = workerData; id < 100_000; id += 2) gnl.print(${RECORD});`;
    expect(new Set(idsIn(bothInOneFile(code))).size).to.equal(100_000);
  });

  for (const [kind, rest] of Object.entries({ pipe: " | cat", socket: "" })) {
    it(`under 4,096 bytes are not torn by four workers that print into one ${kind}`, () => {
      const code = `import { isMainThread, Worker, workerData } from "node:worker_threads";
        if (isMainThread) for (const workerData of [0, 1, 2, 3]) new Worker(new URL(import.meta.url), { workerData });
        else for (let id = workerData; id < 200_000; id += 4) gnl.print(JSON.stringify({ id }).padEnd(id % 999 ? 30 : 4095));`;
      expect(new Set(idsIn(sh(script(code) + rest).stdout)).size).to.equal(200_000);
    });
  }

  for (const [platform, size] of Object.entries({ linux: 4096, darwin: 512 })) {
    it(`go from a worker into a pipe in writes of at most ${size} bytes on ${platform}`, () => {
      const worker = `Object.defineProperty(process, "platform", { value: "${platform}" });
        const fs = require("fs"), { writeSync } = fs, sizes = [];
        fs.writeSync = (fd, bytes, from, length) => (sizes.push(length), writeSync(fd, bytes, from, length));
        const { print, flushOutput } = require(${JSON.stringify(ROOT)});
        for (let count = 0; count < 999; count++) print("x".repeat(15));
        flushOutput();
        print(Math.max(...sizes));`;
      const main = `new (await import("node:worker_threads")).Worker(${JSON.stringify(worker)}, { eval: true });`;
      expect(sh(script(main)).stdout.split("\n").at(-2)).to.equal(String(size));
    });
  }

  it("of any length come whole from a worker that has a pipe to itself", () => {
    const code = `import { isMainThread, Worker } from "node:worker_threads";
      if (isMainThread) new Worker(new URL(import.meta.url));
      else { for (const size of [1, 4095, 4096, 9000, 1]) gnl.print("x".repeat(size)); new gnl.LineWriter(1).write("y".repeat(9000)); }`;
    expect(
      sh(script(code))
        .stdout.split("\n")
        .map(({ length }) => length),
    ).to.eql([1, 4095, 4096, 9000, 1, 9000]);
  });

  it("are all that print writes, if inspecting a value throws or prints", () => {
    const code = `const inspected = (run) => ({ [Symbol.for("nodejs.util.inspect.custom")]: run });
      try { gnl.print("half", inspected(() => { throw new Error(); })); } catch {}
      gnl.print("next");
      gnl.print("outer", inspected(() => gnl.print("inner") ?? "value"));`;
    expect(sh(script(code)).stdout).to.equal("next\ninner\nouter value\n");
  });
});

describe("the order under 2>&1", () => {
  it("is kept by print and a LineWriter of fd 2", () => {
    const code = "const err = new gnl.LineWriter(2); gnl.print(1); err.writeLine(2); gnl.print(3); err.writeLine(4);";
    expect(bothInOneFile(code)).to.equal("1\n2\n3\n4\n");
  });

  it("is kept with the console from Node 22.14, and before that the console comes first", () => {
    const code = `const err = new gnl.LineWriter(2);
      for (const [at, method] of ["log", "info", "debug", "warn", "error"].entries()) {
        at % 2 ? err.writeLine("ours") : gnl.print("ours");
        console[method](method);
      }`;
    const expected = HAS_CONSOLE_CHANNELS
      ? "ours log ours info ours debug ours warn ours error "
      : "log ours info ours debug ours warn ours error ours ";
    expect(bothInOneFile(code).replaceAll("\n", " ")).to.equal(expected);
  });

  it("is kept on any Node with a logger that publishes to the console's channel", () => {
    const code = `gnl.print(1);
      (await import("node:diagnostics_channel")).channel("console.log").publish([2]);
      fs.writeSync(1, "2\\n");`;
    expect(bothInOneFile(code)).to.equal("1\n2\n");
  });
});

describe("one writer's failure", () => {
  const PRINT = 'gnl.print("unread");';
  const fill = (path) => `const out = new gnl.LineWriter(${quoted(path)});
    for (let line = 0; line < 1000; line++) out.writeLine(line);`;
  const THOUSAND = Array.from({ length: 1000 }, (_, line) => `${line}\n`).join("");

  for (const end of ["", "process.exit();", "gnl.flushOutput();", "gnl.getNextLine(0);"]) {
    it(`leaves the others whole when stdout's reader has gone, ending by ${end || "itself"}`, () => {
      const [plain, packed] = [newPath(), `${newPath()}.gz`];
      const { stderr } = sh(afterReaderLeft(script(`{ ${fill(packed)} } ${PRINT} ${fill(plain)} ${end}`)));
      expect(stderr).to.equal("status 141\n");
      expect([contentOf(plain), String(gunzipSync(fs.readFileSync(packed)))]).to.eql([THOUSAND, THOUSAND]);
    });
  }

  it("loses no message for stderr when stdout's reader has gone", () => {
    for (const tell of ['console.error("told");', 'new gnl.LineWriter(2).writeLine("told");']) {
      expect(sh(afterReaderLeft(script(PRINT + tell))).stderr).to.equal("told\nstatus 141\n");
    }
  });

  it("on a full disk is thrown by flushOutput, after the others are written", () => {
    const paths = [newPath(), "/dev/full", newPath()];
    const writers = paths.map((path) => new LineWriter(path));
    for (const out of writers) out.write("x");
    expect(flushOutput).to.throw("ENOSPC");
    expect([contentOf(paths[0]), contentOf(paths[2])]).to.eql(["x", "x"]);
    for (const out of writers) out.close();
  });

  it("on a full disk is thrown by closeFd, which still closes", () => {
    const before = openFdCount();
    const fd = open("/dev/full", "w");
    new LineWriter(fd).write("x");
    expect(() => closeFd(fd)).to.throw("ENOSPC");
    expect(openFdCount()).to.equal(before);
  });
});

describe("a failure on a full disk, in the flush when the script yields,", () => {
  it("is thrown by closeFd of that fd, and of no other", async () => {
    const [full, other] = [open("/dev/full", "w"), open(file(""), "w")];
    new LineWriter(full).write("x");
    await setImmediate();
    closeFd(other);
    expect(() => closeFd(full)).to.throw("ENOSPC");
    flushOutput();
  });
});

describe("an uncaughtException listener", () => {
  const writers = (paths) => `const writers = ${quoted(paths)}.map((path) => new gnl.LineWriter(path));
    const log = (line) => { gnl.print(line); for (const out of writers) out.writeLine(line); };`;

  for (const [when, wait] of Object.entries({ "are held": "", "were written": "await new Promise(setImmediate);" })) {
    it(`that throws again leaves whole files, with its own lines, if the earlier ones ${when}`, () => {
      for (const paths of [[newPath()], [newPath(), `${newPath()}.gz`]]) {
        const code = `${writers(paths)} process.on("uncaughtException", (error) => { log("crash"); throw error; });
          log("before"); ${wait} throw new Error();`;
        expect(sh(script(code))).to.include({ status: 7, stdout: "before\ncrash\n" });
        for (const path of paths) expect([...lines(path)]).to.eql(["before", "crash"]);
      }
    });
  }

  it("that returns leaves the writers working, and buffered", () => {
    const paths = [newPath(), `${newPath()}.gz`];
    const code = `${writers(paths)} process.on("uncaughtException", () => log("caught"));
      setTimeout(() => { log("after"); console.error(fs.readFileSync(${quoted(paths[0])}, "utf8").length); });
      log("before"); throw new Error();`;
    expect(sh(script(code))).to.include({ status: 0, stderr: "14\n" });
    for (const path of paths) expect([...lines(path)]).to.eql(["before", "caught", "after"]);
  });
});

describe("writers that are done", () => {
  it("leave no exit listener", async () => {
    const before = process.listenerCount("exit");
    new LineWriter(open(file(""), "w")).write("never closed");
    const packed = new LineWriter(`${newPath()}.gz`);
    await setImmediate();
    expect(process.listenerCount("exit")).to.equal(before + 1);
    packed.close();
    expect(process.listenerCount("exit")).to.equal(before);
  });
});
