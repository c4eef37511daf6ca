import type { Leg } from "../content/formats/leg.ts";
import { distinct } from "../diagnostics/words.ts";
import { byRank, type ComputedTrip, type Ensemble, type Entry } from "./model.ts";
import type { Role, Signal } from "./signals.ts";
import type { Sample } from "./statistics.ts";

export function hasChange(entry: Entry): boolean {
  return entry.changes.size > 0;
}

export function isGroup2({ receiver }: Entry): boolean {
  return receiver.laboratory.group === 2;
}

/** Why a change stays out of every ensemble, if it does. */
export function exclusionOf(entry: Entry): string | undefined {
  return entry.result?.value.exclude ?? (isGroup2(entry) ? "Its laboratory is in Group 2." : undefined);
}

function earliestOfEach(entries: readonly Entry[]): Entry[] {
  const latestFirst = entries.toSorted((a, b) => b.leg.phase - a.leg.phase);
  return [...new Map(latestFirst.map((entry) => [entry.receiver, entry])).values()].sort(byRank);
}

/** Rule 6, over the entries of one or more legs. */
export function ensembleOf(trip: string, legs: readonly Leg[], entries: readonly Entry[]): Ensemble {
  const compared = entries.filter((entry) => legs.includes(entry.leg) && hasChange(entry));
  const members = earliestOfEach(compared.filter((entry) => !exclusionOf(entry)));
  const others = compared.filter((entry) => !members.some(({ receiver }) => receiver === entry.receiver));
  const name = legs
    .toSorted((a, b) => a.phase - b.phase)
    .map((leg) => leg.leg)
    .join("+");
  return { name, trip, members, outsiders: earliestOfEach(others) };
}

export function entriesIn({ legs }: ComputedTrip): Entry[] {
  return legs.flatMap((leg) => leg.entries);
}

/** By default, the whole trip. */
export function ensembleIn(trip: ComputedTrip, legs: readonly Leg[] = trip.trip.legs): Ensemble {
  return ensembleOf(trip.trip.id, legs, entriesIn(trip));
}

export function withExcluded(ensemble: Ensemble): Ensemble {
  const { members, outsiders } = ensemble;
  return {
    ...ensemble,
    members: [...members, ...outsiders.filter((entry) => !isGroup2(entry))].sort(byRank),
    outsiders: outsiders.filter(isGroup2),
  };
}

/** Those of the same ensemble that have a change in one of these signals. */
export function narrowed(ensemble: Ensemble, signals: readonly Signal[]): Ensemble {
  const has = ({ changes }: Entry): boolean => signals.some(({ name }) => changes.has(name));
  return { ...ensemble, members: ensemble.members.filter(has), outsiders: ensemble.outsiders.filter(has) };
}

export function membersWith({ members }: Ensemble, signal: string): Entry[] {
  return members.filter(({ changes }) => changes.has(signal));
}

/** The changes of the members that have one in this signal. */
export function sampleOf({ name, trip, members, outsiders }: Ensemble, signal: string): Sample {
  const lacking = members.filter((entry) => !entry.changes.has(signal));
  return {
    label: `the changes in ${signal} over ${name} in ${trip}`,
    values: members.flatMap((entry) => entry.changes.get(signal) ?? []),
    omitted: [
      ...outsiders.map((entry) => ({
        name: entry.receiver.name,
        why: exclusionOf(entry) ?? "Left out in this variant.",
      })),
      ...lacking.map((entry) => ({ name: entry.receiver.name, why: `It has no change in ${signal}.` })),
    ],
  };
}

/** The signals in which a receiver other than the reference has a change. */
export function changedSignals(
  signals: readonly Signal[],
  entries: readonly Entry[],
  roles: readonly Role[],
): Signal[] {
  const changed = new Set(entries.flatMap((entry) => (entry.isReference ? [] : [...entry.changes.keys()])));
  return signals.filter(({ name, role }) => roles.includes(role) && changed.has(name));
}

export function laboratoriesOf(entries: readonly Entry[]): string[] {
  return distinct(entries.toSorted(byRank).map(({ receiver }) => receiver.laboratory.name));
}
