// Edits that meet another writer, each other, or a kill.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { editLines } from "get-next-line";
import { alone, asRoot, asUser, namesBeside, reporting } from "../support/editing.js";
import { directory, IS_WINE } from "../support/files.js";
import { IS_LONG_RUN } from "../support/long-run.js";
import { script, sh, start } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { contentOf, quoted } from "../support/writing.js";

/** A script that edits `path`, and runs `stop` before or after its first call of `fs[name]` for which `test` holds. */
function stoppedEdit(path, [when, name, test = "true"], stop, atomic = true) {
  const call = "real(...args)";
  return script(`const real = fs.${name};
    const stop = () => { fs.${name} = real; ${stop} };
    fs.${name} = (...args) => !(${test}) ? ${call} : ${when === "before" ? `(stop(), ${call})` : `[${call}, stop()][0]`};
    ${reporting(`gnl.editLines(${quoted(path)}, () => "first", { atomic: ${atomic} })`)}`);
}
/** Under Wine, twenty take over a minute. */
const EDITORS = IS_WINE ? 5 : 20;
/** The editors that share a counter retry ten edits each, so their time grows with the square of their number. */
const COUNTERS = IS_LONG_RUN ? EDITORS : 5;
const KILL = 'process.kill(process.pid, "SIGKILL");';
const PAUSE = 'say("paused"); gnl.getNextLine(0);';
const OVER_FILE = 'args[1].endsWith("file")';
const IN_COPY = ["before", "writeSync", "args[4] === 2"];
/** An edit counts its polls of a lock, so with this prelude it gives up without waiting for seconds. */
const NO_SLEEP = "Atomics.wait = () => {};";
const lockBeside = (path) =>
  join(
    dirname(path),
    namesBeside(path).find((name) => name.endsWith(".lock")),
  );

describe("editLines and another writer", () => {
  const WRITERS = {
    "appends to the file": [(path) => fs.appendFileSync(path, "more\n"), "a\nbmore\n"],
    "replaces it in an editor": [(path) => fs.renameSync(alone("new"), path), "new"],
    "empties it": [(path) => fs.truncateSync(path), ""],
  };
  for (const [does, [write, after]] of Object.entries(WRITERS)) {
    it(`keeps the other's file if that ${does}, during the first line or the last`, async () => {
      for (const options of [{}, { atomic: false }, { dryRun: true }]) {
        for (const when of ["a", "b"]) {
          const path = alone("a\nb");
          const edit = (line) => (line === when ? (write(path) ?? "x") : "y");
          expect(await failure(() => editLines(path, edit, options))).to.include({ code: "ERR_FILE_CHANGED", path });
          expect([contentOf(path), namesBeside(path)]).to.eql([after, ["file"]]);
        }
      }
    });
  }

  it("ends although the other appends at every line", () => {
    const path = alone("a\n");
    expect(() => editLines(path, () => fs.appendFileSync(path, "more\n"))).to.throw("it has changed");
  });
});

