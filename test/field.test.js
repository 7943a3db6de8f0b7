import { expect } from "chai";
import fc from "fast-check";
import { field } from "get-next-line";
import { NODE, script, sh } from "./support/processes.js";
import { check } from "./support/property.js";

const textOf = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength, size: "max" }).map((all) => all.join(""));
const index = fc.oneof(fc.integer({ min: -6, max: 6 }), fc.integer({ min: -110, max: 110 }));

describe("field", () => {
  it("[fuzz] is line.split(separator).at(index)", () => {
    const line = fc.oneof(...[12, 300].map((length) => textOf([..."aaa||,,\t b.\\é😀"], length)));
    const separator = fc.constantFrom(",", "\t", " ", "|", "||", "aa", "aaa", "a|a", ".", "\\", "😀", "\ud83d");
    return check({ quick: 5000, share: 0.1 }, fc.tuple(line, index, separator), ([line, index, separator]) =>
      expect(field(line, index, separator)).to.equal(line.split(separator).at(index)),
    );
  });

  it("[fuzz] follows awk's rule when there is no separator", () => {
    const line = fc.oneof(...[12, 400].map((length) => textOf([..."abcd   \t\r\n\v\f\0\u00a0\u2028é😀"], length)));
    return check({ quick: 5000, share: 0.1 }, fc.tuple(line, index), ([line, index]) =>
      expect(field(line, index)).to.equal(line.match(/[^ \t\r\n]+/g)?.at(index)),
    );
  });

  it("finds each word of a long line, and none past its ends", () => {
    const words = Array.from({ length: 100 }, (_, at) => `w${at}`);
    for (const line of [words.join(" "), ` \t${words.join("\t ")}\r\n`]) {
      for (let at = -102; at < 102; at++) expect(field(line, at), `${at}`).to.equal(words.at(at));
    }
  });

  it("takes a line of millions of fields or blanks, and any integer", () => {
    const line = `${"a ".repeat(3e6)}${" ".repeat(2e7)}z`;
    expect([3e6, 3e6 + 1, -1, -3e6 - 1].map((at) => field(line, at))).to.eql(["z", undefined, "z", "a"]);
    for (const at of [2 ** 31, 1e300, -1e300]) {
      expect([field("a b", at), field("a b", at, " ")]).to.eql([undefined, undefined]);
    }
    expect([field("a b", -0), field("a b", -0, " ")]).to.eql(["a", "a"]);
  });

  it("makes no more patterns for more indexes", () => {
    const code = `let made = 0;
      globalThis.RegExp = new Proxy(RegExp, { construct: (Real, args) => (made++, new Real(...args)) });
      const line = "a ".repeat(2000);
      for (let at = 0; at < 2000; at++) gnl.field(line, at);
      say(made);`;
    expect(JSON.parse(sh(script(code)).stdout)).to.be.within(1, 32);
  });

  it("keeps nothing of its line in memory, however the field is found, also in optimised code", () => {
    // Each parent has 100 KB, so the fields that are kept would hold 200 MB if they were views.
    const code = `const kept = [];
      for (let round = 0; round < 500; round++) {
        for (const [index, separator] of [[1], [-2], [1, " "], [-2, " "]]) {
          const line = Buffer.alloc(100_000, "a 192.168.120.204 z").toString("latin1").slice(0, 19);
          for (let warm = 0; warm < 200; warm++) gnl.field(line, index, separator);
          kept.push(gnl.field(line, index, separator));
        }
      }
      gc();
      say([process.memoryUsage().heapUsed < 20e6, ...new Set(kept)]);`;
    expect(sh(script(code).replace(NODE, `${NODE} --expose-gc`)).stdout).to.equal('[true,"192.168.120.204"]\n');
  });

  it("refuses wrong arguments", () => {
    for (const line of [null, 1, Buffer.from("a")]) expect(() => field(line, 0)).to.throw(TypeError, /^line must be/);
    for (const at of [0.5, NaN, Infinity]) expect(() => field("a", at)).to.throw(RangeError, /^index must be/);
    for (const at of [undefined, "1", 1n]) expect(() => field("a", at)).to.throw(TypeError, /^index must be/);
    for (const separator of [null, /,/, 9]) expect(() => field("a", 0, separator)).to.throw(TypeError, /^separator/);
    expect(() => field("a", 0, "")).to.throw(RangeError, /^separator must be a non-empty string/);
  });
});
