import { isLfsPointer, LFS_HINT, refuseConflict } from "../content/checkout.ts";
import { refuseNewerFormat } from "../content/formats/memo.ts";
import type { Files } from "../content/model.ts";
import { compareVersions } from "../content/version-name.ts";
import { fail, startOf } from "../diagnostics/diagnostic.ts";
import { restoreHint } from "./damage.ts";
import { MANIFEST, RELEASES } from "./paths.ts";

export const RELEASE_FORMAT = 3;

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
  /** Of the content and the figures. A build with another one is a draft. */
  digest: string;
}

/** `text` is what the file holds instead, which may show the cause. */
export function refuseDamaged(version: string, name: string, problem: string, text = ""): never {
  const place = startOf(`${RELEASES}/${version}/${name}`);
  if (isLfsPointer(Buffer.from(text)))
    fail(
      "release-damaged",
      `This checkout has a Git LFS pointer in place of this file of release ${version}.`,
      LFS_HINT,
      place,
    );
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
  refuseNewerFormat(stored.format, knownFormat, `Release ${version}`, startOf(`${RELEASES}/${version}/${name}`));
  return stored as T;
}

export function storedText(files: Files, version: string, name: string): string | undefined {
  const bytes = files.get(`${RELEASES}/${version}/${name}`);
  return bytes && new TextDecoder().decode(bytes);
}

/** Oldest first. */
export function readManifests(files: Files): Manifest[] {
  const versions = new Set(
    [...files.keys()].flatMap((path) => (path.startsWith(`${RELEASES}/`) ? (path.split("/")[2] ?? []) : [])),
  );
  return [...versions].sort(compareVersions).map((version) => {
    const manifest = parseStored<Manifest>(version, MANIFEST, storedText(files, version, MANIFEST));
    const complete = [
      manifest.id,
      manifest.title,
      manifest.date,
      manifest.summary,
      manifest.pdf,
      manifest.digest,
    ].every((field) => typeof field === "string");
    if (manifest.version !== version || !complete) refuseDamaged(version, MANIFEST, "does not describe it");
    return manifest;
  });
}
