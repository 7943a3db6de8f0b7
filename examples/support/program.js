// What the examples share: output, failing with a message, words, and the --stdin convention.
import { basename } from "node:path";
import { LineWriter, lines } from "get-next-line";
import { dprintf, split } from "get-next-line/libft";

// Unlike console.log, this never queues output in memory when a pipe is full.
export const out = new LineWriter(1);

/** The words between spaces and tabs. Without a separator, `split` would also cut at newlines. */
export const wordsOf = (text) => split(text.replaceAll("\t", " "), " ");

/** Runs `main` on the command's arguments. An error becomes a message and exit status 1. */
export async function run(main) {
  try {
    try {
      await main(process.argv.slice(2));
    } finally {
      out.flush();
    }
  } catch (error) {
    if (error.code === "EPIPE") return;
    dprintf(2, "%s: %s\n", basename(process.argv[1], ".js"), error.message);
    process.exitCode = 1;
  }
}

/** Prints `answer` for the one argument, or with --stdin for each input line. Otherwise prints just a newline. */
export function answerArgument(answer, { ignoresExtra = false } = {}) {
  return run((args) => {
    if (args.length === 1 && args[0] === "--stdin") {
      for (const line of lines(0)) out.writeLine(answer(line));
    } else {
      out.writeLine(args.length === 1 || (ignoresExtra && args.length > 1) ? answer(args[0]) : "");
    }
  });
}
