// Jest runs this in a realm of its own, where Node's errors, arrays and promises fail `instanceof`.
const fs = require("node:fs");
const { Readable } = require("node:stream");
const { pipeline } = require("node:stream/promises");
const { pathToFileURL } = require("node:url");
const gnl = require("get-next-line");
const ft = require("get-next-line/libft");
const crypto = require("get-next-line/libft/crypto");
const { lineStream } = require("get-next-line/stream");

const PATH = `${__dirname}/plain.txt`;
const LINES = ["one", "twö", "three"];
const TEXT = "one\ntwö\r\nthree";
const bytes = () => new TextEncoder().encode(TEXT);

async function collect(iterable) {
  const all = [];
  for await (const item of iterable) all.push(item);
  return all;
}

beforeAll(() => fs.writeFileSync(PATH, TEXT));

test.each([
  ["a path", () => PATH],
  ["a file URL", () => pathToFileURL(PATH)],
  ["a Buffer", () => Buffer.from(TEXT)],
  ["a Uint8Array", () => Uint8Array.from(bytes())],
])("every reader takes %s", async (_name, source) => {
  expect([...gnl.lines(source())]).toStrictEqual(LINES);
  expect([...gnl.linesReversed(source())]).toStrictEqual(LINES.toReversed());
  expect(gnl.countLines(source())).toBe(3);
  expect(gnl.splitFile(source(), 2).flatMap((range) => [...gnl.lines(source(), range)])).toStrictEqual(LINES);
  expect(await collect(gnl.linesAsync(source()))).toStrictEqual(LINES);
  expect((await collect(gnl.lineBatches(source()))).flat()).toStrictEqual(LINES);
});

test.each([
  ["a stream of bytes", () => fs.createReadStream(PATH)],
  ["a stream of strings", () => fs.createReadStream(PATH, "utf8")],
  ["a web stream", () => new Blob([bytes()]).stream()],
])("linesAsync takes %s", async (_name, source) => {
  expect(await collect(gnl.linesAsync(source()))).toStrictEqual(LINES);
});

test("a file long enough for the vector scanner is read", () => {
  const many = Array.from({ length: 20_000 }, (_, index) => `lïne ${index}`);
  expect([...gnl.lines(Buffer.from(many.join("\n")))]).toEqual(many);
});

test("the classic calls and libft share an fd", () => {
  const fd = fs.openSync(PATH, "r");
  const vector = new ft.Vector();
  expect(gnl.getNextLineInto(fd, vector)).toBe(1);
  expect(ft.toupper(String(vector))).toBe("ONE");
  expect(gnl.getNextLineBytes(fd)).toEqual(Buffer.from("twö\r\n"));
  expect(gnl.getNextLine(fd)).toBe("three");
  gnl.closeFd(fd);
  expect(gnl.getNextLine(fd)).toBeNull();
  expect(gnl.getLastError().code).toBe("EBADF");
});

test("lineStream maps what is piped in", async () => {
  const values = await pipeline(Readable.from(['{"a":1}\n[', "2]"]), lineStream({ map: JSON.parse }), collect);
  expect(values).toEqual([{ a: 1 }, [2]]);
});

test("a failed read has the unfinished line", async () => {
  const fd = fs.openSync(PATH, "r");
  const reader = new gnl.LineReader(fd, { bufferSize: 6 });
  expect(reader.readLine()).toBe("one");
  fs.closeSync(fd);
  expect(() => reader.readLine()).toThrow(expect.objectContaining({ code: "EBADF", partial: Buffer.from("tw") }));

  async function* failing() {
    yield Buffer.from("one\ntw");
    fs.readFileSync(`${PATH}.missing`);
  }
  await expect(collect(gnl.linesAsync(failing()))).rejects.toMatchObject({
    code: "ENOENT",
    partial: Buffer.from("tw"),
  });
});

test("a bad line throws in reverse too", () => {
  const tooLong = expect.objectContaining({ code: "ERR_LINE_TOO_LONG" });
  expect(() => [...gnl.linesReversed(PATH, { maxLineBytes: 3 })]).toThrow(tooLong);
});

test("invalid text warns, and does not throw", () => {
  expect([...gnl.lines(Buffer.of(0x80))]).toEqual(["\ufffd"]);
});

test("crypto hashes", () => {
  expect(crypto.sha256StreamFinal(crypto.sha256StreamInit())).toMatch(/^e3b0c442/);
});
