import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { directory, ROOT } from "./files.js";
import { NODE, sh } from "./processes.js";

const USE = `
  const vector = new ft.Vector();
  gnl.getNextLineInto(0, vector);
  console.log(ft.toupper(String(vector)), crypto.sha256StreamFinal(crypto.sha256StreamInit()).slice(0, 8));`;
const ENTRIES = { gnl: "get-next-line", ft: "get-next-line/libft", crypto: "get-next-line/libft/crypto" };
const load = (line) => Object.entries(ENTRIES).map(line).join("\n");
const TYPED = `${load(([name, from]) => `import * as ${name} from "${from}";`)}${USE}
  // @ts-expect-error: the end is null
  export const line: string = gnl.getNextLine(0);
  export const bytes: Buffer | null = gnl.getNextLineBytes(0);
  export const fields: string[] = ft.split("a b");
  gnl.linesAsync(process.stdin, { keepEnds: true });`;

/** Tests that the package works once installed, outside the checkout, from what `specifier()` returns. */
export function worksWhenInstalled(specifier) {
  let cwd;
  const write = (name, content) => fs.writeFileSync(join(cwd, name), content);
  before(() => {
    cwd = directory();
    write("package.json", "{}");
    const { status, stderr } = sh(`npm install --prefer-offline --no-audit --no-fund '${specifier()}'`, {
      cwd,
      env: process.env,
    });
    expect(status, stderr).to.equal(0);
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

  it("works through npx gnl", () => {
    expect(sh("npx --no -- gnl -n", { cwd, input: "hi" }).stdout).to.equal("     1\thi\n");
  });

  it("has types, for both kinds of module", () => {
    write("typed.mts", TYPED);
    write("typed.cts", TYPED);
    const modules = join(ROOT, "node_modules");
    const tsc = `'${modules}/.bin/tsc' --noEmit --strict --module nodenext --typeRoots '${modules}/@types' typed.mts typed.cts`;
    expect(sh(tsc, { cwd })).to.include({ status: 0, stdout: "" });
  });
}
