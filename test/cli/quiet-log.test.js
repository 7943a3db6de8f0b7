// `gnl --checkpoint` on a log that is empty or has only its header, where its bytes say little about which file it is.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { gzip, Log, tick } from "../support/logs.js";
import { needing, withGnl } from "../support/processes.js";

const HEADER = "id,sum\n";

/** The lines of one run, and whether it warned of a gap. */
function run(log) {
  const { status, stdout, stderr } = withGnl("gnl --checkpoint seen app.log", log.directory);
  expect([status, stderr.replaceAll(/.*GNL_LOG_GAP.*\n/g, "")]).to.eql([0, ""]);
  return { lines: stdout.split("\n").slice(0, -1), hasWarned: stderr !== "" };
}

/** After a run with this result, the next one has nothing to say. */
function expectRun(log, result) {
  expect([run(log), run(log)]).to.eql([result, { lines: [], hasWarned: false }]);
}

needing("logrotate", describe)("a quiet log under logrotate", () => {
  /** A log, and a function that adds a line to it, rotates it, and begins the new one with `header`. */
  function rotating(directives, header) {
    const log = new Log(header);
    const [config, state] = ["config", "state"].map((name) => join(log.directory, name));
    fs.writeFileSync(config, `${log.path} {\n${directives.join("\n")}\n}\n`, { mode: 0o644 });
    const turn = (line) => {
      log.write(`${line}\n`);
      tick();
      execFileSync("logrotate", ["--force", "--state", state, config]);
      log.write(header);
    };
    return [log, turn];
  }

  it("warns if its only rotation has been replaced by a compressed one", () => {
    const [log, turn] = rotating(["rotate 1", "create", "compress"], HEADER);
    turn("old");
    run(log);
    turn("row1");
    expectRun(log.write("row2\n"), { lines: ["row2"], hasWarned: true });
  });

  it("warns if it was rotated more often than rotations are kept", () => {
    const [log, turn] = rotating(["rotate 3", "create"], HEADER);
    turn("old");
    run(log);
    for (const row of ["row1", "row2", "row3", "row4"]) turn(row);
    expectRun(log.write("row5\n"), { lines: ["row5"], hasWarned: true });
  });

  it("warns if it was empty, and its copies have pushed out the rotation before them", () => {
    const [log, turn] = rotating(["rotate 2", "copytruncate", "compress", "extension .log"], "");
    turn("old");
    run(log);
    for (const line of ["line1", "line2"]) turn(line);
    expectRun(log.write("line3\n"), { lines: ["line3"], hasWarned: true });
  });

  it("loses nothing to a copy that has a date before its extension", () => {
    const [log, turn] = rotating(["rotate 3", "copytruncate", "dateext", "extension .log"], HEADER);
    run(log);
    turn("row1");
    expectRun(log.write("row2\n"), { lines: ["row1", "id,sum", "row2"], hasWarned: false });
  });
});

describe("a quiet log whose rotations count up", () => {
  const numbered = (log, number) => join(log.directory, `app-${number}.log`);

  for (const [state, content] of Object.entries({ "is empty": "", "has a header": HEADER })) {
    it(`repeats no old file when they shift down, as log4j2's do, and it ${state}`, () => {
      const log = new Log();
      for (const number of [1, 2, 3]) fs.writeFileSync(numbered(log, number), `${content}old ${number}\n`);
      run(log.write(content));
      for (const number of [2, 3]) fs.renameSync(numbered(log, number), numbered(log, number - 1));
      fs.renameSync(log.write("line1\n").path, numbered(log, 3));
      expectRun(log.write(`${content}line2\n`), { lines: `line1\n${content}line2`.split("\n"), hasWarned: false });
    });
  }

  it("repeats no old file after a checkpoint of version 2, which marked the wrong end", () => {
    const log = new Log("");
    // Saved on an empty log, beside app-1.log to app-3.log.
    const saved =
      "2.0.0.2204826-680821832650.1000000000000000000.e3b0c44298fc1c14.e3b0c44298fc1c14.e3b0c442.25fba7_1_0_6_2204815-680813832651_029ed2fe382b2422_029ed2fe382b2422.feca6b09";
    fs.writeFileSync(join(log.directory, "seen"), saved);
    for (const number of [1, 2, 3]) {
      tick();
      fs.writeFileSync(numbered(log, number), `old ${number}\n`);
    }
    expectRun(log.write("line1\n"), { lines: ["line1"], hasWarned: true });
    for (const number of [2, 3]) fs.renameSync(numbered(log, number), numbered(log, number - 1));
    fs.renameSync(log.write("line2\n").path, numbered(log, 3));
    expectRun(log.write("line3\n"), { lines: ["line2", "line3"], hasWarned: false });
  });

  it("gives compressed ones in order", () => {
    const log = new Log("");
    run(log);
    for (const number of [1, 2]) {
      tick();
      fs.renameSync(log.write(`line${number}\n`).path, numbered(log, number));
      gzip(numbered(log, number), false);
    }
    expectRun(log.write("line3\n"), { lines: ["line1", "line2", "line3"], hasWarned: false });
  });
});
