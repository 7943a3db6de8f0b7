// Runs the manual. A `js` block must succeed, and print the `text` block after it if there is one.
// In a `console` block, the `$` lines must print the other lines.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { expect } from "chai";
import * as gnl from "get-next-line";
import * as ft from "get-next-line/libft";
import { directory, ROOT } from "./support/files.js";
import { GNL, NODE, sh } from "./support/processes.js";

const read = (page) => fs.readFileSync(join(ROOT, page), "utf8");
const PAGES = [
  "README.md",
  "CHANGELOG.md",
  ...fs
    .readdirSync(join(ROOT, "docs"))
    .filter((name) => name.endsWith(".md"))
    .map((name) => `docs/${name}`),
];
const EXAMPLE = /^```(js|console)\n(.*?)^```\n(?:\n```text\n(.*?)^```)?/gms;

describe("the manual", () => {
  let cwd;
  before(() => {
    cwd = directory();
    // Copies, since on Windows a link takes a privilege.
    for (const name of ["package.json", "dist"]) {
      fs.cpSync(join(ROOT, name), join(cwd, "node_modules/get-next-line", name), { recursive: true });
    }
  });

  function outputOf(command) {
    const { status, stdout, stderr } = sh(command, { cwd, input: read("fixtures/sample.txt") });
    expect({ status, stderr }).to.eql({ status: 0, stderr: "" });
    return stdout;
  }

  for (const page of PAGES) {
    [...read(page).matchAll(EXAMPLE)].forEach(([, kind, code, expected], index) => {
      it(`has a working ${kind} example: ${page}, number ${index + 1}`, () => {
        if (kind === "console") {
          const commands = code.match(/(?<=^\$ ).*/gm).join("\n");
          expect(outputOf(`gnl() { ${GNL} "$@"; }\n${commands}`)).to.equal(code.replace(/^\$ .*\n/gm, ""));
          return;
        }
        fs.writeFileSync(join(cwd, "example.mjs"), code);
        const output = outputOf(`${NODE} example.mjs`);
        if (expected === undefined) expect(output).to.not.equal("");
        else expect(output).to.equal(expected);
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
