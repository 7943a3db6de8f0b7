// `prompt` with no terminal.
import { expect } from "chai";
import { prompt } from "get-next-line";
import { file } from "../support/files.js";
import { needing, script, sh, start } from "../support/processes.js";

const outputOf = (code, input) => sh(script(code), { input }).stdout;

describe("prompt", () => {
  it("shows each question before it waits, over a socket", async () => {
    const session = start(
      script(`gnl.print("Hello"); const name = gnl.prompt("Name? ");
        const out = new gnl.LineWriter(1); out.write("Age? ");
        gnl.print(JSON.stringify([name, gnl.getNextLine(0), gnl.prompt(), gnl.prompt("More? ")]));`),
    );
    expect(await session.until("? ")).to.equal("Hello\nName? ");
    session.type("Zoë\r\n");
    expect(await session.until("? ")).to.equal("Age? ");
    session.type("7\n\n");
    await session.until("More? ");
    session.endInput();
    expect(await session.until("\n")).to.equal('["Zoë","7\\n","",null]\n');
  });

  it("shows its question before later output, although the answer is buffered", () => {
    const code = `for (const size of [1, 99]) { gnl.setBufferSize(size); console.log(gnl.prompt("> ")); }`;
    expect(sh(`${script(code)} < '${file("a\nb\n")}'`).stdout).to.equal("> a\n> b\n");
  });

  it("gives piped answers with every option, and writes no escape code", () => {
    const code = `const history = ["old"];
      say([gnl.prompt("A? ", { hidden: true, history }), gnl.prompt("B? ", "b"), gnl.prompt("C? ", { default: "c" }),
        gnl.prompt("D? ", { complete: ["dog"], history }), gnl.prompt("E? ", "e"), history]);`;
    expect(outputOf(code, "secret\n\n \nd\t\n")).to.equal(
      'A? B? C? D? E? ["secret","b"," ","d\\t",null,["old","d\\t"]]\n',
    );
  });

  it("takes a number for the default answer", () => {
    const code = 'say([gnl.prompt("", 8080), gnl.prompt("", 0), gnl.prompt("", 1), gnl.prompt("", 2)]);';
    expect(outputOf(code, "\n\n80\n")).to.equal('["8080","0","80",null]\n');
  });

  it("reads a masked answer as a plain line, and keeps it out of the history", () => {
    const code = 'const history = []; say([gnl.prompt("? ", { mask: "*", history }), history]);';
    expect(outputOf(code, "secret\n")).to.equal('? ["secret",[]]\n');
  });

  for (const [redirection, code] of Object.entries({ "< /": "EISDIR", "> /dev/full": "ENOSPC" })) {
    it(`throws a failure that is no closed terminal, under ${redirection}`, () => {
      const asker = script('try { gnl.prompt("? "); } catch (error) { console.error(error.code); }');
      expect(sh(`${asker} ${redirection}`).stderr).to.equal(`${code}\n`);
    });
  }

  it("can be given to map", () => {
    expect(outputOf('say(["A? ", "B? "].map(gnl.prompt));', "\nb\n")).to.equal('A? B? ["","b"]\n');
  });

  it("loads neither readline nor tty", () => {
    const code = `gnl.prompt("", { hidden: true }); gnl.prompt("? ");
      say(process.moduleLoadList.filter((name) => /NativeModule (readline|tty)$/.test(name)));`;
    expect(outputOf(code, "a\nb\n")).to.equal("? []\n");
  });

  const refusal = (call) => `try { gnl.prompt(${call}); } catch (error) { say([error.code, error.message]); }
    say(gnl.prompt());`;

  for (const call of [
    '"? ", { hideEchoBack: true }',
    '"? ", { echo: "*" }',
    '"? ", "", { echo: "" }',
    '{ ask: "? ", echo: "*" }',
    '"? ", "", { mask: "*" }',
    "{ hidden: true }",
  ]) {
    it(`refuses (${call}) before it shows or reads anything`, () => {
      expect(outputOf(refusal(call), "a\n")).to.match(/^\["ERR_INVALID_ARG_TYPE",".*\{ hidden: true \}\)"\]\n"a"\n$/);
    });
  }

  needing("setsid", it)("refuses the option terminal in a session that has none", () => {
    const { stdout } = sh(`setsid -w ${script(refusal('"? ", { terminal: true }'))}`, { input: "a\n" });
    expect(stdout).to.match(/^\["ERR_NO_TERMINAL",".*leave out \{ terminal: true \}"\]\n"a"\n$/);
  });

  it("names the option that is wrong", () => {
    const WRONG = { default: 1, hidden: "yes", mask: true, terminal: 1, complete: "a", history: Object.freeze([]) };
    for (const [name, value] of Object.entries(WRONG)) {
      expect(() => prompt("? ", { [name]: value })).to.throw(TypeError, new RegExp(`^${name} must be`));
    }
    for (const mask of ["", "**", "\n"]) expect(() => prompt("? ", { mask })).to.throw(RangeError, /one character/);
    expect(() => prompt("? ", { sigint: true })).to.throw(TypeError, /one of default, hidden, .*got 'sigint'/);
    for (const options of [true, ["a"]]) expect(() => prompt("? ", options)).to.throw(TypeError, /^options must be/);
  });
});
