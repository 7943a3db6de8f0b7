// Random writers and calls, against a list of what each file was given.
import assert from "node:assert/strict";
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import fc from "fast-check";
import { closeFd, flushOutput, LineReader, LineWriter } from "get-next-line";
import { newPath } from "../support/files.js";
import { check } from "../support/property.js";
import { FORMATS } from "../support/writing.js";

/** Around the sizes at which text is encoded, bytes go uncopied and the buffer is full. */
const length = fc.oneof(
  { weight: 4, arbitrary: fc.nat(40) },
  fc.tuple(fc.constantFrom(8192, 16_384, 65_536, 140_000), fc.integer({ min: -3, max: 3 })).map(([a, b]) => a + b),
);
const unit = fc.constantFrom("a", "\n", "é", "日", "😀", "\ud83d", "\ude00", "row of text\n");
const text = fc
  .tuple(fc.string({ unit, minLength: 1, maxLength: 5 }), length)
  .map(([seed, size]) => "".padEnd(size, seed));
const data = fc.oneof({ weight: 3, arbitrary: text }, text.map(Buffer.from), fc.integer());

const scenario = fc.record({
  files: fc.array(
    fc.record({
      compress: fc.constantFrom(false, ...Object.keys(FORMATS)),
      by: fc.constantFrom("path", "append", "fd"),
    }),
    { minLength: 1, maxLength: 3 },
  ),
  steps: fc.array(
    fc.record({
      at: fc.nat(2),
      call: fc.oneof(
        { weight: 3, arbitrary: fc.constantFrom("write", "writeLine") },
        fc.constantFrom("flush", "flushOutput", "yield", "reopen", "second writer", "swap"),
      ),
      data,
    }),
    { maxLength: 30, size: "max" },
  ),
});

/** A file, its writer, and the model of what it must hold. */
class Subject {
  path = newPath();
  #bytes = [];
  /** Text in a row is encoded as one, so the halves of a character may come in two calls. */
  #text = "";

  constructor({ compress, by }) {
    Object.assign(this, { compress, by });
    this.open();
  }

  open() {
    const { path, compress, by } = this;
    if (by === "path") this.#bytes = [];
    if (by === "fd") this.fd = fs.openSync(path, "a");
    this.out =
      by === "fd" ? new LineWriter(this.fd, { compress }) : new LineWriter(path, { compress, append: by === "append" });
  }

  /** Opens the path again while `out` is unclosed, and makes the new writer the one that is used. */
  openSecond(append) {
    this.other?.close();
    this.other = this.out;
    this.out = new LineWriter(this.path, { compress: this.compress, append });
    this.out.write("");
    this.expected();
    if (!append) this.#bytes = [];
  }

  /** Continues with the other writer. Half a character does not wait for the other writer's half. */
  swap() {
    if (this.other === undefined) return;
    [this.out, this.other] = [this.other, this.out];
    this.out.write("");
    this.expected();
  }

  add(piece) {
    if (Buffer.isBuffer(piece)) this.#bytes = [this.expected(), Buffer.from(piece)];
    else this.#text += piece;
  }

  expected() {
    this.#bytes = [Buffer.concat([...this.#bytes, Buffer.from(this.#text)])];
    this.#text = "";
    return this.#bytes[0];
  }

  /** An unfinished member is an error at its end, after all of its bytes. */
  read() {
    const reader = new LineReader(this.path, { decompress: Boolean(this.compress) });
    try {
      return { bytes: reader.readBytes(this.expected().length + 1), isWhole: true };
    } catch (error) {
      if (error.code !== "Z_BUF_ERROR") throw error;
      return { bytes: error.partial, isWhole: false };
    } finally {
      reader.close();
    }
  }

  checkFlushed() {
    assert.ok(this.read().bytes.equals(this.expected()), "the bytes after a flush");
  }

  closeAndCheck() {
    if (this.by === "fd") closeFd(this.fd);
    if (this.by !== "fd" || this.other !== undefined) for (const out of [this.out, this.other]) out?.close();
    this.other = undefined;
    const { bytes, isWhole } = this.read();
    assert.ok(isWhole && bytes.equals(this.expected()), "the bytes after closing");
  }
}

async function run({ files, steps }) {
  const subjects = files.map((file) => new Subject(file));
  for (const { at, call, data } of steps) {
    const subject = subjects[at % subjects.length];
    if (call === "yield") await setImmediate();
    else if (call === "second writer") subject.openSecond(typeof data === "string");
    else if (call === "swap") subject.swap();
    else if (call === "reopen") {
      subject.closeAndCheck();
      subject.open();
    } else if (call === "flush") {
      subject.out.flush();
      subject.checkFlushed();
    } else if (call === "flushOutput") {
      flushOutput();
      for (const each of subjects) each.checkFlushed();
    } else {
      // The caller may use its Buffer again at once.
      const given = Buffer.isBuffer(data) ? Buffer.from(data) : data;
      subject.out[call](given);
      given.fill?.(0);
      subject.add(data);
      if (call === "writeLine") subject.add("\n");
    }
  }
  for (const subject of subjects) {
    subject.closeAndCheck();
    fs.rmSync(subject.path);
  }
}

describe("[fuzz] writing", () => {
  it("any texts, writers, flushes and closes give back what was written", () =>
    check({ quick: 200, share: 0.01 }, scenario, run));
});
