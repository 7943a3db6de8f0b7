import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { ROOT } from "../support/files.js";
import { Log } from "../support/logs.js";
import { GNL, start, withGnl } from "../support/processes.js";

const run = (log, command) => withGnl(command, log.directory);
const ok = (stdout) => ({ status: 0, stdout, stderr: "" });

describe("gnl --follow", () => {
  it("prints each file, then follows them all, numbering as it goes, until --head", async () => {
    const [a, b] = [new Log("a1\na2\n"), new Log("b1\nhalf")];
    const session = start(`${GNL} -f -n --head 3 '${a.path}' '${b.path}'`);
    expect(await session.until("b1\n")).to.equal("     1\ta1\n     2\ta2\n     3\tb1\n");
    b.write("!\n").rotate().write("b3\nb4\n");
    expect(await session.until("b3\n")).to.equal("     4\thalf!\n     5\tb3\n");
    a.write("a3\n");
    expect([await session.until("\n"), await session.exit()]).to.eql(["     6\ta3\n", 0]);
  });

  it("begins at --tail, and gives each line's true place with --json", async () => {
    const log = new Log("é\nb\nc\n");
    const session = start(`${GNL} --follow --tail 1 --head 2 --json '${log.path}'`);
    expect(JSON.parse(await session.until("\n"))).to.eql({ file: log.path, line: 3, offset: 5, text: "c" });
    log.copyTruncate().write("d\n");
    expect(JSON.parse(await session.until("\n"))).to.eql({ file: log.path, line: 1, offset: 0, text: "d" });
    expect(await session.exit()).to.equal(0);
  });

  it("reports what it cannot follow or print, and follows the rest", () => {
    const log = new Log("long\na\n");
    const result = run(log, "(sleep 0.5; echo b > later) & gnl -f --head 1 --max-line-bytes 3 . app.log later");
    expect(result).to.include({ status: 1, stdout: "a\nb\n" });
    expect(result.stderr).to.match(
      /^gnl: .*directory.*\ngnl: app.log: line 1 is longer.*\n(gnl: later: no such file.*\n)?$/,
    );
    expect(run(log, "gnl -f empty > empty").stderr).to.equal("gnl: empty: it is also the output\n");
  });

  it("ends quietly when its output is closed", () => {
    const log = new Log("x\n".repeat(1e6));
    expect(run(log, "touch idle; gnl -f idle app.log | head -1")).to.eql(ok("x\n"));
  });
});

describe("gnl --checkpoint", () => {
  const NEWS = "gnl --checkpoint seen app.log";

  it("prints what is new since the last run", () => {
    const log = new Log("a\nb\nc\nd\nhalf");
    expect([run(log, `${NEWS} --tail 3 --head 1`), run(log, NEWS), run(log, NEWS)]).to.eql(
      ["b\n", "c\nd\n", ""].map(ok),
    );
    expect(run(log.write("!\n").rotate().write("e\n"), NEWS)).to.eql(ok("half!\ne\n"));
    expect(fs.readdirSync(log.directory)).to.eql(["app.log", "app.log.1", "seen"]);
  });

  it("saves through a link, and keeps the file's permissions", () => {
    const log = new Log("a\n");
    expect(run(log, `${NEWS}; chmod 640 seen; mv seen real; ln -s real seen`)).to.eql(ok("a\n"));
    const check = "readlink seen; stat -c %a real; gnl --checkpoint real app.log";
    expect(run(log.write("b\n"), `${NEWS}; ${check}`)).to.eql(ok("b\nreal\n640\n"));
  });

  it("leaves a damaged checkpoint as it is, and says so", () => {
    const log = new Log("a\n");
    for (const content of ["", "1.junk"]) {
      fs.writeFileSync(join(log.directory, "seen"), content);
      const result = run(log, NEWS);
      expect(result).to.include({ status: 1, stdout: "" });
      expect(result.stderr).to.match(/^gnl: seen: .*damaged \(ERR_INVALID_CHECKPOINT\)\n$/);
      expect(fs.readFileSync(join(log.directory, "seen"), "utf8")).to.equal(content);
    }
  });

  it("fails clearly if the log is missing, or the checkpoint cannot be read or saved", () => {
    const log = new Log("a\n");
    for (const [args, message] of [
      ["seen missing", /^gnl: missing: no such/],
      [". app.log", /^gnl: \.: /],
      ["no/seen -f app.log", /^gnl: no\/seen: no such/],
    ]) {
      const { status, stderr } = run(log, `gnl --checkpoint ${args}`);
      expect([status, message.test(stderr)], stderr).to.eql([1, true]);
    }
  });

  it("saves nothing past output that could not be written", () => {
    const content = "a line\n".repeat(1e5);
    const log = new Log(content);
    expect(run(log, `${NEWS} > /dev/full`).status).to.equal(1);
    expect(run(log, `${NEWS} -f | true`)).to.eql(ok(""));
    expect(run(log, NEWS)).to.eql(ok(content));
  });

  for (const signal of ["SIGINT", "SIGTERM", "SIGKILL"]) {
    it(`with --follow, resumes after ${signal}`, async () => {
      const log = new Log("a\n");
      const args = [join(ROOT, "dist/gnl.js"), "-f", "--checkpoint", "seen", "app.log"];
      const child = spawn(process.execPath, args, { cwd: log.directory });
      await once(child.stdout, "data");
      // Nothing can be saved on SIGKILL, so there the timer must have done it.
      while (signal === "SIGKILL" && !fs.existsSync(join(log.directory, "seen"))) await setTimeout(50);
      child.kill(signal);
      expect(await once(child, "exit")).to.eql([null, signal]);
      expect(run(log.write("b\n"), NEWS)).to.eql(ok("b\n"));
    });
  }
});