describe("an edit that is killed", () => {
  const POINTS = {
    "while it writes": [["before", "fsyncSync"]],
    "just before the rename": [["before", "renameSync", OVER_FILE]],
    "just after the rename": [["after", "renameSync", OVER_FILE], "first"],
    "before its copy, with atomic: false": [["after", "renameSync"], "a", false],
  };
  for (const [when, [point, left = "a", atomic]] of Object.entries(POINTS)) {
    it(`${when} blocks no later edit, which clears away what it left`, () => {
      const [path, TMPDIR] = [alone("a\n"), directory()];
      expect(sh(stoppedEdit(path, point, KILL, atomic), { env: { TMPDIR, TEMP: TMPDIR } }).stdout).to.equal("");
      expect(namesBeside(path)).to.have.length(2);
      expect(editLines(path, (line) => `${line}!`)).to.equal(1);
      expect([contentOf(path), namesBeside(path)]).to.eql([`${left}!\n`, ["file"]]);
    });
  }

  it("with atomic: false leaves a file named gnl-edit-… only if that is complete", () => {
    const leftAfterKill = (point) => {
      const TMPDIR = directory();
      sh(stoppedEdit(alone("a\n"), point, KILL, false), { env: { TMPDIR, TEMP: TMPDIR } });
      return fs.readdirSync(TMPDIR).map((name) => [name.split("-", 2).join("-"), contentOf(join(TMPDIR, name))]);
    };
    expect(leftAfterKill(["before", "writeSync"])).to.eql([["gnl-partial", ""]]);
    expect(leftAfterKill(IN_COPY)).to.eql([["gnl-edit", "first\n"]]);
  });

  it("during a copy on another host keeps its lock, since nothing shows that it is dead", () => {
    const [path, TMPDIR] = [alone("a\n"), directory()];
    sh(stoppedEdit(path, IN_COPY, KILL, false), { env: { TMPDIR, TEMP: TMPDIR } });
    const code = `(await import("node:os")).default.hostname = () => "another host"; ${NO_SLEEP}
      ${reporting(`gnl.setLine(${quoted(path)}, "b", "b")`)}`;
    expect(JSON.parse(sh(script(code)).stdout).message).to.match(/delete \.gnl-\w+\.lock in /);
  });

  const killedAsRoot = (folderMode, point = ["before", "renameSync", OVER_FILE], atomic = true) => {
    const path = alone("a\n");
    fs.chownSync(path, 999, 999);
    fs.chmodSync(dirname(path), folderMode);
    sh(stoppedEdit(path, point, KILL, atomic), { env: { TMPDIR: directory() } });
    return asUser(path, 'gnl.editLines("file", () => "second")').result;
  };
  asRoot("blocks no edit by another user", () => expect(killedAsRoot(0o777)).to.equal(1));
  asRoot("with atomic: false blocks no edit by another user", () =>
    expect(killedAsRoot(0o777, IN_COPY, false)).to.equal(1),
  );
  asRoot("is named to another user, who cannot move its lock in a folder such as /tmp", () =>
    expect(killedAsRoot(0o1777).message).to.match(/delete \.gnl-\w+\.lock/),
  );
});

describe("edits that race", () => {
  async function overtaken(point, atomic) {
    const [path, TMPDIR] = [alone("a\n"), directory()];
    const paused = start(stoppedEdit(path, point, PAUSE, atomic), { TMPDIR, TEMP: TMPDIR });
    await paused.until("paused");
    try {
      expect(editLines(path, () => "second", { atomic })).to.equal(1);
    } finally {
      paused.endInput();
    }
    await paused.exit();
    expect(namesBeside(path)).to.eql(["file"]);
    return [JSON.parse(paused.output().split("\n")[1]), contentOf(path)];
  }

  for (const [where, point] of Object.entries({
    "before it has the lock": ["before", "renameSync"],
    "after its last check": ["before", "renameSync", OVER_FILE],
  })) {
    it(`let one that stands still ${where} be overtaken, and it then throws`, async () => {
      const [error, content] = await overtaken(point, true);
      expect([error.code, content]).to.eql(["ERR_FILE_CHANGED", "second\n"]);
    });
  }

  /** Calls `meanwhile` while an edit with `atomic: false` is paused in its copy. Returns its result and the file. */
  async function duringCopy(meanwhile) {
    const [path, TMPDIR] = [alone("a\n"), directory()];
    const paused = start(stoppedEdit(path, IN_COPY, PAUSE, false), { TMPDIR, TEMP: TMPDIR });
    await paused.until("paused");
    try {
      meanwhile(path);
    } finally {
      paused.endInput();
    }
    await paused.exit();
    return [JSON.parse(paused.output().split("\n")[1]), contentOf(path)];
  }

  it("do not overtake a copy that stands still, which would erase them when it resumes", async () => {
    const outcome = await duringCopy((path) => {
      const calls = [true, false].map((atomic) =>
        reporting(`gnl.setLine(${quoted(path)}, "b", "b", { atomic: ${atomic} })`),
      );
      expect(sh(script(NO_SLEEP + calls.join(""))).stdout).to.match(/^(.*ERR_FILE_CHANGED.*has locked it.*\n){2}$/);
    });
    expect(outcome).to.eql([1, "first\n"]);
  });

  asRoot("do not overtake the copy of another user", async () => {
    const outcome = await duringCopy((path) => {
      fs.chmodSync(dirname(path), 0o777);
      const { result } = asUser(path, 'gnl.setLine("file", "b", "b")', { prelude: NO_SLEEP });
      expect(result.message).to.include("has locked it");
    });
    expect(outcome).to.eql([1, "first\n"]);
  });

  it("let a copy tell that its lock was deleted by hand", async () => {
    const [error] = await duringCopy((path) => fs.rmSync(lockBeside(path), { recursive: true }));
    expect(`${error.code} ${error.message}`).to.match(/^ERR_FILE_CHANGED .*at the same time; the new version is in/);
  });

  for (const [how, atomic] of Object.entries({
    atomically: "true",
    "in place": "false",
    "both ways": "made % 2 > 0",
  })) {
    it(`[fuzz] lose no count that they report, when ${COUNTERS} processes edit ${how}`, async () => {
      const path = alone("1000\n");
      const command = script(`say("ready"); gnl.getNextLine(0);
        for (let made = 0; made < 10; ) {
          try { made += gnl.editLines(${quoted(path)}, (line) => String(Number(line) + 1), { atomic: ${atomic} }); }
          catch (error) { if (error.code !== "ERR_FILE_CHANGED") throw error; }
        }`);
      const editors = Array.from({ length: COUNTERS }, () => start(command, { NODE_V8_COVERAGE: "" }));
      await Promise.all(editors.map((editor) => editor.until("ready")));
      for (const editor of editors) editor.endInput();
      expect(await Promise.all(editors.map((editor) => editor.exit()))).to.eql(Array(COUNTERS).fill(0));
      expect([contentOf(path), namesBeside(path)]).to.eql([`${1000 + 10 * COUNTERS}\n`, ["file"]]);
    });
  }
});

