// Rotation by the real logrotate.
import assert from "node:assert/strict";
import { execFile } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { followLines } from "get-next-line";
import { Log, take } from "../../support/logs.js";
import { needing } from "../../support/processes.js";
import { takeWarnings } from "../../support/warnings.js";

needing("logrotate", describe)("under logrotate", () => {
  const MODES = {
    create: () => "create",
    copytruncate: () => "copytruncate",
    // It refuses a second rotation on one date, so each round has a format of its own.
    dateext: (round) => `create\ndateext\ndateformat -%Y%m%d${10 + round}`,
    compress: () => "create\ncompress",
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
        if (round < 2) continue;
        lagged.push(...(await take(lagging, 3 * round + 4 - lagged.length)));
        cron.push(...(await log.news()));
      }
      assert.deepEqual([await waited, lagged, cron, await takeWarnings()], [expected, expected, expected, []]);
      assert.equal(fs.readdirSync(log.directory).filter((name) => /^app\.log./.test(name)).length, 3);
      await Promise.all([waiting.return(), lagging.return()]);
    });
  }
});
