// Appends the time of the machine's monotonic clock, again and again:  node write-ticks.js PATH COUNT
import fs from "node:fs";
import { setTimeout } from "node:timers/promises";

for (let tick = 0; tick < Number(process.argv[3]); tick++) {
  await setTimeout(20);
  fs.appendFileSync(process.argv[2], `${process.hrtime.bigint()}\n`);
}
