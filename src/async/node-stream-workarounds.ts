// These helpers depend on the internals of Node's streams. Their tests check each such behaviour, and so fail if Node
// changes it. fd/stdin.ts also depends on those internals, to take over what `process.stdin` has buffered.
import type { Socket } from "node:net";
import type { Duplex, Readable } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { clearImmediate, nextTurn, setImmediate } from "../system/timers.js";
import type { StreamChunkBuffer } from "./stream-chunk-buffer.js";

/** Makes a socket's fd blocking or non-blocking through its private `_handle`, as Node has no public API for that. */
export function setBlocking(socket: Socket, isBlocking: boolean): void {
  Reflect.get(socket, "_handle")?.setBlocking(isBlocking);
}

const heldOpen = new WeakSet<Readable>();

/**
 * Keeps a stream from emitting `end` by putting a placeholder item at the front of its buffer. That is needed because
 * unread bytes cannot be given back with `unshift` once a stream has ended.
 */
export function holdOpen(stream: Readable, isText: boolean): void {
  // No placeholder is added to a stream that has a `data` listener, which could receive it as real data at any time.
  if (stream.listenerCount("data") > 0 || stream.readableEnded) return;
  const before = stream.readableLength;
  stream.unshift(isText ? "\n" : Buffer.of(0x0a), stream.readableEncoding ?? undefined);
  if (stream.readableLength > before) heldOpen.add(stream);
}

/**
 * Removes the placeholder item that kept a stream from ending. The `data` event from `read()` is suppressed, so that a
 * listener or pipe that was attached in the meantime does not receive the placeholder.
 */
export function removePlaceholder(stream: Readable): void {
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
 * Patches a stream's `push` to drop bytes that belong to a line that is already consumed. A reader may stop before the
 * LF of a CRLF, or the rest of a too long line, has arrived. The stream's next consumer must not see those bytes, so
 * incoming chunks pass through our splitter until they have been skipped.
 */
export function skipIncomingBytes(stream: Readable, chunks: StreamChunkBuffer): void {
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
    // `push` is called even when the whole chunk was skipped, because otherwise the stream would not request more data.
    const rest = isDone ? chunks.takeBack(textEncoding !== undefined) : chunk.slice(0, 0);
    if (chunk !== null) return push.call(stream, rest, textEncoding);
    if (rest.length > 0) push.call(stream, rest, textEncoding);
    return push.call(stream, null);
  };
}

/**
 * Converts a pushed chunk to the form in which `read()` would return it. The stream's own string decoder is used,
 * because it may already hold the first bytes of a character.
 */
function asRead(stream: Readable, chunk: Buffer | string, encoding: BufferEncoding | undefined): Buffer | string {
  if (stream.readableObjectMode && stream.readableEncoding === null) return chunk;
  const bytes = typeof chunk === "string" ? Buffer.from(chunk, encoding) : chunk;
  return Reflect.get(stream, "_readableState").decoder?.write(bytes) ?? bytes;
}

/**
 * Protects the bytes that we gave back to a child process's pipe. When the child exits, Node calls `resume()` on its
 * pipes, which would discard them. Node does so from a tick callback named flushStdio, so that call is ignored, while a
 * `resume()` from the program still works.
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

/** This map holds, for each socket, the scheduled callback that will set its `allowHalfOpen` back to false. */
const restoring = new WeakMap<Duplex, NodeJS.Immediate>();

/**
 * Keeps a socket writable after its input ends, so that the program can still reply to the last lines. Returns a
 * function that undoes the change.
 */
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
  // `allowHalfOpen` is restored one turn of the event loop later, so that the code after the loop can still write.
  return () => void restoring.set(stream, setImmediate(restore));
}

/**
 * Makes `process.stdin` stop reading by emitting `pause`. Until it gets that event, stdin continues to read and keeps
 * the process alive, even with no listeners left.
 */
export async function stopReadingStdin(stream: Readable): Promise<void> {
  if (stream.readableFlowing !== null || Reflect.get(stream, "fd") !== 0) return;
  stream.emit("pause");
  // Stdin stops reading one tick after `pause`. We wait for that, or a reader that starts at once would be stopped too.
  await nextTurn();
}

/**
 * Detaches an HTTP server's request from its socket, so that destroying the request does not close the connection.
 * Node's own stream iterator does the same.
 */
export function detachHttpSocket(stream: Readable): void {
  if (Reflect.get(stream, "method") && "httpVersion" in stream) Reflect.set(stream, "socket", null);
}

/**
 * Gives our unread bytes back to a file stream the next time that the stream is asked to read. `unshift` is not used,
 * because it would make the stream start a read at once, in a race with the next reader of the fd.
 */
export function giveBackOnDemand(stream: Readable, chunks: StreamChunkBuffer): void {
  stream._read = (size) => {
    Reflect.deleteProperty(stream, "_read");
    if (!chunks.splitter.finishSkip()) skipIncomingBytes(stream, chunks);
    else if (chunks.splitter.unread().length > 0) return void stream.push(chunks.takeBack(false));
    stream._read(size);
  };
}
