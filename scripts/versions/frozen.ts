import { join } from "node:path";
import type { Files } from "../content/model.ts";
import { Failure } from "../diagnostics/diagnostic.ts";
import { filesBelow, readIfPresent } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { parseChecksums } from "./checksums.ts";
import { type Damage, damageErrors } from "./damage.ts";
import { CHECKSUMS, MANIFEST, RELEASES, RESULTS } from "./paths.ts";
import { refuseDamaged } from "./releases.ts";

/** A release's files by their path within it, each checked against its SHA256SUMS. */
export function readFrozen(root: string, version: string): Files {
  const folder = join(root, RELEASES, version);
  const listing = readIfPresent(join(folder, CHECKSUMS));
  const sums = parseChecksums(listing?.toString() ?? "");
  if (!sums.has(MANIFEST) || !sums.has(RESULTS))
    refuseDamaged(version, CHECKSUMS, "is missing or incomplete", listing?.toString());
  const present = new Map(filesBelow(folder).map((name) => [name.normalize("NFC"), name]));
  const damaged: Damage[] = [];
  const files = new Map<string, Uint8Array>();
  for (const [name, digest] of sums) {
    const found = present.get(name);
    const bytes = found === undefined ? undefined : readIfPresent(join(folder, found));
    if (bytes && sha256(bytes) === digest) files.set(name, bytes);
    else damaged.push({ name, digest, bytes });
  }
  if (damaged.length > 0) throw new Failure(damageErrors(version, damaged));
  return files;
}
