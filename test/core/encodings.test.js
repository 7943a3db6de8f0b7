// The legacy encodings against an independent implementation of the Encoding Standard, and the warnings about valid text.
import { TextDecoder as Standard } from "@exodus/bytes/encoding.js";
import { expect } from "chai";
import fc from "fast-check";
import { lines, linesReversed } from "get-next-line";
import { bytes, file, utf16be, utf16le } from "../support/files.js";
import { inLongRun } from "../support/long-run.js";
import { GNL, script, sh } from "../support/processes.js";
import { check } from "../support/property.js";
import { collect } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const range = (from, to) => Array.from({ length: to - from + 1 }, (_, index) => from + index);
const SINGLE_BYTE = [
  ..."ibm866 koi8-r koi8-u macintosh x-mac-cyrillic windows-874 iso-8859-8-i".split(" "),
  ...[2, 3, 4, 5, 6, 7, 8, 10, 13, 14, 15].map((part) => `iso-8859-${part}`),
  ...range(1250, 1258).map((page) => `windows-${page}`),
];
const MULTI_BYTE = ["big5", "euc-jp", "euc-kr", "gb18030", "gbk", "shift_jis"];

/** Each sample must come out as the standard says, or be invalid. Returns how many were the former. */
async function expectStandard(encoding, samples) {
  const input = Buffer.from([0x61, 0x0a, ...samples.flatMap((sample) => [...sample, 0x0a])]);
  const got = (await collect(lines(input, { encoding, delimiter: "\n", onInvalid: "throw" }))).slice(1);
  expect(got).to.have.length(samples.length);
  const standard = new Standard(encoding);
  const wrong = samples.filter((sample, at) => !got[at].error && got[at] !== standard.decode(Uint8Array.from(sample)));
  expect(wrong.slice(0, 5), encoding).to.eql([]);
  return got.filter((line) => !line.error).length;
}

describe("a legacy encoding gives the standard's text, or invalid text", () => {
  const singles = range(0, 255).filter((byte) => byte !== 0x0a);

  it("for every byte", async () => {
    for (const encoding of [...SINGLE_BYTE, ...MULTI_BYTE, "iso-2022-jp"]) {
      // After a byte that is not ASCII too, since plain ASCII takes a short cut.
      const lead = SINGLE_BYTE.includes(encoding) ? [0xe1] : [0xb0, 0xb1];
      const samples = singles.flatMap((byte) => [[byte], [...lead, byte]]);
      expect(await expectStandard(encoding, samples), encoding).to.be.above(120);
    }
  });

  it("for every pair of bytes, and every triple of EUC-JP", async () => {
    const pairs = range(0x80, 0xff).flatMap((lead) => range(0x30, 0xff).map((trail) => [lead, trail]));
    for (const encoding of MULTI_BYTE) expect(await expectStandard(encoding, pairs), encoding).to.be.above(7000);
    const triples = pairs.filter(([lead, trail]) => lead > 0xa0 && trail > 0xa0).map((pair) => [0x8f, ...pair]);
    expect(await expectStandard("euc-jp", triples)).to.be.above(6000);
  });

  it("for any run of ISO-2022-JP's escapes and characters", () => {
    const escapes = ["(B", "(J", "(I", "$B", "$@", "(H", "$A", "$(D", "&@", "N", "("].map((rest) => `\x1b${rest}`);
    const sample = fc.array(
      fc.constantFrom(...escapes, "%]", "0!", "!", "\\", "~", " ", "\r", "\t", "\x0e", "\x0f", "\x7f"),
      { maxLength: 5 },
    );
    return check({ quick: 60 }, fc.array(sample, { minLength: 50, maxLength: 50 }), (samples) =>
      expectStandard(
        "iso-2022-jp",
        samples.map((parts) => bytes(...parts)),
      ),
    );
  });

  it("in these cases", async () => {
    const read = (input, options) => collect(lines(bytes(...input), options));
    expect(await read([[0x8c, 0x63]], { encoding: "euc-kr", onInvalid: "throw" })).to.eql([
      { error: "ERR_INVALID_TEXT" },
    ]);
    expect(await read([[0x83, 0x7c], "\x1c\rb"], { encoding: "shift_jis", delimiter: "\x1c\r" })).to.eql(["ポ", "b"]);
    expect(await read([[0xae, 0x7f]], { encoding: "koi8-u" })).to.eql(["ў\x7f"]);
    expect(await read([[0x94, 0x39, 0xfc, 0x36]], { encoding: "gbk" })).to.eql(["😀"]);
    const cut = await read(["\x1b$B%\r\nb"], { encoding: "iso-2022-jp", keepEnds: true, onInvalid: "replace" });
    expect(cut).to.eql(["\ufffd\r\n", "b"]);
  });
});

