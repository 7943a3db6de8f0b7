// Seeded inputs, generated on first use into benchmarks/data.
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import { fileURLToPath } from "node:url";

const DATA = fileURLToPath(new URL("../data/", import.meta.url));
export const MB = 1_000_000;

function seeded(seed) {
  let state = seed;
  return (below) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * below);
  };
}

const ASCII = "request user cache miss hit retry upstream session token queue worker timeout saved ok".split(" ");
const MIXED = "café naïve größe привет данные γειά κόσμε 日本語 東京 读取文件 안녕 مرحبا 😀 line the of 42".split(" ");
const LEVELS = ["INFO", "INFO", "DEBUG", "WARN", "ERROR"];

const words = (random, from, count) => Array.from({ length: count }, () => from[random(from.length)]).join(" ");

function logLine(random, vocabulary = ASCII) {
  const time = new Date(1.7e12 + random(2 ** 31)).toISOString();
  return `${time} ${LEVELS[random(5)]} [api-${random(90) + 10}] ${words(random, vocabulary, 3 + random(10))} id=${random(1e8)}`;
}

const PATHS = ["users", "orders", "items", "search", "sessions", "images", "status", "teams"];
const AGENTS = [
  "Mozilla/5.0 (X11; Linux x86_64) Firefox/128.0",
  "Mozilla/5.0 (Macintosh) Safari/605.1.15",
  "curl/8.5.0",
];
const STATUSES = [200, 200, 200, 200, 201, 204, 301, 304, 404, 500];

/** One line in 1,000 has all of `ERROR`, `timeout` and `status=503`, and no other has any of them. */
function accessLine(random) {
  const time = new Date(1.7e12 + random(2 ** 31)).toISOString();
  const request = `${random(5) ? "GET" : "POST"} /api/v1/${PATHS[random(PATHS.length)]}/${random(1e6)} HTTP/1.1`;
  const isRare = random(1000) === 0;
  const result = isRare ? "status=503 upstream timeout" : `status=${STATUSES[random(10)]} bytes=${random(1e5)}`;
  const client = `10.${random(256)}.${random(256)}.${random(256)}`;
  return `${time} ${isRare ? "ERROR" : "INFO"} ${client} "${request}" ${result} time=${random(900)}ms "${AGENTS[random(3)]}"`;
}

/** IPv4 addresses from the whole range, so most have 13 characters or more. V8 stores such substrings as views. */
function addresses(count) {
  const random = seeded(7);
  return Array.from({ length: count }, () => [1 + random(223), random(256), random(256), random(256)].join("."));
}
const CLIENTS = addresses(15_000);

/** Apache's and nginx's "combined" format. The status is its ninth field, and the size its tenth. */
function combinedLine(random) {
  const client = CLIENTS[random(CLIENTS.length)];
  const time = `${10 + random(18)}/Nov/2023:${10 + random(14)}:${10 + random(50)}:${10 + random(50)} +0000`;
  const request = `${random(5) ? "GET" : "POST"} /api/v1/${PATHS[random(PATHS.length)]}/${random(1e6)} HTTP/1.1`;
  const referrer = `https://example.com/${PATHS[random(PATHS.length)]}`;
  const result = `${STATUSES[random(10)]} ${random(1e5)}`;
  return `${client} - - [${time}] "${request}" ${result} "${referrer}" "${AGENTS[random(3)]}"`;
}

/** Six columns, of which the third is an amount. */
function tableRow(random) {
  const day = new Date(1.7e12 + random(2 ** 31)).toISOString().slice(0, 10);
  return [
    random(1e8),
    `user${random(1e5)}`,
    random(1e4),
    day,
    PATHS[random(PATHS.length)],
    ASCII[random(ASCII.length)],
  ].join("\t");
}

/** The four lines of one read of 100 bases from a DNA sequencer. */
function fastqRecord(random) {
  const [bases, quality] = ["ACGT", "#,:FFFFF"].map((letters) => words(random, letters, 100).replaceAll(" ", ""));
  return `@run1:${random(1e4)}:${random(1e5)}\n${bases}\n+\n${quality}\n`;
}

