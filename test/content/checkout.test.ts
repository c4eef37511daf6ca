import { cpSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { compareProject } from "../../scripts/operations/diff.ts";
import { load } from "../../scripts/project/load.ts";
import { checkReadyToTag } from "../../scripts/project/repository.ts";
import { readFrozenRelease } from "../../scripts/versions/releases.ts";
import {
  brief,
  diagnosticsOf,
  edited,
  folderWith,
  gitIn,
  initRepository,
  LEG,
  replaceIn,
  small,
} from "../support/project.ts";

const RELEASE = "out/releases/V1";
const POINTER = `version https://git-lfs.github.com/spec/v1\noid sha256:${"0".repeat(64)}\nsize 12345\n`;

afterEach(() => vi.unstubAllEnvs());

function said(work) {
  try {
    work();
  } catch (cause) {
    return cause.diagnostics.map(({ rule, message, hint }) => `${rule}: ${message} ${hint}`);
  }
  return [];
}

function committed(folder) {
  initRepository(folder);
  gitIn(folder, "add", ".");
  gitIn(folder, "commit", "-qm", "First");
  return folder;
}

function released() {
  const folder = folderWith();
  cpSync("test/fixtures/format-1", folder, { recursive: true });
  return folder;
}

function cloneOf(origin, ...options) {
  const folder = folderWith();
  gitIn(folder, "clone", "-q", "--no-local", ...options, origin, ".");
  return folder;
}

test("a checkout with CRLF is one error, and its hint mends it", () => {
  const folder = cloneOf(committed(released()), "-c", "core.autocrlf=true");
  const [problem, ...more] = said(() => readFrozenRelease(folder, "V1"));
  expect([problem, more]).toEqual([expect.stringMatching(/^release-damaged: The line ends of \d+ files .* CRLF/), []]);

  writeFileSync(join(folder, ".gitattributes"), `${/"(.*)" at the end of .gitattributes/.exec(problem)[1]}\n`);
  rmSync(join(folder, /move the folder (\S+) out/.exec(problem)[1]), { recursive: true });
  gitIn(folder, .../run: git (.*)$/.exec(problem)[1].split(" "));
  expect(compareProject(load(folder)).changes).toEqual(compareProject(load(released())).changes);
});

test("Git LFS pointers are named, apart from other damage", () => {
  const folder = released();
  for (const name of ["cells.tsv", "changes.md"]) writeFileSync(join(folder, RELEASE, name), POINTER);
  writeFileSync(join(folder, RELEASE, "memo.md"), "Edited.\r\n");
  expect(said(() => readFrozenRelease(folder, "V1"))).toEqual([
    expect.stringMatching(/Git LFS pointers in place of 2 files.*git lfs pull/),
    expect.stringMatching(/no longer matches its checksum/),
  ]);
  writeFileSync(join(folder, RELEASE, "release.json"), POINTER);
  expect(said(() => compareProject(load(folder)))).toEqual([expect.stringContaining("git lfs pull")]);
});

test("a pointer in place of content is named", () => {
  const files = edited(small, { "references.md": "![Set-up](a.png)", "a.png": POINTER, "method.md": POINTER });
  expect(diagnosticsOf(files).map(brief)).toEqual(["git a.png:1:1", "git method.md:1:1"]);
});

test("a shallow clone is named, and its hint mends it", () => {
  const origin = committed(folderWith(small));
  replaceIn(origin, `content/${LEG}`, "20.1", "20.2");
  gitIn(origin, "commit", "-qam", "Second");
  const folder = cloneOf(origin, "--depth", "1");
  const [problem] = said(() => compareProject(load(folder), "HEAD~1"));
  expect(problem).toContain("shallow clone");
  gitIn(folder, .../run: git (.*)$/.exec(problem)[1].split(" "));
  expect(said(() => compareProject(load(folder), "HEAD~1"))).toEqual([]);
});

test.each([
  ["PATH", "", /git is not installed.*Install git/],
  // With this, git takes every repository for another user's.
  ["GIT_TEST_ASSUME_DIFFERENT_OWNER", "1", /owned by another user.*safe\.directory/],
])("with %s=%s, every use of git names the cause", (variable, value, cause) => {
  const folder = committed(folderWith(small));
  vi.stubEnv("GIT_CONFIG_NOSYSTEM", "1");
  vi.stubEnv("GIT_CONFIG_GLOBAL", join(folder, ".git/none"));
  vi.stubEnv(variable, value);
  const project = load(folder);
  for (const work of [
    () => compareProject(project),
    () => compareProject(project, "HEAD~0"),
    () => checkReadyToTag(folder, "V1"),
  ])
    expect(said(work)).toEqual([expect.stringMatching(cause)]);
  expect(said(() => compareProject(project, folder))).toEqual([]);
});
