import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { directory, ROOT } from "./files.js";
import { NODE, sh } from "./processes.js";

const USE = `
  const vector = new ft.Vector();
  gnl.getNextLineInto(0, vector);
  console.log(ft.toupper(String(vector)), crypto.sha256StreamFinal(crypto.sha256StreamInit()).slice(0, 8));`;
const ENTRIES = {
  gnl: "get-next-line",
  stream: "get-next-line/stream",
  ft: "get-next-line/libft",
  crypto: "get-next-line/libft/crypto",
};
const load = (line) => Object.entries(ENTRIES).map(line).join("\n");
const TYPED = `${load(([name, from]) => `import * as ${name} from "${from}";`)}${USE}
  // @ts-expect-error: the end is null
  export const line: string = gnl.getNextLine(0);
  export const bytes: Buffer | null = gnl.getNextLineBytes(0);
  export const fields: string[] = ft.split("a b");
  export const counts: number[] = [gnl.linesAsync(process.stdin, { keepEnds: true }).offset, gnl.lines(process.stdin, null).lineNumber];
  gnl.print(gnl.prompt("? "), gnl.getNextLine(process.stdin));
  export type Taken = [gnl.LineSource, gnl.AsyncLineSource, gnl.WriterTarget, stream.LineStreamOptions];
  export type Options = [gnl.LineOptions, gnl.AsyncLineOptions, gnl.WriterOptions, gnl.FollowOptions, gnl.EditOptions];
  export const asking: gnl.PromptOptions = { hidden: true, complete: (typed) => [typed] };
  export const answers: (string | null)[] = [...["A? "].map(gnl.prompt), gnl.prompt("? ", "x"), gnl.prompt("? ", asking)];
  export const input: gnl.Lines & gnl.Progress & { path: string } = gnl.inputLines(undefined, { skip: 1 });
  export const changed: number = gnl.editLines("a", (text, number) => (number > 1 ? [text, text] : undefined));
  export const badLine: number | undefined = gnl.getLastError()?.lineNumber;
  process.stdin.pipe(stream.lineStream({ map: JSON.parse }));`;

/** Makes a tarball of dist/ as it is, without building again, and returns its path. */
export function packBuilt() {
  // Some versions of npm run `prepare` even under --ignore-scripts, so the copy has no scripts.
  const { scripts, ...manifest } = JSON.parse(fs.readFileSync(join(ROOT, "package.json"), "utf8"));
  const cwd = directory({ "package.json": JSON.stringify(manifest) });
  fs.cpSync(join(ROOT, "dist"), join(cwd, "dist"), { recursive: true });
  return join(cwd, sh("npm pack --silent", { cwd }).stdout.trim());
}

/** Builds from the source and makes the tarball, as a release does, and returns its path. */
export function pack() {
  // Packing builds, so it is done in a copy: other tests are using dist/.
  const cwd = directory();
  for (const name of ["package.json", "tsconfig.json", "scripts", "lib", "src"]) {
    fs.cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
  }
  fs.symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
  return join(cwd, sh("npm pack --silent", { cwd }).stdout.trim());
}

/** Installs the package in a new project outside the checkout, and returns that directory. */
export function install(specifier) {
  const cwd = directory();
  fs.writeFileSync(join(cwd, "package.json"), "{}");
  const command = `npm install --prefer-offline --no-audit --no-fund '${specifier}'`;
  const { status, stderr } = sh(command, { cwd, env: process.env });
  expect(status, stderr).to.equal(0);
  return cwd;
}

