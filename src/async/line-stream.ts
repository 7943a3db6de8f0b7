import type { Transform, TransformCallback } from "node:stream";
import { builtin } from "../../lib/builtin.js";
import { type LineSplitter, NEEDS_BYTES } from "../core/line-splitter.js";
import { SkipAndIncludesFilter } from "../core/skip-and-includes-filter.js";
import { UTF8 } from "../core/text/decoder.js";
import { Decompressor } from "../sources/decompressor.js";
import { checkOptions, type LineOptions, type ReaderSettings } from "../sources/options.js";
import { badArgument, checkWholeNumber, codedError, notSeekable } from "../system/errors.js";
import { setImmediate } from "../system/timers.js";
import { StreamChunkBuffer } from "./stream-chunk-buffer.js";

export interface LineStreamOptions extends LineOptions {
  /**
   * `map` converts each line to the value that the stream emits. Returning `undefined` drops the line. If `map` throws,
   * the stream fails with that error, which gets a `lineNumber` property.
   */
  map?: ((line: string) => unknown) | undefined;
  /** `highWaterMark` is the number of lines that the stream buffers for a slow consumer. The default is 16. */
  highWaterMark?: number | undefined;
}

/** Wraps a falsy thrown value in an Error, because a stream's callback would treat a falsy error as success. */
const asFailure = (thrown: unknown): Error => (thrown || new Error(`map threw ${thrown}`, { cause: thrown })) as Error;

/** LineStream is the Transform stream that `lineStream` returns. It splits the chunks written to it into lines. */
class LineStream extends builtin("node:stream").Transform {
  readonly #settings: ReaderSettings;
  readonly #map: LineStreamOptions["map"];
  readonly #filter: SkipAndIncludesFilter | undefined;
  readonly #chunks = new StreamChunkBuffer();
  readonly #decompressor: Decompressor | undefined;
  /** The current chunk's transform callback, held back under backpressure until the consumer asks for more lines. */
  #stalledCallback: TransformCallback | undefined;
  /**
   * A deferred call that fails the stream. Destroying a stream drops its buffer, so an error is delayed until the
   * consumer has read the lines before it.
   */
  #fail: (() => void) | undefined;

  constructor(settings: ReaderSettings, map: LineStreamOptions["map"], highWaterMark: number) {
    super({ readableObjectMode: true, readableHighWaterMark: highWaterMark, decodeStrings: false });
    this.#settings = settings;
    this.#map = map;
    this.#filter = SkipAndIncludesFilter.of(settings);
    if (settings.decompresses) this.#decompressor = Decompressor.of(this.#chunks.splitter);
  }

  override _transform(chunk: string | Buffer, encoding: BufferEncoding, done: TransformCallback): void {
    const { decoder = UTF8 } = this.#settings;
    try {
      // A string written with an encoding other than UTF-8, as in `write("6869", "hex")`, stands for bytes.
      const isEncodedBytes = typeof chunk === "string" && !/^utf-?8$/i.test(encoding);
      this.#chunks.add(isEncodedBytes ? Buffer.from(chunk, encoding) : chunk, decoder === UTF8);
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
    const done = this.#stalledCallback;
    this.#stalledCallback = undefined;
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

  /** Pushes the buffered lines downstream, until they run out or the consumer applies backpressure. */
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
        // `data` listeners run inside `push`, so an exception from one becomes the stream's error, as it does in
        // split2.
        if (value !== undefined && !this.push(value)) {
          this.#stalledCallback = done;
          return;
        }
      }
    } catch (error) {
      this.#failWith(error, done);
      return;
    }
    done();
  }

  #mapped(line: string, map: (line: string) => unknown, { lineNumber }: LineSplitter): unknown {
    try {
      const value = map(line);
      if (value !== null) return value;
      const message = `stream: map gave null for line ${lineNumber}, which would end the stream; give undefined to drop a line`;
      throw codedError("ERR_STREAM_NULL_VALUES", message, TypeError);
    } catch (thrown) {
      const error = asFailure(thrown);
      // An error from `map` gets the input's line number, unless it already has a `lineNumber`, as a parser's may.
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
 * `lineStream` returns a Transform that accepts bytes or strings and emits their lines in object mode. It can replace
 * split2.
 *
 * @example
 * await pipeline(createReadStream("log.jsonl"), lineStream({ map: JSON.parse }), sink);
 */
export function lineStream(options?: LineStreamOptions | null): Transform {
  const settings = checkOptions(options, { extraOptions: ["map", "highWaterMark"] });
  const { map, highWaterMark = 16 } = options ?? {};
  if (settings.byPosition) throw notSeekable("stream");
  if (map !== undefined && typeof map !== "function") throw badArgument("map", "a function", map);
  return new LineStream(settings, map, checkWholeNumber("highWaterMark", highWaterMark, 0));
}
