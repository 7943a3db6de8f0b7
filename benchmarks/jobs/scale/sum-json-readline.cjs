// The job of sum-json.js, with readline. The "line" event is faster than `for await`.
const { createReadStream } = require("node:fs");
const { createInterface } = require("node:readline");

let sum = 0;
createInterface({ input: createReadStream(process.argv[2]), crlfDelay: Infinity })
  .on("line", (line) => {
    const event = JSON.parse(line);
    if (event.status === 500) sum += event.bytes;
  })
  .on("close", () => console.log(sum));
