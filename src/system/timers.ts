// This file takes the timer functions from node:timers instead of using the globals, because Jest's fake timers replace
// the globals, and its jsdom environment hides some of them.
import { builtin } from "../../lib/builtin.js";

export const { setImmediate, clearImmediate, setTimeout, clearTimeout } = builtin("node:timers");

/** Returns a promise that resolves after one turn of the event loop, so that pending I/O callbacks can run. */
export const nextTurn = (): Promise<void> => new Promise((resolve) => setImmediate(resolve));

export const sleep = (ms: number): Promise<void> => new Promise((resolve) => setTimeout(resolve, ms));
