// Logs each line of stdin through a library that rotates by size or time:  node log-with.js LIBRARY OPTIONS_AS_JSON
import { createInterface } from "node:readline";

async function winstonWith(makeTransport) {
  const { default: winston } = await import("winston");
  const format = winston.format.printf(({ message }) => message);
  const logger = winston.createLogger({ format, transports: [await makeTransport(winston)] });
  return (line) => logger.info(line);
}

const linesTo = (stream) => (line) => stream.write(`${line}\n`);

const LIBRARIES = {
  winston: (options) => winstonWith(({ transports }) => new transports.File(options)),
  "winston-daily-rotate-file": (options) =>
    winstonWith(async () => new (await import("winston-daily-rotate-file")).default(options)),
  "pino-roll": async (options) => linesTo(await (await import("pino-roll")).default(options)),
  "rotating-file-stream": async (options) =>
    linesTo((await import("rotating-file-stream")).createStream("app.log", options)),
};

const log = await LIBRARIES[process.argv[2]](JSON.parse(process.argv[3]));
for await (const line of createInterface({ input: process.stdin })) {
  log(line);
  console.log("logged");
}
