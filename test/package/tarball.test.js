import fs from "node:fs";
import { join } from "node:path";
import { worksWhenInstalled } from "../support/consumer.js";
import { directory, ROOT } from "../support/files.js";
import { sh } from "../support/processes.js";

describe("the tarball", () => {
  worksWhenInstalled(() => {
    // Packing builds, so it is done in a copy: other tests are using dist/.
    const cwd = directory();
    for (const name of ["package.json", "tsconfig.json", "scripts", "lib", "src"]) {
      fs.cpSync(join(ROOT, name), join(cwd, name), { recursive: true });
    }
    fs.symlinkSync(join(ROOT, "node_modules"), join(cwd, "node_modules"));
    return join(cwd, sh("npm pack --silent", { cwd }).stdout.trim());
  });
});
