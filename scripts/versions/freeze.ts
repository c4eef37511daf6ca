import { mkdirSync, renameSync, rmSync } from "node:fs";
import { join } from "node:path";
import { namesIn, TEMPORARY, writeTogether } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { formatChecksums } from "./checksums.ts";
import { CHECKSUMS, RELEASES } from "./paths.ts";

/** The release appears by one rename, so it is whole or absent. `beforeRename` runs once nothing else can fail. */
export function freeze(
  root: string,
  version: string,
  files: ReadonlyMap<string, string | Uint8Array>,
  beforeRename: () => void,
): void {
  const releases = join(root, RELEASES);
  const clear = (): void => {
    for (const name of namesIn(releases))
      if (name.startsWith(TEMPORARY)) rmSync(join(releases, name), { recursive: true, force: true });
  };
  clear();
  const staging = join(releases, `${TEMPORARY}${process.pid}`);
  mkdirSync(staging, { recursive: true });
  try {
    const sums = formatChecksums(new Map([...files].map(([name, data]) => [name, sha256(data)])));
    writeTogether(staging, new Map([...files, [CHECKSUMS, sums]]));
    beforeRename();
    renameSync(staging, join(releases, version));
  } finally {
    clear();
  }
}
