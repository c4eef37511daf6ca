import { refuseNewerFormat } from "../content/formats/memo.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { sha256 } from "../system/hash.ts";
import { parseChecksums } from "../versions/checksums.ts";
import { CHECKSUMS, MANIFEST } from "../versions/paths.ts";
import { type Manifest, RELEASE_FORMAT } from "../versions/releases.ts";
import { INDEX, type SiteNames } from "./names.ts";
import type { Site } from "./site.ts";

/** A frozen release, with its files under their names on the site. */
export interface SiteRelease {
  manifest: Manifest;
  files: Map<string, Uint8Array>;
}

/** What a site holds under this memorandum's names. */
export interface Survey {
  folderExists: boolean;
  files: Map<string, Buffer>;
  /** Complete versions that are not among the local ones. */
  otherReleases: SiteRelease[];
  /** Temporary files of an earlier run. */
  leftovers: string[];
  damage: Diagnostic[];
}

function parseManifest(bytes: Buffer | undefined, version: string): Manifest | undefined {
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(String(bytes));
  } catch {
    return undefined;
  }
  refuseNewerFormat(Number(manifest?.format) || RELEASE_FORMAT, RELEASE_FORMAT, `${version} on the site`);
  return manifest?.version === version ? (manifest as Manifest) : undefined;
}

export async function surveySite(site: Site, names: SiteNames, localVersions: string[]): Promise<Survey> {
  const listing = await site.list();
  const present = [...(listing ?? [])];
  const others = present
    .flatMap((name) => names.versionOf(name) ?? [])
    .filter((version) => !localVersions.includes(version));
  const wanted = [
    ...[...localVersions, ...others].flatMap((version) => names.filesOf(version)),
    CHECKSUMS,
    names.latest,
    INDEX,
  ];
  const files = new Map<string, Buffer>();
  for (const name of wanted.filter((each) => listing?.has(each))) files.set(name, Buffer.from(await site.read(name)));

  const recorded = parseChecksums(files.get(CHECKSUMS)?.toString() ?? "");
  const damage: Diagnostic[] = [];
  const otherReleases = others.flatMap((version): SiteRelease[] => {
    const own = [...files].filter(([name]) => names.filesOf(version).includes(name));
    const sound = new Map(own.filter(([name, bytes]) => !recorded.has(name) || recorded.get(name) === sha256(bytes)));
    const manifest = parseManifest(sound.get(names.companion(version, MANIFEST)), version);
    const faulty = names.filesOf(version).find((name) => !sound.has(name));
    if (manifest && !faulty) return [{ manifest, files: sound }];
    const message = `${faulty ?? names.companion(version, MANIFEST)} is missing from the site, or is damaged.`;
    damage.push(error("site-conflict", undefined, message, `Publish from a folder that has release ${version}.`));
    return [];
  });
  return {
    folderExists: listing !== undefined,
    files,
    otherReleases,
    leftovers: present.filter((name) => names.isTemporary(name)),
    damage,
  };
}
