// Real pipes, sockets and terminals, with a second process at the other end.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { file, SIZES } from "../support/files.js";
import { drainedStdin, needing, script, sh, start, startOnTerminal } from "../support/processes.js";

const ECHO = `say("go"); for (let line; line !== null; ) say((line = gnl.getNextLine(0))); say(gnl.getLastError());`;
const CTRL_D = "\x04";

/** Runs `test` at every size at once, since it mostly waits. */
const atEverySize = (test) => () => Promise.all(SIZES.map((size) => test({ BUFFER_SIZE: String(size) })));

describe("standard input, at every BUFFER_SIZE", () => {
  for (const [kind, prelude] of [
    ["blocking", ""],
    ["non-blocking", "process.stdin.isTTY;"],
  ]) {
    it(
      `is read from a ${kind} pipe that pauses in mid-line`,
      atEverySize(async (env) => {
        const drained = drainedStdin(2);
        const reader = script(drained.prelude + prelude + ECHO);
        const session = start(`(printf ab; ${drained.wait}; printf 'c\\nd\\n') | ${reader}`, env);
        await session.until('"go"\n');
        expect(await session.until("null\nnull\n")).to.equal('"abc\\n"\n"d\\n"\nnull\nnull\n');
      }),
    );
  }

  it(
    "is read from a socket, each line as it arrives",
    atEverySize(async (env) => {
      const session = start(script(ECHO), env);
      session.type("one\ntw");
      await session.until('"one\\n"\n');
      session.type("o");
      session.endInput();
      expect(await session.until("null\nnull\n")).to.equal('"two"\nnull\nnull\n');
    }),
  );

  needing("script", it)(
    "is read from a terminal, where one end of input is enough",
    atEverySize(async (env) => {
      const session = await startOnTerminal(script(`${ECHO} say(gnl.getNextLine(0));`), env);
      session.type("one\r");
      await session.until('"one\\n"\n');
      // The first Ctrl-D only sends the text; the second is the end.
      session.type(`two${CTRL_D}${CTRL_D}`);
      expect(await session.until("null\nnull\n")).to.equal('"two"\nnull\nnull\n');
      session.type("again\r");
      expect(await session.until("\n")).to.equal('"again\\n"\n');
      session.endInput();
    }),
  );
});

describe("standard input", () => {
  it("is read from a TCP connection", async () => {
    const server = createServer({ pauseOnConnect: true }).listen(0, "127.0.0.1");
    await once(server, "listening");
    const connected = once(server, "connection");
    const sender = start(`printf 'a\\nb' > /dev/tcp/127.0.0.1/${server.address().port}`);
    const [socket] = await connected;
    const child = spawn("bash", ["-c", script(ECHO)], { stdio: [socket, "pipe", "inherit"] });
    socket.destroy();
    server.close();
    expect(await text(child.stdout)).to.equal('"go"\n"a\\n"\n"b"\nnull\nnull\n');
    expect(await sender.exit()).to.equal(0);
  });

  it("gives every line once to a header call, a loop that breaks, a second loop and an async loop", () => {
    const code = `say(gnl.getNextLine(0));
      for (const line of gnl.lines(0)) { say(line); break; }
      for (const line of gnl.lines(0)) { say(line); break; }
      for await (const line of gnl.linesAsync(0)) say(line);`;
    expect(sh(`seq 5 | ${script(code)}`).stdout).to.equal('"1\\n"\n"2"\n"3"\n"4"\n"5"\n');
  });

  it("keeps the rest for a later process at BUFFER_SIZE 1", () => {
    expect(sh(`seq 3 | { BUFFER_SIZE=1 ${script("gnl.getNextLine(0)")}; cat; }`).stdout).to.equal("2\n3\n");
  });

  it("is left blocking by the package", () => {
    const code = `gnl.getNextLine(0); say(Number.parseInt(/flags:\\s*(\\d+)/.exec(fs.readFileSync("/proc/self/fdinfo/0"))[1], 8) & fs.constants.O_NONBLOCK)`;
    expect(sh(`echo | ${script(code)}`).stdout).to.equal("0\n");
  });

  needing("script", it)("on a terminal, keeps a Ctrl-D that was only peeked at", async () => {
    const session = await startOnTerminal(
      script("const r = new gnl.LineReader(0); say([r.peekLine(), r.readLine()]);"),
    );
    session.type(CTRL_D);
    expect(await session.until("\n")).to.equal("[null,null]\n");
    session.endInput();
  });
});

