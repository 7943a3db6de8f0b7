// Ways of writing and rotating a log. Each starts in a folder, and gives `write(line)` and `stop()`. One that does not
// rotate by itself also gives `rotate(write)`, which calls `write` at the moment when a program is still on the old file.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { gzipSync } from "node:zlib";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));

/** A program that keeps its log open, and reopens it when told to. */
function program(path, flags = "a") {
  fs.mkdirSync(dirname(path), { recursive: true });
  let fd = fs.openSync(path, flags);
  return {
    write: (line) => fs.writeSync(fd, `${line}\n`),
    reopen() {
      fs.closeSync(fd);
      fd = fs.openSync(path, flags);
    },
    stop: () => fs.closeSync(fd),
  };
}

function logrotate(directives, { flags, ...more } = {}) {
  const start = (folder) => {
    const app = program(join(folder, "app.log"), flags);
    let round = 10;
    async function rotate(write) {
      // It refuses a second rotation on one date, so each round has a format of its own.
      const lines = ["rotate 50", `dateformat -%Y%m%d${round++}`, ...directives.split(", ")];
      const config = join(folder, "../config");
      fs.writeFileSync(config, `${folder}/app.log {\n${lines.join("\n")}\n}\n`, { mode: 0o644 });
      await promisify(execFile)("logrotate", ["--force", "--state", join(folder, "../state"), config]);
      if (directives.includes("copytruncate")) return;
      if (fs.existsSync(join(folder, "app.log.1")) && !directives.includes("renamecopy")) await write();
      app.reopen();
    }
    return { ...app, rotate };
  };
  return { start, ...more };
}

function child(command, args, more) {
  const start = (cwd) => {
    const writer = spawn(command, args, { cwd, stdio: ["pipe", "pipe", "inherit"] });
    const exited = once(writer, "exit");
    return {
      async write(line) {
        writer.stdin.write(`${line}\n`);
        await Promise.race([once(writer.stdout, "data"), exited]);
        if (writer.exitCode !== null) throw new Error(`${args.join(" ")} has exited`);
      },
      stop: () => writer.kill() && exited,
    };
  };
  return { start, ...more };
}

const library = (name, options, more) =>
  child(process.execPath, [here("log-with.js"), name, JSON.stringify(options)], more);

function gzip(path, temporary = `${path}.gz`) {
  fs.writeFileSync(temporary, gzipSync(fs.readFileSync(path)));
  fs.renameSync(temporary, `${path}.gz`);
  fs.rmSync(path);
}

/** The kubelet's layout: a link to 0.log, whose rotations have a time, and are compressed but for the latest. */
const kubernetes = {
  log: "containers/app.log",
  start(folder) {
    const path = join(folder, "pods/app/0.log");
    const app = program(path);
    fs.mkdirSync(join(folder, "containers"));
    fs.symlinkSync(path, join(folder, this.log));
    let [second, latest] = [10];
    async function rotate(write) {
      if (latest !== undefined) gzip(latest, `${latest}.tmp`);
      latest = `${path}.20260101-0000${second++}`;
      fs.renameSync(path, latest);
      await write();
      app.reopen();
    }
    return { ...app, rotate };
  },
};

/** The layout of Docker's json-file driver: numbers that shift, after a name that is full of digits. */
function docker(extension) {
  const log = "3f9a07c2e81b4d56-json.log";
  const start = (folder) => {
    const path = join(folder, log);
    const app = program(path);
    let count = 0;
    function rotate() {
      for (let number = count++; number > 0; number--)
        fs.renameSync(`${path}.${number}${extension}`, `${path}.${number + 1}${extension}`);
      fs.renameSync(path, `${path}.1`);
      app.reopen();
      if (extension) gzip(`${path}.1`);
    }
    return { ...app, rotate };
  };
  return { log, start };
}

const OLDDIR = "create, olddir old, createolddir";
const ZSTD = "compresscmd /usr/bin/zstd, compressoptions -q, compressext .zst";
const TAILABLE = { filename: "app.log", maxsize: 2000, maxFiles: 50, tailable: true };
const DAILY = { filename: "app-%DATE%.log", createSymlink: true };
const LINKED = { log: "current.log" };

export const SET_UPS = {
  "logrotate `create`": logrotate("create"),
  "logrotate `nocreate`, `start 0`": logrotate("nocreate, start 0"),
  "logrotate `dateext`": logrotate("create, dateext"),
  "logrotate `compress`": logrotate("create, compress"),
  "logrotate `compress`, by zstd": logrotate(`create, compress, ${ZSTD}`, { needsZstd: true }),
  "logrotate `delaycompress`": logrotate("create, compress, delaycompress"),
  "logrotate `dateext`, `compress`": logrotate("create, dateext, compress"),
  "logrotate `extension`": logrotate("create, extension .log"),
  "logrotate `renamecopy`": logrotate("renamecopy"),
  "logrotate `copytruncate`": logrotate("copytruncate"),
  "logrotate `copytruncate`, `compress`": logrotate("copytruncate, compress"),
  "logrotate `copytruncate`, of `app > log`": logrotate("copytruncate", { flags: "w" }),
  "logrotate `rotate 1`": logrotate("create, rotate 1"),
  "logrotate `olddir`": logrotate(OLDDIR),
  "logrotate `olddir`, with `rotations`": logrotate(OLDDIR, { rotations: "old/app.log.*" }),
  "logrotate `olddir`, `compress`, with `rotations`": logrotate(`${OLDDIR}, compress`, { rotations: "old/app.log.*" }),
  "Python `RotatingFileHandler`": child("python3", [here("log_with.py"), "size"]),
  "Python `TimedRotatingFileHandler`": child("python3", [here("log_with.py"), "time"]),
  "winston `tailable`": library("winston", TAILABLE),
  "winston `tailable`, `zippedArchive`": library("winston", { ...TAILABLE, zippedArchive: true }),
  "winston-daily-rotate-file, by time": library(
    "winston-daily-rotate-file",
    { ...DAILY, datePattern: "YYYY-MM-DD-HHmmss" },
    LINKED,
  ),
  "winston-daily-rotate-file, by size, zipped": library(
    "winston-daily-rotate-file",
    { ...DAILY, maxSize: "2k", zippedArchive: true },
    LINKED,
  ),
  "pino-roll": library("pino-roll", { file: "app.log", size: "2k", symlink: true }, LINKED),
  "rotating-file-stream": library("rotating-file-stream", { size: "2K" }),
  "rotating-file-stream, gzip": library("rotating-file-stream", { size: "2K", compress: "gzip" }),
  "Kubernetes layout": kubernetes,
  "Docker layout": docker(""),
  "Docker layout, `compress`": docker(".gz"),
};
