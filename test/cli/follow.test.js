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

  it("is also -F, and says what tail's -n is called", () => {
    const log = new Log("a\nb\n");
    expect(run(log, "gnl -F --head 1 app.log")).to.eql(ok("a\n"));
    for (const flags of ["-f -n 3", "-Fn 3", "-n 3 -f"]) {
      const { status, stderr } = run(log, `gnl ${flags} app.log`);
      expect([status, stderr.includes("use --tail 3\n")], stderr).to.eql([2, true]);
    }
    fs.renameSync(log.path, join(log.directory, "3"));
    expect(run(log, "gnl --head 1 -f -n 3")).to.eql(ok("     1\ta\n"));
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

  it("finds rotations by --rotations, or reads none", () => {
    const log = new Log("a\n");
    const news = (file, rotations) => run(log, `gnl --checkpoint ${file} --rotations '${rotations}' app.log`);
    expect([news("one", "old/app.*"), news("two", "none")]).to.eql([ok("a\n"), ok("a\n")]);
    fs.mkdirSync(join(log.directory, "old"));
    fs.renameSync(log.write("b\n").path, join(log.directory, "old/app.log.1"));
    log.write("c\n");
    expect(news("one", "old/app.*")).to.eql(ok("b\nc\n"));
    const { stdout, stderr } = news("two", "none");
    expect([stdout, stderr.endsWith("(GNL_LOG_GAP)\n")]).to.eql(["c\n", true]);
    expect([news("one", "old").status, run(log, "gnl --rotations none app.log").status]).to.eql([2, 2]);
  });

  it("gives true places with --json in a compressed rotation, and after a hole", () => {
    const log = new Log("a\nb\n");
    run(log, NEWS);
    log.write("c\n").copyTruncate().compress(".1").write("\0\0\0\0\0\0d\n");
    const rows = run(log, `${NEWS} --json`).stdout.trim().split("\n");
    expect(rows.map((row) => JSON.parse(row))).to.eql([
      { file: "app.log", line: 3, offset: 4, text: "c" },
      { file: "app.log", line: 1, offset: 6, text: "d" },
    ]);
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
      expect(result.stderr).to.match(/^gnl: seen: .*damaged\. Without it, .* \(ERR_INVALID_CHECKPOINT\)\n$/);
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
