import { basename, join } from "node:path";
import { isLitter } from "../content/file-types.ts";
import { filesBelow, namesIn, writeTogether } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { discard, TEMPORARY } from "../system/together.ts";
import { formatChecksums } from "./checksums.ts";
import { CHECKSUMS, RELEASES } from "./paths.ts";

/** Writes a release under a temporary name, for `place` to move it in by one rename. So it is whole or absent. */
export function freeze(
  root: string,
  version: string,
  files: ReadonlyMap<string, string | Uint8Array>,
  place: (staged: string, folder: string) => void,
): void {
  const releases = join(root, RELEASES);
  const clear = (): void => {
    for (const name of namesIn(releases)) if (name.startsWith(TEMPORARY)) discard(join(releases, name));
  };
  clear();
  // Never the name of one that could not be cleared.
  const staged = join(releases, `${TEMPORARY}${process.pid}-${Date.now()}`);
  try {
    const sums = formatChecksums(new Map([...files].map(([name, data]) => [name, sha256(data)])));
    writeTogether(staged, new Map([...files, [CHECKSUMS, sums]]));
    const folder = join(releases, version);
    // What is left of a deleted release. Windows renames nothing onto a folder, even an empty one.
    if (filesBelow(folder).every((path) => isLitter(basename(path)))) discard(folder);
    place(staged, folder);
  } finally {
    clear();
  }
}