describe("setLine tries again", () => {
  /** Calls `setLine` in a script in which `write` runs during each of the first `times` attempts. */
  function disturbed(times, write) {
    const path = alone("A=1\n");
    const code = `const path = ${quoted(path)};
      const { mkdirSync } = fs;
      let attempts = 0;
      ${NO_SLEEP}
      fs.mkdirSync = (...args) => { if (attempts++ < ${times}) ${write}; return mkdirSync(...args); };
      ${reporting('gnl.setLine(path, "A=", "A=2")')}`;
    return [JSON.parse(sh(script(code)).stdout), contentOf(path)];
  }

  it("from the start, when the file changes under it", () =>
    expect(disturbed(1, 'fs.writeFileSync(path, "B=10\\n")')).to.eql([1, "B=10\nA=2\n"]));

  it("but gives up on a file that keeps changing", () => {
    const [error, content] = disturbed(Infinity, 'fs.appendFileSync(path, "x")');
    expect(error.code).to.equal("ERR_FILE_CHANGED");
    expect(content).to.match(/^A=1\nx{2,}$/);
  });

  for (const atomic of [true, false]) {
    it(`so ${EDITORS} processes can each set a key in one file, with atomic: ${atomic}`, async () => {
      const path = alone("# keys\n");
      const keys = Array.from({ length: EDITORS }, (_, number) => `K${number}=`);
      const command = script(`say("ready"); gnl.getNextLine(0);
        const { KEY } = process.env;
        ${reporting(`gnl.setLine(${quoted(path)}, KEY, KEY, { atomic: ${atomic} })`)}`);
      const editors = keys.map((KEY) => start(command, { NODE_V8_COVERAGE: "", KEY }));
      await Promise.all(editors.map((editor) => editor.until("ready")));
      for (const editor of editors) editor.endInput();
      await Promise.all(editors.map((editor) => editor.exit()));
      expect(editors.map((editor) => editor.output())).to.eql(Array(EDITORS).fill('"ready"\n1\n'));
      expect(contentOf(path).trim().split("\n")).to.have.members(["# keys", ...keys]);
      expect(namesBeside(path)).to.eql(["file"]);
    });
  }
});
