import { existsSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { writeTogether } from "../../scripts/system/files.ts";
import { runHere, succeedHere } from "../support/in-process.ts";
import { skipPrinting } from "../support/printers.ts";
import { contentsOf, edited, folderWith, gitIn, initRepository, LEG, small, wordsOf } from "../support/project.ts";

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
    rmSync(join(folder, "out/releases/.gitattributes"));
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

test("a commit that a hook has thinned is not tagged", async () => {
  const folder = repositoryWith({});
  writeFileSync(join(folder, ".git/hooks/pre-commit"), "#!/bin/sh\ngit rm -q --cached '*.pdf'\n", { mode: 0o755 });
  expect(await runHere(folder, ["release", "--tag"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("does not hold out/releases/V1/sample-V1.pdf"),
  });
  expect(gitIn(folder, "tag")).toBe("");
  rmSync(join(folder, ".git/hooks/pre-commit"));
  await succeedHere(folder, ["release", "--tag"]);
  await expectWhole(folder, "V1");
});

test("a filter that gives the file back, as Git LFS does, is no damage", async () => {
  const folder = repositoryWith({});
  writeTogether(folder, new Map([[".gitattributes", "*.pdf filter=store\nout/releases/** -text\n"]]));
  gitIn(folder, "config", "filter.store.clean", "tr P Q");
  gitIn(folder, "config", "filter.store.smudge", "tr Q P");
  await succeedHere(folder, ["release", "--tag"]);
  expect(gitIn(folder, "show", "V1:out/releases/V1/sample-V1.pdf")).toBe("%QDF-");
  expect(existsSync(join(folder, "out/releases/.gitattributes"))).toBe(false);
});
