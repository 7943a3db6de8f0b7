import { expect } from "chai";
import { file } from "../support/files.js";
import { GNL, needing, startOnTerminal } from "../support/processes.js";

needing("script", describe)("gnl on a terminal", () => {
  async function shownFor(args) {
    const session = await startOnTerminal(`${GNL} ${args}; echo done`);
    session.type("typed\n\x04");
    const shown = await session.until("done\n");
    session.endInput();
    await session.exit();
    return shown;
  }

  it("says on stderr that it reads the keyboard, if it has no file", async () => {
    expect(await shownFor("")).to.equal(
      "gnl: no file given, so reading the keyboard; press Ctrl-D to end\ntyped\ndone\n",
    );
    expect(await shownFor("2> /dev/null")).to.equal("typed\ndone\n");
  });

  it("says nothing for -, or for redirected input", async () => {
    expect(await shownFor("-")).to.equal("typed\ndone\n");
    expect(await shownFor(`< ${file("stored")}`)).to.equal("stored\ndone\n");
  });
});
