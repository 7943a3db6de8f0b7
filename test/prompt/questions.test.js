// `promptUntil`, and the three functions that are built on it. RUNTIME runs the same cases on Bun or Deno.
import { expect } from "chai";
import { confirm, promptChoice, promptNumber, promptUntil } from "get-next-line";
import { newPath } from "../support/files.js";
import { elsewhere, needing, sh } from "../support/processes.js";
import { KEY, onTerminal } from "../support/terminal.js";
import { contentOf } from "../support/writing.js";

const program = (code) =>
  elsewhere(`const { confirm, prompt, promptChoice, promptNumber, promptUntil } = gnl;
    try { ${code} } catch (error) { say([error.code, error.message]); }`);
const outputOf = (code, ...answers) => sh(program(code), { input: answers.map((each) => `${each}\n`).join("") }).stdout;
const red = (text) => `\x1b[31m${text}\x1b[39m`;

/** Checks that `call` takes each key of `taken` for its value, and answers each of `refused` with `message`. */
function itTakes(call, taken, refused, message) {
  it(`${call} takes ${JSON.stringify(Object.keys(taken))} alone`, () => {
    const [[first, value]] = Object.entries(taken);
    const answers = [...Object.keys(taken), ...refused.flatMap((each) => [each, first])];
    const count = Object.keys(taken).length + refused.length;
    const lines = outputOf(
      `const all = Array.from({ length: ${count} }, () => ${call}); say(""); say(all);`,
      ...answers,
    )
      .trimEnd()
      .split("\n");
    expect(JSON.parse(lines.at(-1))).to.eql([...Object.values(taken), ...refused.map(() => value)]);
    expect(lines.filter((line) => line.startsWith("Enter"))).to.eql(refused.map(() => message));
  });
}

describe("promptUntil", () => {
  it("shows what parse throws on a line of its own, and asks again", () => {
    const code = `say(promptUntil("? ", (text) => { if (text === "a") throw new Error("Not a."); if (text === "b") throw "Nor b.";
      return [text]; }));`;
    expect(outputOf(code, "a", "b", " c ")).to.equal('? \nNot a.\n? \nNor b.\n? [" c "]\n');
  });

  it("returns whatever parse returns, and leaves the next line", () => {
    expect(outputOf('say([promptUntil("", () => null), promptUntil("", () => {}), prompt()]);', 1, 2, 3)).to.equal(
      '[null,null,"3"]\n',
    );
  });

  const HINTS = [
    ['"Name? "', '{ default: "x" }', "Name? [x] "],
    ['"Name:"', '{ default: "x" }', "Name: [x] "],
    ["undefined", '{ default: "x" }', "[x] "],
    ['""', '{ default: "x" }', "[x] "],
    ['"\\x1b[1mName? \\x1b[0m"', '{ default: "x" }', "\x1b[1mName? \x1b[0m[x] "],
    ['"Key: "', '{ default: "x", hidden: true }', "Key: "],
    ['"Key: "', '{ default: "x", mask: "*" }', "Key: "],
  ];
  for (const [question, options, shown] of HINTS) {
    it(`parses the default of ${options}, and asks ${JSON.stringify(shown)}`, () => {
      expect(outputOf(`say(promptUntil(${question}, (text) => text + 1, ${options}));`, "")).to.equal(`${shown}"x1"\n`);
    });
  }

  it("refuses a parse that returns a promise, with no further report of its rejection", () => {
    const { stdout, stderr } = sh(program('promptUntil("", () => Promise.reject(new Error("late")));'), {
      input: "a\n",
    });
    expect([JSON.parse(stdout)[0], stderr]).to.eql(["ERR_INVALID_ARG_TYPE", ""]);
  });
});

