// The tests that only Linux can run. Each entry is part of a test's full title.

/** These need /proc, /sys, /dev/full or ulimit. windows/skips.js includes them, and checks that each one matches. */
export const NEED_LINUX = [
  "a file in /proc",
  "a file in /sys",
  "npm run bench refuses a special file",
  "overlayfs changes the inode number",
  "wherever Linux says",
  "end /dev/zero",
  "> /dev/full",
  "no closed terminal, under < /",
  "reports a full disk",
  "on a full disk is thrown",
  "a failure on a full disk",
  "after a flush has failed",
  "saves nothing past output that could not be written",
  "is left blocking by the package",
  "under a limit on address space",
  "as under ulimit",
  "counts what was read from an fd before",
  "print throws any other failure",
  "is as blocking afterwards",
  "that fails before a read throws once",
];

/** These need Linux's leases, its pseudo-terminals or /proc. windows/skips.js does not include them. */
const ALSO_ON_UNIX = [
  "a file under a lease",
  "on Linux, an fd number",
  "a terminal's master side",
  "the master side of a pseudo-terminal",
  'takes "/dev/fd/1"',
];

/** A Mocha hook for macOS and other Unix systems, which skips those tests and says so. */
export function skipIfLinuxOnly() {
  const title = this.currentTest.fullTitle();
  if (![...NEED_LINUX, ...ALSO_ON_UNIX].some((part) => title.includes(part))) return;
  console.log(`Skipping "${title}": it needs Linux`);
  this.skip();
}
