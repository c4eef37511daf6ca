import { spawnSync } from "node:child_process";
import { fail } from "../diagnostics/diagnostic.ts";

const MOST_OUTPUT = 1024 ** 3;

function spawnGit(folder: string, args: string[], input?: string) {
  // Git is made to speak English, so that its refusals can be told apart.
  const env = { ...process.env, LANGUAGE: "en" };
  return spawnSync("git", args, { cwd: folder, input, env, maxBuffer: MOST_OUTPUT });
}

/** Says why git cannot work in this folder. A folder that is simply in no repository has no obstacle. */
export function findGitObstacle(folder: string): { cause: string; repair: string } | undefined {
  const { status, stderr, error } = spawnGit(folder, ["rev-parse", "--git-dir"]);
  if (status === 0) return undefined;
  if (error) {
    const cause =
      "code" in error && error.code === "ENOENT"
        ? "git is not installed, or not on the PATH"
        : `git does not start: ${error.message}`;
    return { cause, repair: "Install git, from https://git-scm.com, and open a new terminal." };
  }
  const said = stderr.toString().trim();
  const command = /^\s*(git config --global --add safe\.directory .*)$/m.exec(said)?.[1];
  if (command)
    return {
      cause: "git refuses this repository, which is owned by another user",
      repair: `If you trust that user, run: ${command}`,
    };
  if (/not a git repository \(or any/.test(said)) return undefined;
  return {
    cause: `git cannot read this repository: ${said.split("\n")[0]}`,
    repair: "Mend it until git status works here.",
  };
}

/** Fails with the true cause where git cannot answer. `need` says what it was wanted for. */
export function requireWorkingGit(folder: string, need: string): void {
  const obstacle = findGitObstacle(folder);
  if (obstacle) fail("git", `${need}, but ${obstacle.cause}.`, obstacle.repair);
}

export function isShallow(folder: string): boolean {
  return tryGit(folder, ["rev-parse", "--is-shallow-repository"]) === "true";
}

/** Returns git's output, or undefined if git is missing or fails. */
export function tryGit(folder: string, args: string[], input?: string): string | undefined {
  const { status, stdout } = spawnGit(folder, args, input);
  return status === 0 ? stdout.toString().trim() : undefined;
}

export function git(folder: string, args: string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = spawnGit(folder, args, input);
  if (status === 0) return stdout;
  requireWorkingGit(folder, `This needs git ${args[0]}`);
  return fail("git", `git ${args[0]} failed: ${error?.message ?? `${stderr}${stdout}`.trim()}`);
}

export function findCommit(folder: string, revision: string): string | undefined {
  return tryGit(folder, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]);
}

/** Reads the wanted files of a commit, by their path from `folder`, which may lie below the repository's top. */
export function readCommit(folder: string, commit: string, wanted: (path: string) => boolean): Map<string, Uint8Array> {
  const listing = git(folder, ["ls-tree", "-r", "-z", commit]).toString().split("\0");
  const blobs = listing.flatMap((line) => {
    const [, id, path] = /^\d+ blob (\w+)\t(.+)$/s.exec(line) ?? [];
    return id && path && wanted(path) ? [{ id, path }] : [];
  });
  const batch = git(folder, ["cat-file", "--batch"], blobs.map(({ id }) => `${id}\n`).join(""));
  let offset = 0;
  return new Map(
    blobs.map(({ path }) => {
      const start = batch.indexOf("\n", offset) + 1;
      const size = Number(batch.toString("latin1", offset, start).split(" ")[2]);
      offset = start + size + 1;
      return [path.normalize("NFC"), batch.subarray(start, start + size)];
    }),
  );
}
