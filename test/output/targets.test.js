// What a LineWriter opens, refuses and closes.
import fs from "node:fs";
import { open as openHandle } from "node:fs/promises";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect } from "chai";
import { LineWriter, lines } from "get-next-line";
import { HAS_ZSTD, named } from "../support/compressed.js";
import { fifo, file, newPath, open, openFdCount } from "../support/files.js";
import { script, sh, start } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";
import { contentOf, quoted } from "../support/writing.js";

function writeTo(target, options) {
  const out = new LineWriter(target, options);
  out.writeLine("new");
  out.close();
}

describe("a LineWriter of a path", () => {
  it("creates or empties the file at once, and closes it", () => {
    const before = openFdCount();
    for (const path of [newPath(), file("older and longer\n")]) {
      const out = new LineWriter(path, null);
      expect(contentOf(path)).to.equal("");
      out.writeLine("new");
      out.close();
      expect([contentOf(path), openFdCount()]).to.eql(["new\n", before]);
    }
  });

  it("appends, also to a file URL and to a file that is not there", () => {
    const path = `${newPath()} é`;
    writeTo(path, { append: true });
    writeTo(pathToFileURL(path), { append: true, compress: undefined });
    expect(contentOf(path)).to.equal("new\nnew\n");
  });

  it("names the path that cannot be opened", async () => {
    const path = join(newPath(), "out.gz");
    expect(await failure(() => new LineWriter(path))).to.include({ code: "ENOENT", path });
  });

  const REFUSED = [
    [{ compress: true }, "ERR_INVALID_ARG_TYPE", /^compress must be "gzip", "zstd" or false; got true/],
    [{ compress: null }, "ERR_INVALID_ARG_TYPE", /^compress /],
    [{ compress: "brotli" }, "ERR_OUT_OF_RANGE", /^compress .*brotli/],
    [{ append: "yes" }, "ERR_INVALID_ARG_TYPE", /^append /],
    [{ flags: "a" }, "ERR_INVALID_ARG_TYPE", /append or compress; got 'flags'/],
    ["a", "ERR_INVALID_ARG_TYPE", /^options /],
    [[], "ERR_INVALID_ARG_TYPE", /^options /],
    ...(HAS_ZSTD ? [] : [[{ compress: "zstd" }, "ERR_UNSUPPORTED_COMPRESSION", /needs Node 22\.15/]]),
  ];
  for (const [options, code, message] of REFUSED) {
    it(`refuses the options ${JSON.stringify(options)}, as one of an fd does, and leaves the file as it was`, async () => {
      const [path, missing] = [named(".gz", "old"), newPath()];
      for (const target of [path, missing, open(path, "a")]) {
        const error = await failure(() => new LineWriter(target, options));
        expect(error.code).to.equal(code);
        expect(error.message).to.match(message);
      }
      expect([contentOf(path), fs.existsSync(missing)]).to.eql(["old", false]);
    });
  }

  it("warns once of a name that promises a format which it does not write, unless compress is given", async () => {
    for (const ending of [".vcf.bgz", ".xz", ".bz2", ".lz4", ".br", ".ZIP", ".zstd"]) {
      const path = newPath() + ending;
      for (const compress of [false, "gzip"]) writeTo(path, { compress });
      expect(await takeWarnings()).to.eql([]);
      for (const append of [false, true]) writeTo(path, { append });
      const warnings = await takeWarnings();
      expect(warnings.map(({ code }) => code)).to.eql(["GNL_UNSUPPORTED_FORMAT"]);
      expect(warnings[0].message).to.match(ending === ".vcf.bgz" ? /BGZF.*plain gzip/ : /plain text/);
      expect([...lines(path)]).to.eql(["new", "new"]);
    }
    for (const ending of [".gz", ".txt", ".xz.txt"]) writeTo(newPath() + ending);
    expect(await takeWarnings()).to.eql([]);
  });

  it("writes what others hold before the opening of a FIFO", async () => {
    const path = fifo();
    const session = start(script(`gnl.print("opening"); new gnl.LineWriter(${quoted(path)}).writeLine("through");`));
    await session.until("opening\n");
    expect([contentOf(path), await session.exit()]).to.eql(["through\n", 0]);
  });

  it("reports a full disk from the call that meets it, with the path, and leaks no fd", async () => {
    const before = openFdCount();
    const out = new LineWriter("/dev/full");
    const errors = [await failure(() => out.writeLine("x".repeat(1e5)))];
    out.writeLine("x");
    errors.push(await failure(() => out.close()));
    for (const error of errors) {
      expect(error).to.include({ code: "ENOSPC", path: "/dev/full" });
      expect(error.message).to.match(/write '\/dev\/full'$/);
    }
    expect(openFdCount()).to.equal(before);
  });
});

