// What the manual says about stdin and stdout in a test. Jest and Vitest both run this file.
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const { flushOutput, getNextLine, lines, print } = require("get-next-line");

const { spyOn } = typeof jest === "undefined" ? vi : jest;

test("a child process gets its stdin from the input option", () => {
  expect(execFileSync(process.execPath, ["upper.mjs"], { input: "a\nb\n", encoding: "utf8" })).toBe("A\nB\n");
});

test("a spy on process.stdout.write or console.log does not see print", () => {
  const spies = [spyOn(process.stdout, "write"), spyOn(console, "log")];
  print("unseen");
  flushOutput();
  for (const spy of spies) expect(spy).not.toHaveBeenCalled();
});

test("data pushed into process.stdin does not reach fd 0", () => {
  // The runner's own stdin may never end, so a file takes its place.
  fs.writeFileSync("stdin.txt", "real 1\nreal 2\n");
  fs.closeSync(0);
  expect(fs.openSync("stdin.txt", "r")).toBe(0);
  // Under Vitest the stream still takes fd 0 for a pipe, and libuv aborts if it is asked to poll a file.
  spyOn(process.stdin, "_read").mockImplementation(() => {});
  process.stdin.push("pushed\n");
  expect(process.stdin.readableLength).toBe(7);
  expect([getNextLine(0), ...lines(0)]).toEqual(["real 1\n", "real 2"]);
});
