// Edits on file systems that behave unlike a local disk: overlayfs, those that cache stats, /proc and buckets.
import fs from "node:fs";
import { join } from "node:path";
import { expect } from "chai";
import { alone, onlyIf, reporting } from "../support/editing.js";
import { directory } from "../support/files.js";
import { script, sh } from "../support/processes.js";
import { contentOf, quoted } from "../support/writing.js";

const resultsOf = ({ stdout }) => stdout.trim().split("\n").map(JSON.parse);

/** Runs `command` in a new folder and a mount namespace of its own, after the shell commands `setUp`. */
function mounted(setUp, command, tearDown = "true") {
  const cwd = directory({ run: `trap '${tearDown}' EXIT; ${setUp} && ${command}` });
  return { cwd, ...sh("unshare -m sh run", { cwd }) };
}

describe("an edit on overlayfs", () => {
  // The layers are on a tmpfs, since the temporary folder may itself be on overlayfs, which cannot be an upper layer.
  const SET_UP = `mkdir layers && mount -t tmpfs none layers && cd layers && mkdir lower upper work merged &&
    echo A=1 > lower/plain && echo A=1 > lower/linked && ln lower/linked lower/link &&
    mount -t overlay overlay -o lowerdir=lower,upperdir=upper,workdir=work merged && cd merged`;
  const withOverlay = onlyIf(() => mounted(SET_UP, "true").status === 0, "overlayfs cannot be mounted");

  for (const atomic of [true, false]) {
    withOverlay(`changes a file of the lower layer, with atomic: ${atomic}`, () => {
      const code = `for (const name of ["plain", "linked"]) {
        ${reporting(`gnl.editLines(name, () => "A=2", { atomic: ${atomic} })`)}
        say(fs.readFileSync(name, "utf8"));
      }`;
      expect(resultsOf(mounted(SET_UP, script(code)))).to.eql([1, "A=2\n", 1, "A=2\n"]);
    });
  }
});

describe("an edit on a file system that caches stats", () => {
  // Two mounts of one folder act as two NFS clients. The long timeout keeps a slow machine from hiding a stale cache.
  const SET_UP = `mkdir shared one two && printf 'A=1\\nB=1\\n' > shared/file &&
    bindfs -o attr_timeout=60 shared one && bindfs -o attr_timeout=60 shared two`;
  const onTwoMounts = (command) => mounted(SET_UP, command, "umount one two");
  const withBindfs = onlyIf(() => onTwoMounts("true").status === 0, "bindfs is not installed, or cannot mount");
  const editA = (options) => reporting(`gnl.editLines("one/file", (line) => line.replace("A=1", "A=2"), ${options})`);

  function outcomeOf(code) {
    const run = onTwoMounts(script(code));
    return [...resultsOf(run).map((result) => result.code ?? result), contentOf(join(run.cwd, "shared/file"))];
  }

  for (const atomic of [true, false]) {
    withBindfs(`is not put off by a write that ended before it, with atomic: ${atomic}`, () => {
      const code = `fs.statSync("one/file"); fs.appendFileSync("two/file", "C=1\\n"); ${editA(`{ atomic: ${atomic} }`)}`;
      expect(outcomeOf(code)).to.eql([1, "A=2\nB=1\nC=1\n"]);
    });

    for (const otherAtomic of [true, false]) {
      withBindfs(`with atomic: ${atomic} notices an edit with atomic: ${otherAtomic} on another client`, () => {
        const code = `function atEnd() {
            fs.statSync("one/file");
            say(gnl.setLine("two/file", "B=", "B=2", { atomic: ${otherAtomic} }));
          }
          ${editA(`{ atomic: ${atomic}, atEnd }`)}`;
        expect(outcomeOf(code)).to.eql([1, "ERR_FILE_CHANGED", "A=1\nB=2\n"]);
      });
    }
  }
});

describe("an edit where fsync fails", () => {
  const SCORE = "/proc/self/oom_score_adj";
  onlyIf(() => fs.existsSync(SCORE), "there is no /proc")("succeeds on a file in /proc", () => {
    const TMPDIR = directory();
    const code = `${reporting(`gnl.editLines("${SCORE}", () => "999", { atomic: false })`)}
      say(fs.readFileSync("${SCORE}", "utf8"));`;
    expect([resultsOf(sh(script(code), { env: { TMPDIR } })), fs.readdirSync(TMPDIR)]).to.eql([[1, "999\n"], []]);
  });

  it("ignores ENOTSUP, but reports EIO", () => {
    const code = `for (const code of ["ENOTSUP", "EIO"]) {
      fs.fsyncSync = () => { throw Object.assign(new Error(code), { code }); };
      ${reporting(`gnl.editLines(${quoted(alone("a\n"))}, () => code)`)}
    }`;
    expect(resultsOf(sh(script(code))).map((result) => result.code ?? result)).to.eql([1, "EIO"]);
  });
});

describe("an edit in a bucket that cannot rename a folder, with gcsfuse's error faked,", () => {
  const FAKE = `const { renameSync } = fs;
    fs.renameSync = (from, to) => {
      if (!from.includes("bucket") || !fs.statSync(from).isDirectory()) return renameSync(from, to);
      throw Object.assign(new Error("EMFILE: too many open files, rename"), { code: "EMFILE" });
    };`;

  for (const atomic of [true, false]) {
    it(`creates and changes a file under a lock in the temporary folder, with atomic: ${atomic}`, () => {
      const [bucket, TMPDIR] = [join(directory(), "bucket"), directory()];
      const path = join(bucket, "file");
      fs.mkdirSync(bucket);
      const set = (line) =>
        reporting(`gnl.setLine(${quoted(path)}, "A=", "${line}", { create: true, atomic: ${atomic} })`);
      const watchLocks = `const faked = fs.renameSync;
        fs.renameSync = (from, to) => { faked(from, to); if (to.endsWith(".lock")) say(to.startsWith(${quoted(TMPDIR)})); };`;
      const run = sh(script(FAKE + watchLocks + set("A=1") + set("A=2")), { env: { TMPDIR, TEMP: TMPDIR } });
      expect([resultsOf(run), contentOf(path)]).to.eql([[true, 1, true, 1], "A=2\n"]);
      expect([fs.readdirSync(bucket), fs.readdirSync(TMPDIR)]).to.eql([["file"], []]);
    });
  }
});

describe("edits that alternate between folders", () => {
  it("list each folder once, until its listing is out of date", () => {
    const paths = [alone("a\n"), alone("a\n")];
    const code = `const { readdirSync } = fs;
      let [now, listed] = [0, 0];
      Date.now = () => now;
      fs.readdirSync = (...args) => (listed++, readdirSync(...args));
      for (now of [0, 1, 2, 5000, 5001]) {
        for (const path of [${paths.map(quoted)}]) gnl.editLines(path, (line) => line + "!");
        say(listed);
      }`;
    expect(resultsOf(sh(script(code)))).to.eql([2, 2, 2, 4, 4]);
  });
});
