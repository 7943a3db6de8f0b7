// The path is on the real disk too, with other lines, so a read that goes round the mock shows.
const PATH = __filename;
const LINES = ["one", "two", "three"];

describe.each(["node:fs", "fs"])('with jest.mock("%s")', (name) => {
  let fs;
  let gnl;
  beforeEach(() => {
    jest.mock(name, () => require("memfs").fs);
    fs = require(name);
    require("memfs").vol.fromJSON({ [PATH]: LINES.join("\n") });
    gnl = require("get-next-line");
  });
  afterEach(() => jest.resetModules().dontMock(name));

  test("the sync readers read memory", () => {
    expect([...gnl.lines(PATH)]).toEqual(LINES);
    expect([...gnl.linesReversed(PATH)]).toEqual(LINES.toReversed());
    expect(gnl.countLines(PATH)).toBe(3);
    expect(gnl.splitFile(PATH, 3).flatMap((range) => [...gnl.lines(PATH, range)])).toEqual(LINES);
  });

  test("the async readers read memory", async () => {
    const fd = fs.openSync(PATH, "r");
    const sources = [
      [PATH],
      [PATH, { bufferSize: 2 }],
      [PATH, { start: 0, end: 9 }],
      [fd],
      [fs.createReadStream(PATH)],
    ];
    for (const args of sources) {
      const all = [];
      for await (const line of gnl.linesAsync(...args)) all.push(line);
      expect(all).toEqual(LINES);
    }
  });

  test("getNextLine reads memory, and starts again on a reopened fd", () => {
    const first = fs.openSync(PATH, "r");
    expect(gnl.getNextLine(first)).toBe("one\n");
    gnl.closeFd(first);
    const fd = fs.openSync(PATH, "r");
    expect(Array.from({ length: 4 }, () => gnl.getNextLine(fd))).toEqual(["one\n", "two\n", "three", null]);
    expect(gnl.getLastError()).toBeNull();
  });

  test("a file that is only on the real disk is missing", () => {
    expect(() => [...gnl.lines(`${__dirname}/package.json`)]).toThrow(expect.objectContaining({ code: "ENOENT" }));
  });

  test("LineWriter and libft write to memory", () => {
    const fd = fs.openSync("/written.txt", "w");
    const writer = new gnl.LineWriter(fd);
    writer.writeLine("one");
    writer.flush();
    require("get-next-line/libft").putendlFd("two", fd);
    expect(fs.readFileSync("/written.txt", "utf8")).toBe("one\ntwo\n");
  });
});
