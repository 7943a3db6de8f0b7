// A file that is closed, reopened, grown or truncated while its fd number, or its size, is remembered.

import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { runInNewContext } from "node:vm";
import { expect } from "chai";
import {
  closeFd,
  getLastError,
  getNextLine,
  LineReader,
  LineWriter,
  lineBatches,
  lines,
  linesAsync,
  linesReversed,
  releaseFd,
} from "get-next-line";
import { directory, fdOf, fifo, file, open, utf16le } from "../support/files.js";
import { tick } from "../support/logs.js";
import { NODE, script, sh } from "../support/processes.js";
import { collect, failure, getAllLines, spyOnReads, systemError } from "../support/reading.js";

const numbered = (count) => Array.from({ length: count }, (_, index) => `line ${index + 1}\n`).join("");

function withFd(path, use) {
  const fd = fs.openSync(path, "r");
  try {
    return use(fd);
  } finally {
    fs.closeSync(fd);
  }
}

/** As on a system that does not tell where an fd stands. */
function hideProc() {
  const { readFileSync } = fs;
  fs.readFileSync = (path, ...rest) => {
    if (String(path).startsWith("/proc/self/fdinfo")) throw systemError("ENOENT");
    return readFileSync(path, ...rest);
  };
}

for (const [system, prepare] of [
  ["on this system", () => {}],
  ["without /proc", hideProc],
]) {
  describe(`an fd number, ${system}`, () => {
    beforeEach(prepare);

    it("gives line 1 to every new reader of a file that is opened again", () => {
      for (const bufferSize of [1, 5, 65_536]) {
        for (const count of [3, 30_000]) {
          const path = file(numbered(count));
          const first = () => withFd(path, (fd) => new LineReader(fd, { bufferSize }).readLine());
          expect([first(), first(), first()]).to.eql(Array(3).fill("line 1"));
          for (const [content, line] of [
            ["#!/bin/sh\nnew\n", "#!/bin/sh"],
            ["", null],
          ]) {
            fs.writeFileSync(path, content);
            expect(first()).to.equal(line);
          }
        }
      }
    });

    it("gives line 1 again to a reader that begins after a header", () => {
      for (const count of prepare !== hideProc && process.platform === "linux" ? [3, 30_000] : [3]) {
        const path = file("#".repeat(512) + numbered(count));
        const first = () => withFd(path, (fd) => fs.readSync(fd, Buffer.alloc(512)) && new LineReader(fd).readLine());
        expect([first(), first(), first()]).to.eql(Array(3).fill("line 1"));
      }
    });

    it("keeps its lines when the open file's birth time changes, as on overlayfs", () => {
      const { fstatSync } = fs;
      let birthtimeMs = 0;
      fs.fstatSync = (fd) => Object.assign(fstatSync(fd), { birthtimeMs: birthtimeMs++ });
      const fd = fdOf("one\ntwo\nthree\n");
      expect([getNextLine(fd), getNextLine(fd), ...lines(fd)]).to.eql(["one\n", "two\n", "three"]);
      const iterator = lines(file("one\ntwo\n"), { bufferSize: 4 });
      const [first] = iterator;
      expect([first, ...iterator]).to.eql(["one", "two"]);
    });

    it("gives line 1 to an async reader too", async () => {
      const path = file(numbered(3));
      for (let time = 0; time < 3; time++) {
        const fd = fs.openSync(path, "r");
        const { value } = await linesAsync(fd).next();
        fs.closeSync(fd);
        expect(value).to.equal("line 1");
      }
    });

    it("continues from reader to reader while it stays open, even in a file that repeats itself or was partly read", () => {
      for (const content of [numbered(2000), numbered(9000), "same\n".repeat(2000), "\n".repeat(2000)]) {
        for (const bufferSize of [1, 5, 1000, 65_536]) {
          const fd = fdOf(`header\n${content}`);
          fs.readSync(fd, Buffer.alloc(bufferSize === 1000 ? 7 : 0));
          const got = Array.from({ length: 30 }, () => new LineReader(fd, { bufferSize }).readLine());
          const expected = `${bufferSize === 1000 ? "" : "header\n"}${content}`;
          expect(`${[...got, ...lines(fd)].join("\n")}\n`).to.equal(expected);
        }
      }
    });

    it("keeps its encoding and its counts past the end, until the file is opened anew", () => {
      const path = file(utf16le("\ufeffone\n"));
      const fd = open(path);
      expect([...lines(fd)]).to.eql(["one"]);
      fs.appendFileSync(path, utf16le("two\n"));
      const reader = new LineReader(fd);
      expect([reader.readLine(), reader.lineNumber, reader.offset, reader.readLine()]).to.eql(["two", 2, 18, null]);
      fs.appendFileSync(path, utf16le("three\nend"));
      expect([getNextLine(fd), getNextLine(fd), reader.lineNumber]).to.eql(["three\n", "end", 4]);
      for (let time = 0; time < 2; time++) {
        fs.closeSync(fd);
        expect(getAllLines(open(path))).to.eql(["one\n", "two\n", "three\n", "end"]);
      }
    });

    it("keeps C's rule, and its exact reads, for getNextLine and its variants", () => {
      const path = file(numbered(3));
      const reads = spyOnReads();
      expect([withFd(path, getNextLine), withFd(path, getNextLine)]).to.eql(["line 1\n", "line 2\n"]);
      expect(reads).to.eql([{ length: 65_536, position: null }]);
      expect(String(releaseFd(open(path)))).to.equal("line 3\n");
    });
  });
}

