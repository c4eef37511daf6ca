// The lists of names that a {{…}} can print or count, such as {{laboratories}}.
import type { List as MarkdownList } from "mdast";
import { distinct, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { findReceiverById } from "../content/formats/network.ts";
import { describeNetworkState } from "../content/formats/network-changes.ts";
import { ESTIMATOR_WORDS, type Report } from "../content/formats/shared-keys.ts";
import { nameEstimator } from "../metrology/adjust.ts";
import { getEnsemble, isGroup2, listEntries, listLaboratories, narrowEnsemble } from "../metrology/ensemble.ts";
import { byRank, type Ensemble, type Entry } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { periodName } from "../metrology/transfer.ts";
import { unvisitedRegions } from "../tables/ensembles.ts";
import { findRecordEnd } from "../tables/notes/in-force.ts";
import { formatMjdMonth, spellOrdinal } from "./labels.ts";
import { allowOnly, type Query, requireQueryTransfer, resolveLegs, resolveTransfer, resolveTrip } from "./query.ts";

/** Returns the entries of the query's legs. With `signals`, it keeps those that have a result in one of them. */
function selectEntries(query: Query, signals?: readonly Signal[]): Entry[] {
  const legs = resolveLegs(query);
  const isMeasured = ({ intermediate }: Entry): boolean =>
    signals?.some(({ name, terms }) => (terms?.codes ?? [name]).every((code) => intermediate.has(code))) ?? true;
  return listEntries(resolveTrip(query))
    .filter((entry) => legs.includes(entry.leg) && isMeasured(entry))
    .sort(byRank);
}

export function keepGroup1(entries: readonly Entry[]): Entry[] {
  return entries.filter(({ receiver }) => receiver.laboratory.group === 1);
}

function nameReceivers(entries: readonly Entry[]): string[] {
  return distinct(entries.map(({ receiver }) => receiver.name));
}

function selectEnsemble(query: Query, signals: readonly Signal[]): Ensemble {
  return narrowEnsemble(getEnsemble(resolveTrip(query), resolveLegs(query)), signals);
}

function listAnnexCodes(query: Query, signals: readonly Signal[]): Signal[] {
  const rows = [...resolveTrip(query).annex.values()];
  return signals.filter(({ name }) => rows.some(({ values }) => values.has(name)));
}

export function resolveReports(query: Query): Report[] {
  const transfer = resolveTransfer(query)?.transfer;
  return (transfer ? [transfer] : resolveLegs(query)).flatMap(({ reports }) => reports ?? []);
}

function describeNetworkChanges(query: Query): string[] {
  const { network, trip } = resolveTrip(query);
  return network.changes
    .filter(({ from, interim }) => from === trip.id && !interim)
    .map((change) => {
      const isReceiver = change.key === "aka" || change.key === "laboratory";
      const subject = (isReceiver && findReceiverById(network, change.subject)?.name) || change.subject;
      return change.key === "aka"
        ? `the name ${change.value} means ${subject}`
        : change.value === "none" && change.key === "group"
          ? `${subject} takes no part`
          : `${subject} is ${describeNetworkState(change)}`;
    });
}

function listPeriodDays(query: Query): number[] {
  return requireQueryTransfer(query).transfer.periods.flatMap(({ from, to }) => [
    Number(from.digits),
    Number(to.digits),
  ]);
}

type List = (query: Query, signals: readonly Signal[]) => string[];

/** A code or a constellation can narrow these lists. */
export const LISTS_BY_SIGNAL: Record<string, List> = {
  codes: (query, signals) => listAnnexCodes(query, signals).map(({ name }) => name),
  constellations: (query, signals) =>
    distinct(listAnnexCodes(query, signals).map(({ constellation }) => constellation)),
  laboratories: (query, signals) => listLaboratories(keepGroup1(selectEntries(query, signals))),
  "group2-laboratories": (query, signals) => listLaboratories(selectEntries(query, signals).filter(isGroup2)),
  "usable-laboratories": (query, signals) => listLaboratories(keepGroup1(selectEnsemble(query, signals).members)),
  "member-laboratories": (query, signals) => listLaboratories(selectEnsemble(query, signals).members),
  receivers: (query, signals) => nameReceivers(keepGroup1(selectEntries(query, signals))),
  compared: (query, signals) =>
    nameReceivers(
      keepGroup1(selectEntries(query)).filter(({ changes }) => signals.some(({ name }) => changes.has(name))),
    ),
  usable: (query, signals) => nameReceivers(keepGroup1(selectEnsemble(query, signals).members)),
  members: (query, signals) => nameReceivers(selectEnsemble(query, signals).members),
  "home-members": (query, signals) =>
    nameReceivers(
      selectEnsemble(query, signals).members.filter(
        ({ receiver, isReference }) => !receiver.laboratory.group && !isReference,
      ),
    ),
  excluded: (query, signals) => nameReceivers(keepGroup1(selectEnsemble(query, signals).outsiders)),
  unrelated: (query, signals) =>
    nameReceivers(selectEntries(query, signals).filter(({ result }) => result?.value.unrelated)),
};

/** Names and words from the data. Each prints as "A, B and C", and can be counted. */
export const LISTS: Record<string, List> = {
  ...LISTS_BY_SIGNAL,
  trips: ({ computation }) => computation.trips.map(({ trip }) => trip.id),
  trip: (query) => [resolveTrip(query).trip.id],
  "previous-trip": (query) => [resolveTrip(query).before?.trip.id ?? []].flat(),
  ordinal: (query) => [spellOrdinal(query.computation.trips.indexOf(resolveTrip(query)) + 1)],
  year: (query) => [String(resolveTrip(query).trip.year)],
  legs: (query) => resolveLegs(query).map(({ leg }) => leg),
  leg: (query) => [
    resolveLegs(query)
      .map(({ leg }) => leg)
      .join("+"),
  ],
  basis: (query) =>
    distinct(
      resolveTrip(query)
        .legs.filter(({ leg }) => resolveLegs(query).includes(leg))
        .map(({ basis }) => getEnsemble(resolveTrip(query), basis).name),
    ),
  reference: (query) => distinct(resolveLegs(query).flatMap(({ reference }) => reference ?? [])),
  estimator: (query) => {
    const transfer = resolveTransfer(query)?.transfer;
    return transfer ? [ESTIMATOR_WORDS[transfer.estimator]] : distinct(resolveLegs(query).map(nameEstimator));
  },
  reports: (query) => resolveReports(query).map(({ link, title }) => title ?? link),
  "record-end": ({ computation }) => [findRecordEnd(computation.ledger).text],
  unvisited: (query) => unvisitedRegions(resolveTrip(query)),
  "network-changes": describeNetworkChanges,
  interims: (query) => resolveTrip(query).interims.map(({ interim }) => interim.interim),
  "interim-receivers": (query) =>
    distinct(resolveTrip(query).interims.flatMap(({ rows }) => rows.map(({ receiver }) => receiver.name))),
  transfer: (query) => [requireQueryTransfer(query).transfer.transfer],
  between: (query) => requireQueryTransfer(query).transfer.between,
  periods: (query) => requireQueryTransfer(query).transfer.periods.map(periodName),
  "first-month": (query) => [formatMjdMonth(Math.min(...listPeriodDays(query)))],
  "last-month": (query) => [formatMjdMonth(Math.max(...listPeriodDays(query)))],
};

/** Returns a list of the Group 1 laboratories visited, with one item for each region. */
export function makeRegionList(query: Query): MarkdownList {
  allowOnly(query, 1, "of", "in");
  const regions = groupBy(keepGroup1(selectEntries(query)), ({ receiver }) => receiver.laboratory.region);
  const lines = [...regions].map(([region, entries]) => `${region}: ${formatList(listLaboratories(entries))}`);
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
