// Runs the Spark recipe of docs/big-files.md. It is not part of `npm test`, since it needs Spark and takes minutes.
import fs from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { requirePrograms } from "../../scripts/programs.js";
import { bytes, directory, file, ROOT, utf16le } from "../support/files.js";
import { codeBlock, replaceIn } from "../support/manual.js";
import { NODE, sh } from "../support/processes.js";
import { projectWith } from "../support/project.js";
import { findSpark, onCluster } from "./local-cluster.js";

const [SCRIPT, JOB, COMMANDS] = ["// count.mjs", "# top.py", "npx esbuild"].map((beginning) =>
  codeBlock("big-files.md", beginning),
);
const TOP_TEN = "LC_ALL=C sort -k1,1nr -k2,2 | sed -n 1,10p";

/** Runs the manual's commands on the file or directory `log`. */
function onSpark(log, { script = SCRIPT, job = JOB } = {}) {
  const cwd = projectWith({ "count.mjs": script, "top.py": job });
  fs.mkdirSync(join(cwd, "node_modules/.bin"));
  fs.symlinkSync(join(ROOT, "test/tools/node_modules/.bin/esbuild"), join(cwd, "node_modules/.bin/esbuild"));
  return onCluster(COMMANDS, { cwd, env: { LOG: log } });
}

function outputOf({ status, stdout, stderr }) {
  expect(status, `${stdout}\n${stderr}`).to.equal(0);
  return stdout;
}

/** The ten commonest addresses, from the manual's script in one process. `paths` may be a shell pattern. */
const inOneProcess = (paths) =>
  outputOf(sh(`${NODE} count.mjs ${paths} | ${TOP_TEN}`, { cwd: projectWith({ "count.mjs": SCRIPT }) }));

/** An access log in which a few of the 1,500 addresses are much commoner than the others. */
function accessLog(lineCount) {
  return Array.from({ length: lineCount }, (_, index) => {
    const client = Math.floor(1500 * (((index * 7919) % 10_007) / 10_007) ** 3);
    return `192.168.${100 + (client >> 8)}.${client & 255} - - [14/Nov/2023:22:13:20 +0000] "GET /${index} HTTP/1.1" 200 512\n`;
  }).join("");
}

describe("the manual's Spark recipe", () => {
  before(() => {
    findSpark();
    requirePrograms({ mawk: "mawk" });
  });

  describe("on an access log", () => {
    const LINES = 200_000;
    let log;
    let result;
    before(() => {
      log = file(accessLog(LINES));
      result = onSpark(log);
    });

    it("prints the same counts as one process, and as mawk", () => {
      const byMawk = sh(`mawk '{ n[$1]++ } END { for (each in n) print n[each], each }' '${log}' | ${TOP_TEN}`);
      expect(outputOf(result)).to.match(/^(\d+ [\d.]+\n){10}$/);
      expect(result.stdout).to.equal(inOneProcess(`'${log}'`));
      expect(result.stdout).to.equal(outputOf(byMawk));
    });

    it("divides the lines between two executor processes", () => {
      const busy = result.tasks.filter(({ lines }) => lines > 0);
      expect([...new Set(busy.map(({ executor }) => executor))]).to.have.members(["0", "1"]);
      expect(busy.reduce((sum, { lines }) => sum + lines, 0)).to.equal(LINES);
      const processIds = result.executorLogs.match(/(?<=Started daemon with process name: )\d+/g);
      expect(new Set(processIds).size).to.equal(2);
    });
  });

  it("agrees with one process on non-ASCII text, CRLF, CR, a BOM, a .gz, no last line end and an empty partition", () => {
    const logs = directory({
      "non-ascii.log": "Zoë a\n東京 b\n😀 c\nno\u00a0break\u2028here d\n".repeat(1001),
      "crlf.log": "crlf\r\n\r\n".repeat(500),
      "cr.log": "cr\rcr\r",
      "bom.log": "\ufeffZoë a\n",
      "old.log.gz": gzipSync("gzip a\n".repeat(3)),
      "unterminated.log": "last a\nlast",
      "empty.log": "",
      // Spark leaves empty files out. It divides this file in two, and no line starts in the second half.
      "one-long-line.log": `last ${"x".repeat(200_000)}\n`,
    });
    const result = onSpark(logs);
    const expected = "1002 Zoë\n1001 no\u00a0break\u2028here\n1001 東京\n1001 😀\n500 crlf\n3 gzip\n3 last\n2 cr\n";
    expect(outputOf(result)).to.equal(expected);
    expect(inOneProcess(`'${logs}'/*`)).to.equal(expected);
    expect(result.tasks.map(({ lines }) => lines)).to.include(0);
  });

  describe("with a script that throws in one partition", () => {
    const perLine = "const address = field(line, 0);";
    const script = replaceIn(SCRIPT, perLine, `if (line === "bad") throw new Error("a bad line"); ${perLine}`);

    it("fails the job, and prints no counts", () => {
      // The script throws while Spark still has more than a pipe's capacity of lines to write to it.
      const log = file(`${"a\n".repeat(1000)}bad\n${"a\n".repeat(400_000)}`);
      const { status, stdout, executorLogs } = onSpark(log, { script });
      expect(status).to.equal(1);
      expect(stdout)
        .to.include("PIPE_FUNCTION_EXITED")
        .and.not.match(/^\d+ a$/m);
      expect(executorLogs).to.include("Error: a bad line");
    });

    it("gives a total that is too low without checkCode, as the manual warns", () => {
      const job = replaceIn(JOB, ", checkCode=True", "");
      const logs = directory({ "good.log": "a\n".repeat(3), "bad.log": "a\nbad\n" });
      expect(outputOf(onSpark(logs, { script, job }))).to.equal("3 a\n");
    });
  });

  it("fails the job on a .gz that is cut short", () => {
    const compressed = gzipSync(accessLog(20_000));
    const { status, stdout } = onSpark(directory({ "cut.log.gz": compressed.subarray(0, compressed.length >> 1) }));
    expect(status).to.equal(1);
    expect(stdout)
      .to.include("EOFException")
      .and.not.match(/^\d+ 192\./m);
  });

  it("misreads text that is not UTF-8, as the manual warns", () => {
    const latin1 = onSpark(directory({ "latin1.log": bytes("Zo", [0xeb], "\nZo", [0xe9], "\n") }));
    expect(outputOf(latin1)).to.equal("2 Zo\ufffd\n");
    expect(latin1.stderr + latin1.executorLogs).not.to.include("GNL_INVALID_TEXT");
    expect(outputOf(onSpark(file(utf16le("\ufeffa"))))).to.equal("1 \ufffd\ufffda\0\n");
  });
});
