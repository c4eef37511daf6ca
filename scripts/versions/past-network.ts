// Warns when an edit of network.yaml would change a released trip, and says how to leave the past as it was.
import { distinct, groupBy } from "../common/lists.ts";
import { equalsIgnoringCase, formatList } from "../common/text.ts";
import type { Correction } from "../content/formats/memo.ts";
import {
  findReceiver,
  findReceiverById,
  type Network,
  type NetworkChange,
  type Receiver,
} from "../content/formats/network.ts";
import { describeNetworkState, getNetworkAtTrip } from "../content/formats/network-changes.ts";
import { readLayout } from "../content/layout.ts";
import { type Content, currentVersion, type Files } from "../content/model.ts";
import { compareTrips } from "../content/names.ts";
import { readNetwork } from "../content/read.ts";
import { Reader } from "../content/reader.ts";
import { formatYamlMap, quoteYaml } from "../content/yaml/edit.ts";
import { type Diagnostic, warning } from "../diagnostics/diagnostic.ts";
import { loadLedger, type Results } from "./results.ts";

/** A change to a released trip: `value` is what the content now says, and `was` what the release said. */
type Rewrite = Omit<NetworkChange, "from"> & { trip: string; was: string };

function listRewrites(trip: string, then: Receiver, now: Receiver, network: Network): Rewrite[] {
  const rewrite = (
    key: Rewrite["key"],
    { name: subject, place }: Pick<Receiver, "name" | "place">,
    was = "",
    value = "",
  ): Rewrite[] => {
    const change = network.changes.findLast(
      (each) => each.subject === subject && each.key === key && compareTrips(each.from, trip) <= 0,
    );
    return was === value ? [] : [{ trip, subject, key, was, value, place: change?.place ?? place }];
  };
  const taken = [then.name, ...then.otherNames].flatMap((name) => {
    const change = network.changes.findLast(
      (each) => each.key === "aka" && equalsIgnoringCase(each.value, name) && compareTrips(each.from, trip) <= 0,
    );
    return change && change.subject !== now.id ? [{ ...change, trip, was: then.name }] : [];
  });
  if (taken.length > 0) return taken;
  const [old, current] = [then.laboratory, now.laboratory];
  if (old.name !== current.name) return rewrite("laboratory", { ...now, name: now.id }, old.name, current.name);
  return [
    ...rewrite("group", current, old.group?.toString(), current.group?.toString()),
    ...rewrite("region", current, old.region, current.region),
  ];
}

/** A laboratory that had left has no row in a trip, so the rows would not show that it is now back. */
function listReturns(trip: string, then: Network, now: Network): Rewrite[] {
  return now.laboratories.flatMap(({ name, group, place }): Rewrite[] =>
    group !== "none" && then.laboratories.some((old) => old.name === name && old.group === "none")
      ? [{ trip, subject: name, key: "group", was: "none", value: String(group), place }]
      : [],
  );
}

function isAcknowledged(
  { trip, subject, key, was, value }: Rewrite,
  { trip: only, receiver, laboratory }: Correction,
  network: Network,
): boolean {
  if (only && only !== trip) return false;
  if (key === "aka") return [subject, was, value].some((name) => equalsIgnoringCase(name, receiver ?? ""));
  if (laboratory)
    return (key === "laboratory" ? [was, value] : [subject]).some((name) => equalsIgnoringCase(name, laboratory));
  return key === "laboratory" && findReceiver(network, receiver ?? "")?.name === subject;
}

/** Returns the id of the latest trip or, if that trip is itself rewritten, the likely id of the next. */
function suggestFirstTrip({ trips }: Content, rewritten: readonly string[]): string {
  const [before, last] = [trips.at(-2), trips.at(-1)];
  if (!last || !rewritten.includes(last.id)) return last?.id ?? "";
  return last.id.replace(/\d{4}$/, String(last.year + Math.max(1, last.year - (before?.year ?? last.year - 2))));
}

function writeCorrects(key: "receiver" | "laboratory", name: string): string {
  return `give the new version in memo.yaml: corrects: [{ ${key}: ${quoteYaml(name)}, reason: "why" }]`;
}

