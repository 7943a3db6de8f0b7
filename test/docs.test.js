// Runs the manual. A `js` block must print the `text` block after it; or it begins with its file name, for the `console`
// block after it to run. In a `console` block, the `$` lines must print the other lines.
import fs from "node:fs";
import { delimiter, dirname, join } from "node:path";
import { expect } from "chai";
import * as gnl from "get-next-line";
import * as ft from "get-next-line/libft";
import { directory, ROOT } from "./support/files.js";
import { GNL, NODE, needing, sh } from "./support/processes.js";

const read = (page) => fs.readFileSync(join(ROOT, page), "utf8");
const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...fs
    .readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const EXAMPLE = /^(?:```js\n(?<code>.*?)^```\n\n?)?(?:```(?<kind>text|console)\n(?<shown>.*?)^```\n)?/gms;

describe("the manual", () => {
  let cwd;
  before(() => {
    cwd = directory();
    // Copies, since on Windows a link takes a privilege.
    for (const name of ["package.json", "dist"]) {
      fs.cpSync(join(ROOT, name), join(cwd, "node_modules/get-next-line", name), { recursive: true });
    }
    fs.writeFileSync(join(cwd, "package.json"), '{ "type": "commonjs" }');
    fs.writeFileSync(join(cwd, "node_modules/gnl"), `#!/bin/sh\nexec ${GNL} "$@"\n`, { mode: 0o755 });
  });

  function outputOf(command) {
    const PATH = [join(cwd, "node_modules"), dirname(process.execPath), process.env.PATH].join(delimiter);
    const { status, stdout, stderr } = sh(command, { cwd, env: { PATH } });
    expect({ status, stderr }).to.eql({ status: 0, stderr: "" });
    return stdout;
  }

  for (const page of PAGES) {
    const blocks = [...read(page).matchAll(EXAMPLE)].map(({ groups }) => groups);
    // A `text` block by itself is a drawing.
    const examples = blocks.filter(({ code, kind }) => code !== undefined || kind === "console");
    examples.forEach(({ code, kind, shown }, index) => {
      const define = shown?.includes("| parallel") ? needing("parallel", it) : it;
      define(`has a working ${kind} example: ${page}, number ${index + 1}`, () => {
        expect(kind, "An example must show its output").to.be.a("string");
        const name = kind === "text" ? "example.mjs" : code?.match(/^\/\/ (\S+js)\n/)[1];
        if (name) fs.writeFileSync(join(cwd, name), code);
        const commands = kind === "text" ? `${NODE} example.mjs` : shown.match(/(?<=^\$ ).*/gm).join("\n");
        if (name) expect(commands).to.include(name);
        expect(outputOf(commands)).to.equal(shown.replace(/^\$ .*\n/gm, ""));
      });
    });
  }

  it("has no link that is broken, here or in the tarball", () => {
    const shipped = ["README.md", "LICENSE", ...JSON.parse(read("package.json")).files];
    const anchorOf = (heading) =>
      heading
        .toLowerCase()
        .replace(/[^\w -]/g, "")
        .replaceAll(" ", "-");
    for (const page of PAGES) {
      for (const [link, path, anchor] of read(page).matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g)) {
        const target = path ? join(dirname(page), path) : page;
        expect(fs.existsSync(join(ROOT, target)), `${page}: ${link}`).to.equal(true);
        expect(shipped, `${page}: ${link}`).to.include(target.split(/[\\/]/)[0]);
        if (anchor)
          expect(
            read(target)
              .match(/(?<=^#+ ).*/gm)
              .map(anchorOf),
            page,
          ).to.include(anchor);
      }
    }
  });

  it("names every export", () => {
    for (const [page, module] of [
      ["docs/api.md", gnl],
      ["docs/libft.md", ft],
    ]) {
      for (const name of Object.keys(module)) expect(read(page)).to.match(new RegExp(`\\b${name}\\b`), name);
    }
  });
});
