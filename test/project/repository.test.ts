import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import {
  contentsOf,
  edited,
  folderWith,
  gitIn,
  initRepository,
  LEG,
  replaceIn,
  small,
  wordsOf,
} from "../support/project.ts";

skipPrinting();

const NEXT = ["release", "V2", "--summary", "Second.", "--date", "2040-01-01"];
const content = edited(small, {
  "references.md": "![Set-up](plot%20[1].svg)",
  "plot [1].svg": '<svg xmlns="http://www.w3.org/2000/svg" width="9" height="9"/>',
  [LEG]: (text) => text.replaceAll("\n", "\r\n"),
});

function repositoryWith(files) {
  const folder = folderWith(new Map([...content, ...Object.entries(files)]));
  initRepository(folder);
  return folder;
}

/** A clone of the tag, as Git for Windows makes it, has the releases' bytes and is that release. */
async function expectWhole(folder, version) {
  const clone = folderWith();
  gitIn(clone, "-c", "core.autocrlf=true", "clone", "-q", "--branch", version, folder, ".");
  expect(contentsOf(join(clone, "out/releases"))).toEqual(contentsOf(join(folder, "out/releases")));
  expect((await succeedHere(clone, ["build", "--no-pdf"])).stdout).toContain(`Built ${version}:`);
}

test.each([
  ["PDFs ignored", { ".gitignore": "*.pdf\n" }],
  ["out/ ignored", { ".gitignore": "out/\n" }],
  ["pictures ignored", { ".git/info/exclude": "*.svg\n" }],
  ["everything ignored", { ".gitignore": "*\n" }],
  ["line ends converted", { ".gitattributes": "* text=auto\n" }],
  ["only ignored files in templates/", { ".gitignore": ".DS_Store\n", "templates/.DS_Store": "" }],
])("with %s, the tag holds the whole release", async (_, files) => {
  const folder = repositoryWith(files);
  await succeedHere(folder, ["release", "--tag"]);
  await expectWhole(folder, "V1");
  expect(gitIn(folder, "status", "--porcelain")).toBe("");
  expect((await succeedHere(folder, ["release", "--tag"])).stdout).toContain("already released");
});

test("the printed commands do the same, with an empty templates/, and leave other work alone", async () => {
  const folder = repositoryWith({ ".gitignore": "*.pdf\n*.svg\n", "notes.txt": "Mine." });
  mkdirSync(join(folder, "templates"));
  gitIn(folder, "add", "notes.txt");
  for (const line of (await succeedHere(folder, ["release"])).stdout.match(/(?<=^ {2}git ).*/gm))
    gitIn(folder, ...wordsOf(line));
  await expectWhole(folder, "V1");
  await succeedHere(folder, [...NEXT, "--tag"]);
  expect(gitIn(folder, "status", "--porcelain")).toBe("A  notes.txt\n");
  expect(gitIn(folder, "ls-files", "*.pdf")).toBe("out/releases/V1/sample-V1.pdf\nout/releases/V2/sample-V2.pdf\n");
});

test("a tag that lacks part of its release is named, and its hint mends it, as does the next tag", async () => {
  for (const next of [["release"], NEXT]) {
    const folder = repositoryWith({ ".gitignore": "*.pdf\n", ".gitattributes": "* text=auto\n" });
    await succeedHere(folder, ["release"]);
    rmSync(join(folder, "out/.gitattributes"));
    gitIn(folder, "add", ".");
    gitIn(folder, "commit", "-qm", "Without the PDF, and with other line ends");
    gitIn(folder, "tag", "V1");
    const { code, stderr } = await runHere(folder, ["release", "--tag"]);
    expect([code, stderr]).toEqual([
      1,
      expect.stringMatching(/tag V1 does not hold out\/releases\/V1\/.* and 1 other file/),
    ]);
    if (next !== NEXT) gitIn(folder, .../with: git (.*)/.exec(stderr)[1].split(" "));
    await succeedHere(folder, [...next, "--tag"]);
    await expectWhole(folder, next[1] ?? "V1");
  }
});

/** All that a release may change: the files, the index, the branch and the tags. */
function stateOf(folder) {
  const files = Object.entries(contentsOf(folder)).filter(([path]) => !path.startsWith(".git/"));
  return [files, gitIn(folder, "ls-files", "--stage"), gitIn(folder, "for-each-ref")];
}

async function expectNothingDone(folder, args, words) {
  const before = stateOf(folder);
  const { code, stderr } = await runHere(folder, [...args, "--tag"]);
  expect([code, stderr]).toEqual([1, expect.stringMatching(words)]);
  expect(stateOf(folder)).toEqual(before);
  return stderr;
}

