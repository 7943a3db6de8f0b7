// A CPU-bound job on each line, shared among threads:  node examples/parallel-hash.js FILE [THREADS]
// The answer is the same for any number of threads, since the ranges yield each line exactly once.
import { once } from "node:events";
import { availableParallelism } from "node:os";
import { isMainThread, parentPort, Worker, workerData } from "node:worker_threads";
import { lines, splitFile } from "get-next-line";
import { out, run } from "./support/program.js";

function slowHash(line) {
  let hash = 0;
  for (let round = 0; round < 20; round++) {
    for (let at = 0; at < line.length; at++) hash = Math.imul(hash ^ line.charCodeAt(at), 16777619) + round;
  }
  return hash;
}

function work({ file, range }) {
  let count = 0;
  let checksum = 0;
  for (const line of lines(file, range)) {
    count++;
    checksum = (checksum + slowHash(line)) >>> 0;
  }
  return { count, checksum };
}

if (isMainThread) {
  run(async ([file, threads = availableParallelism()]) => {
    if (file === undefined) throw new Error("usage: parallel-hash FILE [THREADS]");
    const start = (range) => new Worker(new URL(import.meta.url), { workerData: { file, range } });
    const replies = await Promise.all(splitFile(file, Number(threads)).map((range) => once(start(range), "message")));
    const total = (field) => replies.reduce((sum, [reply]) => sum + reply[field], 0);
    out.writeLine(`${total("count")} lines, checksum ${total("checksum") >>> 0}`);
  });
} else {
  parentPort.postMessage(work(workerData));
}
