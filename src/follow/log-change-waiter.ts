import type { FSWatcher } from "node:fs";
import { builtin } from "../../lib/builtin.js";
import { fs } from "../../lib/fd.js";
import { statPath, versionOf } from "../system/same-file.js";
import { clearTimeout, setTimeout } from "../system/timers.js";
import { targetOf } from "./rotations/log-folder-listing.js";

const POLL_MS = 250;

/**
 * LogChangeWaiter sleeps between two polls of a log. The timer alone is enough for correctness; `fs.watch`, where it
 * works, only ends the sleep early.
 */
export class LogChangeWaiter {
  readonly #path: string;
  #watcher: FSWatcher | undefined;
  #hasChanged = false;
  #timer: NodeJS.Timeout | undefined;
  #wake: (() => void) | undefined;

  constructor(path: string) {
    this.#path = path;
  }

  sleep(ms = POLL_MS): Promise<void> {
    if (this.#watcher === undefined) this.#watch();
    return new Promise((resolve) => {
      this.#wake = resolve;
      this.#timer = setTimeout(() => this.#notify(), this.#hasChanged ? 0 : ms);
    });
  }

  /** Returns a string, made from `stat`, that changes whenever the live log file does. */
  state(): string {
    try {
      return versionOf(statPath(this.#path));
    } catch (error) {
      return String(error);
    }
  }

  readonly close = (): void => {
    this.#unwatch();
    this.#notify();
  };

  #notify(): void {
    clearTimeout(this.#timer);
    this.#hasChanged = this.#wake === undefined;
    this.#wake?.();
    this.#wake = undefined;
  }

  /** Watches the log's directory rather than the file itself, so that a rotation is noticed too. */
  #watch(): void {
    const { dir, name: stem } = builtin("node:path").parse(targetOf(this.#path));
    try {
      this.#watcher = fs.watch(dir, { persistent: false }, (_event, name) => {
        if (name === null || name.startsWith(stem.replace(/\d.*/, ""))) this.#notify();
      });
      this.#watcher.on("error", () => this.#unwatch());
      // The log may have changed between the last poll and the start of the watch, so the next sleep is skipped.
      this.#hasChanged = true;
    } catch {
      // `fs.watch` fails if the directory is missing or the system is out of watches. Polling still works then.
    }
  }

  #unwatch(): void {
    this.#watcher?.close();
    this.#watcher = undefined;
  }
}
