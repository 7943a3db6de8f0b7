// Run from Linux, whose shell gives the Windows Node handles that can be read and written, but on which `fstat` fails.
import { stripVTControlCharacters } from "node:util";
import { expect } from "chai";
import { file, newPath, ROOT, utf16le } from "../support/files.js";
import { GNL, NODE, needing, sh } from "../support/processes.js";

import { KEY, onTerminal } from "../support/terminal.js";

const underWine = (command) => command.replace(NODE, 'wine "$WINDOWS_NODE"');
/** The Linux `file:` URLs of `script` have no drive, so they mean nothing to the Windows Node. */
const program = (code) => `${NODE} '${file(`(async (gnl, fs) => { ${code} })(require("${ROOT}"), require("fs"));`)}'`;
const ok = (stdout) => ({ status: 0, stdout, stderr: "" });

function redirected(command, input) {
  const [out, errors] = [newPath(), newPath()];
  return sh(`${underWine(command)} < '${file(input)}' > '${out}' 2> '${errors}'
    status=$?; cat '${out}'; cat '${errors}' >&2; exit $status`);
}

describe("standard handles that a Linux shell has redirected", () => {
  it("fail fstat, and are read by every reader", () => {
    const code = `const codeOf = (fd) => { try { fs.fstatSync(fd); } catch (error) { return error.code; } };
      const out = new gnl.LineWriter(1);
      out.writeLine(JSON.stringify([codeOf(0), codeOf(1), gnl.getNextLine(0), new gnl.LineReader(0).readLine()]));
      for await (const line of gnl.linesAsync(0)) out.writeLine(line);`;
    expect(redirected(program(code), "a\r\nb\r\nc")).to.eql(ok('["EBADF","EBADF","a\\r\\n","b"]\nc\n'));
  });

  for (const [flags, stdout] of Object.entries({ "": "é\nb\n", "-c": "2\n", "--tail 1": "b\n" })) {
    it(`serve gnl ${flags} < in > out`, () => {
      expect(redirected(`${GNL} ${flags}`, utf16le("\ufeffé\r\nb"))).to.eql(ok(stdout));
    });
  }

  it("serve gnl --checkpoint > out", () => {
    const command = `${GNL} --checkpoint '${newPath()}' '${file("a\n")}'`;
    expect([redirected(command, ""), redirected(command, "")]).to.eql([ok("a\n"), ok("")]);
  });

  it("are refused by gnl -r in one line, since their size is unknown", () => {
    const { status, stderr } = redirected(`${GNL} -r`, "a\n");
    expect(status).to.equal(1);
    expect(stderr).to.match(/^gnl: stdin: not a regular file.*\n$/);
  });

  it("serve as pipes", () => {
    const reader = underWine(
      program("for await (const line of gnl.linesAsync(0)) fs.writeSync(1, JSON.stringify(line));"),
    );
    const command = `printf 'a\\r\\nb' | ${underWine(GNL)} -n 2>&1 | ${reader} 2>&1 | cat`;
    expect(sh(command)).to.eql(ok('"     1\\ta""     2\\tb"'));
  });
});