/** Tests that the package works once installed, outside the checkout, from what `specifier()` returns. */
export function worksWhenInstalled(specifier) {
  let cwd;
  const write = (name, content) => fs.writeFileSync(join(cwd, name), content);
  before(() => {
    cwd = install(specifier());
  });

  it("brings no other package", () => {
    expect(fs.readdirSync(join(cwd, "node_modules")).filter((name) => name[0] !== ".")).to.eql(["get-next-line"]);
  });

  it("works through import and require", () => {
    write("use.mjs", load(([name, from]) => `import * as ${name} from "${from}";`) + USE);
    write("use.cjs", load(([name, from]) => `const ${name} = require("${from}");`) + USE);
    for (const name of ["use.mjs", "use.cjs"]) {
      expect(sh(`${NODE} ${name}`, { cwd, input: "hi\n" })).to.eql({ status: 0, stdout: "HI e3b0c442\n", stderr: "" });
    }
  });

  it("loads no stream code for the main entry", () => {
    const loadsStream = (entry) => {
      // Some Nodes load it for themselves, and there only asking for it shows.
      const code = `import Module from "node:module";
        const isLoaded = () => process.moduleLoadList.includes("NativeModule stream");
        const [wasLoaded, { require }] = [isLoaded(), Module.prototype];
        Module.prototype.require = function (name) {
          if (name === "node:stream") process.exitCode = 3;
          return require.call(this, name);
        };
        await import("${entry}");
        if (isLoaded() && !wasLoaded) process.exitCode = 3;`;
      write("load.mjs", code);
      return sh(`${NODE} load.mjs`, { cwd }).status;
    };
    expect([loadsStream(ENTRIES.gnl), loadsStream(ENTRIES.stream)]).to.eql([0, 3]);
  });

  it("loads all of its files at the import, and none of libft", () => {
    write(
      "reloaded.cjs",
      `const gnl = require("get-next-line");
      const { lineStream } = require("get-next-line/stream");
      const fs = require("node:fs");
      const packed = require("node:zlib").gzipSync("a\\nb\\n");
      const loaded = Object.keys(require.cache);
      // As a hot reloader does.
      for (const path of loaded) delete require.cache[path];
      fs.writeFileSync("ab.txt", "a\\nb\\n");
      const all = [
        gnl.lines(packed, { decompress: true }),
        gnl.lines("ab.txt", { encoding: "shift_jis" }),
        [...gnl.linesReversed("ab.txt")].reverse(),
        gnl.splitFile("ab.txt", gnl.countLines("ab.txt")).flatMap((range) => [...gnl.lines("ab.txt", range)]),
        gnl.linesAsync(packed, { decompress: true }),
        gnl.lineBatches("ab.txt"),
        gnl.followLines("ab.txt", { wait: false }),
        lineStream({ decompress: true }).end(packed),
        [gnl.getNextLine(0).trim(), ...gnl.lines(0, { decompress: true })],
      ];
      (async () => {
        for (const each of all) for await (const line of each) gnl.print([line].flat().join("\\n"));
        gnl.print(Object.keys(require.cache), loaded.filter((path) => /libft[^/]*$/.test(path)));
      })();`,
    );
    const expected = { status: 0, stdout: `${"a\nb\n".repeat(9)}[] []\n`, stderr: "" };
    expect(sh(`${NODE} reloaded.cjs`, { cwd, input: "a\nb\n" })).to.eql(expected);
  });

  it("has no source map, and types that name only its public classes", () => {
    const dist = join(cwd, "node_modules/get-next-line/dist");
    const names = fs.readdirSync(dist, { recursive: true });
    expect(names.filter((name) => name.endsWith(".map"))).to.eql([]);
    const types = names.filter((name) => name.endsWith(".d.ts")).map((name) => fs.readFileSync(join(dist, name)));
    expect(types.join("").match(/(?<=declare class )\w+/g)).to.have.members([
      "LineReader",
      "LineWriter",
      "Vector",
      "HashMap",
    ]);
  });

  for (const name of ["fs", "node:fs"]) {
    it(`uses a mock of just the name ${name}`, () => {
      write(
        "mock.cjs",
        `const Module = require("node:module");
        const load = Module._load;
        Module._load = (id, ...rest) => (id === "${name}" ? { ...load(id), closeSync: console.log } : load(id, ...rest));
        require("get-next-line").closeFd(42);`,
      );
      expect(sh(`${NODE} mock.cjs`, { cwd })).to.eql({ status: 0, stdout: "42\n", stderr: "" });
    });
  }

  it("works through npx gnl", () => {
    expect(sh("npx --no -- gnl -n", { cwd, input: "hi" }).stdout).to.equal("     1\thi\n");
  });

  it("has types, for both kinds of module", () => {
    write("typed.mts", TYPED);
    write("typed.cts", TYPED);
    const modules = join(ROOT, "node_modules");
    const tsc = `${NODE} '${modules}/typescript/bin/tsc' --noEmit --strict --module nodenext --typeRoots '${modules}/@types' typed.mts typed.cts`;
    expect(sh(tsc, { cwd })).to.include({ status: 0, stdout: "" });
  });
}
