import { existsSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { distinct, dropEmpty } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { isFolder, listFilesBelow, listFolder, readIfPresent, sha256 } from "../system/files.ts";
import { findCommit, git, isShallow, readCommit, requireWorkingGit, tryGit } from "../system/git.ts";
import { CHECKSUMS, MANIFEST, parseChecksums, RELEASES } from "../versions/release-files.ts";
import { changeProject } from "./change-project.ts";
import { ATTRIBUTES, addGitAttributes } from "./git-attributes.ts";
import { load } from "./load.ts";

/** What git is in the middle of, by the file that marks it. */
const UNFINISHED = {
  "rebase-merge": "rebase",
  "rebase-apply": "rebase",
  MERGE_HEAD: "merge",
  CHERRY_PICK_HEAD: "cherry-pick",
  REVERT_HEAD: "revert",
};

function findGitFile(root: string, name: string): string | undefined {
  const path = tryGit(root, ["rev-parse", "--git-path", name]);
  return path && existsSync(resolve(root, path)) ? resolve(root, path) : undefined;
}

/** Says what keeps git from taking a commit now, and how to get past it. */
export function findUnfinishedWork(root: string): { cause: string; repair: string } | undefined {
  const [, action] = Object.entries(UNFINISHED).find(([name]) => findGitFile(root, name)) ?? [];
  const finish = action === "merge" ? "git commit --no-edit" : action && `git ${action} --continue`;
  const steps = dropEmpty(["g1memo build", "git add content out", finish]).join("\n    ");
  const repair = `Mend any conflict that git status shows outside out/, and run:\n    ${steps}`;
  if (action) return { cause: `git is in the middle of a ${action}`, repair };
  if (tryGit(root, ["ls-files", "--unmerged", "--", ":/"])) return { cause: "git has unresolved conflicts", repair };
  const lock = findGitFile(root, "index.lock");
  return lock ? { cause: "git is locked", repair: `If no other git is running, delete ${lock}` } : undefined;
}

function findTagged(root: string, version: string): string | undefined {
  return findCommit(root, `refs/tags/${version}`);
}

/** Fails if git could not commit and tag this version. A version that is yet to be frozen gives its `digest`. */
export function checkReadyToTag(root: string, version: string, digest?: string): void {
  const refuse = (cause: string, hint: string): never => fail("git", `Nothing is released or tagged: ${cause}.`, hint);
  if (tryGit(root, ["rev-parse", "--is-inside-work-tree"]) !== "true") {
    requireWorkingGit(root, "--tag needs git");
    fail("git", "--tag needs git, and this folder is in no repository.", "Run git init, or leave out --tag.");
  }
  const unfinished = findUnfinishedWork(root);
  if (unfinished) refuse(unfinished.cause, unfinished.repair);
  const tagged = findTagged(root, version);
  if (tagged && digest && !readCommittedManifest(root, tagged, version)?.includes(digest))
    refuse(
      `git has a tag ${version} already`,
      `If a colleague has released ${version}, pull it, and take the next number.\n  If you have withdrawn your own, run: git tag -d ${version}`,
    );
  if (!tagged && ["AUTHOR", "COMMITTER"].some((role) => !tryGit(root, ["var", `GIT_${role}_IDENT`])))
    refuse(
      "git does not know who you are",
      'Tell it once:\n    git config --global user.name "YOUR NAME"\n    git config --global user.email YOUR@ADDRESS',
    );
}

function readCommittedManifest(root: string, commit: string, version: string): string | undefined {
  return tryGit(root, ["show", `${commit}:./${RELEASES}/${version}/${MANIFEST}`]);
}

/** Fails if a release was deleted along with out/, as a number could then be reused and a value change unnoticed. */
export function refuseDeletedReleases(root: string, digest: string): void {
  const committed =
    tryGit(root, ["ls-tree", "--name-only", "-d", "HEAD", `${RELEASES}/`])
      ?.split("\n")
      .filter(Boolean) ?? [];
  const deleted = committed.find(
    (path) =>
      !existsSync(join(root, path, MANIFEST)) && !readCommittedManifest(root, "HEAD", basename(path))?.includes(digest),
  );
  if (deleted)
    fail(
      "release-damaged",
      `${deleted} is in git, but missing from this folder.`,
      `Restore it with: git restore ${RELEASES}`,
    );
}

const COMMITTED = ["content", "out", "templates", "schemas", ".gitattributes", ".gitignore"];

/** Returns the digest of each of a release's files, by its path from `root`. */
function readFrozenDigests(root: string, version: string): Map<string, string> {
  const listing = readIfPresent(join(root, RELEASES, version, CHECKSUMS));
  const sums = listing ? [...parseChecksums(listing.toString()), [CHECKSUMS, sha256(listing)] as const] : [];
  return new Map(sums.map(([name, digest]) => [`${RELEASES}/${version}/${name}`, digest]));
}

function readAllFrozenDigests(root: string): Map<string, string> {
  const versions = listFolder(join(root, RELEASES)).filter((name) => !name.startsWith("."));
  return new Map(versions.flatMap((version) => [...readFrozenDigests(root, version)]));
}

/** Lists files with git ls-files, or returns undefined outside a repository. */
function listGitFiles(root: string, kinds: string[], paths: string[]): string[] | undefined {
  return tryGit(root, ["ls-files", "-z", "--exclude-standard", ...kinds, "--", ...paths])
    ?.split("\0")
    .filter(Boolean);
}

/** Lists what must be committed even if git is told to ignore it: every release, and the sources of this one. */
function listForcedPaths(root: string, version: string): string[] {
  const frozen = readAllFrozenDigests(root);
  const folder = `${RELEASES}/${version}`;
  const ignored =
    listGitFiles(root, ["--others", "--ignored"], ["content", RELEASES, ATTRIBUTES, ".gitattributes"]) ?? [];
  const needed = ignored.flatMap((path) => {
    const spelt = path.normalize("NFC");
    if (frozen.has(spelt)) return path.split("/").slice(0, 3).join("/");
    return frozen.has(`${folder}/${spelt}`) || [ATTRIBUTES, ".gitattributes"].includes(path) ? path : [];
  });
  return distinct([folder, ...needed]);
}

/** Returns the arguments of the git commands that commit and tag a release. They leave the user's other work alone. */
export function planGitSteps(root: string, version: string): { adds: string[][]; commit: string[]; tag: string[] } {
  const forced = listForcedPaths(root, version);
  const onDisk = (top: string): boolean =>
    isFolder(join(root, top)) ? listFilesBelow(join(root, top)).length > 0 : existsSync(join(root, top));
  const known = listGitFiles(root, ["--cached", "--others"], COMMITTED) ?? COMMITTED.filter(onDisk);
  // git refuses to commit a path with no file under it, and to add one that it ignores.
  const tops = (paths: string[]): string[] =>
    COMMITTED.filter((top) => paths.some((path) => path.split("/")[0] === top));
  const ignored = tryGit(root, ["check-ignore", "--no-index", "--", ...COMMITTED])?.split("\n") ?? [];
  const added = tops(known).filter((top) => !ignored.includes(top));
  return {
    adds: [...(added.length > 0 ? [["add", "--", ...added]] : []), ["add", "--force", "--", ...forced]],
    commit: ["commit", "-m", `Release ${version}`, "--", ...tops([...known, ...forced])],
    tag: ["tag", "-a", version, "-m", `Release ${version}`],
  };
}

/** Says which of these files a checkout of the commit would lack, or have with other bytes. */
function describeMissingFiles(root: string, commit: string, wanted: Map<string, string>): string | undefined {
  const stored = readCommit(root, commit, (path) => wanted.has(path.normalize("NFC")));
  const [first, ...others] = [...wanted].flatMap(([path, digest]) => {
    const bytes = stored.get(path);
    // Git LFS and its like store something else, and give the file back in a checkout.
    const checkedOut = (): Buffer => git(root, ["cat-file", "--filters", `${commit}:./${path}`]);
    const isFiltered = (): boolean =>
      !/: un(specified|set)$/.test(tryGit(root, ["check-attr", "filter", "--", path]) ?? "");
    return bytes && (sha256(bytes) === digest || (isFiltered() && sha256(checkedOut()) === digest)) ? [] : path;
  });
  return first && `${first}${others.length > 0 ? ` and ${formatCount(others.length, "other file")}` : ""}`;
}

function confirmTag(root: string, version: string, tagged: string): void {
  const manifest = readIfPresent(join(root, RELEASES, version, MANIFEST));
  const committed = readCommittedManifest(root, tagged, version);
  if (committed !== manifest?.toString().trim())
    fail(
      "git",
      `${version} is frozen, but a tag of that name already marks another commit.`,
      "Rename that tag, and run this again.",
    );
  const lacking = describeMissingFiles(root, tagged, readFrozenDigests(root, version));
  if (lacking)
    fail(
      "git",
      `The tag ${version} does not hold ${lacking} as frozen, so a clone of it is damaged.`,
      `Delete it with: git tag -d ${version}\n  Then run this again. If the tag was pushed, push the new one with --force.`,
    );
}

/** Finds the first commit that holds the release as it is frozen. */
function findAddingCommit(root: string, version: string): string | undefined {
  const search = ["rev-list", "--reverse", "--topo-order", "--full-history", "HEAD", "--", `${RELEASES}/${version}`];
  const digests = readFrozenDigests(root, version);
  const commits = dropEmpty(tryGit(root, search)?.split("\n") ?? []);
  const commit = commits.find((each) => !describeMissingFiles(root, each, digests));
  // The oldest commit of a shallow clone seems to add everything.
  if (commit && isShallow(root) && !findCommit(root, `${commit}^`))
    fail(
      "git",
      `${version} is not tagged: this shallow clone may lack the commit that added it.`,
      "Run git fetch --unshallow --tags, and then this again.",
    );
  return commit;
}

/** Commits and tags only if the commit holds every release whole. Otherwise it puts the branch and the index back. */
function commitAndTag(root: string, version: string): void {
  const { adds, commit, tag } = planGitSteps(root, version);
  const head = findCommit(root, "HEAD");
  const staged = git(root, ["write-tree"]).toString().trim();
  try {
    // Renormalising mends an earlier release that was committed with its line ends changed.
    for (const step of [...adds, ["add", "--renormalize", "--", RELEASES]]) git(root, step);
    if (tryGit(root, ["diff", "--cached", "--quiet", ...commit.slice(commit.indexOf("--"))]) === undefined)
      git(root, commit);
    const lacking = describeMissingFiles(root, "HEAD", readAllFrozenDigests(root));
    if (lacking)
      fail(
        "git",
        `The commit of ${version} does not hold ${lacking} as frozen.`,
        `A git hook, attribute or filter changes it. Make that leave ${RELEASES}/ alone, and run this again.`,
      );
    git(root, tag);
  } catch (cause) {
    tryGit(root, head ? ["update-ref", "HEAD", head] : ["update-ref", "-d", "HEAD"]);
    tryGit(root, ["reset", "--quiet", staged, "--", ...COMMITTED]);
    throw cause;
  }
}

/** Tags a frozen release, and commits it first if no commit has it. Returns what there is to tell the user. */
export function tagRelease(root: string, version: string): string {
  const tagged = findTagged(root, version);
  const commit = tagged ?? findAddingCommit(root, version);
  if (tagged) confirmTag(root, version, tagged);
  else if (commit) git(root, [...planGitSteps(root, version).tag, commit]);
  else {
    changeProject(load(root), (disk) => addGitAttributes(disk, root));
    commitAndTag(root, version);
  }
  return `It is committed and tagged ${version}.${commit && !tagged ? ` The tag is on ${commit.slice(0, 7)}, which added it.` : ""}`;
}
