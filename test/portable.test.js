// Files, pipes and encodings in another process: on this Node, or on the runtime that RUNTIME names.
import { expect } from "chai";
import { bytes, file, utf16be, utf16le } from "./support/files.js";
import { drainedStdin, elsewhere, sh } from "./support/processes.js";

function answerOf(command) {
  const { stdout, stderr } = sh(command);
  expect(stderr).to.equal("");
  return JSON.parse(stdout);
}

describe("a portable program", () => {
  it("reads a file by every call", () => {
    const expected = Array.from({ length: 9000 }, (_, index) => `${index} ${index % 500 ? "plain" : "é日😀"}`);
    const code = `const path = ${JSON.stringify(file(expected.join("\n")))};
      const all = [[...gnl.lines(path)], [...gnl.linesReversed(path)].reverse()];
      all.push(gnl.splitFile(path, 7).flatMap((range) => [...gnl.lines(path, range)]));
      for (const next of [gnl.getNextLine, gnl.getNextLineBytes]) {
        const [fd, got] = [fs.openSync(path, "r"), []];
        for (let line = next(fd); line !== null; line = next(fd)) got.push(String(line).trimEnd());
        all.push(got);
      }
      for (const source of [path, fs.createReadStream(path)]) {
        const got = [];
        for await (const line of gnl.linesAsync(source)) got.push(line);
        all.push(got);
      }
      say([gnl.countLines(path), ...all]);`;
    expect(answerOf(elsewhere(code))).to.eql([9000, ...Array(7).fill(expected)]);
  });

  for (const prelude of ["", "process.stdin.isTTY;"]) {
    it(`reads a pipe that pauses${prelude && ", after touching process.stdin"}`, () => {
      const drained = drainedStdin(2);
      const code = `${drained.prelude} ${prelude} say([gnl.getNextLine(0), ...gnl.lines(0), gnl.getNextLine(0), gnl.getLastError()]);`;
      expect(answerOf(`(printf ab; ${drained.wait}; printf 'c\\nd\\n') | ${elsewhere(code)}`)).to.eql([
        "abc\n",
        "d",
        null,
        null,
      ]);
    });
  }

  it("decodes BOMs, code pages and invalid bytes", () => {
    const cases = [
      ...[bytes, utf16le, utf16be].map((encode) => [
        encode("\ufeffé\r\n\ufeff😀\u0a41\r"),
        { onInvalid: "replace" },
        ["é", "\ufeff😀\u0a41"],
      ]),
      [bytes([0x80, 0x20, 0x93, 0x68, 0x94]), { encoding: "windows-1252" }, ["€ “h”"]],
      [bytes([0x83, 0x7c, 10, 0x41]), { encoding: "shift_jis" }, ["ポ", "A"]],
      [bytes([0x80, 10, 0xe6, 0x97]), { onInvalid: "replace" }, ["\ufffd", "\ufffd"]],
    ];
    const code = `say(${JSON.stringify(cases.map(([input, options]) => [file(input), options]))}
      .map(([path, options]) => [1, 65536].map((bufferSize) => [...gnl.lines(path, { ...options, bufferSize })])));`;
    expect(answerOf(elsewhere(code))).to.eql(cases.map(([, , expected]) => [expected, expected]));
  });

  it("reports a bad fd, and flushes its writer at exit", () => {
    const code = "new gnl.LineWriter(1).writeLine(JSON.stringify([gnl.getNextLine(999), gnl.getLastError().code]));";
    expect(answerOf(elsewhere(code))).to.eql([null, "EBADF"]);
  });
});
