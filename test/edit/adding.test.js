// `setLine`, and the options `atEnd`, `create` and `dryRun`.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { editLines, LineWriter, setLine } from "get-next-line";
import { alone, namesBeside, upper } from "../support/editing.js";
import { bytes, directory, openFdCount, utf16be, utf16le } from "../support/files.js";
import { failure } from "../support/reading.js";
import { contentOf } from "../support/writing.js";

const keep = () => {};
const missing = (name = "file") => join(directory(), name);
/** Changes when a name is added to the folder or taken from it, even for a moment. */
function folderTimeOf(path) {
  fs.utimesSync(dirname(path), 1000, 1000);
  return () => fs.statSync(dirname(path)).mtimeMs / 1000;
}

describe("setLine", () => {
  const CASES = [
    ["replaces a line", "A=1\nPORT=1\nB=2", "A=1\nPORT=3\nB=2", 1],
    ["adds a line with the file's line end", "A=1\r\n#PORT=1", "A=1\r\n#PORT=1\r\nPORT=3\r\n", 1],
    ["adds to an empty file", "", "PORT=3\n", 1],
    ["adds after bytes that are not UTF-8", bytes("# caf", [0xe9, 10]), bytes("# caf", [0xe9], "\nPORT=3\n"), 1],
    ["replaces each line that matches", "PORT=1\nPORT=3\nPORT=\n", "PORT=3\nPORT=3\nPORT=3\n", 2],
    ["sees the first line behind a BOM", "\ufeffPORT=1\n", "\ufeffPORT=3\n", 1],
    ["adds to a file that is only a BOM", utf16be("\ufeff"), utf16be("\ufeffPORT=3\n"), 1],
    ["takes a delimiter", "A=1\nPORT=1", "A=1\nPORT=1\0PORT=3\0", 1, { delimiter: "\0" }],
  ];
  for (const [title, before, after, count, options] of CASES) {
    it(`${title}, and a second call changes nothing`, () => {
      const path = alone(before);
      const set = () => setLine(path, "PORT=", "PORT=3", options);
      expect([set(), set(), fs.readFileSync(path), namesBeside(path)]).to.eql([count, 0, bytes(after), ["file"]]);
    });
  }

  it("takes a RegExp, also one with state, and writes the line as plain text", () => {
    for (const match of [/^#? ?port\b/i, /port/gi]) {
      const path = alone("port 1\n# Port 2\nx\n");
      match.lastIndex = 3;
      expect([setLine(path, match, "Port $& $1"), contentOf(path)]).to.eql([2, "Port $& $1\nPort $& $1\nx\n"]);
    }
  });

  it("adds a line that does not match only once", () => {
    const path = alone("a\n");
    expect([setLine(path, /^#b/, "b"), setLine(path, /^#b/, "b"), contentOf(path)]).to.eql([1, 0, "a\nb\n"]);
  });

  it("refuses a line end in the line, and other wrong arguments", () => {
    const path = alone("a\n");
    for (const [line, options] of [
      ["a\nADMIN=1"],
      ["a\r", { crEndsLine: false }],
      ["a\0b", { delimiter: "\0" }],
      ["a|", { delimiter: "||" }],
      ["a§b", { delimiter: Buffer.of(0xa7), encoding: "latin1" }],
    ]) {
      expect(() => setLine(path, "a", line, options), line).to.throw(RangeError, /^line must be/);
    }
    expect(() => setLine(path, "a", undefined)).to.throw(TypeError, /^line must be/);
    for (const match of ["", undefined, keep]) expect(() => setLine(path, match, "b")).to.throw(/^match must be/);
    expect(() => setLine(path, "a", "b", { atEnd: keep })).to.throw(TypeError, /got 'atEnd'/);
    for (const name of ["create", "dryRun", "atomic", "atEnd"]) {
      expect(() => editLines(path, upper, { [name]: "no" })).to.throw(TypeError, `${name} must be`);
    }
    expect(contentOf(path)).to.equal("a\n");
  });
});

describe("the option atEnd", () => {
  it("is called once, after the last line, and each added line counts", () => {
    const [path, calls] = [alone("a\r\nb"), []];
    const atEnd = () => calls.push("end") && ["c", ""];
    expect(editLines(path, (line) => void calls.push(line), { atEnd })).to.equal(2);
    expect([calls, contentOf(path)]).to.eql([["a", "b", "end"], "a\r\nb\r\nc\r\n\r\n"]);
  });

  it("adds no blank line after a deleted last line that had no end", () => {
    for (const [before, after] of Object.entries({ "a\r\nb": "a\r\nc\r\n", b: "c\n" })) {
      const path = alone(before);
      expect(editLines(path, (line) => (line === "b" ? null : line), { atEnd: () => "c" })).to.equal(2);
      expect(contentOf(path)).to.equal(after);
    }
  });

  it("leaves a last line with no end as it is, if it adds nothing", () => {
    const path = alone("a");
    for (const result of [undefined, null, []]) expect(editLines(path, keep, { atEnd: () => result })).to.equal(0);
    expect(contentOf(path)).to.equal("a");
  });

  it("changes nothing if it throws, is async, or its line cannot be stored", async () => {
    const own = new Error("own");
    const throwing = () => {
      throw own;
    };
    for (const [content, atEnd, expected, encoding] of [
      ["a", throwing, /^own$/],
      ["a", async () => "b", /The result of atEnd must be/],
      ["a", () => ["b", "日"], /line 3 would get the character '日'/, "latin1"],
      [bytes(utf16le("\ufeffa\n"), [0x62]), () => "b", /line 2 ends in half a character/],
    ]) {
      const path = alone(content);
      const edit = (line) => (line === "a" ? "A" : line);
      expect((await failure(() => editLines(path, edit, { atEnd, encoding }))).message).to.match(expected);
      expect([fs.readFileSync(path), namesBeside(path)]).to.eql([bytes(content), ["file"]]);
    }
    expect(own).not.to.have.property("path");
  });
});

describe("the option create", () => {
  for (const atomic of [true, false]) {
    it(`makes a file as LineWriter would, with atomic: ${atomic}`, () => {
      for (const [name, unpack] of Object.entries({ plain: String, "a.gz": gunzipSync })) {
        const [path, written] = [missing(name), missing(name)];
        new LineWriter(written).close();
        expect([1, 2].map(() => setLine(path, "A=", "A=1", { create: true, atomic }))).to.eql([1, 0]);
        expect([String(unpack(fs.readFileSync(path))), namesBeside(path)]).to.eql(["A=1\n", [name]]);
        expect(fs.statSync(path).mode).to.equal(fs.statSync(written).mode);
      }
    });
  }

  it("is needed for a missing file, and makes none unless a line is added", async () => {
    const path = missing();
    expect(await failure(() => setLine(path, "A=", "A=1"))).to.include({ code: "ENOENT", path });
    expect([editLines(path, upper, { create: true }), namesBeside(path)]).to.eql([0, []]);
  });

  it("makes no folder", async () => {
    const path = join(missing(), "file");
    const error = await failure(() => setLine(path, "A=", "A=1", { create: true }));
    expect(error).to.include({ code: "ENOENT", path });
    expect(error.message).not.to.include(".gnl-");
  });

  it("keeps a file that appears meanwhile", async () => {
    const path = missing();
    const atEnd = () => fs.writeFileSync(path, "") ?? "ours";
    expect(await failure(() => editLines(path, keep, { create: true, atEnd }))).to.include({
      code: "ERR_FILE_CHANGED",
    });
    expect([contentOf(path), namesBeside(path)]).to.eql(["", ["file"]]);
  });

  it("makes the file behind a link that dangles", () => {
    const folder = directory();
    fs.symlinkSync("second", join(folder, "first"));
    fs.symlinkSync(join(folder, "file"), join(folder, "second"));
    setLine(join(folder, "first"), "A=", "A=1", { create: true });
    expect([contentOf(join(folder, "file")), fs.readlinkSync(join(folder, "first"))]).to.eql(["A=1\n", "second"]);
  });

  it("is not needed for an empty .gz, which gets gzip", () => {
    for (const content of ["", gzipSync("")]) {
      const path = alone(content, "a.gz");
      setLine(path, "A=", "A=1");
      expect(String(gunzipSync(fs.readFileSync(path)))).to.equal("A=1\n");
    }
  });
});

describe("an edit creates nothing", () => {
  it("in a dry run, which still counts, and throws for bad text", () => {
    const [path, none, fds] = [alone(bytes("a\nb\n", [0xe9])), missing(), openFdCount()];
    const times = [path, none].map(folderTimeOf);
    const options = { dryRun: true, create: true, atEnd: () => "c" };
    expect([path, none].map((each) => editLines(each, upper, options))).to.eql([3, 1]);
    expect(() => editLines(path, () => null, options)).to.throw("line 3 is not valid");
    expect([times.map((time) => time()), contentOf(path), openFdCount()]).to.eql([[1000, 1000], "a\nb\n\ufffd", fds]);
  });

  it("before its first change", () => {
    const path = alone("a\n".repeat(100_000));
    const time = folderTimeOf(path);
    for (const atomic of [true, false]) expect([editLines(path, keep, { atomic }), time()]).to.eql([0, 1000]);
    expect([editLines(path, keep, { atEnd: () => `${time()}` }), contentOf(path).slice(-7)]).to.eql([1, "a\n1000\n"]);
  });
});