describe("standard input, whichever way it is named", () => {
  const COUNT = 40_000;
  const CONTENT = Array.from({ length: COUNT }, (_, index) => `${index}\n`).join("");
  const loop = (iterable) => `for await (const line of ${iterable}) if (got.push(Number(line)) % 3000 === 0) break;`;
  const READS = [
    "got.push(Number(gnl.getNextLine(0)));",
    loop("gnl.linesAsync(process.stdin, { keepOpen: true })"),
    "got.push(Number(gnl.getNextLine(process.stdin)));",
    loop('gnl.lines("/dev/stdin")'),
    loop("gnl.linesAsync(process.stdin, { keepOpen: true })"),
    loop("gnl.linesAsync(0)"),
    "got.push(Number(gnl.prompt()));",
    loop("gnl.linesAsync(process.stdin)"),
    loop("gnl.lines(process.stdin)"),
    loop("gnl.linesAsync(process.stdin)"),
    loop('gnl.linesAsync(new URL("file:///dev/stdin"))'),
    "got.push(...Array.from(gnl.lines(0), Number));",
  ];
  const LAYOUTS = {
    "a socket": (command) => sh(command, { input: CONTENT }),
    "a pipe": (command) => sh(`cat '${file(CONTENT)}' | ${command}`),
    "a file": (command) => sh(`${command} < '${file(CONTENT)}'`),
  };
  for (const [layout, run] of Object.entries(LAYOUTS)) {
    it(`gives each reader what the last one left, from ${layout}`, () => {
      const code = `const got = []; ${READS.join("\n")} say([got.length, got.every((value, index) => value === index)]);`;
      expect(run(script(code))).to.eql({ status: 0, stdout: `[${COUNT},true]\n`, stderr: "" });
    });

    it(`gives the whole body after a header, to linesAsync or to a pipe, from ${layout}`, () => {
      const count = `gnl.getNextLine(0); const it = gnl.linesAsync(process.stdin); for await (const _ of it); say(it.lineNumber);`;
      expect(run(script(count)).stdout).to.equal(`${COUNT}\n`);
      const pipe = `gnl.getNextLine(0); for await (const _ of gnl.linesAsync(process.stdin, { keepOpen: true })) break;
        process.stdin.pipe(process.stdout);`;
      expect(run(script(pipe)).stdout === CONTENT.slice(4)).to.equal(true);
    });

    it(`begins with what the stream has buffered, from ${layout}`, () => {
      const code = `process.stdin.setEncoding("utf8").on("readable", () => {});
        const isFull = () => process.stdin.readableLength >= process.stdin.readableHighWaterMark;
        while (!isFull()) await new Promise((resolve) => setTimeout(resolve, 5));
        say([process.stdin.readableLength > 0, gnl.countLines(process.stdin)]);
        process.exit();`;
      expect(run(script(code)).stdout).to.equal(`[true,${COUNT}]\n`);
    });
  }

  it("can be released, closed and reversed as process.stdin", () => {
    const code = `say([...gnl.linesReversed(process.stdin), gnl.getNextLine(0), String(gnl.releaseFd(process.stdin))]);
      gnl.closeFd(process.stdin);
      say([gnl.getNextLine(0), gnl.getLastError().code]);`;
    expect(sh(`${script(code)} < '${file("a\nb\n")}'`).stdout).to.equal('["b","a","a\\n","b\\n"]\n[null,"EBADF"]\n');
  });

  it("has an unfinished line in the partial of a timeout, and keeps it for the next reader", async () => {
    for (const source of ["process.stdin", "0"]) {
      const code = `const controller = new AbortController();
        try {
          for await (const _ of gnl.linesAsync(${source}, { signal: controller.signal })) setTimeout(() => controller.abort(), 50);
        } catch (error) { say([error.name, String(error.partial), String(gnl.releaseFd(0))]); }`;
      const session = start(script(code));
      session.type("first\n{}");
      expect([await session.until("\n"), await session.exit()]).to.eql(['["AbortError","{}","{}"]\n', 0]);
    }
  });
});