describe("UTF-16 with no BOM", () => {
  const TEXTS = [
    "id\n“a”\nplain\n",
    "id\r\n“a”\r\n",
    "“id”\na\n",
    "It’s Łódź – 5€\nb\n",
    "a name with 中 in it\n中\n",
    `id\n${"long ".repeat(99)}\n`,
  ];
  for (const [order, encode] of Object.entries({ le: utf16le, be: utf16be })) {
    for (const text of TEXTS) {
      it(`is named, with or without skip and includes, in ${order} ${JSON.stringify(text.slice(0, 24))}`, async () => {
        for (const options of [{}, { skip: 1 }, { includes: "plain" }, { skip: 1, includes: "plain" }]) {
          Array.from(lines(encode(text), options));
          const messages = (await takeWarnings()).map(({ message }) => message);
          expect(messages.join("\n")).to.match(new RegExp(`^.*UTF-16 with no byte-order mark.*"utf-16${order}"$`));
        }
      });
    }
  }

  it("is not blamed on the lines after a skipped header that only looks like it", async () => {
    expect([[...lines(bytes("a\0b\0\né\n"), { skip: 1 })], await takeWarnings()]).to.eql([["é"], []]);
  });
});

describe("text that is valid but mixed", () => {
  const MANY = "a line, and enough of them to fill blocks\n".repeat(999);
  const CASES = {
    "UTF-16LE after UTF-8": [bytes(MANY, utf16le("two\r\nthree\r\n")), /line 1000 .*UTF-16.*appended/],
    "UTF-16BE after UTF-8": [bytes(MANY, utf16be("two\nthree\n")), /line 1000 .*UTF-16.*appended/],
    "one character of UTF-16": [bytes("a\n", utf16le("b\n")), /line 2 .*UTF-16.*appended/],
    "a curly quote in UTF-16": [bytes("a\n", utf16le("it’s\n")), /line 2 .*UTF-16.*appended/],
    "a long line of UTF-16": [bytes("a\n\0", utf16le(`${"b".repeat(300)}\n`)), /line 2 .*UTF-16.*appended/],
    "Cyrillic UTF-16": [bytes("é\n", utf16le("да нет\n")), /line 2 .*UTF-16.*appended/],
    "marked UTF-16 after UTF-8": [bytes("é\n", utf16le("\ufefftwo\n")), /line 2 .*UTF-16.*appended/],
    "UTF-16 after a line with no end": [bytes("a\none", utf16le("two\n")), /line 2 .*UTF-16.*appended/],
    "two files with BOMs": [bytes(`\ufeff${MANY}\ufeff${MANY}`), /line 1000 .*byte-order mark.*joined/],
    "two files with BOMs, the first with no last newline": [bytes("\ufeffa\nb\ufeffc\n"), /line 2 .*joined/],
    "two UTF-16 files with BOMs": [utf16le(`\ufeff${MANY}\ufeffb\n${MANY}`), /line 1000 .*joined/],
    "find -print0": [bytes(".\0./a\0./new\nline\0./b\0"), undefined],
    "a C string on a line": [bytes(MANY, "text\0\n", MANY), undefined],
    "binary data": [bytes("head\n\x01\0\0\0\x02\0\n", utf16le("name\n")), undefined],
  };
  for (const [title, [input, message]] of Object.entries(CASES)) {
    it(`${message ? "warns once" : "does not warn"} of ${title}, and gives the same lines`, async () => {
      const expected = [...lines(input, { onInvalid: "replace" })];
      expect(await takeWarnings()).to.eql([]);
      for (const bufferSize of [7, 65_536]) {
        expect([...lines(input, { bufferSize })]).to.eql(expected);
        const warnings = await takeWarnings();
        expect(warnings.map(({ code }) => code)).to.eql(message ? ["GNL_INVALID_TEXT"] : []);
        if (message) expect(warnings[0].message).to.match(message);
      }
      const { stdout, stderr } = sh(`${GNL} '${file(input)}'`);
      expect(stdout).to.equal(`${expected.join("\n")}\n`);
      expect(stderr).to.match(message ?? /^$/);
    });
  }

  it("is no error where invalid text would be, and warns in reverse too", async () => {
    expect([...linesReversed(bytes("a\n\ufeffb\n"), { onInvalid: "throw" })]).to.eql(["\ufeffb", "a"]);
    expect(await takeWarnings()).to.have.length(1);
  });
});

describe("a warning", () => {
  it("is printed once when its listener exits", () => {
    const code = `process.on("warning", () => { say("warned"); process.exit(); }); gnl.getNextLine(0);`;
    const { stdout, stderr } = sh(script(code), { input: bytes([0x80]) });
    expect([stdout, stderr.split("GNL_INVALID_TEXT").length]).to.eql(['"warned"\n', 2]);
  });
});

describe("a huge line in a legacy encoding", () => {
  const lengthOf = (content, encoding) => lines(content, { encoding, onInvalid: "replace" }).next().value.length;

  inLongRun("survives tens of millions of corrections", function () {
    // Under coverage on a busy machine, this decoding comes close to the default timeout.
    this.timeout(300_000);
    expect(lengthOf(Buffer.alloc(7e7, 0x80), "euc-kr")).to.equal(7e7);
  });

  it("is read in ISO-2022-JP at a length that quadratic time would never finish", () => {
    const content = Buffer.concat([Buffer.from("\x1b$B"), Buffer.alloc(4e6, "0!"), Buffer.from("\x1b(B")]);
    expect(lengthOf(content, "iso-2022-jp")).to.equal(2e6);
  });
});
