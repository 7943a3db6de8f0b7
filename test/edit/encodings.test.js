// Edits of files that are not UTF-8, when neither a BOM nor the `encoding` option says so.
import fs from "node:fs";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { editLines, setLine } from "get-next-line";
import { alone, namesBeside } from "../support/editing.js";
import { bytes, utf16be, utf16le } from "../support/files.js";
import { failure } from "../support/reading.js";

const latin1 = (text) => Buffer.from(text, "latin1");

async function expectRefusal(content, edit, code, message) {
  const path = alone(content);
  const error = await failure(() => edit(path));
  expect([error.code, fs.readFileSync(path), namesBeside(path)]).to.eql([code, content, ["file"]]);
  expect(error.message).to.match(message);
}

describe("an edit of a file in a legacy encoding", () => {
  it("refuses non-ASCII text, wherever the invalid line is", async () => {
    const shiftJis = bytes("# ", [0x90, 0xdd, 0x92, 0xe8], "\n");
    const farApart = latin1(`name=x\n${"a\n".repeat(50_000)}# café\n`);
    for (const content of [latin1("# café\nname=x\n"), farApart, latin1("# café"), shiftJis, gzipSync(farApart)]) {
      for (const options of [{}, { atomic: false }, { dryRun: true }]) {
        const edit = (path) => setLine(path, "name=", "name=Déjà", options);
        await expectRefusal(content, edit, "ERR_INVALID_TEXT", /line [12] .*'é'.*encoding option/);
      }
    }
  });

  const WRITTEN = [
    ["writes ASCII text", latin1("# café\n"), bytes("name=Deja")],
    ["writes in the encoding that is given", latin1("# café\n"), latin1("name=Déjà"), { encoding: "latin1" }],
    ["writes UTF-8 if that is given", latin1("# café\n"), bytes("name=Déjà"), { encoding: "utf-8" }],
    ["writes UTF-8 after a UTF-8 BOM", bytes("\ufeff", latin1("# café\n")), bytes("name=Déjà")],
    ["writes UTF-8 if another line is UTF-8", bytes(latin1("# café\n"), "# thé\n"), bytes("name=Déjà")],
  ];
  for (const [title, before, stored, options] of WRITTEN) {
    it(title, () => {
      const path = alone(before);
      expect(setLine(path, "name=", stored.toString(options?.encoding), options)).to.equal(1);
      expect(fs.readFileSync(path)).to.eql(bytes(before, stored, "\n"));
    });
  }
});

describe("an edit of UTF-16 with no BOM", () => {
  const TEXTS = [
    "name=太郎\nb=1\n",
    "# 設定\r\nb=1\r\n",
    "上一\nb=1\n",
    "あい\n",
    "名前=太郎",
    "\n이름=철수\n",
    "😀😀\nb=1",
    `${"設定".repeat(500)}\nb=1\n${"😀".repeat(999)}`,
  ];
  for (const [order, encode] of Object.entries({ le: utf16le, be: utf16be })) {
    it(`is refused whatever the first line, in utf-16${order}`, async () => {
      const message = new RegExp(`UTF-16 with no byte-order mark.*"utf-16${order}"`);
      for (const content of [...TEXTS.map(encode), gzipSync(encode(TEXTS[0]))]) {
        for (const edit of [(path) => setLine(path, "b=", "b=2"), (path) => editLines(path, () => {})]) {
          await expectRefusal(content, edit, "ERR_UNSUPPORTED_ENCODING", message);
        }
      }
    });
  }

  it("is not suspected of other files that contain a NUL", () => {
    for (const [before, delimiter] of [
      [bytes("A=1\0B=2\0\n")],
      [bytes("one\ntwo\nabc=\0\nfour\n")],
      [latin1("# café\nab\0cd\n")],
      [bytes("head\n\x01\0\0\0\x02\0\n")],
      [bytes("a\0b\0"), "\0"],
    ]) {
      const path = alone(before);
      expect(setLine(path, "x=", "x=1", { delimiter })).to.equal(1);
      expect(fs.readFileSync(path)).to.eql(bytes(before, "x=1", delimiter ?? "\n"));
    }
  });
});
