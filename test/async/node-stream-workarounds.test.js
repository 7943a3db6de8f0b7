// What each workaround assumes of Node, with no code of ours. If one of these fails, Node has changed.
import { executionAsyncResource } from "node:async_hooks";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createServer, request } from "node:http";
import { PassThrough, Readable } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { expect } from "chai";
import { file } from "../support/files.js";
import { script, start } from "../support/processes.js";
import { socketPair } from "../support/sockets.js";

describe("Node's streams", () => {
  it("holdOpen: take no bytes back once they have ended, and do not end while they hold any", async () => {
    const [ended, held] = [new PassThrough().end("a"), new PassThrough().end("a")];
    await setImmediate();
    ended.read();
    held.unshift(held.read());
    await setImmediate();
    expect([ended.readableEnded, held.readableEnded]).to.eql([true, false]);
    ended.on("error", () => {}).unshift("a");
    expect(ended.read()).to.equal(null);
  });

  it("removePlaceholder: show what read() takes to data listeners, through emit", () => {
    const [stream, seen] = [new PassThrough().pause(), []];
    stream.on("data", () => {}).write("a");
    stream.emit = (event) => seen.push(event);
    stream.read(1);
    expect(seen).to.eql(["data"]);
  });

  it("skipIncomingBytes: get their bytes through push, and keep half a character in a decoder", async () => {
    const { socket, client } = await socketPair();
    socket.setEncoding("utf16le").push(Buffer.of(0x0a));
    const pushed = new Promise((resolve) => {
      socket.push = resolve;
    });
    client.write("\0");
    expect(socket._readableState.decoder.write(await pushed)).to.equal("\n");
    for (const end of [socket, client]) end.destroy();
  });

  it("keepAtChildExit: are resumed when their child exits, in a tick named flushStdio", async () => {
    const child = spawn(process.execPath, ["-p", "1"]);
    const caller = new Promise((resolve) => {
      child.stdout.resume = () => resolve(executionAsyncResource().callback?.name);
    });
    expect(await caller).to.equal("flushStdio");
    child.stdout.destroy();
  });

  it("keepWritable: stop a socket's writing at the end of its input, by allowHalfOpen as it is then", async () => {
    for (const allowHalfOpen of [false, true]) {
      const { socket, client } = await socketPair();
      socket.allowHalfOpen = allowHalfOpen;
      client.end();
      await once(socket.resume(), "end");
      await setImmediate();
      expect(socket.writable).to.equal(allowHalfOpen);
      for (const end of [socket, client]) end.destroy();
    }
  });

  it("stopReadingStdin: read stdin after the last listener has gone, until the pause event", async () => {
    const session = start(
      script(`const wait = () => new Promise((resolve) => setTimeout(resolve, 20));
        process.stdin.on("readable", wait); await wait();
        process.stdin.off("readable", wait); await wait();
        const before = process.stdin._handle.reading;
        process.stdin.emit("pause"); await wait();
        say([before, process.stdin._handle.reading]);`),
    );
    expect([await session.until("\n"), await session.exit()]).to.eql(["[true,false]\n", 0]);
  });

  it("detachHttpSocket: close a request's connection as it is destroyed, unless its socket is unset", async () => {
    const server = createServer().listen(0, "127.0.0.1");
    await once(server, "listening");
    for (const isUnset of [false, true]) {
      const outgoing = request({ port: server.address().port, host: "127.0.0.1", method: "POST", agent: false });
      outgoing.on("error", () => {}).write("a");
      const [incoming] = await once(server, "request");
      const { socket } = incoming;
      if (isUnset) incoming.socket = null;
      incoming.destroy();
      expect(socket.destroyed).to.equal(!isUnset);
      socket.destroy();
    }
    server.close();
  });

  it("setBlocking: have a handle that sets an fd's mode", async () => {
    const { socket, client } = await socketPair();
    expect(socket._handle.setBlocking(false)).to.equal(0);
    for (const end of [socket, client]) end.destroy();
  });

  it("giveBackOnDemand: begin a read after an unshift, and ask for bytes through _read", async () => {
    const stream = new Readable();
    let reads = 0;
    stream._read = () => reads++;
    stream.unshift("a");
    await setImmediate();
    expect(reads).to.equal(1);
  });

  it("takeCutCharacter: show the bytes of a character that their decoder holds back", () => {
    const stream = new Readable({ read() {} }).setEncoding("utf8");
    stream.push(Buffer.from("€").subarray(0, 2));
    const { lastChar, lastTotal, lastNeed } = stream._readableState.decoder;
    expect([lastChar.toString("hex", 0, 2), lastTotal, lastNeed]).to.eql(["e282", 3, 1]);
  });

  it("takeBufferedStdin: mark a read that is under way, and begin no other meanwhile", async () => {
    const stream = fs.createReadStream(file("a"));
    await once(stream, "ready");
    await setImmediate();
    stream.read();
    expect(stream._readableState.reading).to.equal(true);
    await once(stream.destroy(), "close");
    let reads = 0;
    const idle = new Readable({ read: () => reads++ });
    idle.push("a");
    idle._readableState.reading = true;
    expect([String(idle.read(1)), reads]).to.eql(["a", 0]);
  });
});
