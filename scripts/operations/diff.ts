import { join, resolve } from "node:path";
import { equalsIgnoringCase, findIgnoringCase } from "../common/text.ts";
import { isLfsPointer } from "../content/checkout.ts";
import type { Files } from "../content/model.ts";
import { error, Failure, fail } from "../diagnostics/diagnostic.ts";
import { compile, compileAgainstReleases, makeSnapshot } from "../pipeline/compile.ts";
import { isProjectFile, load, type Project } from "../project/load.ts";
import { isFolder } from "../system/files.ts";
import { findCommit, findGitObstacle, git, isShallow, readCommit, requireWorkingGit, tryGit } from "../system/git.ts";
import { compareSnapshots } from "../versions/compare/compare.ts";
import type { Changes } from "../versions/compare/model.ts";
import { readFrozenRelease, readManifests } from "../versions/releases.ts";
import { openSnapshot, type Snapshot } from "../versions/snapshot.ts";

export function readReleaseSnapshot(root: string, version: string): Snapshot {
  return openSnapshot(version, readFrozenRelease(root, version));
}

function computeSnapshot(name: string, files: Files): Snapshot {
  try {
    return makeSnapshot(compile(files));
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    throw new Failure([
      error("unknown-side", undefined, `The content of ${name} does not build. These are its problems:`),
      ...cause.diagnostics,
    ]);
  }
}

/** Opens one side of a comparison. Its name is tried as a release, then as a git revision, then as a folder. */
function openVersion({ root, files }: Project, name: string): Snapshot {
  const versions = readManifests(files).map(({ version }) => version);
  const version = findIgnoringCase(name, versions);
  if (version) return readReleaseSnapshot(root, version);
  const commit = findCommit(root, name);
  if (commit) {
    const committed = readCommit(root, commit, isProjectFile);
    if (committed.size === 0)
      fail("unknown-side", `The revision ${name} has no content/ in this folder.`, "Name a later revision.");
    // A commit holds pointers to what Git LFS stores, and git's filters fetch that as a checkout would.
    for (const [path, bytes] of committed)
      if (isLfsPointer(bytes)) committed.set(path, git(root, ["cat-file", "--filters", `${commit}:./${path}`]));
    return computeSnapshot(name, committed);
  }
  if (isFolder(join(resolve(name), "content"))) return computeSnapshot(name, load(name).files);
  const releases = versions.length > 0 ? `The releases are ${versions.join(", ")}.` : "Nothing has been released yet.";
  const neither = `"${name}" is not a release or a folder that holds content/. It may be a git revision, but`;
  const obstacle = findGitObstacle(root);
  if (obstacle) fail("git", `${neither} ${obstacle.cause}.`, `${releases} For a revision: ${obstacle.repair}`);
  if (isShallow(root)) {
    const hint = `${releases} To get the earlier commits, run: git fetch --unshallow --tags`;
    fail("unknown-side", `${neither} this is a shallow clone, which lacks the earlier history.`, hint);
  }
  return fail("unknown-side", `"${name}" is not a release, a git revision, or a folder that holds content/.`, releases);
}

export interface Comparison {
  older: Snapshot;
  newer: Snapshot;
  changes: Changes;
}

/** A working tree that is the older release itself counts as that release: only g1memo's own wording could differ. */
function openWorkingTree(project: Project, older: Snapshot, olderName: string): Snapshot {
  const compilation = compileAgainstReleases(project, []);
  return compilation.isReleased && equalsIgnoringCase(olderName, compilation.memorandum.version)
    ? older
    : makeSnapshot(compilation);
}

export function compareProject(project: Project, from?: string, to?: string): Comparison {
  // As in git, A...B means B since it branched from A.
  const [, trunk = "", branch = ""] = (to === undefined && /^([^-].*)\.\.\.([^-].*)$/.exec(from ?? "")) || [];
  const fork = branch && tryGit(project.root, ["merge-base", trunk, branch]);
  if (fork) return compareProject(project, fork.slice(0, 12), branch);
  const start = from ?? readManifests(project.files).at(-1)?.version ?? "HEAD";
  if (start === "HEAD" && !findCommit(project.root, start)) {
    requireWorkingGit(project.root, "Comparing with the last commit needs git");
    fail(
      "unknown-side",
      "There is no release and no git commit to compare with.",
      "Name a folder to compare with, or run g1memo release.",
    );
  }
  const older = openVersion(project, start);
  const newer = to === undefined ? openWorkingTree(project, older, start) : openVersion(project, to);
  return { older, newer, changes: compareSnapshots(older, newer, start, to ?? "the working tree") };
}
