// Jest's jsdom environment hides TextDecoder and setImmediate, and fake timers never fire by themselves.
const fs = require("node:fs");
const { PassThrough, Readable } = require("node:stream");
const { gzipSync } = require("node:zlib");
const gnl = require("get-next-line");
const { lineStream } = require("get-next-line/stream");

const PATH = `${__dirname}/faked.txt`;
const LINES = Array.from({ length: 20_000 }, (_, index) => `lïne ${index}`);
const CONTENT = Buffer.from(`${LINES.join("\n")}\n`);

async function collect(iterable) {
  const all = [];
  for await (const item of iterable) all.push(item);
  return all;
}

beforeAll(() => fs.writeFileSync(PATH, CONTENT));
beforeEach(() => jest.resetModules().useFakeTimers());

test("the async readers share an fd with the classic calls", async () => {
  const fd = fs.openSync(PATH, "r");
  expect([gnl.getNextLine(fd), (await gnl.linesAsync(fd).next()).value]).toEqual([`${LINES[0]}\n`, LINES[1]]);
  gnl.closeFd(fd);
});

test("encodings and delimiters work", () => {
  expect([...gnl.lines(Buffer.of(0x80, 0x3b, 0x61), { encoding: "latin1", delimiter: ";" })]).toEqual(["€", "a"]);
  expect([...gnl.lines(Buffer.from("aéb"), { delimiter: "é" })]).toEqual(["a", "b"]);
});

test.each([
  ["bytes", () => gnl.linesAsync(CONTENT)],
  ["gzip", () => gnl.linesAsync(gzipSync(CONTENT), { decompress: true })],
  ["a path, with a signal", () => gnl.linesAsync(PATH, { signal: new AbortController().signal })],
  ["a stream", () => gnl.linesAsync(fs.createReadStream(PATH))],
  ["a log", () => gnl.followLines(PATH, { wait: false })],
  ["lineStream", () => Readable.from([gzipSync(CONTENT)]).pipe(lineStream({ decompress: true }))],
])("%s can be read", async (_name, read) => {
  expect(await collect(read())).toEqual(LINES);
});

test("a loop can leave a stream open, and a follower can wait", async () => {
  const stream = new PassThrough().end("a\nb\n");
  for await (const _ of gnl.linesAsync(stream, { keepOpen: true })) break;
  expect(String(stream.read())).toBe("b\n");
  const log = gnl.followLines(PATH, { last: 0 });
  require("node:timers").setTimeout(() => fs.appendFileSync(PATH, "new\n"), 50);
  expect((await log.next()).value).toBe("new");
  await log.return();
});
