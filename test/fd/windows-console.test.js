// The reader of a Windows console, on a Unix terminal with the platform faked. windows/wine.js tests the real one.
import { expect } from "chai";
import { file } from "../support/files.js";
import { needing, script } from "../support/processes.js";
import { KEY, onTerminal } from "../support/terminal.js";

const asOnWindows = (code) =>
  script(`Object.defineProperty(process, "platform", { value: "win32" });
    process.removeAllListeners("warning").on("warning", ({ code }) => console.log(code));
    console.log("ready"); ${code}`);

async function screenAfter(code, ...keys) {
  const terminal = onTerminal(`stty -echo susp undef; ${asOnWindows(code)}`);
  await terminal.answer("ready", ...keys);
  return (await terminal.end()).slice(1);
}

needing("script", describe)("the Worker that reads a Windows console, on a terminal,", () => {
  it("reads one line at a time, and ends at a Ctrl-Z that begins one", async () => {
    const code = "gnl.setBufferSize(1); console.log(escape([...gnl.lines(0)].join()));";
    expect(await screenAfter(code, "é\ra\x1a\r\x1a\rlater\r")).to.eql(["%E9%2Ca%1A"]);
  });

  for (const runtime of ["bun", "deno"]) {
    it(`is not used on ${runtime}`, async () => {
      const preload = file(`process.versions.${runtime} = "1";`);
      const command = asOnWindows("console.log(escape([...gnl.lines(0)].join()));");
      const terminal = onTerminal(`stty -echo susp undef; NODE_OPTIONS='--require "${preload}"' ${command}`);
      // The Worker's reader would end at the Ctrl-Z. A plain read of a Unix terminal takes it as data.
      await terminal.answer("ready", "a\r\x1a\rb\r", KEY.ctrlD);
      expect(await terminal.end()).to.eql(["ready", "a%2C%1A%2Cb"]);
    });
  }

  it("is not waited for if it fails at its start", async () => {
    // The Worker opens CONIN$ for this fd, and there is none here.
    const code =
      'const input = new gnl.LineReader(fs.openSync("/dev/tty")); console.log(input.readLine() + input.readLine());';
    expect(await screenAfter(code, "a\rb\r")).to.eql(["ab", "GNL_CONSOLE_CODE_PAGE"]);
  });

  it("is not waited for if it ends later", async () => {
    const code = "console.log([...gnl.lines(0)].join());";
    expect(await screenAfter(code, "a\r", KEY.ctrlD, "b\r", KEY.ctrlD)).to.eql(["a,b", "GNL_CONSOLE_CODE_PAGE"]);
  });
});
