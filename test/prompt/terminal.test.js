// `prompt` at a real pseudo-terminal. RUNTIME runs the same cases on Bun or Deno.
import { existsSync } from "node:fs";
import { setTimeout } from "node:timers/promises";
import { expect } from "chai";
import { newPath } from "../support/files.js";
import { elsewhere, needing } from "../support/processes.js";
import { KEY, onTerminal } from "../support/terminal.js";
import { contentOf } from "../support/writing.js";

const { left, up, home, backspace, enter, ctrlC, ctrlD, ctrlZ } = KEY;
const program = (code) => elsewhere(`const { prompt } = gnl; ${code}`);

/** Runs `code`, types the keys of each `[question, ...keys]` once its question shows, and returns the last screen. */
async function screenAfter(code, steps, settings) {
  const terminal = onTerminal(program(code), settings);
  for (const step of steps) await terminal.answer(...step);
  return terminal.end();
}

/** `command`, then its status, and whether the terminal's mode is as it was. The shell outlives a Ctrl-C. */
const thenMode = (command) => `trap : INT QUIT; ulimit -c 0; before=$(stty -g); ${command}; echo "status $?"
  [ "$before" = "$(stty -g)" ] && echo restored`;
/** Node puts the mode back as it exits, so a script must look while it runs. */
const MODE = `const mode = () => process.getBuiltinModule("node:child_process")
  .execSync("stty -g < /dev/tty", { encoding: "utf8" });`;

