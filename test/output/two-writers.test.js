// Two writers of one file, in one process or in two.
import fs from "node:fs";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { expect } from "chai";
import { editLines, flushOutput, LineWriter, lines } from "get-next-line";
import { numbered, through } from "../support/compressed.js";
import { directory, newPath, open } from "../support/files.js";
import { needing, script, sh, start } from "../support/processes.js";
import { contentOf, FORMATS, quoted, spyOnWrites } from "../support/writing.js";

const run = (code) => expect(sh(script(code))).to.include({ status: 0, stderr: "" });

for (const [name, { ending, program, command, firstMember }] of Object.entries({ plain: { ending: "" }, ...FORMATS })) {
  const newName = () => newPath() + ending;
  const appender = (path) => `new gnl.LineWriter(${quoted(path)}, { append: true })`;

  describe(`two writers of one ${name} file`, () => {
    it("both append, with no close", () => {
      const path = newName();
      run(`for (const line of ["a", "b"]) ${appender(path)}.writeLine(line);`);
      expect([...lines(path)]).to.eql(["a", "b"]);
    });

    it("append in turn, when one is a child process", () => {
      const path = newName();
      const out = new LineWriter(path, { append: true });
      out.writeLine("a");
      out.flush();
      run(`${appender(path)}.writeLine("b");`);
      out.writeLine("c");
      out.close();
      expect([...lines(path)]).to.eql(["a", "b", "c"]);
    });

    it("append at once, and tear no line", async () => {
      const path = newName();
      const code = (who) => `const out = ${appender(path)}; gnl.prompt("ready");
        for (let row = 0; row < 200_000; row++) out.writeLine("${who} " + row + " " + Math.random());`;
      const sessions = ["a", "b"].map((who) => start(script(code(who))));
      for (const session of sessions) await session.until("ready");
      for (const session of sessions) session.endInput();
      for (const session of sessions) expect(await session.exit()).to.equal(0);
      const next = { a: 0, b: 0 };
      for (const line of lines(path))
        if (!line.startsWith(`${line[0]} ${next[line[0]]++} 0`)) expect(line).to.match(/e-\d+$/);
      expect(next).to.eql({ a: 200_000, b: 200_000 });
    });

    it("append after one was killed", () => {
      const path = newName();
      sh(
        script(`const out = ${appender(path)}; out.writeLine("flushed"); out.flush();
          for (let row = 0; row < 99_999; row++) out.writeLine("row " + row + " of many");
          process.kill(process.pid, "SIGKILL");`),
      );
      run(`${appender(path)}.writeLine("later");`);
      const all = [...lines(path)];
      expect([all[0], all.at(-2), all.at(-1)]).to.eql(["flushed", `row ${all.length - 3} of many`, "later"]);
    });

    it("leave only the later version, if a function saves twice with no close, by two names", () => {
      const cwd = directory();
      const code = `function save(path, rows) { const out = new gnl.LineWriter(path); rows.forEach(out.writeLine, out); }
        save("a${ending}", ["first", "second", "third"]);
        fs.linkSync("a${ending}", "b${ending}");
        save("b${ending}", ["1"]);`;
      expect(sh(script(code), { cwd })).to.include({ status: 0, stderr: "" });
      const stored = fs.readFileSync(join(cwd, `a${ending}`));
      expect([[...lines(join(cwd, `a${ending}`))], String(firstMember?.(stored) ?? stored)]).to.eql([["1"], "1\n"]);
    });

    for (const append of [true, false]) {
      it(`keep their order if the first writes on, after the second has ${append ? "appended" : "emptied it"}`, () => {
        const path = newName();
        const first = new LineWriter(path);
        first.writeLine("a long first line");
        const second = new LineWriter(path, { append });
        for (const [at, out] of [second, first, second, first].entries()) out.writeLine(at);
        for (const out of [first, second]) out.close();
        expect([...lines(path)]).to.eql([...(append ? ["a long first line"] : []), "0", "1", "2", "3"]);
      });
    }

    it("lose nothing if the second is editLines", () => {
      const path = newName();
      const out = new LineWriter(path);
      out.writeLine("a");
      expect([editLines(path, (line) => `${line}!`), out.close(), ...lines(path)]).to.eql([1, undefined, "a!"]);
    });
  });

  if (program === undefined) continue;

  describe(`appending ${name}`, () => {
    needing(program, it)("is read by the Unix tool, with no lines too, and through >>", () => {
      const path = newName();
      run(`${appender(path)}.close();`);
      expect(String(through(command, fs.readFileSync(path)))).to.equal("");
      const code = `const out = new gnl.LineWriter(1, { compress: "${name}" }); out.writeLine("a"); out.flush();
        out.writeLine("lost"); process.kill(process.pid, "SIGKILL");`;
      sh(`${script(code)} >> '${path}'`);
      run(`${appender(path)}.writeLine("b"); ${appender(path)}.writeLine("c");`);
      expect(String(through(command, fs.readFileSync(path)))).to.equal("a\nb\nc\n");
    });

    it("writes a whole member for each MiB, and none when the script only yields", async () => {
      const [path, fd] = [newName(), open(newPath(), "w")];
      fs.closeSync(fd);
      const [out, writes] = [new LineWriter(path, { append: true }), spyOnWrites(fd)];
      out.writeLine("first");
      await setImmediate();
      expect(contentOf(path)).to.equal("");
      for (const line of numbered(200_000)) out.writeLine(line);
      for (let piece = 0; piece < 50; piece++) out.write(Buffer.alloc(65_536, "x"));
      flushOutput();
      out.close();
      const members = writes.map((text) => firstMember(Buffer.from(text, "latin1")));
      expect(members.map(({ length }) => Math.round(length / 2 ** 20))).to.eql([1, 1, 2, 2]);
      expect(members.map((member) => member.at(-1) === 0x0a)).to.eql([true, true, false, false]);
    });
  });
}
