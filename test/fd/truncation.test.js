// A file that is truncated while it is read from start to end. For ranges and reversal, see reused-fd.test.js.
import fs from "node:fs";
import { expect } from "chai";
import { countLines, getNextLine, LineReader, lineBatches, lines, linesAsync } from "get-next-line";
import { numbered, textOf } from "../support/compressed.js";
import { file, open } from "../support/files.js";
import { withGnl } from "../support/processes.js";
import { collect, getAllLines } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const LINES = numbered(60_000);
const TEXT = textOf(LINES);
const takeCodes = async () => (await takeWarnings()).map(({ code }) => code);

function* classic(fd) {
  for (let line = getNextLine(fd); line !== null; line = getNextLine(fd)) yield line;
}

const READERS = {
  "lines of a path": (path, options) => lines(path, options),
  "linesAsync of a path": (path, options) => linesAsync(path, options),
  "lineBatches of an fd": (path, options) => lineBatches(open(path), options),
  "LineReader of an fd": (path, options) => new LineReader(open(path), options)[Symbol.iterator](),
  getNextLine: (path) => classic(open(path)),
};

/** Reads `content`, and calls `change` with its path after the first line. */
async function codesAfter(read, content, change) {
  const path = file(content);
  const iterator = read(path);
  await iterator.next();
  change(path);
  await collect(iterator);
  return takeCodes();
}

describe("a file that changes in mid-read", () => {
  for (const [name, read] of Object.entries(READERS)) {
    it(`warns once under ${name} if it is emptied or shortened`, async () => {
      for (const size of [0, 500_001]) {
        expect(await codesAfter(read, TEXT, (path) => fs.truncateSync(path, size))).to.eql(["GNL_FILE_TRUNCATED"]);
      }
    });

    it(`gives ${name} no second warning for a character that is cut in two`, async () => {
      const content = `${"€".repeat(1000)}\n`.repeat(300);
      expect(await codesAfter(read, content, (path) => fs.truncateSync(path, 200 * 3001 + 1))).to.eql([
        "GNL_FILE_TRUNCATED",
      ]);
    });

    it(`does not warn under ${name} if it grows, or was all read before it was emptied`, async () => {
      expect(await codesAfter(read, TEXT, (path) => fs.appendFileSync(path, TEXT))).to.eql([]);
      expect(await codesAfter(read, "a\nb\n", (path) => fs.truncateSync(path))).to.eql([]);
    });
  }

  it("warns if it grows first, and names the file", async () => {
    const path = file(TEXT);
    const reader = new LineReader(path);
    reader.readLine();
    fs.appendFileSync(path, TEXT);
    while (reader.offset < 1.5 * TEXT.length) reader.readLine();
    fs.truncateSync(path);
    Array.from(reader);
    const [{ message }] = await takeWarnings();
    expect(message).to.include(`${path}: truncated while it was being read`);
  });

  it("warns only once on an fd that is asked again and again", async () => {
    const path = file(TEXT);
    const fd = open(path);
    getNextLine(fd);
    fs.truncateSync(path, 10);
    expect([countLines(fd) > 0, getAllLines(fd), countLines(fd)]).to.eql([true, [], 0]);
    expect(await takeCodes()).to.eql(["GNL_FILE_TRUNCATED"]);
  });

  it("is reported by gnl, when a pipeline empties it", () => {
    const path = file(TEXT);
    const { status, stderr } = withGnl(`gnl '${path}' | { read; : > '${path}'; cat > /dev/null; }`);
    expect([status, stderr.match(/^gnl: .*truncated while.*\(GNL_FILE_TRUNCATED\)\n$/) !== null]).to.eql([0, true]);
  });

  it("is not what a file in /proc or /sys is, whose size says nothing", async function () {
    const paths = ["/proc/meminfo", "/proc/self/maps", "/sys/devices/system/cpu/online"].filter(fs.existsSync);
    if (paths.length === 0) this.skip();
    for (const path of paths) {
      for (const read of Object.values(READERS)) {
        for (const bufferSize of [path.endsWith("maps") ? 100 : 1, 65_536]) {
          expect(await collect(read(path, { bufferSize }))).to.not.eql([]);
        }
      }
    }
    expect(await takeCodes()).to.eql([]);
  });
});
