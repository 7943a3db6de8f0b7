// Each reader counts the lines of a file, of every file in a folder, or of stdin, and adds up their lengths.
const { once } = require("node:events");
const fs = require("node:fs");

const options = JSON.parse(process.env.OPTIONS ?? "{}");
const total = { lines: 0, characters: 0 };

function use(line) {
  total.lines++;
  total.characters += line.length;
}

const stream = (source) => (source === 0 ? process.stdin : fs.createReadStream(source));
const readline = (source) => require("node:readline").createInterface({ input: stream(source), crlfDelay: Infinity });

function withFd(source, read) {
  const fd = source === 0 ? 0 : fs.openSync(source, "r");
  read(fd);
  if (fd !== 0) fs.closeSync(fd);
}

function classic(next, source) {
  withFd(source, (fd) => {
    for (let line = next(fd); line !== null; line = next(fd)) use(line);
  });
}

const readersOf = (load) => ({
  getNextLine: (source) => classic(load().getNextLine, source),
  getNextLineBytes: (source) => classic(load().getNextLineBytes, source),
  lines(source) {
    for (const line of load().lines(source, options)) use(line);
  },
  inputLines(source) {
    for (const line of load().inputLines([source])) use(line);
  },
  "lines with offset"(source) {
    const input = load().lines(source);
    for (const line of input) if (input.offset > 0) use(line);
  },
  linesReversed(source) {
    for (const line of load().linesReversed(source)) use(line);
  },
  async linesAsync(source) {
    for await (const line of load().linesAsync(source)) use(line);
  },
  async lineBatches(source) {
    for await (const batch of load().lineBatches(source)) for (const line of batch) use(line);
  },
  lineStream: (source) => once(stream(source).pipe(load("/stream").lineStream()).on("data", use), "end"),
  async followLines(source) {
    for await (const line of load().followLines(source, { wait: false })) use(line);
  },
  async "followLines with checkpoint"(source) {
    const log = load().followLines(source, { wait: false });
    for await (const line of log) if (log.checkpoint !== "") use(line);
  },
  readline: (source) => once(readline(source).on("line", use), "close"),
  "readline after createGunzip"(source) {
    const input = stream(source).pipe(require("node:zlib").createGunzip());
    return once(require("node:readline").createInterface({ input, crlfDelay: Infinity }).on("line", use), "close");
  },
  split2: (source) => once(stream(source).pipe(require("split2")()).on("data", use), "end"),
  "n-readlines"(source) {
    const reader = new (require("n-readlines"))(source, { readChunk: 65_536 });
    for (let line = reader.next(); line; line = reader.next()) use(line.toString());
  },
  "readFileSync split"(source) {
    const all = fs.readFileSync(source, "utf8").split("\n");
    all.pop();
    for (const line of all) use(line);
  },
  "plain loop": (source) => withFd(source, (fd) => require("plain-loop").eachLine(fd, use)),
  "readSync loop"(source) {
    const buffer = Buffer.allocUnsafe(Number(process.env.BUFFER_SIZE));
    withFd(source, (fd) => {
      while (fs.readSync(fd, buffer, 0, buffer.length, null) > 0);
    });
  },
});

module.exports = (load, name) => async (path) => {
  // A script calls `require` once, however many files it reads.
  const loaded = {};
  const read = readersOf((entry) => {
    loaded[entry] ??= load(entry);
    return loaded[entry];
  })[name];
  const isFolder = path !== undefined && fs.statSync(path).isDirectory();
  for (const source of isFolder ? fs.readdirSync(path).map((file) => `${path}/${file}`) : [path ?? 0]) {
    const reading = read(source);
    if (reading !== undefined) await reading;
  }
  fs.writeSync(1, `${total.lines}\n`);
};
