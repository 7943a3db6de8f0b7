// Not part of `npm test`: it needs the tools of test/tools, and other versions of Node from conda-forge.
import fs from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect } from "chai";
import { fetchRuntime, variableFor } from "../../scripts/fetch-runtime.js";
import { install, pack } from "../support/consumer.js";
import { directory, ROOT } from "../support/files.js";
import { NODE, needing, sh } from "../support/processes.js";
import { onTerminal } from "../support/terminal.js";
import { measureBundle } from "../tools/bundle-size.js";

const TOOLS = join(ROOT, "test/tools");
const tool = (name) => `'${join(TOOLS, "node_modules/.bin", name)}'`;
const USED = "a b c D e -1 null e3b0c442\n";
const GZIP_READ = "a b\na\nb\n";
const READING_TESTS =
  "test/sources/{decompress,damaged-input,not-decompressed}.test.js test/fd/stdin.test.js test/advice.test.js";
const ONE_COPY = '[[],"header\\n","row",7,"EBADF"]\n';

/** `it`, for a test that needs the Node `name`. */
const itOn = (name) => (name === "this Node" || process.env[variableFor(name)] ? it : needing("micromamba", it));

/** Runs test files of the suite on another Node, and returns the report. */
function testsOn(name, files) {
  const mocha = "node_modules/mocha/bin/mocha.js --no-config -t 60000 -r test/support/hooks.js";
  const { status, stdout } = sh(`'${fetchRuntime(name)}' ${mocha} ${files}`);
  expect(status, stdout).to.equal(0);
  return stdout;
}

