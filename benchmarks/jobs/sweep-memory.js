// The peak memory of one pass at the BUFFER_SIZE of the environment:  node sweep-memory.js FILE BYTES
// This needs a process of its own, because the garbage of repeated passes and of the line check would count too.
import { timeGetNextLine } from "../sweep/passes.js";
import { peakMb } from "./peak.cjs";

timeGetNextLine(process.argv[2], Number(process.argv[3]));
console.log(JSON.stringify({ peakMb: peakMb() }));
