// What is not run on Windows, and why. Each entry is part of a test's full title, and must match one.
import { HAS_ZSTD } from "../support/compressed.js";
import { IS_WINE } from "../support/files.js";
import { NEED_LINUX } from "../support/linux-only.js";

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
    "a worker that has read a FIFO",
    "linesAsync reads a pipe that pauses, by fd",
    "throws if the path is a FIFO",
    "if the path is a FIFO, also after a bad line",
    "the fd number of a FIFO",
    "before the opening of a FIFO",
    "gzip gives each line of a stream that is flushed",
  ],
  "They need a Unix terminal. windows/wine.js tests a Windows console.": [
    "a terminal's master side",
    "lets the process exit, as a terminal",
    "is read from a terminal",
    "on a terminal",
    "in a session that has none",
    "the master side of a pseudo-terminal",
  ],
  "They need /proc, /sys, /dev or ulimit.": NEED_LINUX,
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
    "two loops over process.stdin",
    "works without SharedArrayBuffer",
    "through a slow pipe",
    "four workers that print",
    "is undefined for a pipe",
    "if it is BGZF",
    "Python's fileinput",
    "into a slow, non-blocking pipe",
    "takes the longest string that there can be",
    "print exits",
    "when stdout's reader has gone",
    "is read by the Unix tool",
    "waits for a slow pipe",
    "is written before each read that may wait",
    "a parent that keeps stdin open and reads late",
    "whichever way it is named gives each reader what the last one left, from a pipe",
    "to linesAsync or to a pipe, from a pipe",
    "what the stream has buffered, from a pipe",
    "that nobody asks for gives one warning",
    "prints as JSON a line whose escapes",
    "gzip is read as ",
    "when a pipeline empties it",
    "names a command that",
    " prints what t",
    " prints what grep",
    " prints what echo",
    "offsets of grep -nb",
    "with a name in its header",
    "compressed data that is not decompressed is named",
  ],
  "`cmd` cannot pass an argument with a newline in it.": ["rostring 'a\\nb", "rev-wstr 'a\\nb"],
  "Node on Windows cannot give a socket to a child as an fd.": [
    "is read from a TCP connection",
    "a blocking socket beyond the standard three",
    "a non-blocking socket that a child inherits",
  ],
  "On Windows one process cannot send another a signal that it can catch.": [
    "resumes after SIGINT",
    "resumes after SIGTERM",
  ],
  "Windows does not rename a file over one that is open.": [
    "after an old rotation is unzipped, and rotations that leave it behind",
    "after a save in an editor",
    "if its file is renamed over",
    "whose file an editor has replaced",
    "replaces it in an editor",
    "if the second is editLines",
    "edits, copies and strangers",
    "on a grid of rotators",
  ],
  "Node on Windows neither closes fds 0 to 2 nor sets a socket's mode.": [
    "released, closed and reversed",
    "that the program reopens it on",
    "setBlocking:",
  ],
  "Windows has no owners or modes of this kind.": ["keeps the owner, group", "another user", "keeps an ACL"],
  "They mount a file system with Linux's unshare.": [
    "what a mounted file needs",
    "on a mounted disk that fills",
    "an edit on overlayfs",
    "a file system that caches stats",
  ],
  "Windows cannot delete a working directory.": ["whose working directory has been deleted"],
  "Windows has no leases.": ["a file under a lease"],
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
  "Under Wine, Node cannot open a TCP connection, so fetch fails.": [
    "the HTTP recipe",
    "docs/streams.md, number 2",
    "docs/streams.md, number 3",
  ],
  "Under Wine, the appends of two processes can overwrite each other.": ["append at once, and tear no line"],
  "They run the bundler or the linter, whose native code is installed for Linux.": [
    "[fuzz] BUFFER_SIZE spellings",
    "the linter finds",
  ],
  "Wine lists a deleted file for as long as it is open, so its lines are read and nothing is missing.": [
    "finishes a deleted file that it has open",
    "after its file is deleted",
    "after more rotations than are kept",
  ],
  "Wine gives a deleted file's number to the next new file, and keeps no creation time to tell them by.": [
    "has taken the inode of the deleted one",
    "if the file that was empty has been deleted",
    "in histories with backups",
  ],
  "Wine gives the time of the last write as the creation time, so an emptied file looks like one that was reopened.": [
    "warns once under getNextLine if it is emptied",
  ],
  "Wine keeps no creation times. Without them those lines do come twice.": [
    "repeats nothing when it reads between a copy and its truncation",
  ],
};

const ON_NODE_20 = {
  "Node 20 has no iterator helpers.": ["an iterator helper, after the header"],
  "Node 20 has no zstd.": ["zstd is read", "zstd gives", "zstd made with a dictionary", "keeps zstd"],
};

const ON_LATER_NODES = {
  "It needs a Node that has no zstd.": ["zstd names the Node that it needs"],
  "They need the zstd program.": ["zstd is read as", "zstd is read with no window", "zstd made with a dictionary"],
};

export const SKIPS = { ...ON_WINDOWS, ...(HAS_ZSTD ? ON_LATER_NODES : ON_NODE_20), ...(IS_WINE && UNDER_WINE) };
