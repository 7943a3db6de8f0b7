import { existsSync, mkdirSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { isInstalled, runQuietly } from "./programs.js";

const CACHE = fileURLToPath(new URL("../node_modules/.cache/runtimes", import.meta.url));
const { platform, arch } = process;

function fromNpm(name, version, inside) {
  const prefix = join(CACHE, "npm", `${name}@${version}`);
  const program = join(prefix, "node_modules", name, inside);
  if (!existsSync(program)) {
    mkdirSync(prefix, { recursive: true });
    runQuietly(["npm", "install", "--prefix", prefix, "--no-save", "--ignore-scripts", `${name}@${version}`]);
  }
  return program;
}

/** The variable in which a user may give the path of a Node, such as NODE26 for node26. */
export const variableFor = (name) => name.toUpperCase().replaceAll(".", "_");

/** A build of Node: the one whose path is in `variable`, or else conda-forge's. */
function node(variable, version, inside, ...flags) {
  if (process.env[variable]) return resolve(process.env[variable]);
  const prefix = join(CACHE, "conda-forge", `${version}-${basename(inside)}`);
  const program = join(prefix, inside);
  if (!existsSync(program)) {
    if (!isInstalled("micromamba"))
      throw new Error(`Set ${variable} to the path of Node ${version}, or install micromamba`);
    const channel = ["--override-channels", "--channel", "conda-forge"];
    runQuietly(["micromamba", "create", "--yes", "--prefix", prefix, ...channel, ...flags, `nodejs=${version}`]);
  }
  return program;
}

/** The path of a runtime's program, installed on first use. `name` is bun, deno, windows, or such as node26. */
export function fetchRuntime(name) {
  if (name === "bun") return fromNpm(`@oven/bun-${platform}-${arch}`, "1", "bin/bun");
  if (name === "deno") return fromNpm(`@deno/${platform}-${arch}${platform === "linux" ? "-glibc" : ""}`, "2", "deno");
  if (name === "windows") return node("WINDOWS_NODE", "20", "node.exe", "--platform", "win-64");
  const version = /^node([\d.]+)$/.exec(name)?.[1];
  if (!version) throw new Error(`Unknown runtime: ${name}`);
  return node(variableFor(name), version, "bin/node");
}
