// Whole scripts, as a user would write them:  node script.mjs NAME [FILE]
const [name, file] = process.argv.slice(2);

async function readlineOf(input) {
  return (await import("node:readline")).createInterface({ input, crlfDelay: Infinity });
}

const SCRIPTS = {
  async print() {
    const { lines, print } = await import("get-next-line");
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
};

await SCRIPTS[name]();
if (process.env.PEAK) console.error((await import(process.env.PEAK)).peakMb());
