import { PassThrough } from "node:stream";
import { expect } from "chai";
import { getLastError, getNextLine, getNextLineBytes, getNextLineInto, LineWriter, lines } from "get-next-line";
import { fdOf } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { takeWarnings } from "../support/warnings.js";

const LOOP = "for (let line = gnl.getNextLine(0); line !== null; line = gnl.getNextLine(0)) gnl.print(line);";

describe("an error of getNextLine", () => {
  it("that nobody asks for gives one warning with its cause, also at process.exit", () => {
    for (const end of ["", "process.exit();"]) {
      const { stdout, stderr } = sh(`${script(LOOP + LOOP + end)} < .`);
      expect([stdout, stderr.match(/\[GNL_READ_FAILED\].*EISDIR/g)?.length]).to.eql(["", 1]);
    }
    expect(sh(script('process.on("exit", () => gnl.getNextLine(99));')).stderr).to.match(/GNL_READ_FAILED.*EBADF/);
  });

  it("gives the remedy for a path", async () => {
    expect([getNextLine("file.txt"), getNextLineBytes(new URL("file:///a"))]).to.eql([null, null]);
    const warnings = await takeWarnings();
    expect(warnings.map(({ code }) => code)).to.eql(["GNL_READ_FAILED", "GNL_READ_FAILED"]);
    expect(warnings[0].message).to.match(/for a path, use lines or fs.openSync.*'file.txt'/);
  });

  it("is told by getLastError or by -1, but not by the end of another input", async () => {
    getNextLine(9999);
    getLastError();
    expect([getNextLineInto(-1, {}), getNextLineInto(0, null), await takeWarnings()]).to.eql([-1, -1, []]);
    getNextLine(9999);
    expect([getNextLine(fdOf("")), getLastError()]).to.eql([null, null]);
    expect((await takeWarnings())[0].message).to.include("EBADF");
  });
});

describe("the message for a wrong argument", () => {
  it("names an object's class, and shows nothing of its insides", async () => {
    const stream = Object.assign(new PassThrough(), { secret: "inside" });
    const calls = [
      () => lines(stream),
      () => lines(0, { encoding: stream }),
      () => new LineWriter(1).write(stream),
      () => {
        throw getNextLine(stream) ?? getLastError();
      },
    ];
    for (const call of calls) expect((await failure(call)).message).to.match(/^.*; got \[PassThrough\]$/);
    expect((await failure(() => lines(new Error("odd")))).message).to.match(/^.*; got Error: odd$/);
  });
});