function warnOfRewrite(
  rewrite: Rewrite,
  trips: string[],
  content: Content,
  version: string,
  isNewLaboratory: boolean,
): Diagnostic {
  const { subject, key, was, value, place } = rewrite;
  const subjectKey = key === "laboratory" ? "receiver" : "laboratory";
  const line = formatYamlMap([
    ["from", suggestFirstTrip(content, trips)],
    [subjectKey, quoteYaml(subject)],
    [key, key === "group" ? value : quoteYaml(value)],
  ]);
  const message = `This puts ${subject} ${describeNetworkState(rewrite)} in ${formatList(trips)}, where ${version} has it ${describeNetworkState({ key, value: was })}.`;
  const hint = [
    `To leave the past as it was, undo this edit${isNewLaboratory ? `, but keep ${value} with "receivers: []"` : ""}. Then add to content/network.yaml, with the first trip to which it applies:`,
    "",
    ...(content.network.changes.length > 0 ? ['  # under "changes"'] : ["changes:"]),
    `  - ${line}`,
    "",
    `If ${version} was wrong, ${writeCorrects(subjectKey, subject)}`,
  ];
  return warning("past-rewritten", place, message, hint.join("\n"));
}

function warnOfTakenName(
  { subject, was, value, place }: Rewrite,
  trips: string[],
  content: Content,
  version: string,
): Diagnostic {
  const hint = [
    `To leave the past as it was, write "from: ${suggestFirstTrip(content, trips)}", or a later trip.`,
    `If ${version} was wrong, ${writeCorrects("receiver", subject)}`,
  ];
  const message = `This gives the name ${value} to ${subject} in ${formatList(trips)}, where ${version} has it as a name of ${was}.`;
  return warning("past-rewritten", place, message, hint.join("\n"));
}

function warnOfRenaming(
  { was, value, place }: Rewrite,
  trips: string[],
  { network }: Content,
  version: string,
): Diagnostic {
  const hint = [
    `To rename it in every trip, ${writeCorrects("laboratory", value)}`,
    `To leave the past as it was, undo this edit, add ${value} with "receivers: []", and move each receiver there under "changes".`,
  ];
  const message = `This calls a laboratory ${value} in ${formatList(trips)}, where ${version} calls it ${was}.`;
  const laboratory = network.laboratories.find(({ name }) => name === value);
  return warning("past-rewritten", laboratory?.place ?? place, message, hint.join("\n"));
}

/** Warns of edits that would alter a laboratory, group or region in a released trip. `frozen` is that release. */
export function checkPastNetwork(content: Content, frozen: Files, readResults: () => Results): Diagnostic[] {
  const path = content.network.laboratories[0]?.place.file ?? "";
  const [bytes, frozenBytes] = [content.sources.get(path), frozen.get(path)];
  if (bytes && frozenBytes && Buffer.compare(bytes, frozenBytes) === 0) return [];
  const frozenPaths = [...frozen.keys()].filter((name) => name.startsWith("content/"));
  const released = readNetwork(readLayout(frozenPaths, []), new Reader(frozen));
  if (!released) return [];
  const results = readResults();
  const { version } = results;
  const entry = currentVersion(content.memo);
  const corrects = entry.version === version ? [] : (entry.corrects ?? []);
  const ledger = loadLedger(results);
  // The guard on released values follows a receiver that interim files move.
  const isMoved = (id: string): boolean =>
    ledger.history(id).some(({ move }) => move) ||
    content.network.changes.some(({ interim, subject }) => interim && subject === id);
  const rewrites = [...groupBy(ledger.rows, ({ trip }) => trip)].flatMap(([trip, rows]) => {
    const then = getNetworkAtTrip(released, trip);
    const now = getNetworkAtTrip(content.network, trip);
    const ofRows = rows.flatMap(({ id, name, otherNames }) => {
      const old = findReceiver(then, name);
      const current =
        findReceiverById(now, id) ?? [name, ...otherNames].map((each) => findReceiver(now, each)).find(Boolean);
      if (!old || !current) return [];
      const home = then.laboratories.find((each) => isMoved(id) && each.name === current.laboratory.name);
      return listRewrites(trip, { ...old, laboratory: home ?? old.laboratory }, current, content.network);
    });
    return [...ofRows, ...listReturns(trip, then, now)];
  });
  const unexplained = rewrites.filter(
    (rewrite) => !corrects.some((each) => isAcknowledged(rewrite, each, content.network)),
  );
  const has = ({ laboratories }: Network, wanted: string): boolean => laboratories.some(({ name }) => name === wanted);
  const isNew = ({ key, value }: Rewrite): boolean => key === "laboratory" && !has(released, value);
  const isRenaming = (rewrite: Rewrite): boolean => isNew(rewrite) && !has(content.network, rewrite.was);
  const groups = groupBy(unexplained, (each) =>
    JSON.stringify([isRenaming(each) ? each.was : each.subject, each.key, each.value]),
  );
  return [...groups.values()].flatMap((group) => {
    const [first] = group;
    if (!first) return [];
    const ids = distinct(group.map(({ trip }) => trip));
    if (first.key === "aka") return warnOfTakenName(first, ids, content, version);
    if (isRenaming(first)) return warnOfRenaming(first, ids, content, version);
    return warnOfRewrite(first, ids, content, version, isNew(first));
  });
}