describe("a LineWriter of stdout or stderr", () => {
  const NAMES = [
    ["process.stdout", "process.stderr"],
    ['"/dev/stdout"', '"/dev/stderr"'],
    ['"/dev/fd/1"', '"/proc/self/fd/2"'],
    ['new URL("file:///dev/stdout")', '"/dev/stderr", { append: true }'],
  ];
  for (const [stdout, stderr] of NAMES) {
    it(`takes ${stdout}, does not empty a file under >>, and leaves the fd open`, () => {
      const code = `for (const out of [new gnl.LineWriter(${stdout}), new gnl.LineWriter(${stderr})]) {
          out.writeLine("new");
          out.close();
        }
        say(1); ft.putendlFd("2", 2);`;
      const paths = [file("old\n"), file("old\n")];
      expect(sh(`${script(code)} >> '${paths[0]}' 2>> '${paths[1]}'`).status).to.equal(0);
      expect(paths.map(contentOf)).to.eql(["old\nnew\n1\n", "old\nnew\n2\n"]);
    });
  }

  it("takes the streams of a worker", () => {
    const code = `import { isMainThread, Worker } from "node:worker_threads";
      if (isMainThread) new Worker(new URL(import.meta.url));
      else for (const name of ["stdout", "stderr"]) new gnl.LineWriter(process[name]).write(name);`;
    expect(sh(script(code))).to.eql({ status: 0, stdout: "stdout", stderr: "stderr" });
  });
});

describe("a LineWriter of something borrowed", () => {
  it("writes to a FileHandle and leaves it open, and throws once that is closed", async () => {
    const path = file("");
    const handle = await openHandle(path, "w");
    writeTo(handle);
    await handle.write("more");
    const late = new LineWriter(handle);
    await handle.close();
    open(path, "a");
    for (const use of [() => late.write("x"), () => new LineWriter(handle)])
      expect(use).to.throw("FileHandle is closed");
    expect(contentOf(path)).to.equal("new\nmore");
  });

  it("refuses append, and any other kind of target", () => {
    const fd = open(file(""), "w");
    for (const append of [true, false])
      expect(() => new LineWriter(fd, { append })).to.throw(TypeError, /^append .*path/);
    const stream = fs.createWriteStream("", { fd, autoClose: false });
    for (const target of [undefined, null, { fd }, Buffer.from("name"), stream]) {
      expect(() => new LineWriter(target)).to.throw(TypeError, /^target must be an fd, a path/);
    }
  });
});

describe("closing a LineWriter", () => {
  it("may be done twice, and makes a later write ERR_WRITER_CLOSED", async () => {
    for (const target of [newPath(), `${newPath()}.gz`, open(file(""), "w")]) {
      const out = new LineWriter(target);
      out.write("x");
      out.close();
      const next = open(file(""));
      out.close();
      out.flush();
      expect(fs.fstatSync(next).size).to.equal(0);
      for (const write of [() => out.write("x"), () => out.writeLine()]) {
        expect((await failure(write)).code).to.equal("ERR_WRITER_CLOSED");
      }
    }
  });

  it("is what `using` does, except on an uncompressed fd", () => {
    const path = file("");
    const writers = [[open(path, "w")], [newPath()], [open(file(""), "w"), { compress: "gzip" }]];
    const [plain, ...others] = writers.map((args) => new LineWriter(...args));
    for (const out of others) {
      out[Symbol.dispose]();
      expect(() => out.write("x")).to.throw("closed");
    }
    for (const text of ["a", "b"]) {
      plain.write(text);
      plain[Symbol.dispose]();
    }
    expect(contentOf(path)).to.equal("ab");
  });
});
