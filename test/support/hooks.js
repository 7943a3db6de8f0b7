// Puts back, after every test, whatever is global.
import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { setBufferSize } from "get-next-line";
import { closeAll, IS_WINDOWS, removeScratch } from "./files.js";
import { skipIfLinuxOnly } from "./linux-only.js";
import { closeStartedPipes, fitCommandTimeoutTo } from "./processes.js";
import { warnings } from "./warnings.js";

const { readSync, readFileSync, writeSync, read, fstatSync, statSync, watch } = fs;
const { stackTraceLimit } = Error;

export const mochaHooks = {
  beforeAll() {
    fitCommandTimeoutTo(this.timeout());
  },
  beforeEach() {
    setBufferSize(65536);
    if (process.platform !== "linux" && !IS_WINDOWS) skipIfLinuxOnly.call(this);
  },
  async afterEach() {
    Object.assign(fs, { readSync, readFileSync, writeSync, read, fstatSync, statSync, watch });
    Error.stackTraceLimit = stackTraceLimit;
    closeAll();
    closeStartedPipes();
    await setImmediate();
    warnings.length = 0;
  },
  afterAll: removeScratch,
};
