import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { needWorkingGit, tryGit } from "../system/git.ts";
import { MANIFEST, RELEASES } from "../versions/paths.ts";

/** Run before the release, so that one is not frozen only for its tag to fail. */
export function needRepository(root: string): void {
  if (tryGit(root, ["rev-parse", "--is-inside-work-tree"]) === "true") return;
  needWorkingGit(root, "--tag needs git");
  fail("git", "--tag needs git, and this folder is in no repository.", "Run git init, or leave out --tag.");
}

export function committedManifest(root: string, commit: string, version: string): string | undefined {
  return tryGit(root, ["show", `${commit}:./${RELEASES}/${version}/${MANIFEST}`]);
}

/** out/ looks like a folder to delete. Without its releases, a number could be reused and a value move unnoticed. */
export function refuseDeletedReleases(root: string, digest: string): void {
  const committed =
    tryGit(root, ["ls-tree", "--name-only", "-d", "HEAD", `${RELEASES}/`])
      ?.split("\n")
      .filter(Boolean) ?? [];
  const deleted = committed.find(
    (path) =>
      !existsSync(join(root, path, MANIFEST)) && !committedManifest(root, "HEAD", basename(path))?.includes(digest),
  );
  if (deleted)
    fail(
      "release-damaged",
      `${deleted} is in git, but missing from this folder.`,
      `Restore it with: git restore ${RELEASES}`,
    );
}
