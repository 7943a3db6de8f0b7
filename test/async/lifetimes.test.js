import assert from "node:assert/strict";
import { once } from "node:events";
import fs from "node:fs";
import { Worker } from "node:worker_threads";
import { file, open } from "../support/files.js";
import { checkLifetimes, KINDS } from "../support/lifetimes.js";

const support = (name) => JSON.stringify(import.meta.resolve(`../support/${name}.js`));

describe("[fuzz] any lifetime", () => {
  for (const title of Object.keys(KINDS)) {
    it(`of ${title} settles every promise, leaves no fd or listener, and loses or repeats no byte`, () =>
      checkLifetimes(title, { quick: 120, share: 0.001 }));
  }

  for (const title of ["a file's fd", "a pipe's fd"]) {
    it(`of ${title} does the same in a worker, whose exit closes no fd of another thread`, async () => {
      const code = `const { parentPort, workerData } = require("node:worker_threads");
        (async () => {
          await (await import(${support("lifetimes")})).checkLifetimes(workerData, { quick: 60, share: 0.0005 });
          (await import(${support("files")})).removeScratch();
          parentPort.once("message", () => {}).postMessage("passed");
        })();`;
      const worker = new Worker(code, { eval: true, workerData: title });
      await once(worker, "message");
      const path = file("");
      const fds = Array.from({ length: 20 }, () => open(path));
      worker.postMessage("exit");
      await once(worker, "exit");
      assert.ok(fds.every((fd) => fs.fstatSync(fd).isFile()));
    });
  }
});
