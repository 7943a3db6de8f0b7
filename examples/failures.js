// A filter: the failed requests of access logs, plain or compressed, as grep -Hn shows matches.
//   node examples/failures.js [FILE...]
import { inputLines, print } from "get-next-line";

const input = inputLines();
for (let isDone = false; !isDone; ) {
  try {
    for (const line of input) {
      const [, request, status] = /"([^"]*)" (5\d\d) /.exec(line) ?? [];
      if (status !== undefined) print(`${input.path}:${input.lineNumber}:`, status, request);
    }
    isDone = true;
  } catch (error) {
    // The next loop goes on with the next file.
    console.error(`failures: ${error.message}`);
    process.exitCode = 1;
  }
}