describe("standard input that is a file", () => {
  const COUNT = 60_000;
  const CONTENT = Array.from({ length: COUNT }, (_, index) => `${index} €€€\n`).join("");
  const WAIT = "await new Promise((resolve) => setTimeout(resolve, 50));";
  const BREAK = "for await (const _ of gnl.linesAsync(process.stdin)) break;";
  const PRINT_REST = "for (const line of gnl.lines(0)) gnl.print(line);";
  const REST = CONTENT.slice(CONTENT.indexOf("\n") + 1);
  const run = (code, content = CONTENT) => sh(`${script(code)} < '${file(content)}'`);

  function expectOutput(code, expected, content) {
    const { status, stdout, stderr } = run(code, content);
    expect([status, stderr, stdout.length, stdout === expected], code).to.eql([0, "", expected.length, true]);
  }

  it("gives the other lines to lines(0) after an async loop stops, at once or later", () => {
    const aborted = `const controller = new AbortController();
      await gnl.linesAsync(process.stdin, { signal: controller.signal }).next();
      controller.abort();`;
    const kept = BREAK.replace("stdin", "stdin, { keepOpen: true }");
    for (const first of [BREAK, kept, aborted, `process.stdin.setEncoding("utf8"); ${BREAK}`]) {
      for (const pause of ["", WAIT]) expectOutput(first + pause + PRINT_REST, REST);
    }
  });

  it("can be read directly from inside an async loop", () => {
    expectOutput(`for await (const _ of gnl.linesAsync(process.stdin)) ${PRINT_REST}`, REST);
  });

  it("loses nothing of a read that the program began on the stream, not even part of a character", () => {
    const content = `a\n${"€".repeat(100_000)}\nb\n`;
    for (const setUp of ["read(0)", "resume()", 'setEncoding("utf8").resume()']) {
      expectOutput(`process.stdin.${setUp}; ${BREAK} ${PRINT_REST}`, content.slice(2), content);
    }
  });

  it("gives the stream what follows a line that is too long", () => {
    const code = `await gnl.linesAsync(process.stdin, { keepOpen: true, maxLineBytes: 9 }).next().catch(() => {});
      process.stdin.pipe(process.stdout);`;
    expectOutput(code, "rest\n", `${"x".repeat(200_000)}\nrest\n`);
  });

  it("ends its stream, for a listener and for pipeline", () => {
    const code = `process.stdin.on("end", () => say("end"));
      const { pipeline } = await import("node:stream/promises");
      await pipeline(process.stdin, gnl.linesAsync, async (all) => { for await (const line of all) say(line); });`;
    expectOutput(code, '"a"\n"end"\n', "a\n");
  });

  it("is read through a stream that has an encoding, a listener or an end, and stays open", () => {
    const first = (stream) => `for await (const line of gnl.linesAsync(${stream})) { say(line); break; }`;
    const latin1 = `${first('process.stdin.setEncoding("latin1")')} ${WAIT} say(gnl.countLines(0));`;
    expectOutput(latin1, `"é"\n${COUNT}\n`, Buffer.concat([Buffer.of(0xe9, 0x0a), Buffer.from(CONTENT)]));
    expectOutput(first("fs.createReadStream(null, { fd: 0, end: 1 })"), '"ab"\n', "abc\n");
    const listened = `let seen = 0, count = 0;
      process.stdin.on("data", (chunk) => { seen += chunk.length; });
      for await (const _ of gnl.linesAsync(process.stdin)) count++;
      say([seen, count]);`;
    expectOutput(listened, `[${Buffer.byteLength(CONTENT)},${COUNT}]\n`);
  });

  it("warns once if it is read directly while the program reads the stream, and the advice works", () => {
    const busy = `process.stdin.once("data", () => {
      process.stdin.read(0);
      gnl.countLines(process.stdin) + gnl.countLines(0);
    });`;
    const warningsOn = (content) => run(busy, content).stderr.match(/GNL_STDIN_BUSY.*pass 0 to every reader/g) ?? [];
    expect([warningsOn(CONTENT).length, warningsOn("a\nb\n").length]).to.eql([1, 0]);
    expectOutput(`await gnl.linesAsync(0).next(); ${PRINT_REST}`, REST);
  });
});

needing("python3", describe)("the master side of a pseudo-terminal", () => {
  it("gives every reader its unterminated last line, and then the end", () => {
    const launcher = file(`import os, sys
master, slave = os.openpty()
os.write(slave, b"a\\nlast")
os.close(slave)
os.dup2(master, 9)
os.execvp(sys.argv[1], sys.argv[1:])`);
    const READERS = [
      "say([...gnl.lines(9)]);",
      "say([gnl.getNextLine(9).trim(), gnl.getNextLine(9), gnl.getNextLine(9) ?? gnl.getLastError()].filter(Boolean));",
      "const got = []; for await (const line of gnl.linesAsync(9)) got.push(line); say(got);",
    ];
    for (const code of READERS) expect(sh(`python3 '${launcher}' ${script(code)}`).stdout).to.equal('["a","last"]\n');
  });
});
