// Edits outside the clean room: as another user, on a mounted file, with `atomic: false`, under odd names.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { expect } from "chai";
import { editLines } from "get-next-line";
import { alone, asRoot, asUser, namesBeside, onlyIf, reporting, upper } from "../support/editing.js";
import { bytes, directory, IS_WINDOWS, newPath, openFdCount } from "../support/files.js";
import { NO_COVERAGE, NODE, needing, script, sh } from "../support/processes.js";
import { failure } from "../support/reading.js";
import { contentOf, quoted } from "../support/writing.js";

const editing = (options = "{}", name = "file") => `gnl.editLines("${name}", (line) => line.toUpperCase(), ${options})`;
const IN_PLACE = editing("{ atomic: false }");
const HINT = "; pass { atomic: false } to write into the file itself";
const mayMount = onlyIf(() => sh("unshare -m mount -t tmpfs none /mnt").status === 0, "it needs the right to mount");

function owned(uid, gid, mode, folderMode = 0o777) {
  const path = alone("a\n");
  fs.chownSync(path, uid, gid);
  fs.chmodSync(path, mode);
  fs.chmodSync(dirname(path), folderMode);
  return path;
}

describe("an edit by another user", () => {
  asRoot("keeps the group, and drops setuid, where it may not keep the owner", () => {
    const path = owned(1234, 2345, 0o4664);
    expect(asUser(path, editing(), { groups: [2345] })).to.include({ result: 1, stderr: "" });
    expect(fs.statSync(path)).to.include({ uid: 999, gid: 2345, mode: 0o100664 });
  });

  asRoot("gives nobody new rights where it may not keep the group", () => {
    for (const [before, after] of [
      [0o640, 0o600],
      [0o2775, 0o755],
      [0o604, 0o600],
    ]) {
      const path = owned(999, 33, before);
      expect(asUser(path, editing()).result).to.equal(1);
      expect(fs.statSync(path)).to.include({ uid: 999, gid: 999, mode: 0o100000 | after });
    }
  });

  asRoot("needs no writable folder to change nothing, or with atomic: false", () => {
    const path = owned(999, 33, 0o640, 0o755);
    expect(asUser(path, 'gnl.editLines("file", () => {})').result).to.equal(0);
    const message = `file: EACCES: permission denied: its folder is not writable${HINT}`;
    expect(asUser(path, editing()).result).to.eql({ code: "EACCES", path: "file", message });
    expect(asUser(path, IN_PLACE)).to.eql({ result: 1, stderr: "", temporary: [] });
    expect([contentOf(path), fs.statSync(path).gid, fs.statSync(path).mode]).to.eql(["A\n", 33, 0o100640]);
  });

  asRoot("is told of atomic: false only where that would work", () => {
    const [readOnly, sticky] = [owned(0, 0, 0o644, 0o755), owned(1234, 0, 0o666, 0o1777)];
    expect(asUser(readOnly, editing()).result.message).not.to.include("atomic");
    expect(asUser(readOnly, IN_PLACE)).to.nested.include({ "result.code": "EACCES", "temporary.length": 0 });
    expect(asUser(sticky, editing()).result.message).to.match(/^file: EPERM.*cannot be replaced; pass/);
    expect([asUser(sticky, IN_PLACE).result, namesBeside(sticky)]).to.eql([1, ["file"]]);
  });

  asRoot("works under a umask that closes folders, and below a closed folder", () => {
    const path = owned(999, 999, 0o644);
    const inner = join(directory(), "inner");
    fs.renameSync(dirname(path), inner);
    fs.chmodSync(dirname(inner), 0o700);
    expect(asUser(join(inner, "file"), editing(), { prelude: "process.umask(0o177);" }).result).to.equal(1);
    expect(fs.statSync(join(inner, "file")).mode).to.equal(0o100644);
  });
});

