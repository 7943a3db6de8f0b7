// Windows pipes, with a child process at the other end. Wine's `cmd` puts a file in the place of a pipe, so not by it.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:net";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { lines, linesAsync } from "get-next-line";
import { file, newPath, open, ROOT } from "../support/files.js";
import { Log } from "../support/logs.js";
import { commandTimeout, script, start, withGnl } from "../support/processes.js";
import { collect } from "../support/reading.js";

const gnl = (args, options) =>
  spawn(process.execPath, [join(ROOT, "dist/gnl.js"), ...args], { timeout: commandTimeout, ...options });

let pipes = 0;

/** A named pipe for one client. `far` is the server's end, which reads nothing until it is asked. */
async function namedPipe() {
  const path = `\\\\.\\pipe\\gnl-test-${process.pid}-${pipes++}`;
  const server = createServer({ pauseOnConnect: true }).listen(path);
  await once(server, "listening");
  const far = once(server, "connection").then(([socket]) => {
    server.close();
    return socket;
  });
  return { path, far };
}

describe("a Windows pipe as standard input, with a pause in mid-line,", () => {
  const LOOPS = {
    getNextLine:
      "for (let line; (line = gnl.getNextLine(0)) !== null; ) say(line.trimEnd()); if (gnl.getLastError()) say(0);",
    "lines(0)": "for (const line of gnl.lines(0)) say(line);",
    "lines(0) after process.stdin is touched": "process.stdin.isTTY; for (const line of gnl.lines(0)) say(line);",
    "linesAsync(0)": "for await (const line of gnl.linesAsync(0)) say(line);",
    "linesAsync(process.stdin)": "for await (const line of gnl.linesAsync(process.stdin)) say(line);",
    "linesAsync(0), then lines(0)":
      "for await (const line of gnl.linesAsync(0)) { say(line); break; } for (const line of gnl.lines(0)) say(line);",
  };
  for (const [title, code] of Object.entries(LOOPS)) {
    it(`is read by ${title}`, async () => {
      const session = start(script(code));
      session.type("one\r\ntw");
      expect(await session.until("\n")).to.equal('"one"\n');
      session.type("o\r\né");
      session.endInput();
      expect([await session.until('"é"\n'), await session.exit()]).to.eql(['"two"\n"é"\n', 0]);
    });
  }

  it("loses nothing to a read that was given up", async () => {
    const code = `const it = gnl.linesAsync(0);
      say((await it.next()).value);
      await Promise.all([it.next(), new Promise((resolve) => setTimeout(resolve, 30)).then(() => it.return())]);
      say("left");
      for (const line of gnl.lines(0)) say(line);`;
    const session = start(script(code));
    session.type("one\nha");
    await session.until('"left"\n');
    session.type("lf\n");
    session.endInput();
    expect([await session.until("\n"), await session.exit()]).to.eql(['"half"\n', 0]);
  });
});

describe("a named pipe", () => {
  it("is read by its path and by an fd", async () => {
    for (const sourceOf of [String, open]) {
      const { path, far } = await namedPipe();
      far.then((socket) => socket.write("a\r\nb", () => socket.destroy()));
      expect(await collect(linesAsync(sourceOf(path)))).to.eql(["a", "b"]);
    }
  });

  it("is closed when a pending read of its path is given up", async () => {
    const { path, far } = await namedPipe();
    const iterator = linesAsync(path);
    const first = iterator.next();
    const socket = await far;
    socket.write("a\r");
    expect((await first).value).to.equal("a");
    const [pending] = await Promise.all([iterator.next(), setTimeout(30).then(() => iterator.return())]);
    expect(pending.done).to.equal(true);
    await once(socket.resume(), "close");
  });

  it("cannot be read by position", async () => {
    const { path, far } = await namedPipe();
    const fd = open(path);
    expect(() => lines(fd, { start: 0 }))
      .to.throw()
      .with.property("code", "ERR_NOT_SEEKABLE");
    (await far).destroy();
  });
});

describe("gnl into a pipe", () => {
  for (const flags of [[], ["-f"]]) {
    it(`ends quietly when the reader leaves${flags.map((flag) => `, with ${flag}`)}`, async () => {
      const child = gnl([...flags, file("a line\n".repeat(1e6))]);
      child.stdout.once("data", () => child.stdout.destroy());
      expect(await Promise.all([text(child.stderr), once(child, "exit")])).to.eql(["", [0, null]]);
    });
  }

  it("saves its checkpoint and ends, although the reader has yet to read", async () => {
    const { path, far } = await namedPipe();
    const seen = newPath();
    const child = gnl(["--checkpoint", seen, file("a\n")], { stdio: ["ignore", open(path, "w"), "ignore"] });
    const result = await once(child, "exit");
    (await far).destroy();
    expect([result, fs.existsSync(seen)]).to.eql([[0, null], true]);
  });

  it("follows a log through a rotation, and resumes from its checkpoint after it is killed", async () => {
    const log = new Log("a\r\n");
    const child = gnl(["-f", "--checkpoint", "seen", "app.log"], { cwd: log.directory });
    const printed = linesAsync(child.stdout);
    expect((await printed.next()).value).to.equal("a");
    log.rotate().write("b\r\n");
    expect((await printed.next()).value).to.equal("b");
    child.kill();
    await Promise.all([once(child, "exit"), printed.return()]);
    // A killed process saves nothing more, so lines may come twice, but none may be lost.
    const { stdout } = withGnl("gnl --checkpoint seen app.log", log.write("c\r\n").directory);
    expect(stdout).to.be.oneOf(["c\n", "b\nc\n"]);
  });
});
