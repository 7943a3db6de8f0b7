// Node's streams, by `read()` and events. Their own iterator cannot be interrupted, and destroys a socket at its end.
import type { Duplex, Readable } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import type { Chunks } from "./chunks.js";
import type { Puller } from "./stream.js";

/** Streams with one extra item at the front of their buffer. It keeps them from ending while lines are in hand. */
const heldOpen = new WeakSet<Readable>();

export function isNodeStream(source: object): source is Readable {
  return "readableFlowing" in source && typeof (source as Readable).unshift === "function";
}

/** The LF of a CRLF may come after its line was given, and is no part of what the next reader wants. */
function dropComingLf(stream: Readable): void {
  const { push } = stream;
  stream.push = (chunk, encoding) => {
    if (chunk?.length !== 0) stream.push = push;
    const isLf = chunk?.[0] === 0x0a || chunk?.[0] === "\n";
    return push.call(stream, isLf ? (chunk.subarray?.(1) ?? chunk.slice(1)) : chunk, encoding);
  };
}

/** When a child exits, Node resumes its pipes, which throws away what is unread. Only the stack tells who is calling. */
function keepAtChildExit(stream: Readable): void {
  if (!("_handle" in stream) || Object.hasOwn(stream, "resume")) return;
  stream.resume = () => {
    if (new Error().stack?.includes("at flushStdio ")) return stream;
    Reflect.deleteProperty(stream, "resume");
    return stream.resume();
  };
}

/** Takes the extra item out, unseen by a listener or a pipe that has come since it was put in. */
function dropHold(stream: Readable): void {
  if (!heldOpen.delete(stream)) return;
  const { emit } = stream;
  stream.emit = (event: string, ...args: unknown[]) => event !== "data" && emit.call(stream, event, ...args);
  try {
    stream.read(1);
  } finally {
    stream.emit = emit;
  }
}

/** A socket stops writing when its input ends, before the last lines are answered. Returns how to let it again. */
function keepWritable(stream: Duplex): (() => void) | undefined {
  if (stream.allowHalfOpen !== false || !stream.writable) return undefined;
  stream.allowHalfOpen = true;
  return () => {
    stream.allowHalfOpen = false;
    // The code after the loop has its turn first.
    if (stream.readableEnded) setImmediate(() => stream.writable && stream.end());
  };
}

export class NodeStreamPuller implements Puller {
  readonly isOneShot = true;
  readonly #stream: Readable;
  readonly #keepOpen: boolean;
  /** Set once the stream has ended or failed. */
  #outcome: { error: unknown } | undefined;
  #unwatch: (() => void) | undefined;
  #wake: (() => void) | undefined;
  #hasPulled = false;
  #allowEnding: (() => void) | undefined;
  readonly #onChange = (): void => this.#wake?.();
  /** Until the first pull, nothing may make the stream flow: not even a child's exit. */
  readonly #pause = (): unknown => this.#stream.pause();

  constructor(stream: Readable, keepOpen: boolean) {
    this.#stream = stream;
    this.#keepOpen = keepOpen;
    if (stream.readableFlowing) stream.pause();
    stream.on("resume", this.#pause);
    this.#watch();
  }

  pull(add: (chunk: unknown) => void): Promise<boolean> {
    const stream = this.#stream;
    if (!this.#hasPulled) {
      this.#hasPulled = true;
      this.#allowEnding = keepWritable(stream as Duplex);
      stream.off("resume", this.#pause).on("readable", this.#onChange);
      this.#watch();
    }
    return new Promise((resolve, reject) => {
      const wake = (): void => {
        this.#wake = undefined;
        try {
          if (this.#take(add)) resolve(true);
          else if (this.#outcome === undefined) this.#wake = wake;
          else if (this.#outcome.error) reject(this.#outcome.error);
          else resolve(false);
        } catch (error) {
          reject(error);
        }
      };
      wake();
    });
  }

  letGo(chunks: Chunks): Promise<unknown> {
    const stream = this.#stream;
    const { input } = chunks;
    dropHold(stream);
    // What a stream can no longer take back stays for our next reader of it.
    if (this.#outcome === undefined && !stream.destroyed && !stream.readableEnded) {
      if (input.debt === "lf" && stream.readableLength > 0) chunks.add(stream.read(), true);
      const rest = chunks.takeBack();
      if (rest.length > 0) stream.unshift(rest, stream.readableEncoding ?? undefined);
      if (input.debt === "lf" && !input.mark?.encoding.startsWith("utf-16")) {
        input.debt = "none";
        dropComingLf(stream);
      }
      keepAtChildExit(stream);
    }
    this.#stopPulling();
    this.#unwatch?.();
    // A tick later the stream has seen that the listener is gone.
    return new Promise((resolve) => {
      process.nextTick(() => {
        // Only this event makes standard input stop reading, and so lets the process exit.
        if (stream.readableFlowing === null && Reflect.get(stream, "fd") === 0) stream.emit("pause");
        process.nextTick(resolve);
      });
    });
  }

  cancel(): { isRuined: boolean } {
    const stream = this.#stream;
    // Others were reading it, and this reader never did.
    const isOthers = !this.#hasPulled && stream.readableDidRead;
    const isRuined = !isOthers && !this.#outcome?.error;
    this.#stopPulling();
    // Else the watch stays until the stream has closed, so that an error in closing does not crash the process.
    if (isOthers) this.#unwatch?.();
    // As Node's iterator does, leave a server's connection open for the response.
    if (isRuined && Reflect.get(stream, "method") && "httpVersion" in stream) Reflect.set(stream, "socket", null);
    if (!isOthers) stream.destroy();
    return { isRuined };
  }

  #watch(): void {
    if (this.#unwatch !== undefined || this.#outcome !== undefined) return;
    const unwatch = builtin("node:stream").finished(this.#stream, { writable: false }, (error) => {
      this.#outcome = { error };
      this.#unwatch?.();
      this.#onChange();
    });
    this.#unwatch = () => {
      this.#unwatch = undefined;
      unwatch();
    };
  }

  #take(add: (chunk: unknown) => void): boolean {
    const stream = this.#stream;
    dropHold(stream);
    const chunk = stream.read();
    if (chunk === null) return false;
    add(chunk);
    // Once it has ended, a stream takes nothing back. Where others listen, it may flow to them at any time.
    if (this.#keepOpen && stream.listenerCount("data") === 0 && !stream.readableEnded) {
      const before = stream.readableLength;
      stream.unshift(typeof chunk === "string" ? "\n" : Buffer.of(0x0a), stream.readableEncoding ?? undefined);
      if (stream.readableLength > before) heldOpen.add(stream);
    }
    return true;
  }

  #stopPulling(): void {
    this.#hasPulled = false;
    this.#wake = undefined;
    this.#allowEnding?.();
    this.#allowEnding = undefined;
    // Removing a `readable` listener, even one that is not there, lets the stream flow again when it is asked to.
    this.#stream.off("resume", this.#pause).removeListener("readable", this.#onChange);
  }
}