needing("script", describe)("a Windows console, in a pseudo-terminal,", () => {
  const TEXT = "Zoë€ Привет";

  /** What the terminal shows. Wine draws it with escape sequences, and may move the cursor in place of a space. */
  function shown(command) {
    const { status, stdout } = sh(`script -qec "bash '${file(underWine(command))}'" /dev/null`, {
      env: { LC_ALL: "C.UTF-8" },
    });
    expect(status, stdout).to.equal(0);
    return stripVTControlCharacters(stdout.replaceAll("\x1b[1C", " "));
  }

  const WAYS = {
    print: "gnl.print(text);",
    "print in an exit listener": 'process.on("exit", () => gnl.print(text));',
    "a LineWriter of stderr, a byte at a time": `const out = new gnl.LineWriter(process.stderr);
      for (const byte of Buffer.from(text)) out.write(Buffer.of(byte)), out.flush();`,
    "a LineWriter of CONOUT$": String.raw`const out = new gnl.LineWriter(fs.openSync("\\\\.\\CONOUT$", "r+"));
      out.writeLine(text);`,
    "print in a worker": `const { isMainThread, Worker } = require("worker_threads");
      isMainThread ? new Worker(__filename) : gnl.print(text);`,
    "libft's printf": `require("${ROOT}/dist/libft.cjs").printf("%s", text);`,
  };
  for (const [way, code] of Object.entries(WAYS)) {
    it(`shows the text of ${way}`, () => expect(shown(program(`const text = "${TEXT}"; ${code}`))).to.include(TEXT));
  }

  it("shows every line before process.exit, in order with console.log", () => {
    const code = `for (let line = 0; line < 9; line++) (line % 3 ? gnl.print : console.log)("é" + line); process.exit();`;
    expect(shown(program(code)).match(/é\d/g).join("")).to.equal("é0é1é2é3é4é5é6é7é8");
  });

  /** Types each answer once its question shows, and returns all that the terminal was sent. */
  async function talk(command, ...steps) {
    // Wine takes the terminal over only at its first read. Until then, Linux would echo the keys and change Enter.
    const terminal = onTerminal(`stty -echo -icanon -icrnl; ${command}`);
    for (const step of steps) await terminal.answer(...step);
    return { screen: await terminal.end(), sent: terminal.output() };
  }

  it("hides an answer, and echoes the next", async () => {
    const code = `const key = gnl.prompt("Key:", { hidden: true }); gnl.print(key === "zzqq", gnl.prompt("Name:"));`;
    const steps = [
      ["Key:", "zzj", KEY.backspace, "qq", KEY.enter],
      ["Name:", "Ada", KEY.enter],
    ];
    const { screen, sent } = await talk(underWine(program(code)), ...steps);
    expect(screen).to.eql(["Key:", "Name:Ada", "true Ada"]);
    expect(sent).not.to.match(/[zjq]/);
  });

  describe("reads any language", () => {
    const TYPED = "pąss日 Zoë";
    const READERS = {
      "a visible prompt": ['gnl.prompt("Q:")', TYPED],
      "a hidden prompt": ['gnl.prompt("Q:", { hidden: true })', ""],
      "a masked prompt": ['gnl.prompt("Q:", { mask: "*" })', "*********"],
      "getNextLine(0)": ['(gnl.print("Q:"), gnl.getNextLine(0).slice(0, -2))', TYPED],
      "lines(0)": ['(gnl.print("Q:"), gnl.lines(0).next().value)', TYPED],
    };
    for (const [reader, [call, echo]] of Object.entries(READERS)) {
      for (const size of [1, 65536]) {
        it(`in ${reader} at BUFFER_SIZE ${size}, and leaves the next line to readline`, async () => {
          const code = `gnl.setBufferSize(${size}); gnl.print(${call} === "${TYPED}");
            const rl = require("readline").createInterface({ input: process.stdin, output: process.stdout });
            rl.question("R:", (answer) => { rl.close(); gnl.print(escape(answer)); });`;
          const steps = [
            ["Q:", TYPED, KEY.enter],
            ["R:", "né", KEY.enter],
          ];
          const { screen } = await talk(`${underWine(program(code))}; echo "status $?"`, ...steps);
          expect(screen.join("")).to.equal(`Q:${echo}trueR:nén%E9status 0`);
        });
      }
    }
  });

  it("ends its input at a Ctrl-Z that begins a line", async () => {
    const code = 'gnl.print("Q:"); gnl.print(escape([...gnl.lines(0)].join("+")));';
    const { screen } = await talk(`stty susp undef; ${underWine(program(code))}`, [
      "Q:",
      "é\r",
      "a\x1ab\r",
      KEY.ctrlZ,
      KEY.enter,
    ]);
    expect(screen.at(-1)).to.equal("%E9+a%1Ab");
  });

  for (const options of ["{}", "{ hidden: true }"]) {
    it(`ends the script at Ctrl-C, in a prompt with ${options}`, async () => {
      const code = `gnl.prompt("1:", ${options}); gnl.prompt("2:", ${options}); gnl.print("went on");`;
      const command = `trap : INT; ${underWine(program(code))}; echo; echo ended`;
      const { screen } = await talk(command, ["1:", KEY.enter], ["2:", KEY.ctrlC]);
      expect(screen.join("|")).to.match(/^1:\|2:(\^C)?\|+ended$/);
    });
  }

  it("is still read where no Worker may start, with one warning", async () => {
    const code = `process.removeAllListeners("warning").on("warning", ({ code }) => code && gnl.print(code));
      gnl.print(gnl.prompt("1:") + gnl.prompt("2:"));`;
    const flags = "--no-warnings --experimental-permission '--allow-fs-read=*'";
    const command = underWine(program(code).replace(NODE, `${NODE} ${flags}`));
    const { screen } = await talk(command, ["1:", "a", KEY.enter], ["2:", "b", KEY.enter]);
    expect(screen).to.eql(["1:a", "2:b", "ab", "GNL_CONSOLE_CODE_PAGE"]);
  });

  it("is asked on while stdin and stdout are pipes", async () => {
    const asker = program(
      `for (const n of gnl.lines(0)) gnl.print(n, gnl.prompt("Keep" + n + "?", { terminal: true }));`,
    );
    const parent = program(`const { execFileSync } = require("child_process");
      const output = execFileSync(process.execPath, [${asker.split(" ")[1]}], { input: "1\\n2\\n", encoding: "utf8" });
      gnl.print(JSON.stringify(output));`);
    const { screen } = await talk(underWine(parent), ["Keep1?", "ý", KEY.enter], ["Keep2?", "n", KEY.enter]);
    expect(screen).to.eql(["Keep1?ý", "Keep2?n", '"1 ý\\n2 n\\n"']);
  });

  it("shows the lines and the messages of gnl", () => {
    expect(shown(`${GNL} '${file(TEXT)}' missing-é || true`))
      .to.include(TEXT)
      .and.include("gnl: missing-é");
  });
});
