// Everything here is promised to users for good. Add to these lists with care, and never take from them.
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import * as gnl from "get-next-line";
import * as ft from "get-next-line/libft";
import * as crypto from "get-next-line/libft/crypto";
import * as stream from "get-next-line/stream";
import { ROOT } from "../support/files.js";
import { GNL, sh } from "../support/processes.js";

const words = (text) => text.trim().split(/\s+/);
const membersOf = (Class) => Object.getOwnPropertyNames(Class.prototype).filter((name) => name !== "constructor");

describe("the public surface", () => {
  const SURFACES = {
    "get-next-line": [
      Object.keys(gnl),
      `getNextLine getNextLineBytes getNextLineInto getLastError releaseFd closeFd getBufferSize setBufferSize
      lines LineReader linesAsync lineBatches LineWriter splitFile linesReversed countLines followLines
      print prompt flushOutput inputLines editLines setLine field
      promptUntil promptNumber promptChoice confirm`,
    ],
    "get-next-line/stream": [Object.keys(stream), "lineStream"],
    "get-next-line/libft": [
      Object.keys(ft),
      `isalpha isdigit isalnum isascii isprint toupper tolower iscomma iswhitespace iswhitespacecomma iswhitespacedigit
      memset bzero memcpy memccpy memmove memchr memrchr memcmp memdup memjoin calloc realloc
      strlen strdup strndup strcpy strncpy strcat strncat strlcpy strlcat strchr strrchr strstr strnstr strcmp strncmp
      substr strjoin strtrim split strmapi striter strequ strnequ strclen strcdup strcheck
      atoi itoa atoul ltoaBase ultoaBase atob btoa intToChar abs lfpow getSizeOfNb minIndex sortIntTab
      putcharFd putstrFd putendlFd putnbrFd sprintf printf dprintf
      lstnew lstaddFront lstaddBack lstsize lstlast lstdelone lstclear lstiter lstmap lstremoveIf sortList
      Vector HashMap`,
    ],
    "get-next-line/libft/crypto": [
      Object.keys(crypto),
      "sha256StreamInit sha256StreamUpdate sha256StreamFinal gcmEncrypt gcmDecrypt",
    ],
    LineReader: [membersOf(gnl.LineReader), "readLine readLineBytes peekLine readBytes lineNumber offset close"],
    LineWriter: [membersOf(gnl.LineWriter), "write writeLine flush close"],
    HashMap: [membersOf(ft.HashMap), "get set has delete size entries keys values toJSON"],
    Vector: [
      membersOf(ft.Vector),
      `length reserve append prepend insert at set dropFront dropBack clear copyFrom slice clone concat view toString
      indexOf compare equals map every print printLine takeUntil split`,
    ],
  };
  for (const [name, [actual, promised]] of Object.entries(SURFACES)) {
    it(`of ${name} is just this`, () => expect(actual).to.have.members(words(promised)));
  }

  it("has an example in the types of each call of the reader and the writer", () => {
    for (const [entry, module] of Object.entries({ index: gnl, stream })) {
      const types = fs.readFileSync(join(ROOT, `dist/types/${entry}.d.ts`), "utf8");
      for (const name of Object.keys(module)) {
        expect(types, name).to.match(new RegExp(`@example\\n( \\* .*\\n)+ \\*/\\ndeclare (function|class) ${name}\\b`));
      }
    }
  });

  it("is listed above for every entry of the package", () => {
    const entries = Object.keys(JSON.parse(fs.readFileSync(join(ROOT, "package.json"))).exports);
    expect(SURFACES).to.include.keys(entries.map((entry) => `get-next-line${entry.slice(1)}`));
  });

  it("of gnl is these flags, each in the help and each accepted", () => {
    const switches =
      "-n --number -r --reverse -c --count --interleave --json --keep-cr -z --decompress -f -F --follow -h --help --version";
    const valued =
      "--skip --includes --checkpoint --rotations --head --tail --part -e --encoding -d --delimiter --max-line-bytes -b --buffer-size";
    const help = sh(`${GNL} ${switches} ${words(valued).join(" 1 ")} 1`);
    expect(help.status).to.equal(0);
    const listed = help.stdout.match(/(?<=^ +(-\w, )?)--?[a-zA-Z][a-z-]*/gm);
    expect(listed).to.have.members(words(`${switches} ${valued}`));
  });
});
