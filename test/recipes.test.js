// The manual's recipes for records of several lines, on awkward files.
import fs from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { directory, ROOT } from "./support/files.js";
import { NODE, sh } from "./support/processes.js";

const PAGE = fs.readFileSync(join(ROOT, "docs/recipes.md"), "utf8");

/** Runs the recipe `name` with `files` as its arguments. A string for a .gz file is compressed first. */
function run(name, files) {
  const code = PAGE.match(new RegExp(`^// ${name}\\n.*?(?=^\`\`\`)`, "ms"))[0];
  const compress = (path, content) =>
    path.endsWith(".gz") && typeof content === "string" ? gzipSync(content) : content;
  const stored = Object.entries(files).map(([path, content]) => [path, compress(path, content)]);
  const script = code.replace("get-next-line", pathToFileURL(join(ROOT, "dist/index.js")));
  const cwd = directory({ ...Object.fromEntries(stored), [name]: script });
  return sh(`${NODE} ${name} ${Object.keys(files).join(" ")}`, { cwd });
}

const printed = (stdout) => ({ status: 0, stdout, stderr: "" });

describe("the recipe", () => {
  it("for stack traces takes CRLF, no last line end, an empty file, and a trace that rotation has cut", () => {
    const files = {
      "a.gz": "  at lost\r\nERROR a\r\n\tat one\r\n\r\nINFO\r\nWARN b\r\n  caused by ERROR",
      empty: "",
      b: "  at two\nINFO\nERROR c",
    };
    expect(run("traces.mjs", files)).to.eql(
      printed("ERROR a\n\tat one\nWARN b\n  caused by ERROR\n  at two\nERROR c\n"),
    );
  });

  it("for FASTQ takes CRLF, no last line end and an empty file", () => {
    const files = { "a.gz": "@a\r\nAC\r\n+\r\n@I\r\n", empty: "", b: "@none\n\n+\n\n@b\nG\n+\nI" };
    expect(run("fastq.mjs", files)).to.eql(printed("@a 2\n@none 0\n@b 1\n"));
  });

  it("for FASTQ fails on a record that is cut short, wherever the cut is", () => {
    for (const cut of ["@b", "@b\nGA\n", "@b\nGA\n+\n", "@b\nGA\n+\nI"]) {
      const { status, stdout, stderr } = run("fastq.mjs", { a: `@a\nC\n+\nI\n${cut}` });
      expect([status, stdout, stderr.includes("Record @b is cut short")]).to.eql([1, "@a 1\n", true]);
    }
  });

  it("for paragraphs takes CRLF, lines of spaces, no last line end and an empty file", () => {
    expect(run("paragraphs.mjs", { "a.gz": "\r\na\r\nb\r\n \r\n\r\nc\r\n\r\nd\r\ne" })).to.eql(
      printed("a b\nc\nd e\n"),
    );
    expect(run("paragraphs.mjs", { empty: "" })).to.eql(printed(""));
  });

  it("for merging takes CRLF, blank and equal lines, no last line end and an empty file", () => {
    const files = { "a.gz": "\r\na\r\nc\r\nc\r\n", "empty.gz": "", "b.gz": "b\nc\nz", c: "" };
    expect(run("merge.mjs", files)).to.eql(printed("\na\nb\nc\nc\nc\nz\n"));
  });

  it("for merging fails on a .gz that is cut short", () => {
    const { status, stderr } = run("merge.mjs", { a: "a\n", "cut.gz": gzipSync("b\nd\n").subarray(0, -6) });
    expect([status, stderr.includes("Z_BUF_ERROR")]).to.eql([1, true]);
  });
});
