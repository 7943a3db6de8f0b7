import fs from "node:fs";
import { expect } from "chai";
import * as ft from "get-next-line/libft";
import { table, u8 } from "../support/calls.js";
import { bytes, file, open } from "../support/files.js";
import { fullStdout, script, sh } from "../support/processes.js";

describe("output", () => {
  it("writes characters, texts and numbers", () => {
    const path = file("");
    const fd = open(path, "w");
    ft.putcharFd("é", fd);
    ft.putcharFd(0x1ff, fd);
    ft.putstrFd(u8("a\0b"), fd);
    ft.putendlFd("c", fd);
    ft.putnbrFd(-42, fd);
    expect(fs.readFileSync(path)).to.eql(bytes("é", [0xff], "ac\n-42"));
  });

  it("writes every byte into a slow, non-blocking pipe", () => {
    const { prelude, wait } = fullStdout();
    const code = `${prelude} process.stdout.isTTY; ft.printf("%d", ft.printf("%s", "é".repeat(1e6)));`;
    expect(sh(`${script(code)} | (${wait}; cat)`).stdout).to.equal(`${"é".repeat(1e6)}2000000`);
  });

  it("writes once for each dprintf, and nothing if the format is bad", () => {
    const fd = open(file(""), "w");
    const { writeSync } = fs;
    let writes = 0;
    fs.writeSync = (...args) => ++writes && writeSync(...args);
    expect(ft.dprintf(fd, "%s=%d\n", "é", 1)).to.equal(5);
    expect(() => ft.dprintf(fd, "text %d")).to.throw("missing");
    expect(writes).to.equal(1);
  });
});

describe("sprintf", () => {
  table([
    [() => ft.sprintf("%u %x", -1, -1), "4294967295 ffffffff"],
    [() => ft.sprintf("%.0f %.0f", 2.5, 3.5), "2 4"],
    [() => ft.sprintf("%s %p", null, null), "(null) (nil)"],
    [() => ft.sprintf("é %c%c %3s 100%%", "😀", 65, u8("x\0y")), "é 😀A   x 100%"],
    [() => ft.sprintf("%.*s", 2 ** 40, "a"), "a"],
    [
      () => ft.sprintf("%*d", 1e9, 1),
      new RangeError("the width of %*d must be a whole number from 0 to 536870888; got 1000000000"),
    ],
    [
      () => ft.sprintf("%.*f", 1e9, 1),
      new RangeError("the precision of %.*f must be a whole number from 0 to 536870888; got 1000000000"),
    ],
    [() => ft.sprintf("%d"), TypeError],
    [() => ft.sprintf("%*d", 1), TypeError],
    [() => ft.sprintf("%y", 1), TypeError],
    [() => ft.sprintf("%hs", "a"), TypeError],
    [() => ft.sprintf("100%"), TypeError],
    [() => ft.sprintf("%d", 1.5), TypeError],
    [() => ft.sprintf("%f", "1"), TypeError],
    [() => ft.sprintf("%s", 1), TypeError],
  ]);
});
