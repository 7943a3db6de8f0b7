import type { Transform, TransformCallback } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { LineFilter } from "../core/line-filter.js";
import { NEEDS_BYTES, type Splitter } from "../core/splitter.js";
import { UTF8 } from "../core/text/decoder.js";
import { Decompressor } from "../sources/decompressor.js";
import { checkOptions, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { badArgument, codedError, notSeekable, wholeNumber } from "../system/errors.js";
import { setImmediate } from "../system/timers.js";
import { Chunks } from "./chunks.js";

export interface LineStreamOptions extends LineOptions {
  /**
   * Turns each line into what comes out. `undefined` drops the line, and a throw is the stream's error, with its
   * `lineNumber`.
   */
  map?: ((line: string) => unknown) | undefined;
  /** How many lines wait for a slow consumer; 16 by default. */
  highWaterMark?: number | undefined;
}

/** A stream's callback takes a falsy error for success. */
const asFailure = (thrown: unknown): Error => (thrown || new Error(`map threw ${thrown}`, { cause: thrown })) as Error;

class LineStream extends builtin("node:stream").Transform {
  readonly #settings: ReaderSettings;
  readonly #map: LineStreamOptions["map"];
  readonly #filter: LineFilter | undefined;
  readonly #chunks = new Chunks();
  readonly #decompressor: Decompressor | undefined;
  /** The callback of the chunk whose lines wait for the consumer. */
  #stalled: TransformCallback | undefined;
  /** Destroying a stream drops what it holds, so an error waits until the lines before it have been read. */
  #fail: (() => void) | undefined;

  constructor(settings: ReaderSettings, map: LineStreamOptions["map"], highWaterMark: number) {
    super({ readableObjectMode: true, readableHighWaterMark: highWaterMark, decodeStrings: false });
    this.#settings = settings;
    this.#map = map;
    this.#filter = LineFilter.of(settings);
    if (settings.decompresses) this.#decompressor = Decompressor.of(this.#chunks.splitter);
  }

  override _transform(chunk: string | Buffer, encoding: BufferEncoding, done: TransformCallback): void {
    const { decoder = UTF8 } = this.#settings;
    try {
      // As in `write("6869", "hex")`, a string with an encoding of its own stands for bytes.
      const isCoded = typeof chunk === "string" && !/^utf-?8$/i.test(encoding);
      this.#chunks.add(isCoded ? Buffer.from(chunk, encoding) : chunk, decoder === UTF8);
    } catch (error) {
      this.#failWith(error, done);
      return;
    }
    this.#pump(done);
  }

  override _flush(done: TransformCallback): void {
    this.#chunks.end();
    this.#pump(done);
  }

  override _read(size: number): void {
    const done = this.#stalled;
    this.#stalled = undefined;
    if (done !== undefined) this.#pump(done);
    super._read(size);
  }

  override read(size?: number): unknown {
    const value = super.read(size);
    if (this.#fail !== undefined && this.readableLength === 0) {
      setImmediate(this.#fail);
      this.#fail = undefined;
    }
    return value;
  }

  override _destroy(error: Error | null, done: (error: Error | null) => void): void {
    this.#decompressor?.stop("close", false);
    this.#chunks.splitter.discard();
    done(error);
  }

  /** Pushes the lines in hand, as far as the consumer takes them. */
  #pump(done: TransformCallback): void {
    const splitter = this.#decompressor?.splitter ?? this.#chunks.splitter;
    const settings = this.#settings;
    const filter = this.#filter;
    try {
      while (!this.destroyed) {
        const line = filter
          ? filter.nextText(splitter, settings)
          : (splitter.fastText(settings) ?? splitter.nextText(settings));
        if (line === NEEDS_BYTES && this.#decompressor?.advance()) return void setImmediate(() => this.#pump(done));
        if (line === NEEDS_BYTES || line === null) break;
        const value = this.#map === undefined ? line : this.#mapped(line, this.#map, splitter);
        // A `data` listener runs inside `push`. As in split2, its throw is the stream's error.
        if (value !== undefined && !this.push(value)) {
          this.#stalled = done;
          return;
        }
      }
    } catch (error) {
      this.#failWith(error, done);
      return;
    }
    done();
  }

  #mapped(line: string, map: (line: string) => unknown, { lineNumber }: Splitter): unknown {
    try {
      const value = map(line);
      if (value !== null) return value;
      const message = `stream: map gave null for line ${lineNumber}, which would end the stream; give undefined to drop a line`;
      throw codedError("ERR_STREAM_NULL_VALUES", message, TypeError);
    } catch (thrown) {
      const error = asFailure(thrown);
      // A parser's own `lineNumber` stays.
      if (typeof error === "object" && !("lineNumber" in error)) Reflect.set(error, "lineNumber", lineNumber);
      throw error;
    }
  }

  #failWith(error: unknown, done: TransformCallback): void {
    const fail = (): void => done(asFailure(error));
    if (this.readableLength > 0 && this.readableFlowing !== null) this.#fail = fail;
    else fail();
  }
}

/**
 * A Transform that takes bytes or strings, and gives their lines in object mode. It stands in for split2.
 *
 * @example
 * await pipeline(createReadStream("log.jsonl"), lineStream({ map: JSON.parse }), sink);
 */
export function lineStream(options?: LineStreamOptions | null): Transform {
  const settings = checkOptions(options, { extraOptions: ["map", "highWaterMark"] });
  const { map, highWaterMark = 16 } = options ?? {};
  if (settings.byPosition) throw notSeekable("stream");
  if (map !== undefined && typeof map !== "function") throw badArgument("map", "a function", map);
  return new LineStream(settings, map, wholeNumber("highWaterMark", highWaterMark, 0));
}