needing("script", describe)("prompt on a terminal", () => {
  describe("edits", () => {
    it("wide characters, and recalls the answer with Up", async () => {
      const screen = await screenAfter('say([prompt("1? "), prompt("2? ")]);', [
        ["1? ", "語😀c", left, "b", backspace, "X", enter],
        ["2? ", up, "!", enter],
      ]);
      expect(screen).to.eql(["1? 語😀Xc", "2? 語😀Xc!", '["語😀Xc","語😀Xc!"]']);
    });

    it("the same with one byte to each read", async () => {
      const code = 'gnl.setBufferSize(1); say([prompt("? "), gnl.getNextLine(0)]);';
      const screen = await screenAfter(code, [["? ", "é😀", left, "x", enter, "next", enter]]);
      expect(screen).to.eql(["? éx😀", '["éx😀","next\\n"]']);
    });

    it("a wrapped answer at its start, and shows it and a coloured question of two lines once", async () => {
      const answer = "0123456789".repeat(5);
      const terminal = onTerminal(program('say(prompt("\\x1b[32mFirst\\nSecond? \\x1b[0m").length);'), { cols: 20 });
      await terminal.answer("Second? ", answer, home, "AB", backspace, enter);
      expect(await terminal.end()).to.eql(["First", `Second? A${answer}`, "51"]);
      const colourAt = (row, column) => terminal.emulator.buffer.active.getLine(row).getCell(column).getFgColor();
      expect([colourAt(0, 0), colourAt(1, 0), colourAt(1, 8)]).to.eql([2, 2, -1]);
    });

    for (const question of ["a\n".repeat(30), "q".repeat(17), "q".repeat(18), "q".repeat(30)]) {
      it(`after a question of ${question.length + 2} characters, which fills a line or the screen`, async () => {
        const code = `say("top"); say(prompt(${JSON.stringify(`${question}? `)}));`;
        const screen = await screenAfter(code, [["? ", "abc", home, "x", enter]], { cols: 20 });
        expect(screen.join("\n")).to.equal(`"top"\n${question}? xabc\n"xabc"`);
      });
    }

    it("after text that the script has put on the line", async () => {
      const code = 'new gnl.LineWriter(1).write("Your "); say(prompt("name? "));';
      expect(await screenAfter(code, [["? ", "Ada", enter]])).to.eql(["Your name? Ada", '"Ada"']);
    });

    it("on after the Escape key", async () => {
      const terminal = onTerminal(program('say(prompt("? "));'));
      await terminal.answer("? ", "a\x1b");
      await terminal.until("a");
      // Only a pause tells the Escape key from the start of a sequence.
      await setTimeout(900);
      terminal.type("b\x1b\r");
      expect(await terminal.end()).to.eql(["? ab", '"ab"']);
    });

    it("and warns of bytes that are not UTF-8", async () => {
      const terminal = onTerminal(program('process.on("warning", ({ code }) => say(code)); say(prompt("? "));'));
      await terminal.until("? ");
      terminal.type(Buffer.from("caf\xe9\r", "latin1"));
      expect(await terminal.end()).to.include.members(['"caf\ufffd"', '"GNL_INVALID_TEXT"']);
    });
  });

  describe("takes a long paste whole, and draws it about once,", () => {
    const PASTE = Array.from({ length: 4000 }, (_, at) => `${at}é`.padStart(5, "x")).join("");
    const CASES = {
      "at the end of the line": ["{}", "", `ab${PASTE}`, `ab${PASTE}`],
      "in its middle": ["{}", left, `a${PASTE}b`, `a${PASTE}b`],
      hidden: ["{ hidden: true }", left, `a${PASTE}b`, ""],
      masked: ['{ mask: "*" }', "", `ab${PASTE}`, "*".repeat(PASTE.length + 2)],
      "masked in the middle": ['{ mask: "*" }', left, `a${PASTE}b`, "*".repeat(PASTE.length + 2)],
    };
    for (const [where, [options, move, answer, shown]] of Object.entries(CASES)) {
      for (const size of [1, 65536]) {
        it(`${where}, at BUFFER_SIZE ${size}`, async () => {
          const out = newPath();
          const code = `gnl.setBufferSize(${size}); fs.writeFileSync("${out}", prompt("? ", ${options}));`;
          const terminal = onTerminal(program(code), { rows: 400 });
          await terminal.answer("? ", "ab", move, PASTE, enter);
          expect(await terminal.end()).to.eql([`? ${shown}`.trim()]);
          expect(contentOf(out)).to.equal(answer);
          // A busy machine can leave a gap in the paste, after which the middle of a line is drawn again.
          expect(terminal.output().length).to.be.below((move === "" ? 1.1 : 4) * PASTE.length);
        });
      }
    }

    it("and can be edited after a paste that ends with a full row", async () => {
      const terminal = onTerminal(program('say("top"); say(prompt("? ").length);'), { cols: 20 });
      await terminal.answer("? ", `${"x".repeat(37)}y`);
      await terminal.answer("y", backspace, backspace, home, "A", enter);
      expect(await terminal.end()).to.eql(['"top"', `? A${"x".repeat(36)}`, "37"]);
    });

    it("and dies at a Ctrl-C behind it", async () => {
      const terminal = onTerminal(thenMode(program('prompt("? ");')));
      await terminal.answer("? ", PASTE, ctrlC);
      expect((await terminal.end()).slice(-2)).to.eql(["status 130", "restored"]);
    });
  });

  for (const options of ["{}", "{ hidden: true }", '{ mask: "*" }', '{ complete: ["x"] }']) {
    it(`keeps U+2028, U+2029 and U+FEFF in an answer, with ${options}`, async () => {
      const screen = await screenAfter(`say(escape(prompt("? ", ${options})));`, [
        ["? ", "abc\u2028def", left, "\ufeff\u2029", enter],
      ]);
      expect(screen.at(-1)).to.equal('"abc%u2028de%uFEFF%u2029f"');
    });
  }

  describe("masks an answer", () => {
    it("with one character for each, while it is edited", async () => {
      const code = 'say([prompt("Key: ", { mask: "•" }) === "z語qq", prompt("Next? ")]);';
      const terminal = onTerminal(program(code));
      await terminal.answer("Key: ", "z😀qq");
      expect(await terminal.until("••••")).to.eql(["Key: ••••"]);
      await terminal.type(left + left + backspace);
      expect(await terminal.until("Key: •••\x1b[7G")).to.eql(["Key: •••"]);
      await terminal.type(`語${enter}`);
      await terminal.answer("Next? ", up, enter);
      expect(await terminal.end()).to.eql(["Key: ••••", "Next?", '[true,""]']);
      expect(terminal.output()).not.to.match(/[zq語😀]/u);
    });

    it("and clears the rows of a long one", async () => {
      const terminal = onTerminal(program('say(prompt("Key: ", { mask: "*" }));'), { cols: 20 });
      await terminal.answer("Key: ", "z".repeat(50));
      await terminal.answer("*".repeat(50), "\x15ab", enter);
      expect(await terminal.end()).to.eql(["Key: **", '"ab"']);
    });

    for (const [call, TERM] of [
      ['prompt("Key: ", { mask: "*" })', "dumb"],
      ['(fs.writeSync(1, "Key: "), prompt("", { mask: "*" }))', "xterm"],
    ]) {
      it(`with no escape code, for ${call} where TERM is ${TERM}`, async () => {
        // With no question, nothing shows when the echo is off, so it is off from the start.
        const terminal = onTerminal(`stty -echo; ${program(`say(${call});`)}`, { TERM });
        await terminal.answer("Key: ", "abc");
        await terminal.answer("***", backspace, enter);
        await terminal.end();
        expect(terminal.output()).to.equal('Key: ***\b \b\r\n"ab"\r\n');
      });
    }

    it("but writes no mask into a pipe", async () => {
      const terminal = onTerminal(`${program('say(prompt("Key: ", { mask: "*" }).length);')} | cat`);
      await terminal.answer("Key: ", "secret", enter);
      await terminal.end();
      expect(terminal.output()).to.equal("Key: 6\r\n");
    });
  });

  describe("does not edit", () => {
    const CASES = {
      "where TERM is dumb": ['prompt("? ")', "dumb"],
      "with no question": ['(fs.writeSync(1, "? "), prompt())', "xterm"],
      "with an empty question": ['(fs.writeSync(1, "? "), prompt(""))', "xterm"],
    };
    for (const [when, [call, TERM]] of Object.entries(CASES)) {
      it(when, async () => {
        const terminal = onTerminal(program(`say(${call});`), { TERM });
        await terminal.answer("? ", "a", left, enter);
        await terminal.end();
        expect(terminal.output()).to.equal('? a^[[D\r\n"a\\u001b[D"\r\n');
      });
    }
  });

  it("gives the default for Enter, and null for Ctrl-D", async () => {
    const screen = await screenAfter('say([prompt("1? ", "x"), prompt("2? ", { default: "y" }), prompt("3? ")]);', [
      ["1? ", enter],
      ["2? ", ctrlD],
      ["3? ", "a", ctrlD, enter],
    ]);
    expect(screen).to.eql(["1?", "2?", "3? a", '["x",null,"a"]']);
  });

  it("walks a history of the script's, and adds to that alone", async () => {
    const code = `const history = ["old", "new"];
      say([prompt("1? ", { history }), prompt("2? ", { history }), prompt("3? ")]); say(history);`;
    const screen = await screenAfter(code, [
      ["1? ", up, up, "er", enter],
      ["2? ", up, enter],
      ["3? ", up, enter],
    ]);
    expect(screen.slice(3)).to.eql(['["older","older",""]', '["old","new","older"]']);
  });

  const COMPLETIONS = [
    ['["apple", "banana"]', "ba", "banana"],
    ['["apple", "banana"]', "eat ap", "eat apple"],
    ['["New York", "Yale"]', "New Y", "New York"],
    ['["apple", "banana"]', "x", "x"],
    ['(typed) => [typed + ".txt"]', "a b", "a b.txt"],
    ['() => ["Ada"]', "ad", "Ada"],
    ['["", "start", "stop"]', "", "st"],
    ['["apple"]', `eat ap now${left.repeat(4)}`, "eat apple now"],
    ['["\\x1b[31mprod\\x1b[0m", "\\x1b[32mdev\\x1b[0m"]', "p", "prod"],
    // Case does not narrow the matches, and a prefix is not doubled.
    ['["MySQL", "MongoDB", "mariadb"]', "m", "m"],
    ['["MySQL", "MongoDB", "mariadb"]', "m\ty", "MySQL"],
    ['["New York", "New Jersey"]', "new ", "New "],
    ['["New York", "New Jersey"]', "go to new \ty", "go to New York"],
    ['["ΟΔΟΣΤΡΩΜΑ"]', "ΟΔΟΣ", "ΟΔΟΣΤΡΩΜΑ"],
    // Only whole characters are inserted.
    ['["🍎 apple", "🍌 banana"]', "", ""],
    ['["a🍎 red", "a🍎 ripe"]', "", "a🍎 r"],
    ['["in 🇩🇪", "in 🇩🇰"]', "i", "in "],
    ['["a👍🏽", "a👍🏿"]', "", "a"],
    ['["a👩\\u200d🚀", "a👩\\u200d🍳"]', "", "a"],
    ['["cafe\\u0301", "cafes"]', "c", "caf"],
    // Nothing that was typed is removed.
    ['() => ["PostgreSQL", "PostGIS"]', "postg", "postg"],
    ['() => ["file1", "file2"]', "cp some/path zz", "cp some/path zz"],
    ['() => ["file1"]', "cp some/path zz", "cp some/path zz"],
    ['() => ["file1", "file2"]', "cp some/path F", "cp some/path file"],
    ["() => []", "a b", "a b"],
    // A function can match in its own way, but a list matches only by prefix.
    ['() => ["postgres"]', "use gres", "use postgres"],
    ['["postgres"]', "use gres", "use gres"],
    ['() => ["git checkout"]', "git co", "git checkout"],
    ['() => ["files for tax"]', "ls x", "ls files for tax"],
    ['() => ["Zürich"]', "zur", "Zürich"],
    ['() => ["ab"]', "ba", "ba"],
  ];
  it("completes the text before the cursor at Tab", async () => {
    const code = COMPLETIONS.map(([complete], at) => `say(prompt("${at}? ", { complete: ${complete} }));`).join("");
    const steps = COMPLETIONS.map(([, typed], at) => [`${at}? `, typed, "\t", enter]);
    const expected = COMPLETIONS.flatMap(([, , answer], at) => [`${at}? ${answer}`.trim(), `"${answer}"`]);
    expect(await screenAfter(code, steps)).to.eql(expected);
  });

  it("lists the choices at a second Tab", async () => {
    const screen = await screenAfter('prompt("? ", { complete: ["start", "stop"] });', [["? ", "st\t\to\t", enter]]);
    expect(screen.join("|")).to.match(/^\? st\|start +stop\|+\? stop$/);
  });

  for (const [typed, matches] of [
    ["postg", ["PostgreSQL", "PostGIS"]],
    ["cp zz", ["file1", "file2"]],
    ["a", ["a🍎", "a🍌"]],
  ]) {
    it(`lists ${matches} at a second Tab, and keeps ${typed}`, async () => {
      const code = `say(prompt("? ", { complete: () => ${JSON.stringify(matches)} }));`;
      const screen = await screenAfter(code, [["? ", typed, "\t\t", enter]]);
      const rows = screen.filter((row) => row !== "").map((row) => row.replace(/ +/g, " "));
      expect(rows).to.eql([`? ${typed}`, matches.join(" "), `? ${typed}`, `"${typed}"`]);
    });
  }

  describe("hides an answer", () => {
    for (const TERM of ["xterm", "dumb"]) {
      it(`from the screen and the history, with TERM ${TERM}`, async () => {
        const code = 'const key = prompt("Key: ", { hidden: true }); say([key === "zzqq", prompt("Next? ")]);';
        const terminal = onTerminal(program(code), { TERM });
        await terminal.answer("Key: ", "zzj", backspace, "qq", enter);
        await terminal.answer("Next? ", TERM === "dumb" ? "" : up, enter);
        expect(await terminal.end()).to.eql(["Key:", "Next?", '[true,""]']);
        expect(terminal.output()).not.to.match(/[zjq]/);
      });
    }

    it("when stdout is a pipe", async () => {
      const terminal = onTerminal(`${program('say(prompt("Key: ", { hidden: true }).length);')} | cat`);
      await terminal.answer("Key: ", "secret", enter);
      await terminal.end();
      expect(terminal.output()).to.equal("Key: 6\r\n");
    });
  });

  describe("leaves to the next reader", () => {
    const THREE = 'say([prompt("1? "), gnl.getNextLine(0), prompt("2? "), gnl.lines(0).lineNumber]);';
    for (const end of ["\r", "\n", "\r\n"]) {
      it(`the rest of a paste whose lines end in ${JSON.stringify(end)}`, async () => {
        const screen = await screenAfter(THREE, [["1? ", `one${end}two${end}three${end}`]]);
        expect(screen).to.eql(["1? one", "2? three", '["one","two\\n","three",3]']);
      });
    }

    it("a paste that is larger than the terminal's buffer, with its blank lines", async () => {
      const code = `const all = [prompt("? ")];
        for (let line; (line = gnl.getNextLine(0)) !== "end\\n"; ) all.push(line);
        say([all.length, [...new Set(all)]]);`;
      const screen = await screenAfter(code, [["? ", "a\r", "row\r\r".repeat(4000), "end\r"]]);
      expect(screen.at(-1)).to.match(/\[8001,\["a","row\\n","\\n"\]\]$/);
    });

    it("a Ctrl-D after the paste", async () => {
      const screen = await screenAfter('say([prompt("? "), ...gnl.lines(0)]);', [["? ", "a\rb\r", ctrlD]]);
      expect(screen.at(-1)).to.equal('["a","b"]');
    });
  });

  it("takes lines and a Ctrl-D that were typed before it began", async () => {
    const terminal = onTerminal(`echo go; read; ${program('say([prompt("1? "), prompt("2? ")]);')}`);
    await terminal.answer("go", enter, "a", enter, ctrlD);
    expect((await terminal.end()).at(-1)).to.equal('["a",null]');
  });

  describe("leaves the terminal as it was", () => {
    it("after an answer and after a throw, with fd 0 blocking and no fd leaked", async () => {
      // Bun closes the sockets of `execSync` a moment later, so they are not counted.
      const code = `${MODE}
        const state = () => mode() + fs.readFileSync("/proc/self/fdinfo/0", "utf8").match(/flags.*/);
        const counts = (fd) => fs.statSync("/proc/self/fd/" + fd, { throwIfNoEntry: false })?.isSocket() === false;
        const fds = () => fs.readdirSync("/proc/self/fd").filter(counts).length;
        const before = state();
        prompt("1? ");
        const [after, open] = [state(), fds()];
        try { prompt("2? ", { complete: async () => [] }); } catch (error) { say(error.code); }
        say([after === before, state() === before, fds() - open]);`;
      const screen = await screenAfter(code, [
        ["1? ", enter],
        ["2? ", "\t"],
      ]);
      expect(screen).to.eql(["1?", "2?", '"ERR_INVALID_ARG_TYPE"', "[true,true,0]"]);
    });

    for (const [key, status] of Object.entries({ [ctrlC]: 130, "\x1c": 131 })) {
      it(`and dies with status ${status} at ${JSON.stringify(key)}`, async () => {
        const terminal = onTerminal(thenMode(program('for (;;) prompt("? ");')));
        await terminal.answer("? ", "a", enter, "b", key);
        expect((await terminal.end()).slice(-2)).to.eql([`status ${status}`, "restored"]);
      });
    }

    it("and stops the rest of its pipeline at Ctrl-C", async () => {
      const terminal = onTerminal(thenMode(`sleep 500 | ${program('prompt("? ", { terminal: true });')}`));
      await terminal.answer("? ", ctrlC);
      expect(await terminal.end()).to.eql(["?", "status 130", "restored"]);
    });

    it("and runs a SIGINT listener at once", async () => {
      const code = `${MODE} const before = mode();
        process.on("SIGINT", () => process.exit(mode() === before ? 9 : 1)); prompt("? "); say("went on");`;
      const terminal = onTerminal(thenMode(program(code)));
      await terminal.answer("? ", ctrlC);
      expect(await terminal.end()).to.eql(["?", "status 9", "restored"]);
    });

    it("while it is suspended by Ctrl-Z, and then continues with the same text", async () => {
      const terminal = onTerminal(`set -m; ${thenMode(program('say(prompt("Name? "));'))}; fg > /dev/null`);
      await terminal.answer("Name? ", "Ad", ctrlZ);
      expect(await terminal.until("restored")).to.include("status 148");
      await terminal.answer("Name? ", "a", enter);
      expect((await terminal.end()).slice(-2)).to.eql(["Name? Ada", '"Ada"']);
    });
  });

  for (const call of ['prompt("? ")', 'prompt("? ", { mask: "*" })', '(fs.writeSync(1, "? "), prompt())']) {
    it(`takes a closed terminal for the end of input, in ${call}`, async () => {
      const out = newPath();
      const code = `process.on("SIGHUP", () => {}); let result;
        try { result = [${call}, prompt("? "), prompt("? ", { hidden: true })]; } catch (error) { result = error.code; }
        fs.writeFileSync("${out}.new", JSON.stringify(result)); fs.renameSync("${out}.new", "${out}");`;
      const terminal = onTerminal(`exec ${program(code)}`);
      await terminal.until("? ");
      // Only a read that is already waiting fails.
      await setTimeout(100);
      terminal.close();
      while (!existsSync(out)) await setTimeout(10);
      expect(contentOf(out)).to.equal("[null,null,null]");
    });
  }

  it("asks again if the SIGINT listener returns", async () => {
    const screen = await screenAfter('process.on("SIGINT", (name) => say(name)); say(prompt("? "));', [
      ["? ", "dropped", ctrlC],
      ['SIGINT"\r\n? ', "a", enter],
    ]);
    expect(screen).to.eql(["? dropped", '"SIGINT"', "? a", '"a"']);
  });

  it("asks at the keyboard while stdin and stdout are redirected", async () => {
    const out = newPath();
    const code = `for (const n of gnl.lines(0)) if (prompt("Keep " + n + "? ", { terminal: true }) === "y") gnl.print(n);
      gnl.print(prompt("Key: ", { terminal: true, hidden: true }));`;
    const terminal = onTerminal(`seq 3 | ${program(code)} > '${out}'`);
    await terminal.answer("Keep 1? ", "y", enter);
    await terminal.answer("Keep 2? ", "n", enter);
    await terminal.answer("Keep 3? ", up, up, enter);
    await terminal.answer("Key: ", "secret", enter);
    expect(await terminal.end()).to.eql(["Keep 1? y", "Keep 2? n", "Keep 3? y", "Key:"]);
    expect(contentOf(out)).to.equal("1\n3\nsecret\n");
  });

  it("answers while a readline interface is open, and leaves that working", async () => {
    const code = `const { stdin: input, stdout: output } = process;
      const rl = process.getBuiltinModule("node:readline").createInterface({ input, output });
      say([prompt("1? "), prompt("2? ", { hidden: true }).length]);
      say(new gnl.LineReader(0).readLine());
      rl.question("3? ", (answer) => { say(answer); rl.close(); });`;
    const screen = await screenAfter(code, [
      ["1? ", "ac", left, "b", enter],
      ["2? ", "secret", enter],
      ["6]", "raw", enter],
      ["3? ", "z", enter],
    ]);
    expect(screen).to.eql(["1? abc", "2?", '["abc",6]', '"raw"', "3? z", '"z"']);
  });

  it("answers in a worker, and refuses there to hide", async () => {
    const code = `import { isMainThread, Worker } from "node:worker_threads";
      if (isMainThread) new Worker(new URL(import.meta.url));
      else try { say(prompt("? ")); prompt("Key: ", { hidden: true }); } catch (error) { say(error.code); }`;
    expect(await screenAfter(code, [["? ", "a", enter]])).to.eql(["? a", '"a"', '"ERR_NO_TERMINAL"']);
  });
});
