import { compareVersions } from "../content/version-name.ts";
import { type Diagnostic, error, hasErrors } from "../diagnostics/diagnostic.ts";
import type { Templates } from "../render/templates.ts";
import { sha256 } from "../system/hash.ts";
import { formatChecksums } from "../versions/checksums.ts";
import { checkHistory } from "./history.ts";
import { indexPage } from "./index-page.ts";
import { OWN_CATALOGUE, type SiteNames } from "./names.ts";
import { type Closed, isClosed } from "./permissions.ts";
import { THE_FOLDER } from "./site.ts";
import { replaceable, type SiteRelease, type Survey } from "./survey.ts";

export interface Upload {
  name: string;
  bytes: Uint8Array;
  replaces: boolean;
}

export interface Plan extends Pick<Survey, "folderExists" | "leftovers" | "catalogue"> {
  /** Any of these stops the run before it writes. */
  conflicts: Diagnostic[];
  warnings: Diagnostic[];
  /** In order. */
  uploads: Upload[];
  /** Files that are right but for their mode, and the folder. */
  closed: Closed[];
  versions: string[];
}

function conflict(name: string, isVersioned: boolean, { unseen }: Survey, names: SiteNames): Diagnostic {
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

/** What the site lacks. */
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
    closed: [],
    versions,
  };
  if (hasErrors(history)) return { ...plan, conflicts: [...plan.conflicts, ...history], warnings: [] };
  const versioned = new Map(releases.flatMap((release) => [...release.files]));
  // Once published, a versioned file never changes.
  for (const name of local.flatMap(({ made = [] }) => made)) {
    const there = files.get(name);
    if (there && survey.recorded.get(name) === sha256(there)) versioned.set(name, there);
  }
  const digests = new Map([...versioned].map(([name, bytes]) => [name, sha256(bytes)]));
  const ours = replaceable(files, catalogue, [...digests.values()], names);
  // Those from before the folder was shared are kept current for as long as they are ours, since readers have their links.
  const under = (part: keyof typeof catalogue, bytes: Uint8Array): [string, Uint8Array][] =>
    [catalogue[part], ...ours.filter((name) => name === OWN_CATALOGUE[part])].map((name) => [name, bytes]);
  const wanted = new Map<string, Uint8Array | undefined>([
    ...versioned,
    ...under("checksums", Buffer.from(formatChecksums(digests))),
    [names.latest, versioned.get(names.pdf(versions[0] ?? ""))],
    ...under("index", indexPage(newestFirst, names, catalogue.checksums, templates)),
  ]);
  for (const [name, bytes] of wanted) {
    const [there, mode] = [files.get(name), modes.get(name)];
    if (!bytes) continue;
    if (there?.equals(bytes)) {
      if (isClosed("file", mode)) plan.closed.push({ kind: "file", name, mode });
    } else if (there ? ours.includes(name) : !survey.unseen.has(name))
      plan.uploads.push({ name, bytes, replaces: there !== undefined });
    else plan.conflicts.push(conflict(name, versioned.has(name), survey, names));
  }
  const mode = modes.get(THE_FOLDER);
  if (isClosed("folder", mode)) plan.closed.push({ kind: "folder", name: "of the target", mode });
  return plan;
}
