import type { Source } from "./source.js";

/**
 * Tracks the loops that are running over one reader, so that leaving an inner loop does not end the outer one.
 *
 * Every loop, destructuring and iterator helper begins with `[Symbol.iterator]()`. But a script may also call that by
 * hand, take a header with `next()`, and then loop. Its `break` looks like an inner loop's, yet must close the file. So
 * the first inner `break` does close the source. If a `next()` follows, there really is an outer loop: the source is
 * reopened, and later inner loops leave it open.
 */
export class LoopNesting {
  /** How many loops have begun and not been left. */
  #depth = 0;
  /** The depth of the outermost loop that has read on after an inner one. The source stays open until that is left. */
  #provenDepth = Infinity;
  #state: "reading" | "left inner loop" | "left all loops" = "reading";

  /** Whether the outermost loop has been left by `return()`. The iterator is then done until a new loop begins. */
  get hasReturned(): boolean {
    return this.#state === "left all loops";
  }

  enter(): void {
    this.#depth++;
    this.#state = "reading";
  }

  /** Notes a call of `next()`, and says whether that call may read. */
  noteNext(): boolean {
    if (this.#state === "reading") return true;
    if (this.hasReturned) return false;
    this.#provenDepth = Math.min(this.#provenDepth, this.#depth);
    this.#state = "reading";
    return true;
  }

  /** Notes a call of `return()`, and says whether `source` should now be closed. */
  leave(source: Pick<Source, "isReopenable">): boolean {
    const shouldClose = this.leaveByError(source);
    this.#state = this.#depth === 0 ? "left all loops" : "left inner loop";
    return shouldClose;
  }

  /** Notes that `next()` threw, which ends a loop with no `return()`, and says whether `source` should now be closed. */
  leaveByError(source: Pick<Source, "isReopenable">): boolean {
    this.#depth = Math.max(0, this.#depth - 1);
    if (this.#depth >= this.#provenDepth) return false;
    this.#provenDepth = Infinity;
    return this.#depth === 0 || source.isReopenable !== false;
  }

  /** Makes the next `leave` count as that of the outermost loop, as `using` needs. */
  forgetOuterLoops(): void {
    this.#depth = 0;
  }
}
