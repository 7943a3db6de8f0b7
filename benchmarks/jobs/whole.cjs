// One script, timed from before its `require` to its last line:  node whole.cjs READER PACKAGE [FOLDER] < INPUT
const [reader, name, folder] = process.argv.slice(2);
const fs = require("node:fs");
const files = folder && fs.readdirSync(folder).map((file) => `${folder}/${file}`);

let lines = 0;
let characters = 0;

function use(line) {
  lines++;
  characters += line.length;
}

function done() {
  const ms = Number(process.hrtime.bigint() - started) / 1e6;
  const peakMb = (/VmHWM:\s*(\d+)/.exec(fs.readFileSync("/proc/self/status", "utf8"))[1] * 1024) / 1e6;
  console.log(JSON.stringify({ ms, peakMb, lines, characters }));
}

const READERS = {
  getNextLine({ getNextLine }) {
    for (let line = getNextLine(0); line !== null; line = getNextLine(0)) use(line);
    done();
  },
  getNextLineBytes({ getNextLineBytes }) {
    for (let line = getNextLineBytes(0); line !== null; line = getNextLineBytes(0)) use(line);
    done();
  },
  lines(gnl) {
    for (const line of gnl.lines(0)) use(line);
    done();
  },
  "lines of invalid bytes"(gnl) {
    for (const line of gnl.lines(0, { onInvalid: "replace" })) use(line);
    done();
  },
  "plain loop"({ eachLine }) {
    eachLine(0, use);
    done();
  },
  readline: ({ createInterface }) =>
    createInterface({ input: process.stdin, crlfDelay: Infinity }).on("line", use).on("close", done),
  split2: (split2) => process.stdin.pipe(split2()).on("data", use).on("end", done),
  "n-readlines"(LineByLine) {
    const liner = new LineByLine(0, { readChunk: 65_536 });
    for (let line = liner.next(); line; line = liner.next()) use(line.toString());
    done();
  },
  "lines of each file"(gnl) {
    for (const file of files) for (const line of gnl.lines(file)) use(line);
    done();
  },
  "readFileSync split of each file"({ readFileSync }) {
    for (const file of files) {
      const all = readFileSync(file, "utf8").split("\n");
      all.pop();
      for (const line of all) use(line);
    }
    done();
  },
};

const started = process.hrtime.bigint();
READERS[reader](require(name));
