import { existsSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { fail } from "../diagnostics/diagnostic.ts";
import { commitOf, git, needWorkingGit, tryGit } from "../system/git.ts";
import { MANIFEST, RELEASES } from "../versions/paths.ts";

const COMMITTED = ["content", "out", "templates", "schemas", ".gitattributes", ".gitignore"];

/** The arguments of the git commands that commit and tag a release. They leave the user's other work alone. */
export function gitSteps(root: string, version: string): [add: string[], commit: string[], tag: string[]] {
  const paths = COMMITTED.filter((path) => existsSync(join(root, path)));
  return [
    ["add", "--", ...paths],
    ["commit", "-m", `Release ${version}`, "--", ...paths],
    ["tag", "-a", version, "-m", `Release ${version}`],
  ];
}

/** Run before the release, so that one is not frozen only for its tag to fail. */
export function needRepository(root: string): void {
  if (tryGit(root, ["rev-parse", "--is-inside-work-tree"]) === "true") return;
  needWorkingGit(root, "--tag needs git");
  fail("git", "--tag needs git, and this folder is in no repository.", "Run git init, or leave out --tag.");
}

function committedManifest(root: string, commit: string, version: string): string | undefined {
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

/** Does whichever of the steps are still to do. */
export function commitAndTag(root: string, version: string): void {
  const [add, commit, tag] = gitSteps(root, version);
  const tagged = commitOf(root, `refs/tags/${version}`);
  if (
    tagged &&
    committedManifest(root, tagged, version) === readFileSync(join(root, RELEASES, version, MANIFEST), "utf8").trim()
  )
    return;
  if (tagged)
    fail(
      "git",
      `${version} is frozen, but a tag of that name already marks another commit.`,
      "Rename that tag, and run this again.",
    );
  git(root, add);
  if (tryGit(root, ["diff", "--cached", "--quiet", ...add.slice(1)]) === undefined) git(root, commit);
  git(root, tag);
}