test.each([
  ["a hook thins the commit", "pre-commit", "git rm -q --cached '*.pdf'", /does not hold out\/releases\/V\d\/sample/],
  ["a hook refuses the commit", "commit-msg", "echo Not today.; exit 1", /Not today/],
  ["git refuses the tag", "reference-transaction", "! grep -q refs/tags", /git tag failed/],
])("when %s, the release is taken back", async (_, name, script, words) => {
  const folder = repositoryWith({});
  const hook = join(folder, ".git/hooks", name);
  gitIn(folder, "add", "content/memo.yaml");
  for (const args of [["release"], NEXT]) {
    writeFileSync(hook, `#!/bin/sh\n${script}\n`, { mode: 0o755 });
    await expectNothingDone(folder, args, words);
    rmSync(hook);
    await succeedHere(folder, [...args, "--tag"]);
  }
  await expectWhole(folder, "V2");
});

test.each(["merge", "rebase", "cherry-pick"])("in a %s nothing is frozen, and the hint finishes it", async (action) => {
  const folder = repositoryWith({ ".gitignore": "/out/*.pdf\n/out/*.html\n/out/*.xlsx\n" });
  await succeedHere(folder, ["release", "--tag"]);
  for (const [branch, path, from, to] of [
    ["theirs", `content/${LEG}`, "A1: {", "A1: { note: Theirs.,"],
    ["ours", `content/${LEG}`, "C1: {", "C1: { note: Ours.,"],
  ]) {
    gitIn(folder, "switch", "-qc", branch, "V1");
    replaceIn(folder, path, from, to);
    await succeedHere(folder, ["build"]);
    gitIn(folder, "commit", "-qam", branch);
  }
  expect(() => gitIn(folder, action, "theirs")).toThrow("CONFLICT");
  const hint = await expectNothingDone(folder, NEXT, new RegExp(`middle of a ${action}`));
  vi.stubEnv("GIT_EDITOR", "true");
  for (const [program, ...args] of hint.match(/(?<=^ {4,})g.*/gm).map(wordsOf))
    await (program === "git" ? gitIn(folder, ...args) : succeedHere(folder, args));
  await succeedHere(folder, [...NEXT, "--tag"]);
  expect(gitIn(folder, "show", "V2:out/memo.md")).toMatch(/Theirs\..*Ours\./s);
});

test("nothing is frozen if the tag is taken, or git is locked or does not know the user", async () => {
  const folder = repositoryWith({});
  await succeedHere(folder, ["release", "--tag"]);
  gitIn(folder, "tag", "V2");
  await expectNothingDone(folder, NEXT, /has a tag V2 already.*git tag -d V2/s);
  gitIn(folder, "tag", "-d", "V2");
  writeFileSync(join(folder, ".git/index.lock"), "");
  await expectNothingDone(folder, NEXT, /git is locked.*index\.lock/s);
  rmSync(join(folder, ".git/index.lock"));
  gitIn(folder, "config", "user.name", "");
  await expectNothingDone(folder, NEXT, /does not know who you are/);
});

test("a missing tag goes on the commit that added its release, and a shallow clone does not guess", async () => {
  const folder = repositoryWith({ "notes.txt": "Later work." });
  for (const args of [["release"], NEXT]) await succeedHere(folder, [...args, "--tag"]);
  gitIn(folder, "add", "notes.txt");
  gitIn(folder, "commit", "-qm", "Later work");
  const [clone, shallow] = [[], ["--depth", "1"]].map((flags) => {
    const copy = folderWith();
    gitIn(copy, "clone", "-q", "--no-tags", "--no-local", ...flags, folder, ".");
    initRepository(copy);
    return copy;
  });
  const commitsOf = (repository) => gitIn(repository, "rev-parse", "V1^{}", "V2^{}", "HEAD");
  expect((await succeedHere(clone, ["release", "--tag"])).stdout).toContain("which added it");
  await succeedHere(clone, ["release", "V1", "--tag"]);
  expect(commitsOf(clone)).toBe(commitsOf(folder));
  const hint = await expectNothingDone(shallow, ["release"], /shallow clone/);
  gitIn(shallow, .../Run git (.*?),/.exec(hint)[1].split(" "));
  expect(commitsOf(shallow)).toBe(commitsOf(folder));
});

test("a filter that gives the file back, as Git LFS does, is no damage", async () => {
  const folder = repositoryWith({});
  writeTogether(folder, new Map([[".gitattributes", "*.pdf filter=store\nout/releases/** -text\n"]]));
  gitIn(folder, "config", "filter.store.clean", "tr P Q");
  gitIn(folder, "config", "filter.store.smudge", "tr Q P");
  await succeedHere(folder, ["release", "--tag"]);
  expect(gitIn(folder, "show", "V1:out/releases/V1/sample-V1.pdf")).toBe("%QDF-");
});
