import { distinct } from "../common/lists.ts";
import { equalsIgnoringCase, formatList } from "../common/text.ts";
import type { Correction, Version } from "../content/formats/memo.ts";
import { findReceiver, type Network } from "../content/formats/network.ts";
import { getNetworkAtTrip } from "../content/formats/network-changes.ts";
import type { Content, Files } from "../content/model.ts";
import { compareVersions } from "../content/names.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { suggestChoices } from "../diagnostics/suggest.ts";
import type { HistoryEntry, MovedValue } from "../document/model.ts";
import { listMovedValues } from "./moved.ts";
import { RESULTS } from "./release-files.ts";
import { type Manifest, readStoredText } from "./releases.ts";
import { loadLedger, type Results } from "./results.ts";
import { parseResults } from "./snapshot.ts";

export function readStoredResults(files: Files, version: string): Results {
  return parseResults(version, readStoredText(files, version, RESULTS));
}

/** Says what a line of `corrects` is about. */
export type CorrectionSubject = Partial<Pick<Correction, "trip" | "receiver" | "leg">>;

/** Tells whether a `corrects` line covers a moved value. A receiver's name means what it did in that value's trip. */
export function coversMove(
  { trip, receiver, leg }: CorrectionSubject,
  moved: MovedValue,
  atFirstTrip: Network,
): boolean {
  if (trip && trip !== moved.trip) return false;
  const network = atFirstTrip.changes.some(({ key }) => key === "aka")
    ? getNetworkAtTrip(atFirstTrip, moved.trip)
    : atFirstTrip;
  if (receiver)
    return equalsIgnoringCase(
      findReceiver(network, receiver)?.name ?? receiver,
      findReceiver(network, moved.receiver)?.name ?? moved.receiver,
    );
  return moved.origins.some((origin) => equalsIgnoringCase(origin, leg ?? ""));
}

function findReleaseBefore(version: string, manifests: readonly Manifest[]): Manifest | undefined {
  return manifests.findLast((manifest) => compareVersions(manifest.version, version) < 0);
}

/** Checks that what a correction names exists. It may have been dropped, so the release before counts too. */
function checkNames(correction: Correction, sides: Results[], network: Network): Diagnostic[] {
  const trips = sides.flatMap((side) => side.trips);
  const named = trips.filter(({ id }) => !correction.trip || id === correction.trip);
  const rows = sides.flatMap((side) => loadLedger(side).rows).filter(({ trip }) => named.some(({ id }) => id === trip));
  const known = {
    trip: trips.map(({ id }) => id),
    receiver: rows.flatMap(({ name, otherNames }) => [
      name,
      ...otherNames,
      ...(findReceiver(network, name)?.otherNames ?? []),
    ]),
    leg: [
      ...rows.flatMap(({ leg, transfers }) => [leg ?? [], Object.values(transfers ?? {})].flat()),
      ...named.flatMap(({ interims = [] }) => interims.map(({ id }) => id)),
    ],
    laboratory: rows.map(({ laboratory }) => laboratory),
  };
  const key = (["trip", "receiver", "leg", "laboratory"] as const).find(
    (each) => correction[each] && !known[each].some((name) => equalsIgnoringCase(name, correction[each] ?? "")),
  );
  if (!key) return [];
  const typed = correction[key] ?? "";
  const hint = suggestChoices(typed, new Set(known[key]));
  return [error(`unknown-${key}`, correction.places[key], `There is no ${key} "${typed}" to correct.`, hint)];
}

function describeSubject(
  { trip, receiver, leg = "", laboratory }: Correction,
  { trips }: Content,
  moved: readonly MovedValue[],
): string {
  if (laboratory) return `the laboratory ${laboratory}`;
  const named = trips.filter(({ id }) => !trip || id === trip);
  const isLeg = named.some(({ legs }) => legs.some((each) => equalsIgnoringCase(each.leg, leg)));
  // A file that has since been removed or renamed is known only by the values that it gave.
  const interims = [...named.flatMap((each) => each.interims), ...moved];
  if (!isLeg && interims.some(({ interim }) => interim && equalsIgnoringCase(interim, leg)))
    return `the interim values of ${leg}`;
  const isTransfer =
    !isLeg && named.some(({ transfers }) => transfers.some(({ transfer }) => equalsIgnoringCase(transfer, leg)));
  // The trips are named too, since every trip has legs of the same names.
  const ids = trip ? [trip] : receiver ? [] : distinct(moved.map((value) => value.trip));
  const what = receiver ?? `the ${leg} ${isTransfer ? "transfer" : "leg"}${ids.length > 1 ? "s" : ""}`;
  return ids.length > 0 ? `${what} of ${formatList(ids)}` : what;
}

/** Returns the version history, with the old and new values behind each correction if the releases are at hand. */
export function makeVersionHistory(
  content: Content,
  current: Results,
  files: Files,
  manifests: readonly Manifest[],
  diagnostics: Diagnostic[],
): HistoryEntry[] {
  const { memo, network } = content;
  const listCorrections = ({ version, corrects = [] }: Version): HistoryEntry["corrections"] => {
    if (corrects.length === 0) return [];
    const before = findReleaseBefore(version, manifests);
    const older = before && readStoredResults(files, before.version);
    const frozen = manifests.some((manifest) => manifest.version === version);
    const newer = version === current.version ? current : frozen ? readStoredResults(files, version) : undefined;
    const moved = older && newer ? listMovedValues(older, newer) : [];
    if (version === current.version)
      diagnostics.push(...corrects.flatMap((each) => checkNames(each, older ? [older, current] : [current], network)));
    return corrects.map((correction) => {
      const own = moved.filter((value) => corrects.find((each) => coversMove(each, value, network)) === correction);
      return { subject: describeSubject(correction, content, own), reason: correction.reason, moved: own };
    });
  };
  return memo.versions.map((entry) => ({
    version: entry.version,
    date: entry.date,
    summary: entry.summary,
    corrections: listCorrections(entry),
  }));
}