/** One request, as a structured logger records it. One request in ten has the status 500. */
function requestEvent(random) {
  return {
    time: new Date(1.7e12 + random(2 ** 31)).toISOString(),
    method: random(5) ? "GET" : "POST",
    path: `/api/v1/${PATHS[random(PATHS.length)]}/${random(1e6)}`,
    status: STATUSES[random(10)],
    bytes: random(1e5),
    client: { id: random(1e5), agent: AGENTS[random(3)] },
    message: words(random, ASCII, 3 + random(6)),
  };
}

const KINDS = {
  fastq: { size: 100 * MB, line: fastqRecord },
  combined: { size: 100 * MB, line: (random) => `${combinedLine(random)}\n` },
  tsv: { size: 100 * MB, line: (random) => `${tableRow(random)}\n` },
  access: { size: 200 * MB, line: (random) => `${accessLine(random)}\n` },
  // As a Windows server's: CRLF, and half as long again.
  "access-crlf": {
    size: 200 * MB,
    line: (random) => `${accessLine(random)} "https://example.com/${words(random, PATHS, 7).replaceAll(" ", "/")}"\r\n`,
  },
  short: { size: 100 * MB, line: (random) => `${random(1e7)}\n` },
  log: { size: 200 * MB, line: (random) => `${logLine(random)}\n` },
  utf8: { size: 200 * MB, line: (random) => `${words(random, MIXED, 4 + random(16))}\n` },
  sparse: { size: 200 * MB, line: (random) => `${logLine(random, random(200) === 0 ? MIXED : ASCII)}\n` },
  wide: { size: 200 * MB, line: (random) => `${words(random, ASCII, 220 + random(440))}\n` },
  jsonl: { size: 100 * MB, line: (random) => `${JSON.stringify(requestEvent(random))}\n` },
};

/** Builds `name` unless it is there. `write` gets the path and returns the number of lines. */
function cached(name, write) {
  const path = DATA + name;
  if (!fs.existsSync(`${path}.lines`)) {
    console.error(`generating ${name}`);
    fs.mkdirSync(DATA, { recursive: true });
    fs.writeFileSync(`${path}.lines`, String(write(path)));
  }
  return { path, lines: Number(fs.readFileSync(`${path}.lines`, "utf8")) };
}

function writeLines(path, kind, size, random) {
  const fd = fs.openSync(path, "w");
  let lines = 0;
  for (let written = 0; written < size; ) {
    let text = "";
    for (; text.length < Math.min(MB / 4, size - written); lines++) text += KINDS[kind].line(random);
    written += fs.writeSync(fd, text);
  }
  fs.closeSync(fd);
  return lines;
}

export function corpus(kind, size = KINDS[kind].size) {
  return { ...cached(`${kind}-${size}`, (path) => writeLines(path, kind, size, seeded(42))), megabytes: size / MB };
}

export function firstLines(kind, count) {
  return cached(`${kind}-${count}-lines`, (path) => {
    const random = seeded(42);
    fs.writeFileSync(path, Array.from({ length: count }, () => KINDS[kind].line(random)).join(""));
    return count;
  });
}

/** A directory of log files, named from 0, of about these sizes. */
function folder(name, sizes) {
  return cached(name, (path) => {
    fs.mkdirSync(path, { recursive: true });
    const random = seeded(42);
    return sizes.reduce((lines, size, index) => lines + writeLines(`${path}/${index}`, "log", size, random), 0);
  });
}

/** `name`.gz: the output of a shell command, compressed by gzip. */
export function gzipped(name, producer) {
  return cached(`${name}.gz`, (path) => execFileSync("sh", ["-c", `${producer} | gzip > "$0"`, path]).length).path;
}

export const smallFiles = () => folder("small-files", Array(10_000).fill(2000));

/** `size` bytes of `pattern` over and over, which must make `lines` lines. */
export function repeated(name, pattern, size, lines) {
  return cached(`${name}-${size}`, (path) => {
    fs.writeFileSync(path, Buffer.alloc(size, pattern));
    return lines;
  });
}
