import { existsSync } from "node:fs";
import { basename, join } from "node:path";
import { distinct } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { isFolder, listFilesBelow, listFolder, readIfPresent, sha256, writeTogether } from "../system/files.ts";
import { findCommit, git, readCommit, requireWorkingGit, tryGit } from "../system/git.ts";
import { CHECKSUMS, MANIFEST, parseChecksums, RELEASES } from "../versions/release-files.ts";

/** Fails outside a git repository. It runs before the release, so that none is frozen only for its tag to fail. */
export function requireRepository(root: string): void {
  if (tryGit(root, ["rev-parse", "--is-inside-work-tree"]) === "true") return;
  requireWorkingGit(root, "--tag needs git");
  fail("git", "--tag needs git, and this folder is in no repository.", "Run git init, or leave out --tag.");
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
const ATTRIBUTES = `${RELEASES}/.gitattributes`;
const KEEP_BYTES = "# Frozen files must keep the bytes that their SHA256SUMS records.\n* -text\n";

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

/** Writes a .gitattributes if git could otherwise change a frozen file's line ends, on this system or another. */
export function keepFrozenBytes(root: string): void {
  const paths = [...readAllFrozenDigests(root).keys()].join("\0");
  const answers = tryGit(root, ["check-attr", "-z", "--stdin", "text"], paths)?.split("\0") ?? [];
  const isOpen = answers.some((answer, index) => index % 3 === 2 && answer !== "unset");
  if (isOpen && !existsSync(join(root, ATTRIBUTES))) writeTogether(root, new Map([[ATTRIBUTES, KEEP_BYTES]]));
}

/** Lists what must be committed even if git is told to ignore it: every release, and the sources of this one. */
function listForcedPaths(root: string, version: string): string[] {
  const [frozen, folder] = [readAllFrozenDigests(root), `${RELEASES}/${version}`];
  const ignored = listGitFiles(root, ["--others", "--ignored"], ["content", RELEASES, ".gitattributes"]) ?? [];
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

/** Commits and tags a release, skipping what is done. It tags only a commit that holds every release whole. */
export function commitAndTag(root: string, version: string): void {
  const tagged = findCommit(root, `refs/tags/${version}`);
  if (tagged) {
    confirmTag(root, version, tagged);
    return;
  }
  keepFrozenBytes(root);
  const { adds, commit, tag } = planGitSteps(root, version);
  // Renormalising mends an earlier release that was committed with its line ends changed.
  for (const add of [...adds, ["add", "--renormalize", "--", RELEASES]]) git(root, add);
  if (tryGit(root, ["diff", "--cached", "--quiet", ...commit.slice(commit.indexOf("--"))]) === undefined)
    git(root, commit);
  const lacking = describeMissingFiles(root, "HEAD", readAllFrozenDigests(root));
  if (lacking)
    fail(
      "git",
      `${version} is frozen, but not tagged: the commit does not hold ${lacking} as frozen.`,
      `A git hook, attribute or filter changes it. Make that leave ${RELEASES}/ alone, and run this again.`,
    );
  git(root, tag);
}
