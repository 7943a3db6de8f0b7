import { expect } from "chai";
import fc from "fast-check";
import { getBufferSize, setBufferSize } from "get-next-line";
import { script, sh } from "../support/processes.js";
import { check } from "../support/property.js";
import { importSource } from "../support/source.js";

const attempt = `const attempt = (call) => { try { return call(); } catch (error) { return error.code; } };`;

describe("BUFFER_SIZE", () => {
  const SPELLINGS = { "": 65536, " 42 ": 42, "10_000_000": 1e7, "10,000,000": 1e7, "64K": 65536, "1m": 2 ** 20 };
  for (const [spelling, size] of Object.entries(SPELLINGS)) {
    it(`is ${size} for "${spelling}", read on first use and only then`, () => {
      const code = `process.env.BUFFER_SIZE = "${spelling}"; gnl.getBufferSize(); process.env.BUFFER_SIZE = "7"; say(gnl.getBufferSize());`;
      expect(sh(script(code), { env: { BUFFER_SIZE: "5" } }).stdout).to.equal(`${size}\n`);
    });
  }

  for (const spelling of ["0", "-1", "abc", "1.5", "4294967296"]) {
    it(`of "${spelling}" fails every call, warns once, and gives way to setBufferSize`, () => {
      const code = `${attempt}
        say([gnl.getNextLine(0), gnl.getNextLineBytes(0), gnl.getNextLineInto(0, {}), gnl.getLastError().code]);
        say([attempt(gnl.getBufferSize), attempt(() => gnl.lines(0)), attempt(() => gnl.linesAsync(0))]);
        gnl.setBufferSize(3);
        say(gnl.getNextLine(0));`;
      const { stdout, stderr } = sh(script(code), { input: "kept\n", env: { BUFFER_SIZE: spelling } });
      const CODE = "ERR_INVALID_BUFFER_SIZE";
      expect(stdout.trim().split("\n").map(JSON.parse)).to.eql([[null, null, -1, CODE], [CODE, CODE, CODE], "kept\n"]);
      expect(stderr.split(CODE)).to.have.length(2);
      expect(stderr).to.include(`got '${spelling}'`);
    });
  }

  it("is set from 1 to 2^30, and unchanged by a bad value", () => {
    setBufferSize(2 ** 30);
    for (const bad of [0, -1, 1.5, Number.NaN, 2 ** 30 + 1, "42", undefined]) {
      expect(() => setBufferSize(bad))
        .to.throw()
        .with.property("code", "ERR_INVALID_BUFFER_SIZE");
    }
    expect(getBufferSize()).to.equal(2 ** 30);
  });
});

describe("[fuzz] BUFFER_SIZE spellings", () => {
  let parse;
  before(async () => {
    const { parseBufferSize } = await importSource("src/fd/buffer-size.ts");
    parse = (text) => {
      try {
        return parseBufferSize("BUFFER_SIZE", text);
      } catch (error) {
        return error.code;
      }
    };
  });
  const inRange = (size) => (size >= 1 && size <= 2 ** 30 ? size : "ERR_INVALID_BUFFER_SIZE");

  it("every documented spelling gives its number", () => {
    const spellings = fc.tuple(
      fc.nat(),
      fc.constantFrom("", "_", ","),
      fc.constantFrom("", "k", "K", "m", "M"),
      fc.constantFrom("", " ", "\t"),
    );
    return check({ quick: 300, share: 0.025 }, spellings, ([number, separator, suffix, space]) => {
      const text = space + number.toLocaleString("en-US").replaceAll(",", separator) + suffix + space;
      expect(parse(text)).to.equal(inRange(number * 1024 ** ["", "k", "m"].indexOf(suffix.toLowerCase())));
    });
  });

  it("any other is refused", () => {
    const spoilers = fc.constantFrom("-", "+", ".", "e", "x", "__", ",,", ",5,", "kk", "G", "B", "٣", "1 1");
    const digits = fc.stringMatching(/^\d{0,4}$/);
    return check({ quick: 300, share: 0.025 }, fc.tuple(digits, spoilers, digits), (parts) => {
      expect(parse(parts.join(""))).to.equal("ERR_INVALID_BUFFER_SIZE");
    });
  });
});
