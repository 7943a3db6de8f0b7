// A seeded part of the two sweeps. `npm run test:rotations` runs them in full.
import { expect } from "chai";
import fc from "fast-check";
import { followLines } from "get-next-line";
import { inBatches } from "../../support/property.js";
import { GRID, runCell } from "./sweeps/grid.js";
import { historiesOf, runHistory } from "./sweeps/histories.js";
import { sweep, verdictOf } from "./sweeps/judge.js";

/** Tries the trials that `draw` gives. At least `wholeShare` of them must give every line with no warning. */
function check(budget, draw, run, wholeShare) {
  return inBatches(budget, async ({ numRuns, seed }) => {
    const { wrong, silent, whole } = await sweep(draw(numRuns, seed), (trial) => run(followLines, trial));
    expect({ wrong, silent }, JSON.stringify({ wrong, silent })).to.eql({ wrong: [], silent: [] });
    // A few trials say nothing of a share.
    if (numRuns >= 100) expect(whole.length / numRuns).to.be.above(wholeShare);
  });
}

describe("[fuzz] the follower gives no wrong line, and loses none in silence", () => {
  it("on a grid of rotators, logs and delays", () => {
    const cells = (numRuns, seed) => fc.sample(fc.constantFrom(...GRID), { numRuns, seed, unbiased: true });
    return check({ quick: 100, share: 0.001 }, cells, runCell, 0.6);
  });

  it("in histories with backups, saves, scrubs, purges and strangers", () =>
    check({ quick: 100, share: 0.001 }, historiesOf, runHistory, 0.3));
});

describe("in histories with backups and purges, where numbers count up, the follower", () => {
  const COMMON = { keepsTime: false, hasHeader: false, kept: 2, earlier: 2 };

  it("reads no stranger that is all that a purge has left", async () => {
    const runs = [
      ["row and rotate", "rows"],
      ["stranger", "rotate", "purge all"],
    ];
    const setUp = { ...COMMON, scheme: "app.log.1 was first", method: "rename", compression: "plain" };
    expect((await runHistory(followLines, { ...setUp, runs })).verdict).to.equal("warned, nothing lost");
  });

  it("warns of a lost BOM even if no number is missing", async () => {
    const runs = [
      ["row", "purge all", "rotate", "rotate"],
      ["row and rotate", "rotate", "purge all but one", "rows"],
    ];
    const setUp = {
      ...COMMON,
      scheme: "app-1.log is oldest, as in log4j2",
      method: "copytruncate",
      compression: "gzip",
    };
    expect((await runHistory(followLines, { ...setUp, runs })).verdict).to.match(/^warned, (gone|left)/);
  });
});

describe("the judge of the sweeps", () => {
  const owed = ["a", "id,sum", "b", "id,sum", "c"];
  const RUNS = [
    ["whole", owed, false],
    ["warned, nothing lost", owed, true],
    ["warned, gone", ["b", "id,sum", "c"], true],
    ["warned, left on disk", ["c"], true],
    ["silent", ["a", "b", "id,sum", "c"], false],
    ["wrong", ["b", "a"], true],
    ["wrong", ["a", "a"], true],
    ["wrong", ["old", ...owed], true],
  ];
  for (const [verdict, lines, hasWarned] of RUNS) {
    it(`says "${verdict}" of ${lines.join(" ")}`, () => {
      expect(verdictOf({ owed, lines, hasWarned, onDisk: new Set(["b", "c"]) })).to.equal(verdict);
    });
  }
});
