// The time limit on the commands that the other tests run.
import { expect } from "chai";
import { commandTimeout, script, sh } from "./processes.js";

describe("a command in a test", () => {
  it("may run for almost as long as the test", function () {
    expect(commandTimeout).to.be.at.least(this.timeout() - 5000);
  });

  it("throws if it times out, and names itself", () => {
    const command = script("setTimeout(() => {}, 20_000);");
    expect(() => sh(command, { timeout: 100 })).to.throw(`Timed out after 100 ms: ${command}`);
  });
});
