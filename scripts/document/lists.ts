// The lists of names that a {{…}} can print or count, such as {{laboratories}}.
import type { List as MarkdownList } from "mdast";
import { distinct, groupBy } from "../common/lists.ts";
import { listed } from "../common/text.ts";
import { findReceiverById } from "../content/formats/network.ts";
import { stateWords } from "../content/formats/network-changes.ts";
import type { Report } from "../content/formats/shared-keys.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import { ensembleIn, entriesIn, isGroup2, laboratoriesOf, narrowed } from "../metrology/ensemble.ts";
import { byRank, type Ensemble, type Entry } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { periodName } from "../metrology/transfer.ts";
import { unvisitedRegions } from "../tables/ensembles.ts";
import { findRecordEnd } from "../tables/notes/ledger.ts";
import { monthOfMjd, ordinalWord } from "./labels.ts";
import { allowOnly, legsOf, needTransferOf, type Query, transferOf, tripOf } from "./query.ts";

/** Returns the entries of the query's legs. With `signals`, it keeps those that have a result in one of them. */
function selectEntries(query: Query, signals?: readonly Signal[]): Entry[] {
  const legs = legsOf(query);
  const isMeasured = ({ intermediate }: Entry): boolean =>
    signals?.some(({ name, terms }) => (terms?.codes ?? [name]).every((code) => intermediate.has(code))) ?? true;
  return entriesIn(tripOf(query))
    .filter((entry) => legs.includes(entry.leg) && isMeasured(entry))
    .sort(byRank);
}

export function inGroup1(entries: readonly Entry[]): Entry[] {
  return entries.filter(({ receiver }) => receiver.laboratory.group === 1);
}

function nameReceivers(entries: readonly Entry[]): string[] {
  return distinct(entries.map(({ receiver }) => receiver.name));
}

function selectEnsemble(query: Query, signals: readonly Signal[]): Ensemble {
  return narrowed(ensembleIn(tripOf(query), legsOf(query)), signals);
}

function listAnnexCodes(query: Query, signals: readonly Signal[]): Signal[] {
  const rows = [...tripOf(query).annex.values()];
  return signals.filter(({ name }) => rows.some(({ values }) => values.has(name)));
}

export function reportsOf(query: Query): Report[] {
  return (transferOf(query) ? [needTransferOf(query).transfer] : legsOf(query)).flatMap(({ reports }) => reports ?? []);
}

function describeNetworkChanges(query: Query): string[] {
  const { network, trip } = tripOf(query);
  return network.changes
    .filter(({ from }) => from === trip.id)
    .map((change) => {
      const isReceiver = change.key === "aka" || change.key === "laboratory";
      const subject = (isReceiver && findReceiverById(network, change.subject)?.name) || change.subject;
      return change.key === "aka" ? `the name ${change.value} means ${subject}` : `${subject} is ${stateWords(change)}`;
    });
}

function listPeriodDays(query: Query): number[] {
  return needTransferOf(query).transfer.periods.flatMap(({ from, to }) => [Number(from.digits), Number(to.digits)]);
}

type List = (query: Query, signals: readonly Signal[]) => string[];

/** A code or a constellation can narrow these lists. */
export const LISTS_BY_SIGNAL: Record<string, List> = {
  codes: (query, signals) => listAnnexCodes(query, signals).map(({ name }) => name),
  constellations: (query, signals) =>
    distinct(listAnnexCodes(query, signals).map(({ constellation }) => constellation)),
  laboratories: (query, signals) => laboratoriesOf(inGroup1(selectEntries(query, signals))),
  "group2-laboratories": (query, signals) => laboratoriesOf(selectEntries(query, signals).filter(isGroup2)),
  "usable-laboratories": (query, signals) => laboratoriesOf(inGroup1(selectEnsemble(query, signals).members)),
  "member-laboratories": (query, signals) => laboratoriesOf(selectEnsemble(query, signals).members),
  receivers: (query, signals) => nameReceivers(inGroup1(selectEntries(query, signals))),
  compared: (query, signals) =>
    nameReceivers(
      inGroup1(selectEntries(query)).filter(({ changes }) => signals.some(({ name }) => changes.has(name))),
    ),
  usable: (query, signals) => nameReceivers(inGroup1(selectEnsemble(query, signals).members)),
  members: (query, signals) => nameReceivers(selectEnsemble(query, signals).members),
  "home-members": (query, signals) =>
    nameReceivers(
      selectEnsemble(query, signals).members.filter(
        ({ receiver, isReference }) => !receiver.laboratory.group && !isReference,
      ),
    ),
  excluded: (query, signals) => nameReceivers(inGroup1(selectEnsemble(query, signals).outsiders)),
  unrelated: (query, signals) =>
    nameReceivers(selectEntries(query, signals).filter(({ result }) => result?.value.unrelated)),
};

/** These lists give names and words from the data. Each prints as "A, B and C", and can be counted. */
export const LISTS: Record<string, List> = {
  ...LISTS_BY_SIGNAL,
  trips: ({ computation }) => computation.trips.map(({ trip }) => trip.id),
  trip: (query) => [tripOf(query).trip.id],
  "previous-trip": (query) => [tripOf(query).before?.trip.id ?? []].flat(),
  ordinal: (query) => [ordinalWord(query.computation.trips.indexOf(tripOf(query)) + 1)],
  year: (query) => [String(tripOf(query).trip.year)],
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
  reports: (query) => reportsOf(query).map(({ link, title }) => title ?? link),
  "record-end": ({ computation }) => [findRecordEnd(computation.ledger).text],
  unvisited: (query) => unvisitedRegions(tripOf(query)),
  "network-changes": describeNetworkChanges,
  interims: (query) => tripOf(query).interims.map(({ interim }) => interim.interim),
  "interim-receivers": (query) =>
    distinct(tripOf(query).interims.flatMap(({ rows }) => rows.map(({ receiver }) => receiver.name))),
  transfer: (query) => [needTransferOf(query).transfer.transfer],
  between: (query) => needTransferOf(query).transfer.between,
  periods: (query) => needTransferOf(query).transfer.periods.map(periodName),
  "first-month": (query) => [monthOfMjd(Math.min(...listPeriodDays(query)))],
  "last-month": (query) => [monthOfMjd(Math.max(...listPeriodDays(query)))],
};

/** Returns a list of the Group 1 laboratories visited, with one item for each region. */
export function regionList(query: Query): MarkdownList {
  allowOnly(query, 1, "of", "in");
  const regions = groupBy(inGroup1(selectEntries(query)), ({ receiver }) => receiver.laboratory.region);
  const lines = [...regions].map(([region, entries]) => `${region}: ${listed(laboratoriesOf(entries))}`);
  return {
    type: "list",
    spread: false,
    children: lines.map((value) => ({
      type: "listItem",
      spread: false,
      children: [{ type: "paragraph", children: [{ type: "text", value }] }],
    })),
  };
}
