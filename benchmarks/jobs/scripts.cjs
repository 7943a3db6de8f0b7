// Whole scripts, as a user would write them.
const fs = require("node:fs");

const say = (count) => fs.writeSync(1, `${count}\n`);
const readline = (input) => require("node:readline").createInterface({ input, crlfDelay: Infinity });

module.exports = (load) => ({
  includes(...words) {
    let count = 0;
    for (const _ of load().lines(0, { includes: words.length === 1 ? words[0] : words })) count++;
    say(count);
  },
  "line.includes"(word) {
    let count = 0;
    for (const line of load().lines(0)) if (line.includes(word)) count++;
    say(count);
  },
  "words.some"(...words) {
    let count = 0;
    for (const line of load().lines(0)) if (words.some((word) => line.includes(word))) count++;
    say(count);
  },
  "readline includes"(word) {
    let count = 0;
    readline(process.stdin)
      .on("line", (line) => line.includes(word) && count++)
      .on("close", () => say(count));
  },
  "FASTQ by destructuring"(path) {
    const input = load().lines(path);
    let characters = 0;
    for (const id of input) {
      const [bases, plus, quality] = input;
      characters += id.length + bases.length + plus.length + quality.length;
    }
    say(characters);
  },
  "FASTQ by one loop"(path) {
    let characters = 0;
    for (const line of load().lines(path)) characters += line.length;
    say(characters);
  },
  countLines: () => say(load().countLines(0)),
  print() {
    const { lines, print } = load();
    for (const line of lines(0)) print(line.length, line);
  },
  "joined writes"() {
    let batch = "";
    readline(process.stdin)
      .on("line", (line) => {
        batch += `${line.length} ${line}\n`;
        if (batch.length < 65_536) return;
        process.stdout.write(batch);
        batch = "";
      })
      .on("close", () => process.stdout.write(batch));
  },
  editLines(from, to, ...paths) {
    const { editLines } = load();
    for (const path of paths) editLines(path, (line) => line.replace(from, to));
  },
  setLine: (path, line, options) => load().setLine(path, "PORT=", line, JSON.parse(options)),
  prompt(question) {
    const { prompt } = load();
    while (prompt(question) !== null);
  },
  LineWriter(path) {
    const { lines, LineWriter } = load();
    const out = new LineWriter(path);
    for (const line of lines(0)) out.writeLine(line);
    out.close();
  },
  async createGzip(path) {
    const gzip = require("node:zlib").createGzip();
    gzip.pipe(fs.createWriteStream(path));
    let batch = "";
    for await (const line of readline(process.stdin)) {
      // Each write is a trip to the thread pool, so a write for each line would take several times as long.
      batch += `${line}\n`;
      if (batch.length < 65_536) continue;
      if (!gzip.write(batch)) await require("node:events").once(gzip, "drain");
      batch = "";
    }
    gzip.end(batch);
  },
  "write small files"(folder) {
    const { LineWriter } = load();
    for (let count = 0; count < 20_000; count++) {
      const out = new LineWriter(`${folder}/${count}.log${count % 2 ? ".gz" : ""}`);
      for (let line = 0; line < 30; line++) out.writeLine(`file ${count} line ${line} INFO request saved`);
      out.close();
    }
  },
  "read again and again"(path, times) {
    const { lines } = load();
    for (let opened = 0; opened < Number(times); opened++) Array.from(lines(path));
  },
});
