// What people write by hand: read 64 KiB, decode up to the last newline, then indexOf and substring. It checks nothing.
const { readSync } = require("node:fs");

const SIZE = 65_536;

exports.eachLine = (fd, use) => {
  let buffer = Buffer.allocUnsafe(2 * SIZE);
  let held = 0;
  for (let count = readSync(fd, buffer, 0, SIZE, null); count > 0; count = readSync(fd, buffer, held, SIZE, null)) {
    held += count;
    const end = buffer.lastIndexOf(10, held - 1) + 1;
    const text = buffer.toString("utf8", 0, end);
    for (let from = 0, at = text.indexOf("\n"); at >= 0; from = at + 1, at = text.indexOf("\n", from)) {
      use(text.substring(from, at));
    }
    buffer.copyWithin(0, end, held);
    held -= end;
    if (held + SIZE > buffer.length) buffer = Buffer.concat([buffer], 2 * buffer.length);
  }
  if (held > 0) use(buffer.toString("utf8", 0, held));
};
