import { compareVersions } from "../content/names.ts";
import { type Diagnostic, error, hasErrors } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import { sha256 } from "../system/files.ts";
import { formatChecksums } from "../versions/release-files.ts";
import { checkHistory } from "./history.ts";
import { OWN_CATALOGUE, type SiteNames } from "./names.ts";
import { renderPages } from "./pages.ts";
import { isUnreadable, type Unreadable } from "./permissions.ts";
import { SITE_FOLDER } from "./site.ts";
import { findReplaceable, type SiteRelease, type Survey } from "./survey.ts";

export interface Upload {
  name: string;
  bytes: Uint8Array;
  replaces: boolean;
}

export interface Plan extends Pick<Survey, "folderExists" | "leftovers" | "catalogue"> {
  /** Any conflict stops the run before it writes. */
  conflicts: Diagnostic[];
  warnings: Diagnostic[];
  /** The files go up in this order. */
  uploads: Upload[];
  /** The files, or the site's folder, that are right but for a mode that keeps readers out. */
  unreadable: Unreadable[];
  versions: string[];
}

function explainConflict(name: string, isVersioned: boolean, { unseen }: Survey, names: SiteNames): Diagnostic {
  const found =
    unseen.get(name) ??
    (isVersioned
      ? error(
          "site-conflict",
          undefined,
          `${name} is on the site with other bytes.`,
          "If it is damaged, remove it from the site. If another folder released this version too, finish publishing from there first.",
        )
      : error(
          "site-conflict",
          undefined,
          `${name} on the site is not this memorandum's.`,
          "It is left alone. Move it, or publish into another folder.",
        ));
  if (!Object.values(OWN_CATALOGUE).includes(name)) return found;
  const { index, checksums } = names.sharedCatalogue;
  const lead = unseen.has(name) ? `${found.hint} If it is someone else's, publish` : "It is left alone. Publish";
  return { ...found, hint: `${lead} beside it, as ${index} and ${checksums}, by adding --shared once.` };
}

/** Returns a release's files under the names that they have on the site. */
function nameFiles({ manifest: { version }, pdf, files }: SiteRelease, names: SiteNames): [string, Uint8Array][] {
  const companions = [...files].map(([name, bytes]): [string, Uint8Array] => [names.companion(version, name), bytes]);
  return [[names.pdf(version), pdf], ...companions];
}

/** Works out what the site lacks, and what stands in the way of uploading it. */
export function planPublication(survey: Survey, local: SiteRelease[], names: SiteNames, templates: Templates): Plan {
  const { folderExists, leftovers, catalogue, files, modes } = survey;
  const releases = [...local, ...survey.otherReleases];
  const newestFirst = releases.toSorted((a, b) => compareVersions(b.manifest.version, a.manifest.version));
  const versions = newestFirst.map(({ manifest }) => manifest.version);
  const history = checkHistory(survey, local, names);
  const plan: Plan = {
    folderExists,
    leftovers,
    catalogue,
    conflicts: [...survey.damage],
    warnings: history,
    uploads: [],
    unreadable: [],
    versions,
  };
  if (hasErrors(history)) return { ...plan, conflicts: [...plan.conflicts, ...history], warnings: [] };
  const versioned = new Map(releases.flatMap((release) => nameFiles(release, names)));
  // Once published, a versioned file never changes.
  for (const name of local.flatMap(({ manifest, made = [] }) =>
    made.map((each) => names.companion(manifest.version, each)),
  )) {
    const there = files.get(name);
    if (there && survey.recorded.get(name) === sha256(there)) versioned.set(name, there);
  }
  const digests = new Map([...versioned].map(([name, bytes]) => [name, sha256(bytes)]));
  const pages = renderPages(newestFirst, names, catalogue, templates);
  const ours = [
    ...findReplaceable(files, catalogue, [...digests.values()], names),
    ...[...pages.changes.keys()].filter((name) => files.get(name)?.includes(names.signature)),
  ];
  // A catalogue from before the folder was shared is kept current while it is ours, since readers have links to it.
  const under = (part: keyof typeof catalogue, bytes: Uint8Array): [string, Uint8Array][] =>
    [catalogue[part], ...ours.filter((name) => name === OWN_CATALOGUE[part])].map((name) => [name, bytes]);
  const wanted = new Map<string, Uint8Array | undefined>([
    ...versioned,
    ...pages.changes,
    ...under("checksums", Buffer.from(formatChecksums(digests))),
    [names.latest, versioned.get(names.pdf(versions[0] ?? ""))],
    ...under("index", pages.index),
  ]);
  for (const [name, bytes] of wanted) {
    const there = files.get(name);
    const mode = modes.get(name);
    if (!bytes) continue;
    if (there?.equals(bytes)) {
      if (isUnreadable("file", mode)) plan.unreadable.push({ kind: "file", name, mode });
    } else if (there ? ours.includes(name) : !survey.unseen.has(name))
      plan.uploads.push({ name, bytes, replaces: there !== undefined });
    else plan.conflicts.push(explainConflict(name, versioned.has(name), survey, names));
  }
  const mode = modes.get(SITE_FOLDER);
  if (isUnreadable("folder", mode)) plan.unreadable.push({ kind: "folder", name: "of the target", mode });
  return plan;
}
