// Whole scripts, as a user would write them:  node script.mjs NAME [FILE [OUTPUT]]
const [name, file, output] = process.argv.slice(2);
/** The name that an earlier build is installed under, to run `print` with. */
const { PACKAGE = "get-next-line" } = process.env;

async function readlineOf(input) {
  return (await import("node:readline")).createInterface({ input, crlfDelay: Infinity });
}

const SCRIPTS = {
  async print() {
    const { lines, print } = await import(PACKAGE);
    for (const line of lines(0)) print(line.length, line);
  },
  async LineWriter() {
    const { lines, LineWriter } = await import("get-next-line");
    const out = new LineWriter(1);
    for (const line of lines(0)) out.writeLine(`${line.length} ${line}`);
  },
  async "console.log"() {
    (await readlineOf(process.stdin)).on("line", (line) => console.log(`${line.length} ${line}`));
  },
  async gzip() {
    const { lines } = await import("get-next-line");
    let count = 0;
    for (const _ of lines(file, { maxLineBytes: 1e6, onTooLong: "skip" })) count++;
    console.log(count);
  },
  async createGunzip() {
    const [{ createReadStream }, { createGunzip }] = [await import("node:fs"), await import("node:zlib")];
    let count = 0;
    const reader = await readlineOf(createReadStream(file).pipe(createGunzip()));
    reader.on("line", () => count++).on("close", () => console.log(count));
  },
  async copy() {
    const { lines, LineWriter } = await import("get-next-line");
    const out = new LineWriter(output);
    for (const line of lines(file)) out.writeLine(line);
    out.close();
  },
  async createGzip() {
    const [{ createReadStream, createWriteStream }, { createGzip }] = [
      await import("node:fs"),
      await import("node:zlib"),
    ];
    const { once } = await import("node:events");
    const gzip = createGzip();
    gzip.pipe(createWriteStream(output));
    let batch = "";
    for await (const line of await readlineOf(createReadStream(file))) {
      // Each write is a trip to the thread pool, so a write for each line would take several times as long.
      batch += `${line}\n`;
      if (batch.length < 65_536) continue;
      if (!gzip.write(batch)) await once(gzip, "drain");
      batch = "";
    }
    gzip.end(batch);
  },
  async "small-files"() {
    const { LineWriter } = await import("get-next-line");
    for (let count = 0; count < 20_000; count++) {
      const out = new LineWriter(`${file}/${count}.log${count % 2 ? ".gz" : ""}`);
      for (let line = 0; line < 30; line++) out.writeLine(`file ${count} line ${line} INFO request saved`);
      out.close();
    }
  },
};

await SCRIPTS[name]();
if (process.env.PEAK) console.error((await import(process.env.PEAK)).peakMb());
