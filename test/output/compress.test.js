// Node 20 has no zstd, so there only gzip is tested.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { buffer } from "node:stream/consumers";
import { setImmediate } from "node:timers/promises";
import { expect } from "chai";
import { flushOutput, LineWriter, lines, linesAsync } from "get-next-line";
import { named, numbered, textOf, through } from "../support/compressed.js";
import { file, newPath, open, openFdCount } from "../support/files.js";
import { needing, script, sh } from "../support/processes.js";
import { collect, failure, systemError } from "../support/reading.js";
import { contentOf, FORMATS, quoted } from "../support/writing.js";

const LINES = numbered(30_000);
/** A megabyte that does not compress. */
const NOISE = createHash("shake256", { outputLength: 2 ** 20 }).digest();

for (const [compress, { ending, program, command, firstMember, readable }] of Object.entries(FORMATS)) {
  const newName = () => newPath() + ending;
  const inFirstMember = (path) => String(firstMember(fs.readFileSync(path)));

  /** Writes `all` to `path`, with a flush in the middle. */
  function written(all, path = newName(), options = {}) {
    const out = new LineWriter(path, options);
    for (const [at, line] of all.entries()) {
      out.writeLine(line);
      if (at === 12_345) out.flush();
    }
    out.close();
    return path;
  }

  describe(`writing ${compress}`, () => {
    it("makes one member that our readers and DecompressionStream read, also of no lines", async () => {
      for (const all of [LINES, []]) {
        const path = written(all);
        expect([[...lines(path)], await collect(linesAsync(path)), inFirstMember(path)]).to.eql([
          all,
          all,
          textOf(all),
        ]);
        if (compress !== "gzip") continue;
        const stream = new Blob([fs.readFileSync(path)]).stream().pipeThrough(new DecompressionStream("gzip"));
        expect(String(await buffer(stream))).to.equal(textOf(all));
      }
    });

    needing(program, it)("is read by the Unix tool, also with no lines, after appending and from stdout", () => {
      const unpacked = (path) => String(through(command, fs.readFileSync(path)));
      expect([unpacked(written(LINES)), unpacked(written([]))]).to.eql([textOf(LINES), ""]);
      expect(unpacked(written(["b"], written(["a"]), { append: true }))).to.equal("a\nb\n");
      const code = `new gnl.LineWriter(process.stdout, { compress: "${compress}" }).writeLine("a"); console.error("b");`;
      expect(sh(`${script(code)} | ${command}`)).to.eql({ status: 0, stdout: "a\n", stderr: "b\n" });
    });

    it("appends a member that our readers continue to", () => {
      expect([...lines(written(LINES, written(["first"]), { append: true }))]).to.eql(["first", ...LINES]);
    });

    it("goes by the option before the name, and by the name in either case", () => {
      expect(contentOf(written(["a"], newName(), { compress: false }))).to.equal("a\n");
      expect(inFirstMember(written(["a"], newPath(), { compress }))).to.equal("a\n");
      expect(inFirstMember(written(["a"], newPath() + ending.toUpperCase()))).to.equal("a\n");
    });

    it("gives back bytes that do not compress, and has a checksum of them", async () => {
      const path = written([NOISE]);
      const stored = fs.readFileSync(path);
      expect(firstMember(stored).subarray(0, -1).equals(NOISE)).to.equal(true);
      stored[stored.indexOf(NOISE.subarray(1000, 1016))] ^= 1;
      const error = await failure(() => [...lines(named(ending, stored), { onInvalid: "replace" })]);
      expect(error.message).to.match(/check/);
    });

    it("makes all that was written readable at flush() and flushOutput()", () => {
      const path = newName();
      const out = new LineWriter(path);
      let expected = "";
      for (const flush of [() => out.flush(), flushOutput]) {
        out.write(textOf(LINES));
        expected += textOf(LINES);
        flush();
        flush();
        expect(String(readable(fs.readFileSync(path))) === expected).to.equal(true);
      }
      out.close();
    });

    it("compresses as well if the script yields after each line", async () => {
      const [path, some] = [newName(), LINES.slice(0, 10_000)];
      const out = new LineWriter(path);
      for (const line of some) {
        out.writeLine(line);
        await setImmediate();
      }
      out.close();
      expect(fs.statSync(path).size / fs.statSync(written(some)).size).to.be.within(0.98, 1.02);
    });

    it("ends its member when another writer takes over the fd, which stays open", () => {
      const path = newName();
      const fd = open(path, "w");
      const writers = [0, 1].map(() => new LineWriter(fd, { compress }));
      for (let line = 0; line < 4; line++) writers[line % 2].writeLine(line);
      for (const out of writers) out.close();
      expect([[...lines(path)].join(""), fs.fstatSync(fd).isFile()]).to.eql(["0123", true]);
    });

    const ENDS = {
      "by itself": "",
      "after a yield": "await new Promise((resolve) => setTimeout(resolve, 1));",
      "by process.exit": "process.exit(3);",
      "by a throw": "throw new Error();",
      "by a rejection": "Promise.reject(new Error());",
      "by an await that never settles": "await new Promise(() => {});",
      "by an exit listener that exits": 'process.on("exit", () => process.exit(3));',
      "by an exit listener that throws": 'process.on("exit", () => { throw new Error(); });',
      "by an exit listener that closes it": 'process.on("exit", () => out.close());',
    };
    for (const [how, code] of Object.entries(ENDS)) {
      it(`leaves a whole file if the script ends ${how}`, () => {
        const [path, unused] = [newName(), newName()];
        sh(
          script(`const out = new gnl.LineWriter(${quoted(path)});
            new gnl.LineWriter(${quoted(unused)});
            out.writeLine("kept"); ${code}`),
        );
        expect([[...lines(path)], inFirstMember(path), inFirstMember(unused)]).to.eql([["kept"], "kept\n", ""]);
      });
    }

    it("leaves a whole file if a worker ends, or an exit listener writes", () => {
      const [early, late] = [newName(), newName()];
      const code = `import { isMainThread, Worker } from "node:worker_threads";
        if (isMainThread) {
          new Worker(new URL(import.meta.url));
          process.on("exit", () => new gnl.LineWriter(${quoted(late)}).writeLine("c"));
        } else {
          const out = new gnl.LineWriter(${quoted(early)});
          out.writeLine("a");
          process.on("exit", () => out.writeLine("b"));
        }`;
      expect(sh(script(code))).to.include({ status: 0, stderr: "" });
      expect([...lines(early), ...lines(late)]).to.eql(["a", "b", "c"]);
    });

    it("leaves a file that is seen to be cut short if the process is killed", async () => {
      for (const work of ["", 'out.writeLine("a"); out.flush();']) {
        const path = newName();
        sh(script(`const out = new gnl.LineWriter(${quoted(path)}); ${work} process.kill(process.pid, "SIGKILL");`));
        expect((await failure(() => [...lines(path)])).code).to.equal("Z_BUF_ERROR");
      }
    });

    it("reports a full disk, also at exit, and leaks no fd", () => {
      const before = openFdCount();
      const out = new LineWriter("/dev/full", { compress });
      expect(() => out.close()).to.throw("ENOSPC");
      expect(openFdCount()).to.equal(before);
      const { status, stderr } = sh(script(`new gnl.LineWriter("/dev/full", { compress: "${compress}" });`));
      expect([status, stderr.match(/Error: ENOSPC/g).length]).to.eql([1, 1]);
    });

    it("throws from every call after a failed write, although the disk has room again", () => {
      const [path, { writeSync }] = [newName(), fs];
      const out = new LineWriter(path);
      const { size } = fs.statSync(path);
      out.write("x");
      fs.writeSync = () => {
        throw systemError("ENOSPC");
      };
      expect(() => out.write(NOISE)).to.throw("ENOSPC");
      fs.writeSync = writeSync;
      // The script has been told, so the failure is no longer everyone's.
      flushOutput();
      for (const call of ["write", "writeLine", "flush", "close"]) expect(() => out[call]("x")).to.throw("ENOSPC");
      expect(fs.statSync(path).size).to.equal(size);
    });
  });
}

describe("a compressor", () => {
  it("is not kept in memory by a loop that never yields", () => {
    const code = `const out = fs.openSync(${quoted(file(""))}, "w");
      const heapAfter = (count) => {
        for (let at = 0; at < count; at++) new gnl.LineWriter(out, { compress: "gzip" }).close();
        gc();
        return process.memoryUsage().heapUsed;
      };
      const before = heapAfter(500);
      say((heapAfter(10_000) - before) / 10_000);`;
    expect(Number(sh(script(code).replace("' '", "' --expose-gc '")).stdout)).to.be.within(-200, 200);
  });

  it("is refused before the file is touched, on a runtime that lacks it", async () => {
    const path = named(".gz", "old");
    const code = `import zlib from "node:zlib";
      Object.defineProperty(zlib, "createGzip", { value: () => ({ close() {} }) });
      try { new gnl.LineWriter(${quoted(path)}); } catch (error) { say(error.code); }`;
    expect([sh(script(code)).stdout, contentOf(path)]).to.eql(['"ERR_UNSUPPORTED_COMPRESSION"\n', "old"]);
  });
});
