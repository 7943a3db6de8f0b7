// Real pipes, sockets and terminals, with a second process at the other end.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { createServer } from "node:net";
import { text } from "node:stream/consumers";
import { expect } from "chai";
import { SIZES } from "./support/files.js";
import { needing, script, sh, start, startOnTerminal } from "./support/processes.js";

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
        const session = start(`(printf ab; read; sleep 0.2; printf 'c\\nd\\n') | ${script(prelude + ECHO)}`, env);
        await session.until('"go"\n');
        session.type("\n");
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
