// Rotation by the real logrotate, and by any sequence of changes.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import fc from "fast-check";
import { followLines } from "get-next-line";
import { Log, take } from "../support/logs.js";
import { needing } from "../support/processes.js";
import { check } from "../support/property.js";
import { takeWarnings } from "../support/warnings.js";

needing("logrotate", describe)("under logrotate", () => {
  const MODES = {
    create: () => "create",
    copytruncate: () => "copytruncate",
    // It refuses a second rotation on one date, so each round has a format of its own.
    dateext: (round) => `create\ndateext\ndateformat -%Y%m%d${10 + round}`,
    delaycompress: () => "create\ncompress\ndelaycompress",
  };
  for (const [mode, directives] of Object.entries(MODES)) {
    it(`in ${mode} mode, a waiting follower, a lagging one and a cron job each get every line once`, async () => {
      const log = new Log("0\n");
      const config = join(log.directory, "config");
      const expected = Array.from({ length: 10 }, (_, index) => String(index));
      const [waiting, lagging] = [followLines(log.path), followLines(log.path)];
      const waited = take(waiting, expected.length);
      const [lagged, cron] = [await take(lagging, 1), await log.news()];
      for (let round = 0; round < 3; round++) {
        log.write(`${3 * round + 1}\n${3 * round + 2}\n`);
        fs.writeFileSync(config, `${log.path} {\nrotate 9\n${directives(round)}\n}\n`, { mode: 0o644 });
        await promisify(execFile)("logrotate", ["--force", "--state", join(log.directory, "state"), config]);
        log.write(`${3 * round + 3}\n`);
        // What is compressed cannot be read, so there they keep up.
        if (mode !== "delaycompress" && round < 2) continue;
        lagged.push(...(await take(lagging, 3 * round + 4 - lagged.length)));
        cron.push(...(await log.news()));
      }
      assert.deepEqual([await waited, lagged, cron, await takeWarnings()], [expected, expected, expected, []]);
      assert.equal(fs.readdirSync(log.directory).filter((name) => /^app\.log./.test(name)).length, 3);
      await Promise.all([waiting.return(), lagging.return()]);
    });
  }
});

describe("[fuzz] any sequence of writes, rotations, reads and restarts", () => {
  const histories = fc.record({
    rotate: fc.constantFrom("rotate", "copyTruncate"),
    bufferSize: fc.constantFrom(65_536, 7),
    actions: fc.array(fc.constantFrom("write", "write", "write many", "rotate", "read", "read", "restart"), {
      maxLength: 16,
      size: "max",
    }),
  });

  it("gives every line once", () =>
    check({ quick: 60, share: 0.0002 }, histories, async ({ rotate, bufferSize, actions }) => {
      const log = new Log("");
      let follower = followLines(log.path, { bufferSize });
      let [written, read, rotations] = [0, 0, 0];
      const next = async () => assert.equal((await follower.next()).value, `line ${read++}`);
      for (const action of [...actions, "write"]) {
        if (action === "restart") {
          await follower.return();
          follower = followLines(log.path, { bufferSize, checkpoint: follower.checkpoint });
        } else if (action === "read") {
          if (read < written) await next();
        } else if (action === "rotate") {
          // File times move in steps of up to 10 ms.
          if (rotations++ < 9) await setTimeout(11).then(() => log[rotate]());
        } else {
          log.write(Array.from({ length: action === "write" ? 1 : 130 }, () => `line ${written++}\n`).join(""));
        }
      }
      while (read < written) await next();
      await follower.return();
      assert.deepEqual(await takeWarnings(), []);
      fs.rmSync(log.directory, { recursive: true });
    }));
});