describe("on Linux, an fd number", () => {
  it("keeps its lines when overlayfs changes the inode number, but not for another file at the same position", () => {
    const { fstatSync } = fs;
    let ino = 0;
    fs.fstatSync = (fd) => Object.assign(fstatSync(fd), { ino: ino++ });
    const fd = fdOf("a\nb\nc\n");
    expect([getNextLine(fd), getNextLine(fd)]).to.eql(["a\n", "b\n"]);
    fs.closeSync(fd);
    fs.readSync(fdOf("headerother\n"), Buffer.alloc(6));
    expect(getNextLine(fd)).to.equal("other\n");
  });

  it("gives line 1 again of a file in /proc, and of one that repeats itself", () => {
    const path = file(`a\n${"b\n".repeat(32_767)}`.repeat(3));
    for (const [source, line] of [
      ["/proc/meminfo", /^MemTotal/],
      [path, /^a$/],
    ]) {
      for (let time = 0; time < 3; time++) expect(withFd(source, (fd) => new LineReader(fd).readLine())).to.match(line);
    }
  });
});

describe("the fd number of a FIFO that was closed with lines unread", () => {
  const READERS = {
    lines: (fd) => [...lines(fd)],
    linesAsync: (fd) => collect(linesAsync(fd)),
    getNextLine: (fd) => getAllLines(fd).map((line) => line.trim()),
  };

  async function readOneOfThree(path) {
    const fd = fs.openSync(path, "r+");
    // File times move in ticks of a few milliseconds, and two files are told apart only across a tick.
    tick();
    fs.writeSync(fd, "a\nb\nc\n");
    const line = new LineReader(fd).readLine();
    fs.closeSync(fd);
    return { fd, line };
  }

  for (const [name, read] of Object.entries(READERS)) {
    it(`gives ${name} the next file from line 1, even one that has the FIFO's inode`, async () => {
      for (const expected of [[], ["one", "two"]]) {
        for (const isDeleted of [false, true]) {
          const path = fifo();
          const { fd } = await readOneOfThree(path);
          if (isDeleted) fs.rmSync(path);
          expect([fdOf(expected.join("\n")), await read(fd)]).to.eql([fd, expected]);
          closeFd(fd);
        }
      }
    });
  }

  it("gives line 1 of a new FIFO that has its inode", async () => {
    for (let time = 0; time < 3; time++) {
      const path = fifo();
      expect((await readOneOfThree(path)).line).to.equal("a");
      fs.rmSync(path);
    }
    // Its unread lines must not reach the next test.
    releaseFd(fdOf(""));
  });
});

