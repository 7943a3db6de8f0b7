import type { FSWatcher } from "node:fs";
import { builtin } from "../../lib/builtin.js";
import { fs } from "../../lib/fd.js";
import { statPath, versionOf } from "../system/same-file.js";
import { clearTimeout, setTimeout } from "../system/timers.js";
import { targetOf } from "./rotations/folder.js";

const POLL_MS = 250;

/** Waits between two looks at a log. Polling is enough; `fs.watch`, where it works, only cuts the wait short. */
export class Waker {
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
      this.#timer = setTimeout(() => this.#ring(), this.#hasChanged ? 0 : ms);
    });
  }

  /** A text that changes whenever the live file does. */
  state(): string {
    try {
      return versionOf(statPath(this.#path));
    } catch (error) {
      return String(error);
    }
  }

  readonly close = (): void => {
    this.#unwatch();
    this.#ring();
  };

  #ring(): void {
    clearTimeout(this.#timer);
    this.#hasChanged = this.#wake === undefined;
    this.#wake?.();
    this.#wake = undefined;
  }

  /** Watches the directory rather than the file, so that a rotation is seen too. */
  #watch(): void {
    const { dir, name: stem } = builtin("node:path").parse(targetOf(this.#path));
    try {
      this.#watcher = fs.watch(dir, { persistent: false }, (_event, name) => {
        if (name === null || name.startsWith(stem.replace(/\d.*/, ""))) this.#ring();
      });
      this.#watcher.on("error", () => this.#unwatch());
      // Something may have come since the last look.
      this.#hasChanged = true;
    } catch {
      // The directory is missing, or the system has no watch to spare.
    }
  }

  #unwatch(): void {
    this.#watcher?.close();
    this.#watcher = undefined;
  }
}
