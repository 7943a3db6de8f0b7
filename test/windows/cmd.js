// Pipes and redirection in `cmd`.
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { directory, utf16le } from "../support/files.js";
import { withGnl } from "../support/processes.js";

const FILES = { crlf: "a\r\n\r\nb\x1a\r\nc", wide: utf16le("\ufeffé\r\n😀\r\n"), "é 日.txt": "named\r\n" };

describe("in cmd,", () => {
  let cwd;
  before(() => {
    cwd = directory(FILES);
  });

  const OUTPUTS = {
    "gnl < crlf > out": "a\n\nb\x1a\nc\n",
    "gnl < wide > out": "é\n😀\n",
    "gnl < NUL > out": "",
    "gnl -r < crlf > out": "c\nb\x1a\n\na\n",
    "gnl --tail 1 < wide > out": "😀\n",
    "gnl 'é 日.txt' .\\wide > out": "named\né\n😀\n",
    "type 'é 日.txt' | gnl -n > out": "     1\tnamed\n",
    "echo one| gnl --json > out": '{"file":"-","line":1,"offset":0,"text":"one"}\n',
    "gnl crlf wide | gnl -c > out": "6\n",
    "echo one> out& gnl wide >> out": "one\r\né\n😀\n",
  };
  for (const [command, expected] of Object.entries(OUTPUTS)) {
    it(command, () => {
      fs.rmSync(join(cwd, "out"), { force: true });
      expect(withGnl(command, cwd)).to.eql({ status: 0, stdout: "", stderr: "" });
      expect(fs.readFileSync(join(cwd, "out"), "utf8")).to.equal(expected);
    });
  }

  it("gnl refuses to append a file to itself", () => {
    fs.writeFileSync(join(cwd, "self"), "a\n");
    expect(withGnl("gnl self >> self", cwd)).to.include({ status: 1, stderr: "gnl: self: it is also the output\n" });
  });
});