describe("the installed tarball", () => {
  let cwd;
  before(() => {
    cwd = install(pack());
    fs.cpSync(join(TOOLS, "programs"), cwd, { recursive: true });
    for (const name of ["@types", "jest-environment-jsdom", "memfs", "ts-jest", "typescript", "vitest"]) {
      fs.symlinkSync(join(TOOLS, "node_modules", name), join(cwd, "node_modules", name));
    }
  });

  const run = (command) => sh(command, { cwd, input: "header\nrow\n" });
  function output(command) {
    const { status, stdout, stderr } = run(command);
    expect(status, stdout + stderr).to.equal(0);
    return stdout;
  }
  function passesJest(args) {
    const { numPassedTests, numTotalTests } = JSON.parse(output(`${tool("jest")} --json --no-cache ${args}`));
    expect(numPassedTests).to.be.above(0).and.equal(numTotalTests);
  }

  it("works under Jest with no configuration", () => passesJest("plain.spec"));
  it("works under Jest with memfs for node:fs", () => passesJest("memfs.spec"));
  for (const environment of ["node", "jsdom"]) {
    it(`works under Jest's fake timers and resetModules, in the ${environment} environment`, () =>
      passesJest(`--env ${environment} faked.spec`));
  }
  it("works under ts-jest", () => passesJest("--preset ts-jest typed.spec"));

  it("works under Vitest, inlined", () => {
    const { numPassedTests, numTotalTests } = JSON.parse(output(`${tool("vitest")} run --reporter json`));
    expect([numPassedTests, numTotalTests]).to.eql([3, 3]);
  });

  describe("the manual's advice on testing", () => {
    before(() => {
      const recipes = fs.readFileSync(join(ROOT, "docs/recipes.md"), "utf8");
      const advice = recipes.slice(recipes.indexOf("## Test a script that reads stdin"));
      for (const [, code, name] of advice.matchAll(/^```(?:js|javascript)\n(\/\/ ([\w.-]+).*?)^```/gms)) {
        fs.writeFileSync(join(cwd, name), code);
      }
      // The manual needs no configuration, so this replaces the one that inlines the package.
      fs.writeFileSync(join(cwd, "defaults.config.mjs"), "export default {};");
    });

    // The results go to a file, since one of the tests prints.
    function passes(count, command) {
      output(`${command} --outputFile results.json`);
      const { numPassedTests, numTotalTests } = JSON.parse(fs.readFileSync(join(cwd, "results.json")));
      expect([numPassedTests, numTotalTests]).to.eql([count, count]);
    }
    const jest = (file) => `${tool("jest")} ${file} --json --no-cache`;
    const vitest = (args) => `${tool("vitest")} run ${args} --config defaults.config.mjs --reporter json`;

    it("passes the input in, under Jest", () => passes(1, jest("shout.test.cjs")));
    it("passes the input in, under Vitest", () => passes(1, vitest("shout.test.cjs --globals")));
    it("mocks the module, under Jest", () => passes(1, jest("shout-mocked.test.cjs")));
    it("mocks the module, under Vitest", () => passes(1, vitest("upper-mocked.test.mjs")));
    it("is right about stdin and stdout, under Jest", () => passes(3, jest("stdio.spec.cjs")));
    it("is right about stdin and stdout, under Vitest", () => passes(3, vitest("stdio.spec.cjs --globals")));
  });

  it("works in a bundle of Bun's, away from node_modules", () => {
    const alone = directory();
    output(`'${fetchRuntime("bun")}' build --target node gzip.mjs --outfile '${alone}/bundle.mjs'`);
    expect(sh(`${NODE} bundle.mjs`, { cwd: alone })).to.eql({ status: 0, stdout: GZIP_READ, stderr: "" });
  });

  it("reads every argument under bun -e and bun -p, and a Worker's own", () => {
    for (const name of ["a", "b"]) fs.writeFileSync(join(cwd, `${name}.txt`), name);
    const list = '[...require("get-next-line").inputLines()].join()';
    fs.writeFileSync(join(cwd, "list.cjs"), `console.log(${list})`);
    const worker = 'new (require("worker_threads").Worker)("./list.cjs", { argv: process.argv.slice(1) })';
    for (const flags of [`-e 'console.log(${list})'`, `-p '${list}'`, "list.cjs", `-e '${worker}'`]) {
      expect(output(`'${fetchRuntime("bun")}' ${flags} a.txt b.txt`), flags).to.equal("a,b\n");
    }
  });

  itOn("node26")("works from just the files that @vercel/nft traces", async () => {
    const { nodeFileTrace } = createRequire(`${TOOLS}/`)("@vercel/nft");
    const { fileList } = await nodeFileTrace([join(cwd, "gzip.mjs")], { base: cwd });
    const alone = directory();
    for (const path of fileList) fs.cpSync(join(cwd, path), join(alone, path));
    for (const node of [NODE, `'${fetchRuntime("node26")}'`]) {
      expect(sh(`${node} gzip.mjs`, { cwd: alone })).to.eql({ status: 0, stdout: GZIP_READ, stderr: "" });
    }
  });

  describe("under Deno", () => {
    const deno = (flags, env) => {
      fs.writeFileSync(join(cwd, "ab.txt"), "a\nb\n");
      const command = `'${fetchRuntime("deno")}' run --no-lock --node-modules-dir=manual ${flags} path.mjs ab.txt`;
      return sh(command, { cwd, env: { DENO_NO_UPDATE_CHECK: "1", ...env } });
    };
    it("reads a path with no permission but --allow-read", () =>
      expect(deno("--allow-read")).to.eql({ status: 0, stdout: "a b 2\na\nb\n", stderr: "" }));
    it("hides an answer with no permission at all", async () => {
      const command = `'${fetchRuntime("deno")}' run --no-lock --node-modules-dir=manual hidden.mjs`;
      const terminal = onTerminal(`cd '${cwd}'; DENO_NO_UPDATE_CHECK=1 ${command}`);
      await terminal.answer("Key: ", "secret\r");
      await terminal.answer("Name: ", "Ada\r");
      expect(await terminal.end()).to.eql(["Key:", "Name: Ada", "6 Ada"]);
    });
    it("takes BUFFER_SIZE where it may", () =>
      expect(deno("--allow-read --allow-env=BUFFER_SIZE", { BUFFER_SIZE: "x" }).stderr).to.include("BUFFER_SIZE must"));
  });

  itOn("node26")("has the iterator helpers in its types, for a target that has them", () => {
    output(`${tool("tsc")} --strict --types node --module node16 --target esnext --outDir helpers helpers.ts`);
    expect(output(`'${fetchRuntime("node26")}' helpers/helpers.js`)).to.equal("[ 'row' ] [ 'a' ] b\n");
  });

  for (const [setting, flags] of [
    ["node10 and ES5", "--module commonjs --moduleResolution node10 --target es5 --downlevelIteration"],
    ["node16, from CommonJS", "--module node16"],
  ]) {
    it(`compiles under TypeScript 5 with ${setting}`, () => {
      const outDir = fs.mkdtempSync(join(cwd, "compiled-"));
      output(`${tool("tsc")} --strict --types node --outDir '${outDir}' ${flags} main.ts`);
      expect(output(`${NODE} '${outDir}/main.js'`)).to.equal(USED);
    });
  }

  it("bundles the recipe for an online judge with the manual's command", () => {
    const recipes = fs.readFileSync(join(ROOT, "docs/recipes.md"), "utf8");
    const [, code, command] = /## Numbers for.*?```js\n(.*?)```.*?```sh\nnpx esbuild (.*?)\n/s.exec(recipes);
    fs.writeFileSync(join(cwd, "solution.mjs"), code);
    output(`${tool("esbuild")} ${command}`);
    const alone = directory({ "submit.js": fs.readFileSync(join(cwd, "submit.js")) });
    expect(sh(`${NODE} submit.js`, { cwd: alone, input: "1\n2 3\n" })).to.include({ stdout: "5\n", stderr: "" });
  });

  it("works under tsx, as one copy", () => {
    expect(output(`${tool("tsx")} main.ts`)).to.equal(USED);
    expect(output(`${tool("tsx")} one-copy.mjs`)).to.equal(ONE_COPY);
  });

  for (const [format, extension] of Object.entries({ esm: "mjs", cjs: "cjs" })) {
    // Any condition of the user's own turns `module` off.
    for (const flags of [`--format=${format}`, `--format=${format} --conditions=production`]) {
      it(`works in a bundle of esbuild ${flags}, as one copy`, () => {
        // Beside no node_modules, so that the bundle has to be whole.
        const bundle = `'${cwd}-bundle.${extension}'`;
        const bundled = (file) =>
          output(
            `${tool("esbuild")} ${file} --bundle --platform=node ${flags} --outfile=${bundle} && ${NODE} ${bundle}`,
          );
        expect(bundled("main.ts")).to.equal(USED);
        expect(bundled("one-copy.mjs")).to.equal(ONE_COPY);
      });
    }
  }

  it("keeps a bundle of print, field and getNextLine or prompt within a judge's 64 KiB, with no warning from esbuild", () => {
    for (const reader of ["getNextLine", "prompt"]) {
      const { minified, warnings } = measureBundle([reader, "print", "field"], cwd);
      expect([minified < 65_000, warnings], reader).to.eql([true, []]);
    }
  });

  it("gives a bundle that uses only getNextLine no async, follow or libft code", () => {
    const { modules, text } = measureBundle(["getNextLine"], cwd);
    expect(modules).to.include("src/get-next-line.js");
    expect(modules.filter((path) => /sync|sources|follow|prompt/.test(path))).to.eql([]);
    // getNextLine flushes any writers before it blocks, so it needs their registry, but none of the writers.
    expect(modules.filter((path) => /output|writer|print/.test(path))).to.eql(["src/output/writer-registry.js"]);
    expect(text).not.to.match(/\b(async|await|Promise|asyncIterator)\b/);
    const called = ["lib/builtin.js", "lib/bytes.js", "lib/encodings.js", "lib/fd.js"];
    expect(modules.filter((path) => path.startsWith("lib/"))).to.have.members(called);
  });

  for (const name of ["this Node", "node22", "node24", "node26"]) {
    itOn(name)(`is one copy for import and require on ${name}`, () => {
      const node = name === "this Node" ? NODE : `'${fetchRuntime(name)}'`;
      expect(output(`${node} one-copy.mjs`)).to.equal(ONE_COPY);
      expect(output(`${node} --no-experimental-require-module one-copy.mjs`)).to.equal(ONE_COPY);
    });
  }

  // The private zlib handle and the stream of stdin may differ on each, and Node 20 has no zstd.
  for (const name of ["node22", "node24", "node26"]) {
    itOn(name)(`decompresses, and reads stdin, on ${name}`, () => {
      expect(testsOn(name, READING_TESTS)).to.include("✔ is read as zstd writes it");
    });
  }

  for (const name of ["node22", "node24", "node26"]) {
    itOn(name)(`writes zstd, and keeps its order with the console, on ${name}`, () => {
      expect(testsOn(name, "test/output/{compress,safety,model}.test.js")).to.include("zstd");
    });
  }

  itOn("node26")("continues with an iterator helper on node26", () => {
    expect(testsOn("node26", "test/sources/second-loop.test.js")).to.include("✔ map gets the rows");
  });

  for (const name of ["node18", "node20.9"]) {
    itOn(name)(`names the version needed on ${name}`, () => {
      const entries = Object.keys(JSON.parse(fs.readFileSync(join(ROOT, "package.json"))).exports);
      const loads = entries.flatMap((entry) => [
        `--input-type=module -e 'import "get-next-line${entry.slice(1)}"'`,
        `-e 'require("get-next-line${entry.slice(1)}")'`,
      ]);
      for (const args of [...loads, "node_modules/.bin/gnl"]) {
        const { status, stderr } = run(`'${fetchRuntime(name)}' ${args}`);
        expect(status, args).to.equal(1);
        expect(stderr).to.include(`needs Node 20.19, or 22.12 or later; this is Node ${name.slice(4)}.`);
      }
    });
  }
});
