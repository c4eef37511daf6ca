// Reads frozen releases, checks them against their checksums, and explains any damage.
import { join } from "node:path";
import { groupBy } from "../common/lists.ts";
import { formatCount } from "../common/text.ts";
import { isLfsPointer, LFS_HINT, refuseConflict } from "../content/checkout.ts";
import { refuseNewerFormat } from "../content/formats/memo.ts";
import type { Files } from "../content/model.ts";
import { compareVersions } from "../content/names.ts";
import { attempt, type Diagnostic, error, Failure, fail, startOfFile } from "../diagnostics/diagnostic.ts";
import { listFilesBelow, readIfPresent, sha256 } from "../system/files.ts";
import { CHECKSUMS, MANIFEST, parseChecksums, RELEASES, RESULTS } from "./release-files.ts";

export const RELEASE_FORMAT = 4;

/** What release.json holds. */
export interface Manifest {
  format: number;
  id: string;
  title: string;
  notice?: string;
  version: string;
  date: string;
  summary: string;
  pdf: string;
  /** Covers the content and the figures. A build with another digest is a draft. */
  digest: string;
}

/** A file of a release that is missing, or does not match its checksum. */
interface DamagedFile {
  name: string;
  digest: string;
  bytes?: Uint8Array;
}

function restoreHint(version: string): string {
  return `Frozen files are never edited. Restore them, for instance with: git restore ${RELEASES}/${version}`;
}

/** Tells whether a file is an LFS pointer, or which line ends it now has if they alone keep it from matching. */
function findCause({ bytes, digest }: DamagedFile): "LFS" | "CRLF" | "LF" | "other" {
  if (!bytes) return "other";
  if (isLfsPointer(bytes)) return "LFS";
  const text = Buffer.from(bytes).toString("latin1");
  const matches = (ending: string): boolean => sha256(Buffer.from(text.replace(/\r?\n/g, ending), "latin1")) === digest;
  return matches("\n") ? "CRLF" : matches("\r\n") ? "LF" : "other";
}

/** Returns one error for each cause that lies in the git checkout, and one for each file damaged in another way. */
function reportDamage(version: string, damaged: readonly DamagedFile[]): Diagnostic[] {
  const folder = `${RELEASES}/${version}`;
  const report = ([first]: DamagedFile[], message: string, hint: string): Diagnostic[] =>
    first ? [error("release-damaged", startOfFile(`${folder}/${first.name}`), message, hint)] : [];
  const files = (some: DamagedFile[]): string => `${formatCount(some.length, "file")} of release ${version}`;
  const {
    LFS: pointers = [],
    CRLF: toCrlf = [],
    LF: toLf = [],
    other = [],
  } = Object.fromEntries(groupBy(damaged, findCause));
  const keep = `Put the line "${RELEASES}/** -text" at the end of .gitattributes.`;
  return [
    ...report(pointers, `This checkout has Git LFS pointers in place of ${files(pointers)}.`, LFS_HINT),
    ...report(
      toCrlf,
      `The line ends of ${files(toCrlf)} were changed to CRLF, as git does in a checkout on Windows. Nothing else in them differs.`,
      `${keep} Then move the folder ${folder} out of the project, and run: git restore ${folder}`,
    ),
    ...report(
      toLf,
      `The line ends of ${files(toLf)} were changed from CRLF to LF, as git does when it commits text. Nothing else in them differs.`,
      `${keep} Then, where the release was made, run git add --renormalize ${folder} and commit. Or save these files with CRLF.`,
    ),
    ...other.flatMap((file) => {
      const hint = restoreHint(version);
      if (file.bytes) return report([file], `This file of release ${version} no longer matches its checksum.`, hint);
      const copy = "If git never had it, as with *.pdf ignored, copy it from where the release was made.";
      return report([file], `This file of release ${version} is missing.`, `${hint}\n${copy}`);
    }),
  ];
}

/** Fails on a damaged file of a release. `text` is what the file now holds, which may show the cause. */
export function refuseDamaged(version: string, name: string, problem: string, text = ""): never {
  const place = startOfFile(`${RELEASES}/${version}/${name}`);
  if (isLfsPointer(Buffer.from(text))) {
    const message = `This checkout has a Git LFS pointer in place of this file of release ${version}.`;
    fail("release-damaged", message, LFS_HINT, place);
  }
  refuseConflict(place.file, text);
  return fail("release-damaged", `This file of release ${version} ${problem}.`, restoreHint(version), place);
}

/** Reads one of a release's JSON files, and refuses a newer format. */
export function parseStored<T>(
  version: string,
  name: string,
  text: string | undefined,
  knownFormat = RELEASE_FORMAT,
): T {
  let stored: { format?: unknown } | null = null;
  try {
    stored = JSON.parse(text ?? "");
  } catch {
    // Reported below, like any other damage.
  }
  if (typeof stored?.format !== "number")
    refuseDamaged(version, name, text === undefined ? "is missing" : "cannot be read", text);
  refuseNewerFormat(stored.format, knownFormat, `Release ${version}`, startOfFile(`${RELEASES}/${version}/${name}`));
  return stored as T;
}

export function readStoredText(files: Files, version: string, name: string): string | undefined {
  const bytes = files.get(`${RELEASES}/${version}/${name}`);
  return bytes && new TextDecoder().decode(bytes);
}

/** Returns the manifest of every release, oldest first. */
export function readManifests(files: Files): Manifest[] {
  const versions = new Set(
    [...files.keys()].flatMap((path) => (path.startsWith(`${RELEASES}/`) ? (path.split("/")[2] ?? []) : [])),
  );
  return [...versions].sort(compareVersions).map((version) => {
    const manifest = parseStored<Manifest>(version, MANIFEST, readStoredText(files, version, MANIFEST));
    const { id, title, date, summary, pdf, digest } = manifest;
    const complete = [id, title, date, summary, pdf, digest].every((field) => typeof field === "string");
    if (manifest.version !== version || !complete) refuseDamaged(version, MANIFEST, "does not describe it");
    return manifest;
  });
}

/** Returns a release's files by their path within it, each checked against its SHA256SUMS. */
export function readFrozenRelease(root: string, version: string): Files {
  const folder = join(root, RELEASES, version);
  const listing = readIfPresent(join(folder, CHECKSUMS));
  const sums = parseChecksums(listing?.toString() ?? "");
  if (!sums.has(MANIFEST) || !sums.has(RESULTS))
    refuseDamaged(version, CHECKSUMS, "is missing or incomplete", listing?.toString());
  const present = new Map(listFilesBelow(folder).map((name) => [name.normalize("NFC"), name]));
  const damaged: DamagedFile[] = [];
  const files = new Map<string, Uint8Array>();
  for (const [name, digest] of sums) {
    const found = present.get(name);
    const bytes = found === undefined ? undefined : readIfPresent(join(folder, found));
    if (bytes && sha256(bytes) === digest) files.set(name, bytes);
    else damaged.push({ name, digest, bytes });
  }
  if (damaged.length > 0) throw new Failure(reportDamage(version, damaged));
  return files;
}

/** Returns the files of each undamaged release, by its version. Damage goes into `diagnostics`. */
export function readFrozenReleases(root: string, files: Files, diagnostics: Diagnostic[]): Map<string, Files> {
  const frozen = new Map<string, Files>();
  // A manifest that cannot be read is reported when the content is compiled.
  for (const { version } of attempt([], () => readManifests(files)) ?? [])
    attempt(diagnostics, () => frozen.set(version, readFrozenRelease(root, version)));
  return frozen;
}
