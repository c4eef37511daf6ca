import { join, resolve } from "node:path";
import { isLfsPointer } from "../../content/checkout.ts";
import type { Files } from "../../content/model.ts";
import { findIgnoringCase } from "../../content/yaml/shape.ts";
import { error, Failure, fail } from "../../diagnostics/diagnostic.ts";
import { compile, snapshotOf } from "../../pipeline/compile.ts";
import { isProjectFile, load, type Project } from "../../project/load.ts";
import { isFolder } from "../../system/files.ts";
import { commitOf, filesAt, git, gitObstacle, isShallow } from "../../system/git.ts";
import { readFrozen } from "../../versions/frozen.ts";
import { readManifests } from "../../versions/releases.ts";
import { openSnapshot, type Snapshot } from "../../versions/snapshot.ts";

export function releaseSnapshot(root: string, version: string): Snapshot {
  return openSnapshot(version, readFrozen(root, version));
}

function recomputed(name: string, files: Files): Snapshot {
  try {
    return snapshotOf(compile(files));
  } catch (cause) {
    if (!(cause instanceof Failure)) throw cause;
    throw new Failure([
      error("unknown-side", undefined, `The content of ${name} does not build. These are its problems:`),
      ...cause.diagnostics,
    ]);
  }
}

/** A name is a release if it can be, then a git revision, then a folder. */
export function openVersion({ root, files }: Project, name: string): Snapshot {
  const versions = readManifests(files).map(({ version }) => version);
  const version = findIgnoringCase(name, versions);
  if (version) return releaseSnapshot(root, version);
  const commit = commitOf(root, name);
  if (commit) {
    const committed = filesAt(root, commit, isProjectFile);
    if (committed.size === 0)
      fail("unknown-side", `The revision ${name} has no content/ in this folder.`, "Name a later revision.");
    // A commit holds pointers to what Git LFS stores, and git's filters fetch that as a checkout would.
    for (const [path, bytes] of committed)
      if (isLfsPointer(bytes)) committed.set(path, git(root, ["cat-file", "--filters", `${commit}:./${path}`]));
    return recomputed(name, committed);
  }
  if (isFolder(join(resolve(name), "content"))) return recomputed(name, load(name).files);
  const releases = versions.length > 0 ? `The releases are ${versions.join(", ")}.` : "Nothing has been released yet.";
  const neither = `"${name}" is not a release or a folder that holds content/. It may be a git revision, but`;
  const obstacle = gitObstacle(root);
  if (obstacle) fail("git", `${neither} ${obstacle.cause}.`, `${releases} For a revision: ${obstacle.repair}`);
  if (isShallow(root)) {
    const hint = `${releases} To get the earlier commits, run: git fetch --unshallow --tags`;
    fail("unknown-side", `${neither} this is a shallow clone, which lacks the earlier history.`, hint);
  }
  return fail("unknown-side", `"${name}" is not a release, a git revision, or a folder that holds content/.`, releases);
}
