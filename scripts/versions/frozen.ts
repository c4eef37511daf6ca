import { join } from "node:path";
import type { Files } from "../content/model.ts";
import { attempt, type Diagnostic, Failure } from "../diagnostics/diagnostic.ts";
import { filesBelow, readIfPresent } from "../system/files.ts";
import { sha256 } from "../system/hash.ts";
import { parseChecksums } from "./checksums.ts";
import { CHECKSUMS, MANIFEST, RELEASES, RESULTS } from "./paths.ts";
import { refuseDamaged } from "./releases.ts";

/** A release's files by their path within it, each checked against its SHA256SUMS. */
export function readFrozen(root: string, version: string): Files {
  const folder = join(root, RELEASES, version);
  const sums = parseChecksums(readIfPresent(join(folder, CHECKSUMS))?.toString() ?? "");
  if (!sums.has(MANIFEST) || !sums.has(RESULTS)) refuseDamaged(version, CHECKSUMS, "is missing or incomplete");
  const present = new Map(filesBelow(folder).map((name) => [name.normalize("NFC"), name]));
  const problems: Diagnostic[] = [];
  const files = new Map<string, Uint8Array>();
  for (const [name, digest] of sums) {
    const found = present.get(name);
    const bytes = found === undefined ? undefined : readIfPresent(join(folder, found));
    if (bytes && sha256(bytes) === digest) files.set(name, bytes);
    else attempt(problems, () => refuseDamaged(version, name, bytes ? "no longer matches its checksum" : "is missing"));
  }
  if (problems.length > 0) throw new Failure(problems);
  return files;
}
