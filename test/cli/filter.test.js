// gnl --skip and --includes, against the Unix tools.
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { directory } from "../support/files.js";
import { GNL, start, withGnl } from "../support/processes.js";

const rows = (name) => Array.from({ length: 9000 }, (_, index) => `${name} ${index}${index % 700 ? "" : " ERROR"}\n`);
const [A, B] = ["a", "b"].map((name) => `header ERROR\n${rows(name).join("")}`);

describe("gnl --skip and --includes", () => {
  const run = (command) => withGnl(command, directory({ a: A, b: B, "a.gz": gzipSync(A) }));
  const FOUND = "tail -n +2 a | grep -F ERROR";
  const SAME = {
    "--skip 1 a b": "tail -qn +2 a b",
    "--includes ERROR a b": "grep -hF ERROR a b",
    "--includes ERROR --includes 899 a": "grep -F -e ERROR -e 899 a",
    "--includes $'ERROR\\n899' a": "grep -F $'ERROR\\n899' a",
    "--includes $'ERROR\\r\\n899\\r' a": "grep -F -e ERROR -e 899 a",
    "-d '\\0' --includes $'9\\na 9' -c a b": "echo 1",
    "--skip 1 --includes ERROR a.gz": FOUND,
    "--skip 1 --includes ERROR --head 2 a": `${FOUND} | sed -n 1,2p`,
    "--skip 1 --includes ERROR --tail 2 a": `${FOUND} | tail -2`,
    "--skip 1 --includes ERROR --tail 99 < a": FOUND,
    "--skip 1 --includes ERROR -r a": `${FOUND} | tac`,
    "--skip 1 --includes ERROR -n a": `${FOUND} | cat -n`,
    "--skip 1 --includes ERROR -c a": `${FOUND} | wc -l`,
    "--skip 8999 --tail 5 a": "tail -2 a",
    "--skip 5 --head 3 -c a": "echo 3",
    "--skip 1 -r a": "tail -n +2 a | tac",
    "--skip 1 --part 1/2 a && gnl --skip 1 --part 2/2 a": "tail -n +2 a",
    "--skip 9000 --interleave a b": "tail -qn 1 a b",
    "--checkpoint seen --includes ERROR --tail 2 a": `${FOUND} | tail -2`,
  };
  for (const [args, other] of Object.entries(SAME)) {
    it(`${args} prints what ${other} does`, () =>
      expect(run(`gnl ${args}`)).to.eql({ status: 0, stdout: run(other).stdout, stderr: "" }));
  }

  for (const flags of ["", "-r", "--tail 99", "--part 2/2", "--part 2/2 -r", "--checkpoint seen"]) {
    it(`--json ${flags} gives the line numbers and offsets of grep -nb`, () => {
      const printed = run(`gnl --json --includes ERROR ${flags} a`).stdout.trim().split("\n").map(JSON.parse);
      const places = printed.map(({ line, offset, text }) => `${line}:${offset}:${text}`);
      const all = run("grep -nbF ERROR a").stdout.trim().split("\n");
      const expected = flags.includes("--part") ? all.filter((line) => line.split(":")[1] >= A.length >> 1) : all;
      expect(flags.endsWith("-r") ? places.reverse() : places).to.eql(expected);
    });
  }

  it("shows each match of a slow pipe at once", async () => {
    const session = start(`${GNL} --includes ERROR`);
    for (const line of ["ERROR 1\n", "ERROR 2\n"]) {
      session.type(`fine\n${line}fine\nhalf `);
      expect(await session.until(line)).to.match(/^(half )?ERROR \d\n$/);
    }
    session.endInput();
    expect(await session.exit()).to.equal(0);
  });

  it("takes a bad --skip, or one with a log, for wrong usage", () => {
    expect(run("gnl --skip 1.5 a")).to.include({ status: 2 }).and.property("stderr").includes("--skip must be");
    expect(run("gnl --skip 1 -f a")).to.include({ status: 2 }).and.property("stderr").includes("cannot go together");
  });
});
