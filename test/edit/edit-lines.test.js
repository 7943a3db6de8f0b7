// `editLines`, case by case. model.test.js has the property.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { pathToFileURL } from "node:url";
import zlib, { gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { editLines, lines } from "get-next-line";
import { numbered, skippable, textOf, through, withZstd } from "../support/compressed.js";
import { alone, asRoot, namesBeside, upper } from "../support/editing.js";
import { bytes, directory, fifo, IS_WINDOWS, newPath, openFdCount, utf16be, utf16le } from "../support/files.js";
import { NO_COVERAGE, needing, script, sh } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";
import { contentOf, quoted } from "../support/writing.js";

const byNumber =
  (...results) =>
  (line, number) =>
    typeof results[number - 1] === "function" ? results[number - 1](line) : results[number - 1];

describe("editLines", () => {
  const CASES = [
    ["keeps each line's end", "a  \r\n\nb \rc ", (line) => line.trimEnd(), "a\r\n\nb\rc", 3],
    [
      "adds, deletes and keeps",
      "a\r\nb\r\nc\r\nd",
      byNumber(
        (line) => ["top", line],
        null,
        undefined,
        (line) => [line, "end"],
      ),
      "top\r\na\r\nc\r\nd\r\nend",
      3,
    ],
    ["adds to a lone line with no end", "a", (line) => [line, "b"], "a\nb", 1],
    ["leaves the end of the line before a deleted last one", "a\nb", byNumber(undefined, []), "a\n", 1],
    ["keeps the BOM of a deleted first line", "\ufeffa\nb\n", byNumber(null), "\ufeffb\n", 1],
    ["keeps UTF-16LE", utf16le("\ufeffé\r\n😀b"), upper, utf16le("\ufeffÉ\r\n😀B"), 2],
    ["keeps UTF-16BE", utf16be("\ufeffa\nb"), byNumber(null, ["c", "d"]), utf16be("\ufeffc\nd"), 2],
    ["keeps UTF-16 with no BOM", utf16le("a\n"), upper, utf16le("A\n"), 1, { encoding: "utf-16le" }],
    ["keeps windows-1252", [0xe9, 10], (line) => `${upper(line)}€`, [0xc9, 0x80, 10], 1, { encoding: "windows-1252" }],
    ["takes a delimiter", "a\nb\0c", (line) => [line, "x"], "a\nb\0x\0c\0x", 2, { delimiter: "\0" }],
    ["takes a lone CR for data", "a\rb\r\nc\r", (line) => `<${line}>`, "<a\rb>\r\n<c\r>", 2, { crEndsLine: false }],
    ["changes a line with a real U+FFFD, or a NUL", "a\ufffd\nab\0cd e\n", upper, "A\ufffd\nAB\0CD E\n", 2],
  ];
  for (const [title, before, edit, after, count, options] of CASES) {
    it(title, async () => {
      const [path, fds] = [alone(bytes(before)), openFdCount()];
      expect(editLines(pathToFileURL(path), edit, options)).to.equal(count);
      expect([fs.readFileSync(path), namesBeside(path), openFdCount()]).to.eql([bytes(after), ["file"], fds]);
      expect(await takeWarnings()).to.eql([]);
    });
  }

  it("keeps the bytes of lines that are not valid, and warns once", async () => {
    const path = alone(bytes("a\ncaf", [0xe9], "\n", [0xff], "\n"));
    expect(editLines(path, (line) => line.replace(/^a$/, "b"))).to.equal(1);
    expect(fs.readFileSync(path)).to.eql(bytes("b\ncaf", [0xe9], "\n", [0xff], "\n"));
    expect((await takeWarnings()).map(({ code }) => code)).to.eql(["GNL_INVALID_TEXT"]);
  });

  it("goes by what a file holds, and not by words in its name", () => {
    const path = alone(bytes("caf", [0xe9], "\na\n"), "looks like UTF-16.txt");
    expect(editLines(path, (line) => line.replace(/^a$/, "b"))).to.equal(1);
  });

  it("edits a line of many MiB, and keeps its neighbours", () => {
    const long = "x".repeat(5_000_000);
    const path = alone(`${long}\na\n${long}\nb`);
    editLines(path, byNumber(undefined, "A", upper));
    expect(contentOf(path) === `${long}\nA\n${upper(long)}\nb`).to.equal(true);
  });

  it("does not touch a file in which no line changes", () => {
    for (const content of ["a\nb", "", "\ufeff", gzipSync("a\n")]) {
      const path = alone(content);
      const stateOf = ({ ino, mtimeNs, ctimeNs }) => [ino, mtimeNs, ctimeNs];
      const before = stateOf(fs.statSync(path, { bigint: true }));
      for (const edit of [(line) => line, (line) => [line], () => {}]) expect(editLines(path, edit)).to.equal(0);
      expect([stateOf(fs.statSync(path, { bigint: true })), namesBeside(path)]).to.eql([before, ["file"]]);
    }
  });

  it("keeps gzip or plain text by what the file holds, whatever its name", () => {
    const text = textOf(numbered(20_000));
    for (const name of ["a.gz", "a"]) {
      const [packed, plain] = [alone(bytes(gzipSync(text), gzipSync("end")), name), alone("b\n", name)];
      for (const path of [packed, plain]) editLines(path, upper);
      expect([String(gunzipSync(fs.readFileSync(packed))) === upper(`${text}end`), contentOf(plain)]).to.eql([
        true,
        "B\n",
      ]);
    }
  });

  withZstd(it)("keeps zstd, and refuses the seekable kind", () => {
    const path = alone(zlib.zstdCompressSync("a\n"));
    editLines(path, upper);
    expect(String(zlib.zstdDecompressSync(fs.readFileSync(path)))).to.equal("A\n");
    fs.appendFileSync(path, skippable(Buffer.from("0000000000b1ea928f", "hex")));
    expect(() => editLines(path, () => null)).to.throw("seekable zstd");
  });

  it("works in an exit listener", () => {
    const path = alone("a\nb\n");
    const code = `process.on("exit", () => say(gnl.editLines(${quoted(path)}, (line) => line + "!")));`;
    expect([sh(script(code)).stdout, contentOf(path), namesBeside(path)]).to.eql(["2\n", "a!\nb!\n", ["file"]]);
  });

  it("takes a name as long as a name can be", () => {
    const path = alone("a", "n".repeat(IS_WINDOWS ? 100 : 255));
    expect([editLines(path, upper), contentOf(path)]).to.eql([1, "A"]);
  });

  asRoot("keeps the owner, group, mode, link and compression, and the new file is private until then", () => {
    const [path, link] = [alone(gzipSync("a\nb\n"), "a.gz"), newPath()];
    fs.chownSync(path, 1234, 2345);
    fs.chmodSync(path, 0o6750);
    fs.symlinkSync(path, link);
    editLines(link, (line) => {
      if (line === "a") return "A";
      const [temporary] = namesBeside(path).filter((name) => name !== "a.gz");
      expect(fs.statSync(join(dirname(path), temporary)).mode & 0o7777).to.equal(0o700);
      return null;
    });
    expect(fs.statSync(path)).to.include({ uid: 1234, gid: 2345, mode: 0o106750 });
    expect([fs.readlinkSync(link), [...lines(path)], String(gunzipSync(fs.readFileSync(path)))]).to.eql([
      path,
      ["A"],
      "A\n",
    ]);
  });
});

describe("editLines leaves the file and its folder as they were", () => {
  async function expectRefusal(content, edit, expected, options) {
    const [path, fds] = [alone(content), openFdCount()];
    const { code, message } = await failure(() => editLines(path, edit, options));
    expect(`${code} ${message}`).to.match(expected);
    expect([fs.readFileSync(path), namesBeside(path), openFdCount()]).to.eql([bytes(content), ["file"], fds]);
  }

  const late = (edit) => (line, number) => (number < 15_000 ? upper(line) : edit(line));
  const LONG = textOf(numbered(20_000));
  const TAR = bytes("a.txt".padEnd(257, "\0"), "ustar\x0000".padEnd(255, "\0"), "text\n");
  const REFUSED = [
    ["edit throws", LONG, late(JSON.parse), /^undefined .*JSON/],
    ["edit throws in a .gz", gzipSync(LONG), late(JSON.parse), /JSON/],
    ["edit is async", "a", async (line) => line, /^ERR_INVALID_ARG_TYPE .*async/],
    ["edit gives a number", "a", () => 1, /^ERR_INVALID_ARG_TYPE .*line 1/],
    ["edit gives false", "a", () => false, /^ERR_INVALID_ARG_TYPE/],
    ["edit gives an array with a hole", "a", () => Array(1), /^ERR_INVALID_ARG_TYPE/],
    ["a .gz is cut", gzipSync(LONG).subarray(0, -9), upper, /^Z_BUF_ERROR/],
    ["an invalid line is changed", bytes("a\nb", [0xe9]), upper, /^ERR_INVALID_TEXT .*line 2 .*encoding/],
    ["an invalid line is deleted", bytes([0xe9]), () => null, /^ERR_INVALID_TEXT/],
    ["the encoding lacks a character", "a", () => "a日", /^ERR_INVALID_TEXT .*'日'/, { encoding: "windows-1252" }],
    ["a character is cut in two", "😀", (line) => line.slice(1), /^ERR_INVALID_TEXT .*ude00/i],
    ["UTF-16LE has no BOM", utf16le("ab\ncd\n"), upper, /^ERR_UNSUPPORTED_ENCODING .*"utf-16le"/],
    ["UTF-16BE has no BOM", utf16be("ab\ncd\n"), () => {}, /^ERR_UNSUPPORTED_ENCODING .*"utf-16be"/],
    ["UTF-16 comes after an invalid line", bytes([0xe9, 10], utf16le("cd\n")), () => {}, /^ERR_UNSUPPORTED_ENCODING/],
    ["it is UTF-32", bytes([0xff, 0xfe, 0, 0]), upper, /^ERR_UNSUPPORTED_ENCODING/],
    ["it is Shift_JIS", "a", upper, /^ERR_UNSUPPORTED_ENCODING .*iconv/, { encoding: "shift_jis" }],
    ["it is xz", bytes([0xfd], "7zXZ\0\n"), upper, /^ERR_UNSUPPORTED_COMPRESSION .*xz/],
    ["it is a .tar.gz", gzipSync(TAR), upper, /^ERR_UNSUPPORTED_COMPRESSION .*tar/],
    ["it is gzip twice", gzipSync(gzipSync("a")), upper, /^ERR_UNSUPPORTED_COMPRESSION/],
    ["a line is too long", "a\nlong", upper, /^ERR_LINE_TOO_LONG/, { maxLineBytes: 3 }],
    ["an option is not its own", "a", upper, /^ERR_INVALID_ARG_TYPE .*'skip'/, { skip: 1 }],
    ["edit is no function", "a", "s/a/b/", /^ERR_INVALID_ARG_TYPE edit must/],
  ];
  for (const [when, ...rest] of REFUSED) it(`if ${when}`, () => expectRefusal(...rest));

  needing("bgzip", it)("if it is BGZF", () => expectRefusal(through("bgzip", "a\n"), upper, /COMPRESSION .*BGZF/));

  it("if the script exits in mid-edit", () => {
    const path = alone(LONG);
    const code = `process.on("exit", () => process.exit(4));
      gnl.editLines(${quoted(path)}, (line, number) => (number < 15_000 ? "x" : process.exit(3)));`;
    expect(sh(script(code))).to.include({ status: 4, stderr: "" });
    expect([contentOf(path) === LONG, namesBeside(path)]).to.eql([true, ["file"]]);
  });

  it("if the disk fills, as under ulimit", () => {
    const path = alone(LONG);
    const code = `try { gnl.editLines(${quoted(path)}, (line) => line + "!"); } catch (error) { say(error.code + error.path); }`;
    expect(sh(`ulimit -f 100; ${script(code)}`, NO_COVERAGE)).to.eql({
      status: 0,
      stdout: `"EFBIG${path}"\n`,
      stderr: "",
    });
    expect([contentOf(path) === LONG, namesBeside(path)]).to.eql([true, ["file"]]);
  });

  it("if it is missing or a directory", async () => {
    for (const [code, path] of Object.entries({ ENOENT: newPath(), EISDIR: directory() })) {
      expect(await failure(() => editLines(path, upper))).to.include({ code, path });
    }
    expect(() => editLines(0, upper)).to.throw(TypeError, /^path must/);
  });

  it("and throws if the path is a FIFO", () => expect(() => editLines(fifo(), upper)).to.throw("only a regular file"));
});
