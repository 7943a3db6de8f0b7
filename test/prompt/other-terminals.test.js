// `hidden` on a terminal that cannot be opened a second time.
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { asRoot } from "../support/editing.js";
import { NODE, needing, script } from "../support/processes.js";
import { KEY, onTerminal } from "../support/terminal.js";

const AS_MACOS = 'Object.defineProperty(process, "platform", { value: "darwin" });';
/** `fs.readSync` throws if fd 0 has been left non-blocking. */
const ASK = `const answers = [gnl.prompt("Key: ", { hidden: true }), gnl.getNextLine(0)];
  say(answers.map(({ length }) => length)); say(fs.readSync(0, Buffer.alloc(9)));`;

async function expectHidden(command) {
  const terminal = onTerminal(`before=$(stty -g); ${command}; [ "$before" = "$(stty -g)" ] && echo restored`);
  await terminal.answer("Key: ", "secret", KEY.enter, "pasted".repeat(2), KEY.enter);
  await terminal.until("]");
  await setTimeout(100);
  terminal.type(`a${KEY.enter}`);
  expect(await terminal.end()).to.eql(["Key:", "[6,13]", "a", "2", "restored"]);
}

needing("script", describe)("a hidden answer on a terminal stays hidden, and leaves fd 0 usable,", () => {
  asRoot("for another user in a session of its own, as under su -c", () => {
    return expectHidden(`NODE_V8_COVERAGE= setsid --wait ${script(`process.setuid(999); ${ASK}`)}`);
  });

  it("under node --permission", () => {
    const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
    const node = `NODE_V8_COVERAGE= ${NODE} --no-warnings ${flag} '--allow-fs-read=*'`;
    return expectHidden(script(ASK).replace(NODE, node));
  });

  for (const size of [1, 65536]) {
    it(`outside Linux, at BUFFER_SIZE ${size}`, () => expectHidden(`BUFFER_SIZE=${size} ${script(AS_MACOS + ASK)}`));
  }

  it("outside Linux, if stdin is another terminal than the one that it was started from", async () => {
    const other = onTerminal("tty; echo ready; exec sleep 50");
    const [path] = await other.until("ready");
    const own = onTerminal(`${script(`${AS_MACOS} say(gnl.prompt("Key: ", { hidden: true }));`)} < ${path}`);
    await own.until("Key: ");
    other.type(`secret${KEY.enter}`);
    expect(await own.end()).to.eql(["Key:", '"secret"']);
    other.close();
    expect(await other.end()).to.eql([path, "ready"]);
  });
});
