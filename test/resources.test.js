// What the package holds on to, and what it can do without.
import { expect } from "chai";
import { getNextLineBytes, LineReader } from "get-next-line";
import { fdOf, fifo, file } from "./support/files.js";
import { drainedStdin, NODE, script, sh } from "./support/processes.js";
import { until } from "./support/reading.js";

const COLLECT = `const collect = async () => {
  for (let round = 0; round < 4; round++) { gc(); await new Promise((resolve) => setTimeout(resolve, 20)); }
};`;
const withFlags = (flags, code) => sh(script(code).replace(NODE, `${NODE} ${flags}`));

describe("an abandoned reader", () => {
  it("closes its file when it is collected", () => {
    const [path, pipe] = [file("a\nb\n"), fifo()].map((each) => JSON.stringify(each));
    const code = `${COLLECT}
      const count = () => fs.readdirSync("/dev/fd").length;
      const writer = fs.openSync(${pipe}, "r+");
      const leave = async () => {
        gnl.lines(${path}).next();
        await gnl.linesAsync(${path}).next();
        await gnl.followLines(${path}).next();
        for (const source of [${pipe}, writer]) {
          const next = gnl.linesAsync(source).next();
          setTimeout(() => fs.writeSync(writer, "a\\n"), 10);
          await next;
        }
      };
      await leave();
      await collect();
      const before = count();
      await leave();
      const during = count();
      await collect();
      say([during > before, count() - before]);`;
    expect(withFlags("--expose-gc", code)).to.include({ stdout: "[true,0]\n", stderr: "" });
  });
});

describe("the module", () => {
  it("keeps no buffer once a large read is done with", () => {
    const code = `${COLLECT}
      gnl.setBufferSize(50_000_000);
      for (const path of ${JSON.stringify([file("a line\n".repeat(1e6)), file("small\n")])}) {
        for (const next of [gnl.getNextLine, gnl.getNextLineBytes]) {
          const fd = fs.openSync(path, "r");
          while (next(fd) !== null);
        }
        globalThis.kept = new gnl.LineReader(path);
        kept.readLine();
        kept.close();
        await collect();
        say(process.memoryUsage().arrayBuffers < 2e6);
      }`;
    expect(withFlags("--expose-gc", code).stdout).to.equal("true\ntrue\n");
  });

  it("keeps no large chunk in a reader or a lineStream that has ended", () => {
    const code = `${COLLECT}
      const { lineStream } = await import(${JSON.stringify(import.meta.resolve("get-next-line/stream"))});
      const chunks = async function* () { yield Buffer.alloc(4e7, "x".repeat(999) + "\\n"); };
      const { Readable } = process.getBuiltinModule("node:stream");
      globalThis.kept = [gnl.linesAsync(chunks()), gnl.linesAsync(chunks(), { keepOpen: true }), Readable.from(chunks()).pipe(lineStream())];
      for (const reader of kept) for await (const _ of reader);
      kept.push(gnl.linesAsync(chunks()), Readable.from(chunks()).pipe(lineStream()));
      for (const reader of kept.slice(3)) for await (const _ of reader) break;
      await collect();
      say(process.memoryUsage().arrayBuffers < 2e6);`;
    expect(withFlags("--expose-gc", code)).to.include({ stdout: "true\n", stderr: "" });
  });

  it("works without SharedArrayBuffer, and without transcode", () => {
    const preload = file(`delete globalThis.SharedArrayBuffer; delete require("node:buffer").transcode;`);
    const { prelude, wait } = drainedStdin(601);
    const code = `${prelude} process.stdin.isTTY; say([...gnl.lines(0)].join() === Array(3).fill("é".repeat(300)).join());`;
    const reader = script(code).replace(NODE, `${NODE} -r '${preload}'`);
    const line = "é".repeat(300);
    expect(sh(`(echo ${line}; ${wait}; echo ${line}; echo ${line}) | ${reader}`).stdout).to.equal("true\n");
  });
});

describe("transferring a line's buffer", () => {
  it("empties no other line, and stops no reader", () => {
    const expected = Array.from({ length: 3000 }, (_, index) => `${index} ${"x".repeat(index % 500 ? 20 : 9000)}\n`);
    const [fd, reader] = [fdOf(expected.join("")), new LineReader(file(expected.join("")), { keepEnds: true })];
    for (const next of [() => getNextLineBytes(fd), () => reader.readLineBytes()]) {
      let index = 0;
      const kept = until(() => {
        const line = next();
        if (line === null || index++ % 100 !== 0) return line;
        const copy = Buffer.from(line);
        try {
          structuredClone(line, { transfer: [line.buffer] });
        } catch (error) {
          // Node 20 copies a protected buffer, and later ones refuse it.
          expect(error.name).to.equal("DataCloneError");
        }
        return copy;
      });
      expect(kept.map(String)).to.eql(expected);
    }
  });
});
