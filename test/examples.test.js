import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { bytes, file, ROOT, utf16be, utf16le } from "./support/files.js";
import { NODE, needing, sh, startOnTerminal } from "./support/processes.js";

const PROGRAMS = fs
  .readdirSync(join(ROOT, "examples"), { recursive: true })
  .map((path) => path.replaceAll("\\", "/"))
  .filter((path) => path.endsWith(".js") && !path.startsWith("support"));
const pathOf = (name) => PROGRAMS.find((path) => path.endsWith(`${name}.js`));
const command = (line) => `${NODE} examples/${line.replace(/^\S+/, pathOf)}`;
const example = (line, input) => sh(command(line), { input });

describe("the examples", () => {
  const RUNS = [
    ["sum", "1 -2\r\n\n+9007199254740993", "9007199254740992\n"],
    ["count-distinct - 2", "a\nb\nb\nc\nb\na", "      3 b\n      2 a\n"],
    ["count-distinct fixtures/windows-1252.txt 1", "", "      1 \ufffd \ufffdh\ufffd\n"],
    ["rostring '  a b   c' ignored", "", "b c a\n"],
    ["count-distinct", "\ufeffa\r\nb\na\na", "      3 a\n      1 b\n"],
    ["count-distinct", "", ""],
    ["rostring 'a\nb\tc d'", "", "c d a\nb\n"],
    ["rev-wstr 'a\nb\tc d'", "", "d c a\nb\n"],
    ["flood-fill 0 0", "01\n00\n\n\r\n", "F1\nFF\n"],
    ["rostring", "", "\n"],
    ["rostring --stdin", "a\tb\n\none\n", "b a\n\none\n"],
    ["rev-wstr 'a b c'", "", "c b a\n"],
    ["rev-wstr a b", "", "\n"],
    ["fprime 42", "", "2*3*7\n"],
    ["fprime 4 2", "", "\n"],
    ["fprime --stdin", "1\n9\n9539\n600851475143\n", "1\n3*3\n9539\n71*839*1471*6857\n"],
    ["flood-fill 2 0", "0110\n1010\n", "0FF0\n10F0\n"],
    ["flood-fill 0 0", "F1\nFF\n", "F1\nFF\n"],
  ];
  for (const [line, input, stdout] of RUNS) {
    it(line.replaceAll("\n", "\\n"), () => expect(example(line, input)).to.eql({ status: 0, stdout, stderr: "" }));
  }

  const MALFORMED = [
    ["sum", "1\n2x\n", /^sum: line 2: "2x"/],
    ["sum no-such-file", "1", /^sum: ENOENT/],
    ["todo", "", /usage/],
    ["wizard", "", /usage/],
    ["run-timed", "", /usage/],
    ["run-timed no-such-command", "", /^run-timed: .*ENOENT/],
    ["sum a b", "1", /usage/],
    ["flood-fill 0 0", "00\n\n00\n", /line 2 has 0 cells/],
    ["count-distinct .", "", /^count-distinct: EISDIR/],
    ["fprime 0", "", /^fprime: "0"/],
    ["fprime --stdin", "4x\n", /^fprime: "4x"/],
    ["flood-fill 2 0", "00\n", /outside the grid/],
    ["flood-fill 0 0", "00\n0\n", /line 2 has 1 cells/],
    ["flood-fill x", "", /usage/],
  ];
  for (const [line, input, message] of MALFORMED) {
    it(`${line} refuses ${JSON.stringify(input)}`, () => {
      const { status, stdout, stderr } = example(line, input);
      expect([status, stdout]).to.eql([1, ""]);
      expect(stderr).to.match(message);
    });
  }

  it("failures continues after a missing file", () => {
    const log = 'a "GET /" 200 5\nb "GET /x" 503 0\n';
    const { status, stdout, stderr } = example("failures no-such-file -", log);
    expect([status, stdout]).to.eql([1, "-:2: 503 GET /x\n"]);
    expect(stderr).to.match(/^failures: ENOENT.*no-such-file'\n$/);
  });

  it("todo keeps its list in the file", () => {
    const path = file("old");
    const { stdout } = example(`todo '${path}'`, "add a b\nadd c\ndone 2\ndone 9\nhelp\n\nlist\n");
    expect(stdout.replaceAll("> ", "")).to.match(/^No such task.\nCommands: .*\n1. old\n2. c\n$/);
    expect(fs.readFileSync(path, "utf8")).to.equal("old\nc\n");
  });

  it("wizard saves its answers among the other settings", () => {
    const path = file("PORT=1\nDEBUG=1");
    expect(example(`wizard '${path}'`, "x\nhttp://x\n\n2\nsecret\ny\n").stdout).to.include("\nInvalid URL\n");
    expect(fs.readFileSync(path, "utf8")).to.equal(
      'PORT="8080"\nDEBUG=1\nSITE="http://x/"\nDATABASE="postgres"\nKEY="secret"\n',
    );
  });

  it("run-timed passes on the lines and the status of its command", () => {
    const { status, stdout } = example(`run-timed ${NODE} '${file('console.log("a\\nb"); process.exitCode = 3;')}'`);
    expect([status, stdout.replace(/^\d+\.\d{3} /gm, "T ")]).to.eql([3, "T a\nT b\n"]);
  });

  it("sum reads the file that it is given", () => {
    expect(example(`sum '${file("1 2\n3\n")}'`, "").stdout).to.equal("6\n");
  });

  it("count-distinct reads UTF-16, and tells invalid bytes apart", () => {
    const counted = (content) => example(`count-distinct '${file(content)}'`).stdout;
    for (const encode of [utf16le, utf16be]) {
      expect(counted(encode("\ufeffé\r\nb\né\n"))).to.equal("      2 é\n      1 b\n");
    }
    expect(counted(bytes([0x80, 0x0a, 0x81, 0x0a]))).to.equal("      1 \ufffd\n".repeat(2));
  });

  it("are each listed in their README", () => {
    const listed = fs.readFileSync(join(ROOT, "examples/README.md"), "utf8").match(/(?<=^\| \[`)[\w/-]+\.js/gm);
    expect(listed).to.have.members(PROGRAMS);
  });

  it("flood-fill fills 2,000 × 2,000", () => {
    const grid = (cell) => `${cell.repeat(2000)}\n`.repeat(2000);
    expect(example("flood-fill 1000 1000", grid("0")).stdout === grid("F")).to.equal(true);
  });

  it("cave is played from a pipe", () => {
    const { stdout } = example("cave", "climb\nhelp\n Break  CHAINS\r\nlook\nturn around\nclimb\nquit\n");
    expect(stdout).to.match(/cannot "climb".*Commands: break chains.*feet.*feet.*puppets.*You are free\.\n$/s);
  });

  needing("script", it)("cave is played on a terminal", async () => {
    const session = await startOnTerminal(command("cave"));
    await session.until("> ");
    session.type("break chains\r");
    expect(await session.until("> ")).to.include("at your feet");
    session.type("\x04");
    expect(await session.until("\n")).to.equal("You stay with the shadows.\n");
    session.endInput();
  });

  it("parallel-hash gives one answer on any number of threads", () => {
    const path = file(Array.from({ length: 1000 }, (_, index) => `é ${index}\r\n`).join(""));
    const [one, three] = [1, 3].map((threads) => example(`parallel-hash ${path} ${threads}`).stdout);
    expect(one)
      .to.match(/^1000 lines, checksum [1-9]\d*\n$/)
      .and.equal(three);
  });
});
