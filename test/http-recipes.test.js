// The manual's recipes for fetch and server-sent events, against a local server that sends awkward responses.
import { once } from "node:events";
import fs from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { gzipSync } from "node:zlib";
import { expect } from "chai";
import { directory, ROOT } from "./support/files.js";

const PAGE = fs.readFileSync(join(ROOT, "docs/streams.md"), "utf8");

/** Imports the generator function `name` from the manual, without the demonstration that follows it. */
async function load(name) {
  const [code] = PAGE.match(new RegExp(`^async function\\* ${name}\\(.*?^}`, "ms"));
  const source = `import { linesAsync } from "${pathToFileURL(join(ROOT, "dist/index.js"))}";\nexport default ${code}`;
  return (await import(pathToFileURL(join(directory({ "recipe.mjs": source }), "recipe.mjs")))).default;
}

async function collect(iterable) {
  const all = [];
  for await (const item of iterable) all.push(item);
  return all;
}

const failureOf = (promise) =>
  promise.then(
    () => expect.fail("Expected a rejection"),
    (error) => error,
  );
const message = (data, id = "") => ({ type: "message", data, id });

describe("the HTTP recipe", () => {
  const recipes = {};
  let server;
  before(async () => {
    for (const name of ["fetchLines", "fetchEvents"]) recipes[name] = await load(name);
    server = createServer();
    await once(server.listen(0, "127.0.0.1"), "listening");
  });
  after(async () => {
    server.close();
    server.closeAllConnections();
    await once(server, "close");
  });

  /** Starts a recipe, whose request the server answers with `respond(response)`. */
  function request(name, respond) {
    server.once("request", (_request, response) => respond(response));
    return recipes[name](`http://127.0.0.1:${server.address().port}`);
  }
  const readAll = (name, body) => collect(request(name, (response) => response.end(body)));

  /** Sends one whole item and then `start`, and returns once the recipe has yielded that item. */
  async function begin(name, start) {
    let response;
    const items = request(name, (pending) => {
      response = pending;
      const first = name === "fetchLines" ? "first\n" : "data: first\n\n";
      response.write(Buffer.concat([Buffer.from(first), Buffer.from(start)]));
    });
    expect((await items.next()).value).to.eql(name === "fetchLines" ? "first" : message("first"));
    return { items, response };
  }

  for (const [name, text, expected] of [
    ["fetchLines", "é\r\n\r\nlast", ["é", "", "last"]],
    ["fetchEvents", "data: é\r\ndata: b\r\n\r\n", [message("é\nb")]],
  ]) {
    it(`${name} joins two chunks, wherever the first one ends`, async () => {
      const bytes = Buffer.from(text);
      for (let cut = 0; cut <= bytes.length; cut++) {
        const { items, response } = await begin(name, bytes.subarray(0, cut));
        response.end(bytes.subarray(cut));
        expect(await collect(items), `cut at ${cut}`).to.eql(expected);
      }
    });

    it(`${name} decodes a Content-Encoding`, async () => {
      const respond = (response) => response.writeHead(200, { "Content-Encoding": "gzip" }).end(gzipSync(text));
      expect(await collect(request(name, respond))).to.eql(expected);
    });

    it(`${name} throws on an HTTP error status, with or without a body`, async () => {
      for (const status of [304, 404, 500]) {
        const error = await failureOf(request(name, (response) => response.writeHead(status).end(text)).next());
        expect(error.message).to.include(`HTTP ${status}`);
      }
    });

    it(`${name} yields nothing for an empty body, or for none`, async () => {
      for (const status of [200, 204]) {
        expect(await collect(request(name, (response) => response.writeHead(status).end()))).to.eql([]);
      }
    });

    it(`${name} throws if the connection breaks`, async () => {
      const { items, response } = await begin(name, "data: cu");
      response.destroy();
      expect(String((await failureOf(items.next())).partial)).to.equal("data: cu");
    });

    it(`${name} closes the connection when the loop is left`, async () => {
      const { items, response } = await begin(name, "");
      await Promise.all([once(response, "close"), items.return()]);
      expect(response.writableEnded).to.equal(false);
    });
  }

  it("fetchEvents takes a BOM, comments and unknown fields, with each kind of line end", async () => {
    const lines = [
      "\ufeffdata: a",
      ": data: no",
      "retry: 5",
      "Data: no",
      "data: b",
      "",
      ":",
      "",
      "",
      "data: c",
      "",
      "",
    ];
    for (const end of ["\n", "\r\n", "\r"]) {
      expect(await readAll("fetchEvents", lines.join(end))).to.eql([message("a\nb"), message("c")]);
    }
  });

  it("fetchEvents removes one space from a value, and keeps the rest", async () => {
    expect(await readAll("fetchEvents", "data:a\ndata:  b: c \ndata\ndata: d\u2028e\n\ndata:\n\n")).to.eql([
      message("a\n b: c \n\nd\u2028e"),
      message(""),
    ]);
  });

  it("fetchEvents keeps the id for later events, but not the type", async () => {
    const body = "event: add\nid: 7\ndata: a\n\nevent: unused\n\nid: \0\ndata: b\n\nid\ndata: c\n\n";
    expect(await readAll("fetchEvents", body)).to.eql([
      { type: "add", data: "a", id: "7" },
      message("b", "7"),
      message("c"),
    ]);
  });

  it("fetchEvents discards an event that the end of the response cuts short", async () => {
    for (const cut of ["da", "data: b", "data: b\n", "data: b\r\n", "data: b\r"]) {
      expect(await readAll("fetchEvents", `data: a\n\n${cut}`)).to.eql([message("a")]);
    }
  });
});
