import { runInNewContext } from "node:vm";
import { expect } from "chai";
import * as gnl from "get-next-line";
import { lineStream } from "get-next-line/stream";
import { file } from "../support/files.js";
import { failure } from "../support/reading.js";

describe("in place of its options", () => {
  const READERS = ["lines", "countLines", "linesReversed", "linesAsync", "lineBatches", "followLines"];
  const CALLS = {
    ...Object.fromEntries(READERS.map((name) => [name, gnl[name]])),
    lineStream: (_, options) => lineStream(options),
    LineReader: (path, options) => new gnl.LineReader(path, options),
    LineWriter: (path, options) => new gnl.LineWriter(path, options),
    inputLines: (path, options) => gnl.inputLines([path], options),
    editLines: (path, options) => gnl.editLines(path, String, options),
    prompt: (_, options) => gnl.prompt("? ", options),
  };
  const WRONG = [/ERROR/, AbortSignal.abort(), [], new Map(), new Date(), Promise.resolve({}), Buffer.alloc(0), String];
  for (const [name, call] of Object.entries(CALLS)) {
    it(`${name} refuses a RegExp, a signal and their like`, async () => {
      for (const wrong of WRONG) {
        const { code, message } = await failure(() => call(file("a\n"), wrong));
        expect(`${code} ${message}`).to.match(/^ERR_INVALID_ARG_TYPE options must be/);
      }
    });
  }

  it("a call takes an instance of a class, an object with no prototype, and one from another realm", () => {
    class Options {
      get skip() {
        return 1;
      }
    }
    const tagged = { skip: 1, [Symbol.toStringTag]: "Module" };
    const bare = Object.assign(Object.create(null), { skip: 1 });
    for (const options of [new Options(), bare, tagged, runInNewContext("({ skip: 1 })")]) {
      expect([...gnl.lines(file("a\nb"), options), ...gnl.inputLines([file("a\nc")], options)]).to.eql(["b", "c"]);
    }
    expect(gnl.countLines(file("a\nb"), new (class {})())).to.equal(2);
  });

  it("an async reader takes an AbortController, for its signal", async () => {
    const controller = new AbortController();
    controller.abort();
    expect((await failure(() => gnl.linesAsync(file("a"), controller).next())).code).to.equal("ABORT_ERR");
  });
});
