// The async readers in workers, beside child processes, under permissions and leases.
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { text } from "node:stream/consumers";
import { Worker } from "node:worker_threads";
import { expect } from "chai";
import { followLines, linesAsync } from "get-next-line";
import { fifo, file, open } from "../support/files.js";
import { commandTimeout, NODE, needing, script, start } from "../support/processes.js";
import { collect } from "../support/reading.js";

describe("a worker that has read a FIFO", () => {
  for (const source of ["path", "fd"]) {
    it(`by ${source} closes no fd of another thread as it exits`, async () => {
      const path = fifo();
      const code = `const { parentPort, workerData } = require("node:worker_threads");
        const { linesAsync } = require(${JSON.stringify(new URL(import.meta.resolve("get-next-line")).pathname.replace(/js$/, "cjs"))});
        (async () => {
          const input = linesAsync(workerData);
          await input.next();
          const next = input.next();
          setImmediate(() => setImmediate(() => parentPort.postMessage("waiting")));
          const { value } = await next;
          parentPort.once("message", () => {});
          await input.return();
          parentPort.postMessage(value);
        })();`;
      const worker = new Worker(code, { eval: true, workerData: source === "fd" ? open(path, "r+") : path });
      const writer = open(path, "r+");
      fs.writeSync(writer, "first\n");
      await once(worker, "message");
      fs.writeSync(writer, "a\n");
      expect(await once(worker, "message")).to.eql(["a"]);
      // These take the lowest numbers, which the worker's reader has just given up.
      const fds = Array.from({ length: 8 }, () => open(path, "r+"));
      worker.postMessage("done");
      await once(worker, "exit");
      expect(fds.map((fd) => fs.fstatSync(fd).isFIFO())).to.eql(Array(8).fill(true));
    });
  }
});

describe("a non-blocking socket that a child inherits", () => {
  for (const [fd, prelude] of [
    [0, "void process.stdin;"],
    [3, 'new (process.getBuiltinModule("node:net").Socket)({ fd: 3, manualStart: true, writable: false });'],
  ]) {
    it(`does not block the event loop as fd ${fd}`, async () => {
      const code = `${prelude}
        const next = gnl.linesAsync(${fd}).next();
        await new Promise((resolve) => setTimeout(resolve, 20));
        process.getBuiltinModule("node:child_process").spawnSync("true", { stdio: [${fd}] });
        setTimeout(say, 100, "turning");
        say((await next).value);
        process.exit();`;
      const child = spawn("bash", ["-c", script(code)], {
        stdio: ["pipe", "pipe", "inherit", "pipe"],
        timeout: commandTimeout,
      });
      expect(String(await once(child.stdout, "data"))).to.equal('"turning"\n');
      child.stdio[fd].write("a\n");
      expect(await text(child.stdout)).to.equal('"a"\n');
    });
  }
});

describe("under --permission, which on newer Nodes forbids sockets", () => {
  const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
  const reading = (source) =>
    script(`const sayWaiting = () => setImmediate(() => setImmediate(say, "waiting"));
      const input = gnl.linesAsync(${source});
      for (let next = input.next(); sayWaiting(), !(await next).done; next = input.next()) say((await next).value);`).replace(
      NODE,
      `${NODE} ${flag} --allow-fs-read='*'`,
    );

  it("linesAsync reads a pipe that pauses, by fd or by path", async () => {
    const path = fifo();
    for (const command of [`cat | ${reading("0")}`, `${reading(`"${path}"`)} < /dev/null & cat > '${path}'; wait $!`]) {
      const session = start(command);
      await session.until("waiting");
      for (const line of ["a", "b"]) {
        session.type(`${line}\n`);
        await session.until(`"${line}"\n"waiting"`);
      }
      session.endInput();
      expect(await session.exit()).to.equal(0);
    }
  });
});

needing("python3", describe)("a file under a lease", () => {
  for (const read of [linesAsync, followLines]) {
    it(`is waited for by ${read.name}`, async () => {
      const path = file("a\n");
      const holder = file(`import fcntl, os, signal, sys, time
fd = os.open(sys.argv[1], os.O_RDWR)
signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGIO])
fcntl.fcntl(fd, fcntl.F_SETLEASE, fcntl.F_WRLCK)
print("leased", flush=True)
signal.sigwait([signal.SIGIO])
time.sleep(0.1)`);
      const session = start(`python3 '${holder}' '${path}'`);
      await session.until("leased");
      expect(await collect(read(path, read === followLines ? { wait: false } : {}))).to.eql(["a"]);
      expect(await session.exit()).to.equal(0);
    });
  }
});
