import { refuseNewerFormat } from "../content/formats/memo.ts";
import { compareVersions } from "../content/version-name.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import { sha256 } from "../system/hash.ts";
import { formatChecksums, parseChecksums } from "../versions/checksums.ts";
import { CHECKSUMS, MANIFEST } from "../versions/paths.ts";
import { type Manifest, RELEASE_FORMAT } from "../versions/releases.ts";
import { COMPANIONS, INDEX, type SiteNames } from "./names.ts";
import type { Site } from "./site.ts";

/** A frozen release, with its files under their names on the site. */
export interface LocalRelease {
  manifest: Manifest;
  files: Map<string, Uint8Array>;
}

export interface Upload {
  name: string;
  bytes: Uint8Array;
  replaces: boolean;
}

export interface Plan {
  folderExists: boolean;
  /** Any of these stops the run before it writes. */
  conflicts: Diagnostic[];
  /** Temporary files of an earlier run. */
  leftovers: string[];
  /** In order. */
  uploads: Upload[];
  versions: string[];
}

function conflict(message: string, hint: string): Diagnostic {
  return error("site-conflict", undefined, message, hint);
}

function parseManifest(bytes: Uint8Array, version: string): Manifest | undefined {
  let manifest: Partial<Manifest> | null;
  try {
    manifest = JSON.parse(Buffer.from(bytes).toString());
  } catch {
    return undefined;
  }
  refuseNewerFormat(Number(manifest?.format) || RELEASE_FORMAT, RELEASE_FORMAT, `${version} on the site`);
  return manifest?.version === version ? (manifest as Manifest) : undefined;
}

/** Reads the site, and works out what it lacks. It writes nothing. */
export async function planPublication(
  site: Site,
  releases: LocalRelease[],
  names: SiteNames,
  templates: Templates,
): Promise<Plan> {
  const listing = await site.list();
  const present = listing ?? new Set<string>();
  const fetched = async (name: string): Promise<Buffer | undefined> =>
    present.has(name) ? Buffer.from(await site.read(name)) : undefined;
  const [conflicts, uploads]: [Diagnostic[], Upload[]] = [[], []];
  const manifests = releases.map(({ manifest }) => manifest);
  const versioned = new Map(releases.flatMap(({ files }) => [...files]));

  for (const [name, bytes] of versioned) {
    const there = await fetched(name);
    const hint =
      "One version never stands for two documents. Release under a new number, or remove the site's file if it is damaged.";
    if (!there) uploads.push({ name, bytes, replaces: false });
    else if (!there.equals(bytes)) conflicts.push(conflict(`${name} is on the site with other bytes.`, hint));
  }

  const [sums, index, latest] = [await fetched(CHECKSUMS), await fetched(INDEX), await fetched(names.latest)];
  const recorded = parseChecksums(sums?.toString() ?? "");
  for (const version of [...present].flatMap((name) => names.versionOf(name) ?? [])) {
    if (manifests.some((manifest) => manifest.version === version)) continue;
    for (const name of names.filesOf(version)) {
      const bytes = await fetched(name);
      if (bytes && sha256(bytes) === (recorded.get(name) ?? sha256(bytes))) versioned.set(name, bytes);
      else
        conflicts.push(
          conflict(
            `${name} is missing from the site, or does not match its ${CHECKSUMS}.`,
            `Publish from a folder that has release ${version}.`,
          ),
        );
    }
    const manifest = parseManifest(versioned.get(names.companion(version, MANIFEST)) ?? new Uint8Array(), version);
    if (manifest) manifests.push(manifest);
    else
      conflicts.push(
        conflict(
          `The site's record of ${version} cannot be read.`,
          `Publish from a folder that has release ${version}.`,
        ),
      );
  }
  manifests.sort((a, b) => compareVersions(b.version, a.version));

  const digests = new Map([...versioned].map(([name, bytes]) => [name, sha256(bytes)]));
  const ourIndex = Boolean(index?.includes(names.signature));
  const ours = {
    [CHECKSUMS]:
      ourIndex || (recorded.size > 0 && [...recorded.keys()].every((name) => name.startsWith(`${names.id}-`))),
    [names.latest]: ourIndex || [...digests.values()].includes(sha256(latest ?? "")),
    [INDEX]: ourIndex,
  };
  const [newest] = manifests;
  const versions = manifests.map((manifest) => ({
    ...manifest,
    pdf: names.pdf(manifest.version),
    files: COMPANIONS.filter((name) => name !== MANIFEST).map((label) => ({
      label,
      name: names.companion(manifest.version, label),
    })),
  }));
  const page = templates.render("site-index.hbs", {
    ...newest,
    signature: names.signature,
    latest: names.latest,
    versions,
  });
  const shared: [string, Buffer | undefined, Uint8Array | undefined][] = [
    [CHECKSUMS, sums, Buffer.from(formatChecksums(digests))],
    [names.latest, latest, newest && versioned.get(names.pdf(newest.version))],
    [INDEX, index, Buffer.from(page.includes(names.signature) ? page : `${page}${names.signature}\n`)],
  ];
  for (const [name, there, bytes] of shared) {
    if (!bytes || there?.equals(bytes)) continue;
    if (there && !ours[name])
      conflicts.push(
        conflict(
          `${name} on the site is not this memorandum's.`,
          "It is left alone. Publish into a folder of its own.",
        ),
      );
    uploads.push({ name, bytes, replaces: there !== undefined });
  }
  const leftovers = [...present].filter((name) => names.isTemporary(name));
  return {
    folderExists: listing !== undefined,
    conflicts,
    leftovers,
    uploads,
    versions: manifests.map(({ version }) => version),
  };
}
