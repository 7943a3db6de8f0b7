// Keeps the default run in the git-ignored benchmarks/results, where `npm run bench:report` finds it.
import fs from "node:fs";
import { here, markdown } from "../support/measure.js";
import { byteCount, rounded, whole } from "./format.js";

export function saveForReport(results) {
  const table = markdown(
    ["BUFFER_SIZE", "MB/s", "Bare `readSync`, MB/s", "Read calls per MB", "Peak MB", "Input read"],
    results.map((result) => [
      whole(result.bufferSize),
      ...[result.mbPerSecond, result.bareMbPerSecond, result.readsPerMb].map(rounded),
      whole(result.peakMb),
      byteCount(result.bytesRead),
    ]),
  );
  const saved = { node: `Node ${process.versions.node}`, tables: { sweep: table }, data: results };
  fs.mkdirSync(here("results"), { recursive: true });
  fs.writeFileSync(here("results/sweep.json"), JSON.stringify(saved, null, 1));
}
