// A project in which this package and its rivals are installed, so that finding a package costs what it does for users.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { join } from "node:path";
import { here } from "./measure.js";

const PROJECT = here("data/project");
export const MODULES = join(PROJECT, "node_modules");

function install(name, from, files = ["."]) {
  fs.rmSync(join(MODULES, name), { recursive: true, force: true });
  for (const file of files) fs.cpSync(join(from, file), join(MODULES, name, file), { recursive: true });
}

/** Builds an earlier release from the history, and returns the name that it is installed under. */
export function release(ref) {
  const commit = execFileSync("git", ["rev-parse", "--short", ref], { cwd: here(".."), encoding: "utf8" }).trim();
  const name = `get-next-line-${commit}`;
  if (fs.existsSync(join(MODULES, name))) return name;
  const cwd = here(`data/${name}`);
  fs.mkdirSync(cwd, { recursive: true });
  execFileSync("tar", ["-x"], {
    cwd,
    input: execFileSync("git", ["archive", commit], { cwd: here(".."), maxBuffer: 1e8 }),
  });
  execFileSync("npm", ["ci"], { cwd, stdio: "ignore" });
  install(name, cwd, ["package.json", "dist"]);
  fs.rmSync(cwd, { recursive: true });
  return name;
}

/** Installs today's build, and returns the path of the job runner's copy in the project. */
export function installToday() {
  install("get-next-line", here(".."), ["package.json", "dist"]);
  install("plain-loop", here("plain-loop"));
  // Else Node would look for `get-next-line` in the clone that this folder lies in.
  fs.writeFileSync(join(PROJECT, "package.json"), "{}");
  for (const name of fs.readdirSync(here("jobs")).filter((each) => each.endsWith(".cjs"))) {
    fs.copyFileSync(here(`jobs/${name}`), join(PROJECT, name));
  }
  return join(PROJECT, "run.cjs");
}
