// The ways in which real writers name their rotations. test/tools/writers runs the writers themselves.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import { followLines } from "get-next-line";
import { codes, gzip, Log, take } from "../../support/logs.js";

/** Each `rotate` moves the live file away for the `round`-th time, and returns where it is now. */
const shifting = (nameOf, first = 1) => ({
  rotate(log, round) {
    const path = (number) => join(log.directory, nameOf(number));
    fs.mkdirSync(dirname(path(first)), { recursive: true });
    for (let number = first + round; number >= first; number--) {
      for (const extension of ["", ".gz"]) {
        if (fs.existsSync(path(number) + extension))
          fs.renameSync(path(number) + extension, path(number + 1) + extension);
      }
    }
    fs.renameSync(log.path, path(first));
    return path(first);
  },
});

const renaming = (nameOf) => ({
  rotate(log, round) {
    fs.renameSync(log.path, join(log.directory, nameOf(round)));
    return join(log.directory, nameOf(round));
  },
});

const linking = (nameOf) => ({
  name: "current.log",
  begin: (log) => fs.symlinkSync(nameOf(0), log.path),
  rotate(log, round) {
    fs.rmSync(log.path);
    fs.symlinkSync(nameOf(round + 1), log.path);
    return join(log.directory, nameOf(round));
  },
});

const LAYOUTS = {
  "app.log.1": shifting((number) => `app.log.${number}`),
  "app.log.0": shifting((number) => `app.log.${number}`, 0),
  "app.1.log": shifting((number) => `app.${number}.log`),
  "app1.log": shifting((number) => `app${number}.log`),
  "7e41-json.log.1": { ...shifting((number) => `7e41-json.log.${number}`), name: "7e41-json.log" },
  "app.log-20261208": renaming((round) => `app.log-202612${`0${8 + round}`.slice(-2)}`),
  "app.log.1797800000": renaming((round) => `app.log.${1797800000 + 60 * round}`),
  "app-2026-12-20T05-00-08.log": renaming((round) => `app-2026-12-20T05-00-${8 + round}.log`),
  "20261220-0500-01-app.log": renaming((round) => `20261220-050${round >> 1}-0${1 + (round % 2)}-app.log`),
  "0.log.20261220-050010": { ...renaming((round) => `0.log.20261220-0500${10 + round}`), name: "0.log" },
  "old/app.log.1, by the option": { ...shifting((number) => `old/app.log.${number}`), rotations: "old/app.log.*" },
  "archive-1.txt, by the option": { ...shifting((number) => `archive-${number}.txt`), rotations: "archive-*.txt" },
  "app.8.log, behind a link": linking((round) => `app.${8 + round}.log`),
  "app-2026-12-20.log.1, behind a link": linking((round) => `app-2026-12-2${round >> 1}.log${round % 2 ? ".1" : ""}`),
};
const BEGINNINGS = { empty: [], short: ["first"], long: ["first", "x".repeat(3000)] };
const COMPRESSORS = { no: () => {}, "time-keeping": gzip, other: (path) => gzip(path, false) };

const STARTS = [0, 2].flatMap((earlier) =>
  Object.entries(BEGINNINGS).map(([beginning, lines]) => ({ beginning, lines, earlier })),
);
/** `npm run fuzz` tries every start with every compressor. The quick run shares the starts out among the compressors. */
const startsFor = (number) => (process.env.FUZZ_CASES ? STARTS : STARTS.slice(2 * number, 2 * number + 2));

describe("[fuzz] three rotations behind, the follower loses nothing", () => {
  for (const [title, { name, begin, rotate, rotations }] of Object.entries(LAYOUTS)) {
    for (const [number, [compressor, compress]] of Object.entries(COMPRESSORS).entries()) {
      it(`of ${title}, with ${compressor} compressor`, async () => {
        for (const { beginning, lines, earlier } of startsFor(number)) {
          const log = new Log(undefined, name);
          let round = 0;
          const turn = (line) => compress(rotate(log.write(`${line}\n`), round++));
          begin?.(log);
          while (round < earlier) turn(`earlier ${round}`);
          log.write(lines.map((line) => `${line}\n`).join(""));
          const follower = followLines(log.path, { rotations });
          expect([await take(follower, lines.length), await log.news({ rotations })]).to.eql([lines, lines]);
          for (const line of ["a", "b", "c"]) turn(line);
          log.write("d\n");
          const got = [await log.news({ rotations }), await log.news({ rotations }), await codes()];
          const where = `from a ${beginning} file, after ${earlier} earlier rotations`;
          expect(got, where).to.eql([["a", "b", "c", "d"], [], []]);
          expect([await take(follower, 4), await codes()], where).to.eql([["a", "b", "c", "d"], []]);
          await follower.return();
        }
      });
    }
  }

  it("of a file that it has open, wherever Linux says that it has gone", async () => {
    const log = new Log("first\n");
    const follower = followLines(log.path);
    await Promise.all([follower.next(), log.news()]);
    for (const round of [0, 1, 2]) LAYOUTS["old/app.log.1, by the option"].rotate(log.write(`${round}\n`), round);
    log.write("3\n");
    expect([await take(follower, 4), await codes()]).to.eql([["0", "1", "2", "3"], []]);
    expect([await log.news(), await codes()]).to.eql([["3"], ["GNL_LOG_GAP"]]);
    await follower.return();
  });
});
