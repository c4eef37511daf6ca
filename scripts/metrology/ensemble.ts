import { distinct, groupBy } from "../common/lists.ts";
import type { Leg } from "../content/formats/leg.ts";
import { byRank, type ComputedTrip, type Ensemble, type Entry } from "./model.ts";
import type { Quantity } from "./quantity.ts";
import type { Role, Signal } from "./signals.ts";
import type { Sample } from "./statistics.ts";

export function hasChange(entry: Entry): boolean {
  return entry.changes.size > 0;
}

export function isGroup2({ receiver }: Entry): boolean {
  return receiver.laboratory.group === 2;
}

/** Returns why all of a receiver's changes stay out of every ensemble, if they do. */
function wholeExclusion(entry: Entry): string | undefined {
  const reason = entry.result?.value.exclude;
  return typeof reason === "string" ? reason : isGroup2(entry) ? "Group 2 receivers do not count." : undefined;
}

/** Returns why its change in one signal stays out of every ensemble, if it does. */
function findExclusion(entry: Entry, signal: string): string | undefined {
  return wholeExclusion(entry) ?? entry.excluded.get(signal);
}

/**
 * Groups the signals in which a receiver is excluded by their reason.
 * The list of signals is empty if the whole receiver is.
 */
export function listExclusions(entry: Entry, signals: readonly string[]): [reason: string, signals: string[]][] {
  const whole = wholeExclusion(entry);
  if (whole) return [[whole, []]];
  const excluded = signals.filter((name) => entry.excluded.has(name));
  return [...groupBy(excluded, (name) => entry.excluded.get(name) ?? "")];
}

/** Returns a member's change in a signal, unless that one is excluded. */
export function countedChange({ changes, excluded }: Entry, signal: string): Quantity | undefined {
  return excluded.has(signal) ? undefined : changes.get(signal);
}

function keepEarliestEntries(entries: readonly Entry[]): Entry[] {
  const latestFirst = entries.toSorted((a, b) => b.leg.phase - a.leg.phase);
  return [...new Map(latestFirst.map((entry) => [entry.receiver, entry])).values()].sort(byRank);
}

/** Forms the ensemble of these legs: each receiver with a change that is not excluded, once, with its earliest leg. */
export function formEnsemble(trip: string, legs: readonly Leg[], entries: readonly Entry[]): Ensemble {
  const compared = entries.filter((entry) => legs.includes(entry.leg) && hasChange(entry));
  const members = keepEarliestEntries(
    compared.filter((entry) => !wholeExclusion(entry) && entry.excluded.size < entry.changes.size),
  );
  const others = compared.filter((entry) => !members.some(({ receiver }) => receiver === entry.receiver));
  const name = legs
    .toSorted((a, b) => a.phase - b.phase)
    .map((leg) => leg.leg)
    .join("+");
  return { name, trip, members, outsiders: keepEarliestEntries(others) };
}

export function listEntries({ legs }: ComputedTrip): Entry[] {
  return legs.flatMap((leg) => leg.entries);
}

/** Returns the ensemble of some of a trip's legs, or by default of them all. */
export function getEnsemble(trip: ComputedTrip, legs: readonly Leg[] = trip.trip.legs): Ensemble {
  return formEnsemble(trip.trip.id, legs, listEntries(trip));
}

export function includeExcluded(ensemble: Ensemble): Ensemble {
  const { members, outsiders } = ensemble;
  return {
    ...ensemble,
    members: [...members, ...outsiders.filter((entry) => !isGroup2(entry))]
      .map((entry) => ({ ...entry, excluded: new Map() }))
      .sort(byRank),
    outsiders: outsiders.filter(isGroup2),
  };
}

/** Narrows an ensemble to the receivers that have a change in one of these signals. */
export function narrowEnsemble(ensemble: Ensemble, signals: readonly Signal[]): Ensemble {
  const has = ({ changes }: Entry): boolean => signals.some(({ name }) => changes.has(name));
  const members = ensemble.members.filter((entry) => signals.some(({ name }) => countedChange(entry, name)));
  const outsiders = [...ensemble.outsiders, ...ensemble.members].filter(
    (entry) => has(entry) && !members.includes(entry),
  );
  return { ...ensemble, members, outsiders: outsiders.sort(byRank) };
}

export function membersWith({ members }: Ensemble, signal: string): Entry[] {
  return members.filter((entry) => countedChange(entry, signal));
}

/** Returns the changes of the members that have one in this signal. */
export function collectChanges({ name, trip, members, outsiders }: Ensemble, signal: string): Sample {
  const lacking = members.filter((entry) => !countedChange(entry, signal));
  const noChange = `It has no change in ${signal}.`;
  return {
    label: `the changes in ${signal} over ${name} in ${trip}`,
    values: members.flatMap((entry) => countedChange(entry, signal) ?? []),
    omitted: [
      ...outsiders.map((entry) => ({
        name: entry.receiver.name,
        why: findExclusion(entry, signal) ?? (entry.changes.has(signal) ? "Left out in this variant." : noChange),
      })),
      ...lacking.map((entry) => ({ name: entry.receiver.name, why: entry.excluded.get(signal) ?? noChange })),
    ],
  };
}

/** Returns the signals in which a member other than the reference has a change that counts. */
export function averagedSignals(
  signals: readonly Signal[],
  members: readonly Entry[],
  roles: readonly Role[],
): Signal[] {
  return signals.filter(
    ({ name, role }) =>
      roles.includes(role) && members.some((entry) => !entry.isReference && countedChange(entry, name)),
  );
}

/** Returns the signals in which a receiver other than the reference has a change. */
export function changedSignals(
  signals: readonly Signal[],
  entries: readonly Entry[],
  roles: readonly Role[],
): Signal[] {
  const changed = new Set(entries.flatMap((entry) => (entry.isReference ? [] : [...entry.changes.keys()])));
  return signals.filter(({ name, role }) => roles.includes(role) && changed.has(name));
}

export function listLaboratories(entries: readonly Entry[]): string[] {
  return distinct(entries.toSorted(byRank).map(({ receiver }) => receiver.laboratory.name));
}