describe("a check that fails", () => {
  it("is not taken for a closed fd", async () => {
    for (const code of ["EBADF", "ENOSYS"]) {
      const [fd, path] = [fdOf(numbered(4)), file("")];
      fs.fstatSync = () => {
        throw systemError(code);
      };
      expect([getNextLine(fd), new LineReader(fd).readLine(), ...(await collect(linesAsync(fd)))]).to.eql([
        "line 1\n",
        "line 2",
        "line 3",
        "line 4",
      ]);
      const writer = new LineWriter(open(path, "w"));
      writer.write("out");
      writer.flush();
      expect(fs.readFileSync(path, "utf8")).to.equal("out");
      expect(() => lines(9999)).to.throw("EBADF");
    }
  });

  it("does not give a deleted file's lines under --permission", () => {
    const cwd = directory();
    const code = `for (const name of ["a", "b", "c"]) {
        const path = ${JSON.stringify(cwd)} + "/" + name;
        fs.writeFileSync(path, name + "1\\n" + name + "2\\n");
        const fd = fs.openSync(path, "r");
        say(gnl.getNextLine(fd));
        fs.closeSync(fd);
        fs.rmSync(path);
        await new Promise((resolve) => setTimeout(resolve, 20));
      }`;
    const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
    const allowed = `--allow-fs-read='${dirname(cwd)}/*' --allow-fs-read='${process.cwd()}/*' --allow-fs-write='${cwd}/*'`;
    const { stdout } = sh(script(code).replace(NODE, `${NODE} ${flag} ${allowed}`));
    expect(stdout).to.equal('"a1\\n"\n"b1\\n"\n"c1\\n"\n');
  });
});

describe("a file that shrinks", () => {
  const READERS = {
    linesReversed: (path) => linesReversed(path, { bufferSize: 100 }),
    "a range": (path) => lines(path, { start: 0, bufferSize: 100 }),
    "an async range": (path) => linesAsync(path, { start: 0, bufferSize: 100 }),
    "a range of an fd": (path) => lineBatches(open(path), { end: 1e6, bufferSize: 100 }),
  };
  for (const [title, read] of Object.entries(READERS)) {
    it(`is ERR_FILE_CHANGED under ${title}, with no half line before it`, async () => {
      for (const size of [0, 4003]) {
        const path = file(numbered(1000));
        const iterator = read(path);
        const got = [(await iterator.next()).value];
        fs.truncateSync(path, size);
        const error = await failure(async () => {
          for await (const some of iterator) got.push(some);
        });
        expect(error.code).to.equal("ERR_FILE_CHANGED");
        expect(got.flat().filter((line) => !numbered(1000).includes(`${line}\n`))).to.eql([]);
      }
    });
  }

  it("is ERR_FILE_CHANGED in reverse although it has grown again past the place of reading", async () => {
    const path = file(numbered(1000));
    const iterator = linesReversed(path, { bufferSize: 100 });
    for (let taken = 0; taken < 500; taken++) iterator.next();
    fs.writeFileSync(path, "other\n".repeat(1000));
    expect((await failure(() => [...iterator])).code).to.equal("ERR_FILE_CHANGED");
  });

  it("is ERR_FILE_CHANGED when it is taken up again after a bad line, and for bytes that are transferred", async () => {
    const path = file("too long\nb\nc\n");
    const iterator = lines(path, { maxLineBytes: 1, bufferSize: 2 });
    expect(() => iterator.next()).to.throw("longer than");
    fs.truncateSync(path);
    expect((await failure(() => iterator.next())).code).to.equal("ERR_FILE_CHANGED");
    const content = new Uint8Array(Buffer.from("a\nb\n"));
    const reader = new LineReader(content, { bufferSize: 2 });
    reader.readLine();
    structuredClone(content.buffer, { transfer: [content.buffer] });
    expect((await failure(() => reader.readLine())).code).to.equal("ERR_FILE_CHANGED");
  });

  it("is not what a file in /sys is, whose size was never true", function () {
    const path = "/sys/devices/system/cpu/online";
    if (!fs.existsSync(path)) this.skip();
    const expected = [fs.readFileSync(path, "utf8").trim()];
    expect([[...linesReversed(path)], [...lines(path, { start: 0 })]]).to.eql([expected, expected]);
  });
});

describe("a path", () => {
  it("stays the same file after process.chdir", () => {
    const path = file("long\nb\n");
    const name = JSON.stringify(basename(path));
    const code = `const sync = gnl.lines(${name}, { maxLineBytes: 1, bufferSize: 2 });
      const later = [gnl.linesAsync(${name}), gnl.followLines(${name})];
      try { sync.next(); } catch {}
      process.chdir(${JSON.stringify(directory())});
      say([...sync, (await later[0].next()).value, (await later[1].next()).value]);`;
    expect(sh(script(code), { cwd: join(path, "..") }).stdout).to.equal('["b","long","long"]\n');
  });
});

describe("a read error from another realm", () => {
  it("has the partial line", () => {
    const fd = fdOf("a\nb");
    getNextLine(fd);
    fs.readSync = () => {
      throw runInNewContext('Object.assign(new Error("EIO"), { code: "EIO" })');
    };
    expect([getNextLine(fd), String(getLastError().partial)]).to.eql([null, "b"]);
  });
});
