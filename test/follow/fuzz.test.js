import assert from "node:assert/strict";
import fs from "node:fs";
import fc from "fast-check";
import { followLines } from "get-next-line";
import { codes, Log, later } from "../support/logs.js";
import { check } from "../support/property.js";

const ROTATIONS = {
  rename: (log) => log.rotate(),
  copytruncate: (log) => log.copyTruncate(),
  compress: (log) => log.rotate().compress(".1", false),
  dateext: (log, round) => log.rotate(`-202612${10 + round}`),
};

/** What others do in the folder. */
const MEDDLING = {
  backup: (log, step) => log.copy(`.202611${10 + step}`),
  stranger: (log, step) => log.write("another log\n", `.${8080 + step}`).write("no log\n", ".bak"),
  save: (log) => log.edit(),
  edit(log) {
    for (const suffix of fs.readdirSync(log.directory).map((name) => name.slice("app.log".length))) {
      if (fs.readFileSync(log.path + suffix, "latin1").startsWith("old"))
        log.edit(suffix, (text) => `old, edited ${text}`);
    }
  },
};

describe("[fuzz] any sequence of writes, rotations, reads, restarts, edits, copies and strangers", () => {
  const OURS = ["write", "write many", "rotate", "rotate", "read", "read", "restart", "restart in a copy"];
  const histories = fc.record({
    rotation: fc.constantFrom(...Object.keys(ROTATIONS)),
    earlier: fc.nat(2),
    bufferSize: fc.constantFrom(65_536, 50),
    actions: fc.array(fc.constantFrom(...OURS, ...Object.keys(MEDDLING)), { maxLength: 12, size: "max" }),
  });

  it("gives no wrong line, and loses one only to meddling, with a warning", () =>
    check({ quick: 80, share: 0.0002 }, histories, async ({ rotation, earlier, bufferSize, actions }) => {
      const log = new Log("");
      let [written, read, round] = [0, 0, 0];
      while (round < earlier) ROTATIONS[rotation](log.write(`old ${round}\n`), round++);
      let follower = followLines(log.path, { bufferSize });
      const write = (count) => log.write(Array.from({ length: count }, () => `line ${written++}\n`).join(""));
      const isMeddled = actions.some((action) => action in MEDDLING || action === "restart in a copy");
      async function next() {
        const { value } = await follower.next();
        const number = Number(/^line (\d+)$/.exec(value)?.[1]);
        // A warning excuses only the gap before this very line.
        const warnings = await codes();
        if (!isMeddled) assert.deepEqual(warnings, []);
        assert.ok(number === read || (number > read && warnings.length > 0), `${value} came for line ${read}`);
        read = number + 1;
      }
      for (const [step, action] of actions.entries()) {
        if (action.startsWith("restart")) {
          await follower.return();
          if (action !== "restart") log.move();
          follower = followLines(log.path, { bufferSize, checkpoint: follower.checkpoint });
        } else if (action.startsWith("write") || action === "read") {
          write(action === "write many" ? 130 : 1);
          if (action === "read") await next();
        } else {
          later();
          if (action !== "rotate") MEDDLING[action](log, step);
          else if (round < 9) ROTATIONS[rotation](log, round++);
        }
      }
      write(1);
      while (read < written) await next();
      await follower.return();
      fs.rmSync(log.directory, { recursive: true });
    }));
});