describe("an edit with atomic: false", () => {
  it("keeps the inode, hard links and compression, whether the file grows or shrinks", () => {
    const long = "a\n".repeat(400_000);
    for (const [pack, unpack] of [
      [bytes, String],
      [gzipSync, gunzipSync],
    ]) {
      for (const text of ["", "b", "longer"]) {
        const [path, link, fds] = [alone(pack(long)), newPath(), openFdCount()];
        fs.linkSync(path, link);
        editLines(path, () => text || null, { atomic: false });
        expect(String(unpack(fs.readFileSync(link))) === (text && long.replaceAll("a", text))).to.equal(true);
        expect([namesBeside(path), openFdCount()]).to.eql([["file"], fds]);
      }
    }
  });

  needing("setfacl", it)("keeps an ACL", () => {
    const path = alone("a\n");
    const before = sh(`chmod 600 '${path}'; setfacl -m u:nobody:rw '${path}' && getfacl -c '${path}'`).stdout;
    editLines(path, upper, { atomic: false });
    expect([before, contentOf(path)]).to.eql([sh(`getfacl -c '${path}'`).stdout, "A\n"]);
    expect(before).to.match(/user:nobody:rw-\ngroup::---/);
  });

  it("builds the new version in a private file, which is gone afterwards even if the script exits", () => {
    for (const end of ["line", "process.exit()"]) {
      const [path, TMPDIR] = [alone("a\nb\n"), directory()];
      const code = `const folder = ${quoted(TMPDIR)};
        gnl.editLines(${quoted(path)}, (line) => {
          if (line === "a") return "A";
          say(fs.readdirSync(folder).map((name) => fs.statSync(folder + "/" + name).mode & 0o777));
          return ${end};
        }, { atomic: false });`;
      const { stdout } = sh(script(code), { env: { TMPDIR, TEMP: TMPDIR } });
      expect([JSON.parse(stdout), fs.readdirSync(TMPDIR)]).to.eql([[IS_WINDOWS ? 0o666 : 0o600], []]);
      expect(contentOf(path)).to.equal(end === "line" ? "A\nb\n" : "a\nb\n");
    }
  });

  it("says so if there is no temporary folder", () => {
    const [cwd, TMPDIR] = [directory({ file: "a" }), newPath()];
    const { stdout } = sh(script(reporting(IN_PLACE)), { cwd, env: { TMPDIR, TEMP: TMPDIR } });
    expect(JSON.parse(stdout).message).to.match(/^file: ENOENT.*temporary folder/);
  });

  mayMount("is what a mounted file needs, as the error says", () => {
    const [outside, cwd] = [alone("a\n"), directory({ file: "covered" })];
    const command = script(`${reporting(editing())} ${reporting(IN_PLACE)}`);
    const { stdout } = sh(`unshare -m sh -c "mount --bind '${outside}' file && ${command}"`, { cwd });
    const message = `file: EBUSY: resource busy or locked: the file is mounted, so it cannot be replaced${HINT}`;
    expect(stdout.trim().split("\n").map(JSON.parse)).to.eql([{ code: "EBUSY", path: "file", message }, 1]);
    expect([contentOf(outside), fs.readdirSync(cwd)]).to.eql(["A\n", ["file"]]);
  });

  mayMount("leaves the old text whole on a mounted disk that fills, and names the private file", () => {
    const [cwd, TMPDIR] = [directory(), directory()];
    const grow = (atomic) => reporting(`gnl.editLines("file", (line) => line.repeat(99_999), { atomic: ${atomic} })`);
    const steps = `mount -t tmpfs -o size=64k none '${cwd}' && cd '${cwd}' && echo a > file`;
    const command = `unshare -m sh -c "${steps} && ${script(grow(true) + grow(false))}; ls -A; cat file"`;
    const [atomic, inPlace, ...rest] = sh(command, { env: { TMPDIR } }).stdout.split("\n");
    for (const error of [atomic, inPlace]) expect(JSON.parse(error)).to.include({ code: "ENOSPC", path: "file" });
    const [, kept] = /^file: ENOSPC.*; the new version is in (.*)$/.exec(JSON.parse(inPlace).message);
    expect([rest, dirname(kept), contentOf(kept).length]).to.eql([["file", "a", ""], TMPDIR, 100_000]);
  });
});

