import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { closeFd } from "get-next-line";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const IS_WINDOWS = process.platform === "win32";
/** Set by scripts/wine.js. */
export const IS_WINE = IS_WINDOWS && "WINDOWS_NODE" in process.env;
export const SIZES = [1, 2, 3, 42, 9999, 65536, 10_000_000];

let scratch;
const opened = new Set();
let made = 0;

export function newPath() {
  scratch ??= fs.mkdtempSync(join(tmpdir(), "gnl-test-"));
  return join(scratch, `file-${made++}`);
}

export function removeScratch() {
  if (scratch !== undefined) fs.rmSync(scratch, { recursive: true });
  scratch = undefined;
}

function isOpen(fd) {
  try {
    return Boolean(fs.fstatSync(fd));
  } catch {
    return false;
  }
}

/** Windows has no list of fds, but it too gives out the lowest free number. */
export const openFdCount = () =>
  (IS_WINDOWS ? [...Array(256).keys()].filter(isOpen) : fs.readdirSync("/dev/fd")).length;

/** Joins strings (as UTF-8), Buffers and arrays of bytes. */
export const bytes = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
export const utf16le = (text) => Buffer.from(text, "utf16le");
export const utf16be = (text) => utf16le(text).swap16();

export function file(content) {
  const path = newPath();
  fs.writeFileSync(path, content);
  return path;
}

/** A new directory that holds `files`, a map from name to content. */
export function directory(files = {}) {
  const path = newPath();
  fs.mkdirSync(path);
  for (const [name, content] of Object.entries(files)) fs.writeFileSync(join(path, name), content);
  return path;
}

export function fifo() {
  const path = newPath();
  execFileSync("mkfifo", [path]);
  return path;
}

/** A file with `content` at `position` and a hole before it. */
export function sparseFile(position, content) {
  const path = file("");
  fs.writeSync(open(path, "r+"), content, position);
  return path;
}

/** An fd that is closed after the test. */
export function open(path, flags = "r") {
  const fd = fs.openSync(path, flags);
  opened.add(fd);
  return fd;
}

export const fdOf = (content) => open(file(content));

/** A real pipe whose reading end does not block. */
export function pipe() {
  const path = fifo();
  const reader = open(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK);
  return { reader, writer: open(path, "w"), path };
}

export function closeAll() {
  for (const fd of opened) {
    try {
      closeFd(fd);
    } catch (error) {
      if (error.code !== "EBADF") throw error;
    }
  }
  opened.clear();
}
