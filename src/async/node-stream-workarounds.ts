// Helpers that lean on how Node's streams work inside. Their tests pin each such behaviour of Node, so that they fail
// if it changes. fd/stdin.ts leans on it too, to take over what `process.stdin` has buffered.
import type { Socket } from "node:net";
import type { Duplex, Readable } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { clearImmediate, nextTurn, setImmediate } from "../system/timers.js";
import type { Chunks } from "./chunks.js";

/** Node has no public way to set an fd's mode. */
export function setBlocking(socket: Socket, isBlocking: boolean): void {
  Reflect.get(socket, "_handle")?.setBlocking(isBlocking);
}

const heldOpen = new WeakSet<Readable>();

/** A stream that has ended takes no bytes back. One extra item at the front of its buffer keeps it from ending. */
export function holdOpen(stream: Readable, isText: boolean): void {
  // A `data` listener could be handed the extra item at any time.
  if (stream.listenerCount("data") > 0 || stream.readableEnded) return;
  const before = stream.readableLength;
  stream.unshift(isText ? "\n" : Buffer.of(0x0a), stream.readableEncoding ?? undefined);
  if (stream.readableLength > before) heldOpen.add(stream);
}

/** Takes that item out. `read()` emits `data`, which a listener or a pipe that has come since must not see. */
export function dropHold(stream: Readable): void {
  if (!heldOpen.delete(stream)) return;
  const { emit } = stream;
  stream.emit = (event: string, ...args: unknown[]) => event !== "data" && emit.call(stream, event, ...args);
  try {
    stream.read(1);
  } finally {
    stream.emit = emit;
  }
}

const skipping = new WeakSet<Readable>();

/**
 * A reader may leave before the LF of a CRLF has come, or the rest of a line that is too long. The next reader must not
 * get that, whoever it is, so what is pushed goes through our splitter until the skip is done.
 */
export function skipAsItComes(stream: Readable, chunks: Chunks): void {
  if (skipping.has(stream)) return;
  skipping.add(stream);
  const { push } = stream;
  const restore = (): void => {
    skipping.delete(stream);
    stream.push = push;
  };
  stream.push = (chunk, encoding) => {
    const textEncoding = stream.readableEncoding ?? undefined;
    if (chunks.splitter.pendingSkip === "none") {
      restore();
      return stream.push(chunk, encoding);
    }
    if (chunk !== null) chunks.add(asRead(stream, chunk, encoding), true);
    const isDone = chunks.splitter.finishSkip() || chunk === null;
    if (isDone) restore();
    // Even an empty push is needed, or the stream would not ask for more.
    const rest = isDone ? chunks.takeBack(textEncoding !== undefined) : chunk.slice(0, 0);
    if (chunk !== null) return push.call(stream, rest, textEncoding);
    if (rest.length > 0) push.call(stream, rest, textEncoding);
    return push.call(stream, null);
  };
}

/** A pushed chunk as `read()` would give it. The stream's own decoder may hold half a character already. */
function asRead(stream: Readable, chunk: Buffer | string, encoding: BufferEncoding | undefined): Buffer | string {
  if (stream.readableObjectMode && stream.readableEncoding === null) return chunk;
  const bytes = typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk;
  return Reflect.get(stream, "_readableState").decoder?.write(bytes) ?? bytes;
}

/**
 * When a child exits, Node resumes its pipes, which throws away the bytes that we gave back. It does so in a tick of
 * its own, named flushStdio, and that tells it from a caller who wants them thrown away.
 */
export function keepAtChildExit(stream: Readable): void {
  if (!("_handle" in stream) || Object.hasOwn(stream, "resume")) return;
  stream.resume = () => {
    const tick = builtin("node:async_hooks").executionAsyncResource();
    if (Reflect.get(tick, "callback")?.name === "flushStdio") return stream;
    Reflect.deleteProperty(stream, "resume");
    return stream.resume();
  };
}

/** Sockets whose `allowHalfOpen` is about to be set back to false. */
const restoring = new WeakMap<Duplex, NodeJS.Immediate>();

/** Keeps a socket writable after its input ends, so that the last lines can be answered. Returns how to undo that. */
export function keepWritable(stream: Duplex): (() => void) | undefined {
  const pending = restoring.get(stream);
  if (pending === undefined && (stream.allowHalfOpen !== false || !stream.writable)) return undefined;
  clearImmediate(pending);
  restoring.delete(stream);
  stream.allowHalfOpen = true;
  const restore = (): void => {
    restoring.delete(stream);
    stream.allowHalfOpen = false;
    if (stream.readableEnded && stream.writable) stream.end();
  };
  // A turn later, so that the code after the loop can still write.
  return () => void restoring.set(stream, setImmediate(restore));
}

/** With no listener left, standard input still reads, and keeps the process alive, until it sees this event. */
export async function stopReadingStdin(stream: Readable): Promise<void> {
  if (stream.readableFlowing !== null || Reflect.get(stream, "fd") !== 0) return;
  stream.emit("pause");
  // It stops a tick later. By then the next reader must not have begun, or it would be stopped too.
  await nextTurn();
}

/** Destroying a server's request would close its connection. Node's own iterator spares it in this way too. */
export function spareConnection(stream: Readable): void {
  if (Reflect.get(stream, "method") && "httpVersion" in stream) Reflect.set(stream, "socket", null);
}

/**
 * Gives a file's stream our unread bytes when it is next asked to read. `unshift` would make it start a read of its own
 * at once, in a race with the next reader of the fd.
 */
export function giveBackOnDemand(stream: Readable, chunks: Chunks): void {
  stream._read = (size) => {
    Reflect.deleteProperty(stream, "_read");
    if (!chunks.splitter.finishSkip()) skipAsItComes(stream, chunks);
    else if (chunks.splitter.unread().length > 0) return void stream.push(chunks.takeBack(false));
    stream._read(size);
  };
}
