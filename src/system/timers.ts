// Node's own timers. The globals will not do: Jest's fake timers replace them, and its jsdom environment hides some.
import { builtin } from "../../lib/builtin.js";

export const { setImmediate, clearImmediate, setTimeout, clearTimeout } = builtin("node:timers");

/** Lets the event loop turn once. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
