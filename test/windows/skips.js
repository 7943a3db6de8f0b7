// What is not run on Windows, and why. Each entry is part of a test's full title, and must match one.
import { IS_WINE } from "../support/files.js";

const ON_WINDOWS = {
  "Windows has no FIFO. windows/pipes.js tests its own pipes.": [
    "return a FIFO's line",
    "keeps the event loop running while a FIFO",
    "refuses a pipe, without waiting for a writer",
    "followLines refuses a FIFO",
    "raise ERR_LINE_TOO_LONG as soon as the limit is passed",
    "spoilt line if it is a FIFO",
    "a pending next() on a FIFO",
    "a pending next() on a blocking pipe",
    "a pending next() on a non-blocking pipe",
    "takes nothing from a pipe once it is given up",
    "lets the process exit, as a pipe",
    "stays free under idle FIFOs",
    "a FIFO ends when its writer has gone",
    "a FIFO is closed for good",
    "any lifetime of a pipe's fd",
    "an abandoned reader closes its file",
  ],
  "They need a Unix terminal. A Windows console is not tested.": [
    "a terminal's master side",
    "lets the process exit, as a terminal",
    "is read from a terminal",
    "on a terminal",
  ],
  "They need /proc, /sys, /dev or ulimit.": [
    "a file in /proc",
    "a file in /sys",
    "wherever Linux says",
    "end /dev/zero",
    "> /dev/full",
    "reports a full disk",
    "after a flush has failed",
    "saves nothing past output that could not be written",
    "is left blocking by the package",
    "under a limit on address space",
  ],
  "They are written for bash and Unix tools. windows/cmd.js and windows/pipes.js test pipes and redirection.": [
    "<(",
    "gnl printf ",
    "gnl seq ",
    "gnl echo in |",
    "gnl { read;",
    "cp a copy",
    "a working console example",
    "reports what it cannot follow or print",
    "gnl --follow ends quietly",
    "pipe that pauses",
    "a header call, a loop that breaks",
    "keeps the rest for a later process",
    "is as blocking afterwards",
    "two loops over process.stdin",
    "works without SharedArrayBuffer",
    "through a slow pipe",
    "into a slow, non-blocking pipe",
    "takes the longest string that there can be",
  ],
  "`cmd` cannot pass an argument with a newline in it.": ["rostring 'a\\nb", "rev-wstr 'a\\nb"],
  "Node on Windows cannot give a socket to a child as an fd.": [
    "is read from a TCP connection",
    "a blocking socket beyond the standard three",
  ],
  "On Windows one process cannot send another a signal that it can catch.": [
    "resumes after SIGINT",
    "resumes after SIGTERM",
  ],
  "They need cc, logrotate or GNU parallel.": ["against the C library", "under logrotate", "GNU parallel"],
  "They need symbolic links, which take a privilege on Windows and which Wine lacks.": [
    "the rotations of a link",
    "saves through a link",
    "behind a link",
    "the log's link dangles",
    "a link has skipped a target",
    "the tarball",
  ],
};

const UNDER_WINE = {
  "They run the bundler, whose native code is installed for Linux.": ["[fuzz] BUFFER_SIZE spellings"],
  "Wine keeps no creation times. Without them those lines do come twice.": [
    "repeats nothing when it reads between a copy and its truncation",
  ],
};

export const SKIPS = { ...ON_WINDOWS, ...(IS_WINE && UNDER_WINE) };
