import { formatCount, formatList } from "../common/text.ts";
import type { Files } from "../content/model.ts";
import { compareVersions } from "../content/names.ts";
import { type Diagnostic, error, isError, warning } from "../diagnostics/diagnostic.ts";
import type { HistoryEntry, MovedValue } from "../document/model.ts";
import { describeMove, listBlocks } from "../document/model.ts";
import { listMovedValues } from "../versions/moved.ts";
import { CHANGES, MANIFEST, RELEASES, RESULTS, SNAPSHOT } from "../versions/release-files.ts";
import { openSnapshot, parseResults } from "../versions/snapshot.ts";
import type { SiteNames } from "./names.ts";
import { readText, type SiteRelease, type Survey } from "./survey.ts";

/** The site has this release, or is about to get it. */
interface Version {
  version: string;
  summary: string;
  /** The files are under the names that they have in a release's folder. */
  files: Files;
  isLocal: boolean;
  isOnSite: boolean;
}

/** Finds the values of `earlier` that `latest` moves or drops, where no correction in its history starts from them. */
function findUndone(earlier: Version, latest: Version, history: HistoryEntry[]): MovedValue[] {
  const identify = ({ trip, receiver, code, old }: MovedValue): string => [trip, receiver, code, old].join();
  const corrected = history
    .filter(({ version }) => compareVersions(version, earlier.version) > 0)
    .flatMap(({ corrections }) => corrections.flatMap(({ moved }) => moved.map(identify)));
  const results = (release: Version) => parseResults(release.version, readText(release, RESULTS));
  return listMovedValues(results(earlier), results(latest)).filter((value) => !corrected.includes(identify(value)));
}

/** Says what shows that `latest` was released without `earlier`, if anything does. */
function findBreak(
  earlier: Version,
  latest: Version,
  history: HistoryEntry[] | undefined,
  compareValues: boolean,
): string | undefined {
  if (!history) {
    // The first g1memo put no history on the site, but its report names the release that came before.
    const before = /^# Changes from (\S+) to /.exec(readText(latest, CHANGES))?.[1];
    return before && compareVersions(before, earlier.version) < 0 ? `it follows ${before}` : undefined;
  }
  const entry = history.find(({ version }) => version === earlier.version);
  if (!entry) return `its history lacks ${earlier.version}`;
  // A folder that has the release may well have reworded its summary.
  if (!earlier.isLocal && entry.summary !== earlier.summary)
    return `its history has another ${earlier.version}, "${entry.summary}", where the site's is "${earlier.summary}"`;
  const undone = compareValues ? findUndone(earlier, latest, history) : [];
  const [first] = undone;
  return (
    first &&
    `it moves or drops ${formatCount(undone.length, "final value")} of ${earlier.version} that its history does not correct, such as ${describeMove(first)}`
  );
}

function redoHint(unpublished: Version[], missing: Version): string {
  const versions = unpublished.map(({ version }) => version);
  return [
    `Make your release again, on top of ${missing.version}:`,
    `1. Delete ${formatList(versions.map((version) => `${RELEASES}/${version}`))}, and take ${formatList(versions)} out of content/memo.yaml.`,
    `   In git, commit that, and delete any tag: git tag -d ${versions.join(" ")}`,
    `2. Get ${RELEASES}/${missing.version} and its content from where it was released, as by git pull.`,
    "   Where files directly in out/ or in out/figures/ conflict, run g1memo build.",
    `3. Release under a number later than ${missing.version}, and publish.`,
  ].join("\n  ");
}

/**
 * Laboratories take their values from the highest version on the site, so it must have been released on top of all the
 * others. One from a stale clone would undo a correction without a word. A site that is in that state already gets
 * only a warning.
 */
export function checkHistory(survey: Survey, local: SiteRelease[], names: SiteNames): Diagnostic[] {
  const all = [...local, ...survey.otherReleases].map((release): Version => {
    const { version, summary } = release.manifest;
    const isOnSite = survey.files.has(names.companion(version, MANIFEST));
    return { version, summary, files: release.files, isLocal: local.includes(release), isOnSite };
  });
  const [latest, ...older] = all.toSorted((a, b) => compareVersions(b.version, a.version));
  if (!latest) return [];
  const listUnpublishedAfter = ({ version }: Version): Version[] =>
    all.filter((each) => !each.isOnSite && compareVersions(each.version, version) > 0);

  const twin = all.find(({ version, files }) => {
    const there = survey.files.get(names.companion(version, MANIFEST));
    return there && !there.equals(files.get(MANIFEST) ?? there);
  });
  if (twin) {
    const published = [latest, ...older].find(({ isOnSite }) => isOnSite) ?? twin;
    const message = `The site has another ${twin.version} than this folder, and one number never stands for two documents.`;
    const hint = `${redoHint([twin, ...listUnpublishedAfter(twin)], published)}\n  If the site's ${names.companion(twin.version, MANIFEST)} is only damaged, remove it instead.`;
    return [error("site-conflict", undefined, message, hint)];
  }

  const history = latest.files.has(SNAPSHOT)
    ? listBlocks(openSnapshot(latest.version, latest.files).memorandum, "history")[0]?.entries
    : undefined;
  // Values are compared only where the site's versions and the new ones meet. `release` has guarded the other steps.
  const neighbour = latest.isOnSite ? older[0] : older.find(({ isOnSite }) => isOnSite);
  const findings = older.flatMap((earlier) => {
    const cause = findBreak(earlier, latest, history, earlier === neighbour && earlier.isOnSite !== latest.isOnSite);
    if (!cause) return [];
    const message = `${latest.isOnSite ? "The site's " : ""}${latest.version} was released without ${earlier.isOnSite && !latest.isOnSite ? "the site's " : ""}${earlier.version}: ${cause}.`;
    if (latest.isOnSite && earlier.isOnSite) {
      const hint = `It may undo a correction. With both in ${RELEASES}/, run g1memo diff ${earlier.version} ${latest.version}, and release a version that lists both.`;
      return warning("site-forked", undefined, message, hint);
    }
    const hint = latest.isOnSite ? redoHint([earlier], latest) : redoHint(listUnpublishedAfter(earlier), earlier);
    const otherwise = "If yours is published elsewhere, skip step 1, list both, and take a number later than both.";
    return error("site-history", undefined, message, `${hint}\n  ${otherwise}`);
  });
  // Following one hint mends all that the clone has missed.
  return [findings.find(isError) ?? findings[0] ?? []].flat();
}
