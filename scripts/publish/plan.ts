import { compareVersions } from "../content/version-name.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import { sha256 } from "../system/hash.ts";
import { formatChecksums, parseChecksums } from "../versions/checksums.ts";
import { CHECKSUMS, MANIFEST } from "../versions/paths.ts";
import type { Manifest } from "../versions/releases.ts";
import { COMPANIONS, INDEX, type SiteNames } from "./names.ts";
import type { SiteRelease, Survey } from "./survey.ts";

export interface Upload {
  name: string;
  bytes: Uint8Array;
  replaces: boolean;
}

export interface Plan extends Pick<Survey, "folderExists" | "leftovers"> {
  /** Any of these stops the run before it writes. */
  conflicts: Diagnostic[];
  /** In order. */
  uploads: Upload[];
  versions: string[];
}

function indexPage(newestFirst: Manifest[], names: SiteNames, templates: Templates): Uint8Array {
  const labels = COMPANIONS.filter((name) => name !== MANIFEST);
  const versions = newestFirst.map((manifest) => ({
    ...manifest,
    pdf: names.pdf(manifest.version),
    files: labels.map((label) => ({ label, name: names.companion(manifest.version, label) })),
  }));
  const { signature, latest } = names;
  const page = templates.render("site-index.hbs", { ...newestFirst[0], signature, latest, versions });
  // A user's template may have dropped it, and the next run would take the index for someone else's.
  return Buffer.from(page.includes(signature) ? page : `${page}${signature}\n`);
}

/** Which of the site's unversioned files this memorandum put there, and so may replace. */
function replaceable({ files }: Survey, digests: Map<string, string>, names: SiteNames): string[] {
  if (files.get(INDEX)?.includes(names.signature)) return [CHECKSUMS, names.latest, INDEX];
  const summed = [...parseChecksums(files.get(CHECKSUMS)?.toString() ?? "").keys()];
  return [
    ...(summed.length > 0 && summed.every((name) => name.startsWith(`${names.id}-`)) ? [CHECKSUMS] : []),
    ...([...digests.values()].includes(sha256(files.get(names.latest) ?? "")) ? [names.latest] : []),
  ];
}

/** What the site lacks. */
export function planPublication(survey: Survey, local: SiteRelease[], names: SiteNames, templates: Templates): Plan {
  const releases = [...local, ...survey.otherReleases];
  const manifests = releases.map(({ manifest }) => manifest).sort((a, b) => compareVersions(b.version, a.version));
  const versions = manifests.map(({ version }) => version);
  const versioned = new Map(releases.flatMap(({ files }) => [...files]));
  const digests = new Map([...versioned].map(([name, bytes]) => [name, sha256(bytes)]));
  const wanted: [string, Uint8Array | undefined][] = [
    ...versioned,
    [CHECKSUMS, Buffer.from(formatChecksums(digests))],
    [names.latest, versioned.get(names.pdf(versions[0] ?? ""))],
    [INDEX, indexPage(manifests, names, templates)],
  ];
  const ours = replaceable(survey, digests, names);
  const plan: Plan = {
    folderExists: survey.folderExists,
    leftovers: survey.leftovers,
    conflicts: [...survey.damage],
    uploads: [],
    versions,
  };
  const refuse = (message: string, hint: string): void =>
    void plan.conflicts.push(error("site-conflict", undefined, message, hint));
  for (const [name, bytes] of wanted) {
    const there = survey.files.get(name);
    if (!bytes || there?.equals(bytes)) continue;
    if (!there || ours.includes(name)) plan.uploads.push({ name, bytes, replaces: there !== undefined });
    else if (versioned.has(name))
      refuse(
        `${name} is on the site with other bytes.`,
        "Release under a new number, or remove the site's file if it is damaged.",
      );
    else refuse(`${name} on the site is not this memorandum's.`, "It is left alone. Publish into a folder of its own.");
  }
  return plan;
}
