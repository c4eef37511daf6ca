import { spawnSync } from "node:child_process";
import { fail } from "../diagnostics/diagnostic.ts";

const MOST_OUTPUT = 1024 ** 3;

function run(folder: string, args: string[], input?: string) {
  return spawnSync("git", args, { cwd: folder, input, maxBuffer: MOST_OUTPUT });
}

/** Nothing where git is missing or refuses. */
export function tryGit(folder: string, args: string[]): string | undefined {
  const { status, stdout } = run(folder, args);
  return status === 0 ? stdout.toString().trim() : undefined;
}

export function git(folder: string, args: string[], input?: string): Buffer {
  const { status, stdout, stderr, error } = run(folder, args, input);
  return status === 0 ? stdout : fail("git", `git ${args[0]} failed: ${error?.message ?? `${stderr}${stdout}`.trim()}`);
}

export function commitOf(folder: string, revision: string): string | undefined {
  return tryGit(folder, ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{commit}`]);
}

/** The wanted files of a commit, by their path from `folder`, which may lie below the repository's top. */
export function filesAt(folder: string, commit: string, wanted: (path: string) => boolean): Map<string, Uint8Array> {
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