describe("a question", () => {
  const CALLS = [
    'promptUntil("Q? ", (text) => new URL(text), { default: "http://a" })',
    'promptNumber("Q? ", { default: 1 })',
    'promptChoice("Q? ", ["a"], { default: "a" })',
    'confirm("Q? ", { default: true })',
  ];
  for (const call of CALLS) {
    it(`throws at the end of input: ${call}`, () => {
      expect(outputOf(call, "?")).to.match(/\["ERR_END_OF_INPUT","The input ended with no answer to \\"Q\? .*\n$/);
    });

    it(`gives up at the tenth bad answer from a pipe: ${call}`, () => {
      const bad = (count) => Array(count).fill("?");
      expect(outputOf(`${call}; say("done");`, ...bad(9), "")).to.match(/"done"\n$/);
      expect(outputOf(call, ...bad(10), "")).to.match(/\["ERR_INVALID_ANSWER","10 answers in a row to .*: \w.*\n$/);
    });
  }

  const MISTAKES = [
    [() => promptUntil("? "), TypeError, /^parse must be a function/],
    [() => promptUntil("? ", async () => 1), TypeError, /^parse must be a function that is not async/],
    [() => promptUntil("? ", String, { echo: "*" }), TypeError, /hidden/],
    [() => promptNumber("? ", { min: 2, max: 1 }), RangeError, /^max must be/],
    [() => promptNumber("? ", { min: 1.2, max: 1.8, integer: true }), RangeError, /^max must be/],
    [() => promptNumber("? ", { min: Infinity }), RangeError, /^max must be/],
    [() => promptNumber("? ", { min: "1" }), TypeError, /^min must be a number/],
    [() => promptNumber("? ", { max: Number.NaN }), RangeError, /^max must be a number/],
    [() => promptNumber("? ", { default: "1" }), TypeError, /^default must be a number/],
    [() => promptNumber("? ", { default: 0, min: 1 }), RangeError, /^default must be a number, 1 or more/],
    [() => promptNumber("? ", { default: 1.5, integer: true }), RangeError, /^default must be a whole number/],
    [() => promptNumber("? ", { default: Infinity }), RangeError, /^default must be/],
    [() => promptNumber("? ", { integer: 1 }), TypeError, /^integer must be/],
    [() => promptNumber("? ", { hidden: true }), TypeError, /got 'hidden'/],
    [() => promptChoice("? ", []), TypeError, /^choices must be/],
    [() => promptChoice("? ", "ab"), TypeError, /^choices must be/],
    [() => promptChoice("? ", [80]), TypeError, /^choices must be/],
    [() => promptChoice("? ", ["a"], { default: "b" }), RangeError, /^default must be one of the choices/],
    [() => promptChoice("? ", ["a"], { default: 1 }), TypeError, /^default must be one of the choices/],
    [() => confirm("? ", { default: "y" }), TypeError, /^default must be true or false/],
    [() => confirm("? ", { terminal: 1 }), TypeError, /^terminal must be/],
  ];
  for (const [call, Kind, message] of MISTAKES) {
    it(`refuses the mistake in ${String(call).slice(6)}`, () => expect(call).to.throw(Kind, message));
  }

  it("shows and reads nothing before it refuses a mistake", () => {
    const calls = MISTAKES.map(([call]) => `try { (${call})(); } catch {}`).join("");
    expect(outputOf(`${calls} say(prompt());`, "a")).to.equal('"a"\n');
  });
});

describe("promptNumber", () => {
  itTakes(
    'promptNumber("? ")',
    { " 42\t": 42, "-3.5": -3.5, ".5": 0.5, "5.": 5, "+7": 7, "1e3": 1000, "2E-2": 0.02, "007": 7, "1.250": 1.25 },
    ["", " ", "0x10", "12abc", "1,5", "1_000", "Infinity", "NaN", "1e999", ".", "-", "1e", "1 2", "٤"],
    "Enter a number.",
  );
  itTakes(
    'promptNumber("? ", { integer: true, min: 1, max: 65535, default: 8080 })',
    { 1: 1, 65535: 65535, "": 8080, " ": 8080, "2.0": 2, "1.5e1": 15, "100e-2": 1 },
    ["0", "65536", "1.5", "15e-1", "1.00000000000000001", "9007199254740993"],
    "Enter a whole number from 1 to 65535.",
  );
  itTakes(
    'promptNumber("? ", { integer: true, min: 0 })',
    { 9007199254740991: 9007199254740991 },
    ["9007199254740992", "9007199254740993", "1e30"],
    "Enter a whole number from 0 to 9007199254740991.",
  );
  itTakes('promptNumber("? ", { integer: true })', { "-1": -1 }, ["1e-999", "a"], "Enter a whole number.");
  itTakes(
    'promptNumber("? ", { integer: true })',
    { 25000: 25000, "2.0": 2, "2.00": 2, "2.0000": 2, "0.000": 0, "1234.000": 1234, "1.000e3": 1000 },
    ["25.000", "-1.000", "+999.000", "25.500", "1.000.000", "25,000", "25 000", "25\u202f000", "25'000", "2,50,000"],
    "Enter a whole number. Leave out thousands separators.",
  );
  itTakes('promptNumber("? ", { min: 0.5 })', { 0.5: 0.5 }, ["0.4"], "Enter a number, 0.5 or more.");
  itTakes('promptNumber("? ", { max: -1 })', { "-1": -1 }, ["0"], "Enter a number, -1 or less.");

  it("shows a default of 0, and makes 0 of -0", () => {
    expect(outputOf('say(Object.is(promptNumber("? ", { default: 0 }), 0));', "-0")).to.equal("? [0] true\n");
  });
});

describe("confirm", () => {
  itTakes(
    'confirm("? ")',
    { y: true, Y: true, " yEs ": true, n: false, N: false, NO: false },
    ["", "ye", "yes please", "nope", "1", "true"],
    "Enter y or n.",
  );

  it("shows its default as a capital", () => {
    const code = 'say([confirm("A? "), confirm("B? ", { default: true }), confirm("C? ", { default: false })]);';
    expect(outputOf(code, "n", "", "")).to.equal("A? [y/n] B? [Y/n] C? [y/N] [false,true,false]\n");
  });
});

describe("promptChoice", () => {
  itTakes(
    'promptChoice("? ", ["sqlite", "SQL Server", "a", "A", "Éb", "éB"])',
    { 1: "sqlite", " 2 ": "SQL Server", 6: "éB", SQLite: "sqlite", "sql server": "SQL Server", a: "a", A: "A" },
    ["", "0", "7", "1.0", "-1", "sql", "éb", "length"],
    "Enter a number from 1 to 6, or the text of a choice.",
  );
  itTakes(
    'promptChoice("? ", ["443", "1", "none"])',
    { 1: "1", 443: "443", None: "none" },
    ["2", "3"],
    "Enter one of 443, 1, none.",
  );

  describe("picks a coloured choice by the text that is shown, and returns the original string,", () => {
    const picked = (choices, options, ...answers) => {
      const call = `promptChoice("? ", ${JSON.stringify(choices)}, ${JSON.stringify(options)})`;
      const output = outputOf(`const all = [${answers.map(() => call)}]; say(""); say(all);`, ...answers);
      return JSON.parse(output.trimEnd().split("\n").at(-1));
    };

    it("for an answer and for the default", () => {
      const [dev, prod, upper] = ["dev", " prod ", "PROD"].map(red);
      const answers = ["prod", "PROD", "Dev", "2", ""];
      expect(picked([dev, prod, upper], { default: "dev" }, ...answers)).to.eql([prod, upper, dev, prod, dev]);
    });

    it("for a default that only its colour tells from another choice", () => {
      expect(picked(["dev", red("dev")], { default: red("dev") }, "")).to.eql([red("dev")]);
    });

    it("where the choices are whole numbers", () => {
      expect(picked(["3", "1", "2"].map(red), {}, "1", "3")).to.eql([red("1"), red("3")]);
    });
  });

  it("lists the choices once, and shows the default as the list has it", () => {
    expect(outputOf('say(promptChoice("? ", ["a", "b"], { default: "B" }));', "c", "")).to.equal(
      '  1) a\n  2) b\n? [b] \nEnter a number from 1 to 2, or the text of a choice.\n? [b] "b"\n',
    );
  });

  it("does not number a list that has a whole number", () => {
    expect(outputOf('say(promptChoice("? ", ["20", "lts"]));', "20")).to.equal('  20\n  lts\n? "20"\n');
  });
});

needing("script", describe)("a question on a terminal", () => {
  const { up, enter, ctrlD } = KEY;

  it("makes a wizard", async () => {
    const terminal = onTerminal(
      program(`const site = promptUntil("Site? ", (text) => { if (!text.includes(":")) throw Error("No."); return new URL(text); });
        const port = promptNumber("Port? ", { default: 8080, integer: true, min: 1, max: 65535 });
        const database = promptChoice("Database? ", ["sqlite", "postgres"], { default: "sqlite" });
        say([site, port, database, prompt("Key: ", { mask: "*" }), confirm("Save it? ")]);`),
      { rows: 20 },
    );
    await terminal.answer("Site? ", "x", enter);
    await terminal.answer("Site? ", "http://x", enter);
    await terminal.answer("[8080] ", "0", enter);
    await terminal.answer("[8080] ", enter);
    await terminal.answer("[sqlite] ", "PO\t", enter);
    await terminal.answer("Key: ", "abc", enter);
    await terminal.answer("[y/n] ", enter);
    await terminal.answer("[y/n] ", "Y", enter);
    expect(await terminal.end()).to.eql([
      "Site? x",
      "No.",
      "Site? http://x",
      "Port? [8080] 0",
      "Enter a whole number from 1 to 65535.",
      "Port? [8080]",
      "  1) sqlite",
      "  2) postgres",
      "Database? [sqlite] postgres",
      "Key: ***",
      "Save it? [y/n]",
      "Enter y or n.",
      "Save it? [y/n] Y",
      '["http://x/",8080,"postgres","abc",true]',
    ]);
  });

  it("completes a choice at Tab without spoiling the answer", async () => {
    const CASES = [
      [["MySQL", "MongoDB", "mariadb"], "m\ty\t", "MySQL"],
      [["New York", "New Jersey"], "new \tj\t", "New Jersey"],
      [["🍎 apple", "🍌 banana"], "\t🍌\t", "🍌 banana"],
      [["PostgreSQL", "PostGIS"], "postg\ti\t", "PostGIS"],
      [["sqlite", "postgres"], " po\t", "postgres"],
      [[red("dev"), red("prod")], "p\t", red("prod")],
    ];
    const calls = CASES.map(([choices], at) => `promptChoice("${at}? ", ${JSON.stringify(choices)})`);
    const terminal = onTerminal(program(`say([${calls}]);`), { cols: 80 });
    for (const [at, [, keys]] of CASES.entries()) await terminal.answer(`${at}? `, keys, enter);
    terminal.type(ctrlD);
    expect((await terminal.end()).at(-1)).to.equal(JSON.stringify(CASES.map(([, , choice]) => choice)));
  });

  it("is asked more than ten times, until Ctrl-D", async () => {
    const terminal = onTerminal(program('confirm("? ");'), { rows: 40 });
    for (let tries = 0; tries < 12; tries++) await terminal.answer("[y/n] ", "x", enter);
    await terminal.answer("[y/n] ", ctrlD);
    expect((await terminal.end()).at(-1)).to.match(/^\["ERR_END_OF_INPUT"/);
  });

  it("neither uses nor adds to the shared history", async () => {
    const terminal = onTerminal(program('say([prompt("1? "), promptNumber("2? "), prompt("3? ")]);'));
    await terminal.answer("1? ", "7", enter);
    await terminal.answer("2? ", up, "8", enter);
    await terminal.answer("3? ", up, enter);
    expect((await terminal.end()).at(-1)).to.equal('["7",8,"7"]');
  });

  it("shows its list and its messages where the question is", async () => {
    const out = newPath();
    const terminal = onTerminal(`echo | ${program('say(promptChoice("Q? ", ["a"], { terminal: true }));')} > '${out}'`);
    await terminal.answer("Q? ", "b", enter);
    await terminal.answer("Q? ", "1", enter);
    expect(await terminal.end()).to.eql([
      "  1) a",
      "Q? b",
      "Enter a number from 1 to 1, or the text of a choice.",
      "Q? 1",
    ]);
    expect(contentOf(out)).to.equal('"a"\n');
  });
});
