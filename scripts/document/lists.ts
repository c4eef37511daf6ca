import { distinct } from "../diagnostics/words.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import { ensembleIn, entriesIn, hasChange, isGroup2, laboratoriesOf } from "../metrology/ensemble.ts";
import { byRank, type Ensemble, type Entry } from "../metrology/model.ts";
import { periodName } from "../metrology/transfer.ts";
import { unvisitedRegions } from "../tables/ensembles.ts";
import { legsOf, needTransferOf, type Query, transferOf, tripOf } from "./scope.ts";
import { monthOfMjd, ordinalWord } from "./wording.ts";

export function entriesOf(query: Query): Entry[] {
  const legs = legsOf(query);
  return entriesIn(tripOf(query))
    .filter(({ leg }) => legs.includes(leg))
    .sort(byRank);
}

export function inGroup1(entries: readonly Entry[]): Entry[] {
  return entries.filter(({ receiver }) => receiver.laboratory.group === 1);
}

function names(entries: readonly Entry[]): string[] {
  return distinct(entries.map(({ receiver }) => receiver.name));
}

function ensemble(query: Query): Ensemble {
  return ensembleIn(tripOf(query), legsOf(query));
}

function codes(query: Query): string[] {
  const rows = [...tripOf(query).annex.values()];
  return query.computation.signals
    .map(({ name }) => name)
    .filter((name) => rows.some(({ values }) => values.has(name)));
}

function days(query: Query): number[] {
  return needTransferOf(query).transfer.periods.flatMap(({ from, to }) => [Number(from.digits), Number(to.digits)]);
}

/** Names and words from the data. Each prints as "A, B and C", and can be counted. */
export const LISTS: Record<string, (query: Query) => string[]> = {
  trips: ({ computation }) => computation.trips.map(({ trip }) => trip.id),
  trip: (query) => [tripOf(query).trip.id],
  "previous-trip": (query) => [tripOf(query).before?.trip.id ?? []].flat(),
  ordinal: (query) => [ordinalWord(query.computation.trips.indexOf(tripOf(query)) + 1)],
  year: (query) => [String(tripOf(query).trip.year)],
  codes,
  legs: (query) => legsOf(query).map(({ leg }) => leg),
  leg: (query) => [
    legsOf(query)
      .map(({ leg }) => leg)
      .join("+"),
  ],
  basis: (query) =>
    distinct(
      tripOf(query)
        .legs.filter(({ leg }) => legsOf(query).includes(leg))
        .map(({ basis }) => ensembleIn(tripOf(query), basis).name),
    ),
  reference: (query) => distinct(legsOf(query).flatMap(({ reference }) => reference ?? [])),
  estimator: (query) =>
    [transferOf(query)?.transfer.estimator ?? distinct(legsOf(query).map((leg) => estimatorOf(leg) ?? "none"))].flat(),
  reports: (query) =>
    (transferOf(query) ? [needTransferOf(query).transfer] : legsOf(query)).flatMap(({ reports }) => reports ?? []),
  laboratories: (query) => laboratoriesOf(inGroup1(entriesOf(query))),
  "group2-laboratories": (query) => laboratoriesOf(entriesOf(query).filter(isGroup2)),
  "usable-laboratories": (query) => laboratoriesOf(inGroup1(ensemble(query).members)),
  "member-laboratories": (query) => laboratoriesOf(ensemble(query).members),
  unvisited: (query) => unvisitedRegions(query.computation, tripOf(query)),
  receivers: (query) => names(inGroup1(entriesOf(query))),
  compared: (query) => names(inGroup1(entriesOf(query)).filter(hasChange)),
  usable: (query) => names(inGroup1(ensemble(query).members)),
  members: (query) => names(ensemble(query).members),
  "home-members": (query) =>
    names(ensemble(query).members.filter(({ receiver, isReference }) => !receiver.laboratory.group && !isReference)),
  excluded: (query) => names(inGroup1(ensemble(query).outsiders)),
  unrelated: (query) => names(entriesOf(query).filter(({ result }) => result?.value.unrelated)),
  transfer: (query) => [needTransferOf(query).transfer.transfer],
  between: (query) => needTransferOf(query).transfer.between,
  periods: (query) => needTransferOf(query).transfer.periods.map(periodName),
  "first-month": (query) => [monthOfMjd(Math.min(...days(query)))],
  "last-month": (query) => [monthOfMjd(Math.max(...days(query)))],
};