describe("an edit finds its file", () => {
  it("under node --permission, and keeps the owner, group and mode", () => {
    const flag = process.allowedNodeEnvironmentFlags.has("--permission") ? "--permission" : "--experimental-permission";
    const node = `${NODE} --no-warnings ${flag} '--allow-fs-read=*' '--allow-fs-write=*'`;
    for (const call of [editing(), IN_PLACE]) {
      const path = process.getuid?.() === 0 ? owned(1234, 2345, 0o664) : alone("a\n");
      const { uid, gid, mode } = fs.statSync(path);
      const { stdout } = sh(script(reporting(call)).replace(NODE, node), { cwd: dirname(path), ...NO_COVERAGE });
      expect([stdout, contentOf(path), namesBeside(path)]).to.eql(["1\n", "A\n", ["file"]]);
      expect(fs.statSync(path)).to.include({ uid, gid, mode });
    }
  });

  it("in a folder whose name is not UTF-8, also behind a link", () => {
    const cwd = directory();
    const folder = bytes(cwd, "/caf", [0xe9]);
    fs.mkdirSync(folder);
    fs.writeFileSync(bytes(folder, "/file"), "a\n");
    const create = 'gnl.setLine("new", "A=", "A=1", { create: true })';
    expect(sh(`cd caf*; ${script(reporting(editing()) + reporting(create))}`, { cwd }).stdout).to.equal("1\n1\n");
    fs.symlinkSync(bytes(folder, "/file"), join(cwd, "link"));
    editLines(join(cwd, "link"), (line) => `${line}!`);
    expect([contentOf(bytes(folder, "/file")), fs.readdirSync(folder)]).to.eql(["A!\n", ["file", "new"]]);
  });

  it("after the script has changed directory in mid-edit", () => {
    const [cwd, other] = [directory({ file: "a\n" }), directory({ file: "other\n" })];
    sh(script(`gnl.editLines("file", () => process.chdir(${quoted(other)}) ?? "b");`), { cwd });
    expect([cwd, other].map((folder) => contentOf(join(folder, "file")))).to.eql(["b\n", "other\n"]);
  });

  it("where the system cannot give its real path, as on a RAM disk", () => {
    const [path, { native }] = [alone("a\n"), fs.realpathSync];
    fs.realpathSync.native = () => fs.readFileSync(dirname(path));
    try {
      expect([editLines(path, upper), contentOf(path), namesBeside(path)]).to.eql([1, "A\n", ["file"]]);
    } finally {
      fs.realpathSync.native = native;
    }
  });

  it("and names it in each error but the caller's own", async () => {
    for (const [content, edit, options] of [
      [bytes([0xe9]), () => null],
      ["long", upper, { maxLineBytes: 1 }],
      [gzipSync("a").subarray(0, -3), upper],
      ["a", () => 1],
      [bytes([0xff, 0xfe, 0, 0]), upper],
    ]) {
      const path = alone(content);
      const error = await failure(() => editLines(path, edit, options));
      expect([error.path, error.message.split(path).length]).to.eql([path, 2]);
    }
    const other = newPath();
    expect(await failure(() => editLines(alone("a"), () => fs.readFileSync(other)))).to.include({ path: other });
  });
});

describe("an edit on Windows, with the platform faked,", () => {
  /** The rename over the file fails `failures` times, as while a scanner has it open. */
  function scanned(failures, meanwhile = "") {
    const cwd = directory({ file: "a\n" });
    const code = `Object.defineProperty(process, "platform", { value: "win32" });
      const { renameSync } = fs;
      let tries = 0;
      fs.renameSync = (from, to) => {
        if (!to.endsWith("file") || tries++ >= ${failures}) return renameSync(from, to);
        ${meanwhile};
        throw Object.assign(new Error("refused, rename"), { code: ["EPERM", "EACCES", "EBUSY"][tries % 3] });
      };
      ${reporting(editing())}`;
    return [JSON.parse(sh(script(code), { cwd }).stdout), contentOf(join(cwd, "file")), fs.readdirSync(cwd)];
  }

  it("tries its rename again", () => expect(scanned(6)).to.eql([1, "A\n", ["file"]]));

  it("checks the file again each time", () => {
    const [error, ...left] = scanned(1, 'fs.appendFileSync("file", "b\\n")');
    expect([error.code, ...left]).to.eql(["ERR_FILE_CHANGED", "a\nb\n", ["file"]]);
  });

  it("gives up in the end, and says why", () => {
    const [error, ...left] = scanned(Infinity);
    expect(error.message).to.include("another program has the file open");
    expect(left).to.eql(["a\n", ["file"]]);
  });
});
