// What a reader should know beside the values in force, in the words that every output prints.
import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { compareDates, isBefore } from "../../content/dates.ts";
import { isSetUp, SET_UP } from "../../content/formats/shared-keys.ts";
import { compareTrips } from "../../content/names.ts";
import { SET_UP_BY_KIND } from "../../metrology/kinds.ts";
import {
  codesInForce,
  digitsByKey,
  findEvents,
  findLatestSource,
  findWithdrawal,
  isOtherVisit,
  type Ledger,
  type LedgerEvent,
  type LedgerRow,
  listCodes,
  type ReceiverState,
  sizesByCode,
} from "../../metrology/ledger.ts";
import { formatSizes, typeset } from "../cells.ts";
import type { Note } from "../model.ts";
import { describeOrigin } from "./events.ts";

/** A name in words, such as "Old receiver retired", takes quotation marks so that it does not run into the sentence. */
export function quoteEntry(calId: string): string {
  return /\s/.test(calId) ? `“${calId}”` : calId;
}

export function nameWithDate({ calId, date }: Pick<LedgerRow, "calId" | "date">): string {
  return date ? `${quoteEntry(calId)} (${date})` : quoteEntry(calId);
}

function listKeysOf(events: readonly LedgerEvent[], conjunction?: string): string {
  return formatList(
    events.map(({ key }) => key),
    conjunction,
  );
}

/** Says which of a receiver's values in force come from another entry than its latest calibration. */
export function noteOtherSources(state: ReceiverState): Note[] {
  const source = findLatestSource(state);
  const others = [...state.inForce.values()].filter(({ row }) => source && row !== source);
  return [...groupBy(others, ({ row }) => row)].map(([row, own]) => ({
    text: `Its ${listKeysOf(own)} ${own.length > 1 ? "are" : "is"} from ${nameWithDate(row)}.`,
    topic: "Values of another date",
    detail: `${listKeysOf(own)} from ${nameWithDate(row)}`,
  }));
}

/** Returns the re-bases since its values in force were given, each with its steps in those codes. */
export function listRebases(state: ReceiverState): { calId: string; steps: Record<string, string> }[] {
  const steps = codesInForce(state).flatMap((past) => past.steps);
  return [...groupBy(steps, ({ row }) => row)]
    .sort(([a], [b]) => a.order - b.order)
    .map(([{ calId }, own]) => ({ calId, steps: digitsByKey(own) }));
}

/** Returns the later trips, up to this position, that measured other receivers where it stood, and not this one. */
export function listMissedTrips(ledger: Ledger, state: ReceiverState, before = ledger.rows.length): string[] {
  const source = findLatestSource(state);
  if (!source) return [];
  const measured = ledger.history(source.id).flatMap(({ interim, trip }) => (interim ? [] : [trip]));
  const visits = ledger.rows
    .slice(source.order, before)
    .filter(({ leg, isReference, trip }) => leg && !isReference && trip !== source.trip && !measured.includes(trip));
  return [...groupBy(visits, ({ trip }) => trip)].flatMap(([trip, rows]) => {
    const home = ledger.findLaboratory(source.id, (rows[0]?.order ?? 0) + 1);
    return rows.some(({ laboratory }) => laboratory === home) ? [trip] : [];
  });
}

function noteEndedCodes(state: ReceiverState): Note[] {
  const hasValues = codesInForce(state).length > 0;
  const ends = groupBy(
    [...state.ended.values()].filter(({ key }) => !isSetUp(key)),
    ({ end }) => end?.row,
  );
  const lastEnd = [...ends.keys()].sort((a, b) => (a?.order ?? 0) - (b?.order ?? 0)).at(-1);
  return [...ends].flatMap(([row, own]): Note[] => {
    if (!row || (!hasValues && row !== lastEnd)) return [];
    const since = `since ${nameWithDate(row)}`;
    if (!hasValues)
      return [
        dropEmpty([`It has had no value in force ${since}.`, row.interim && endSentence(row.interim.why)]).join(" "),
      ];
    const values = `${listKeysOf(own)} of ${formatList(distinct(own.map((past) => past.row.calId)))}`;
    const why = row.interim ? ` ${endSentence(row.interim.why)}` : "";
    const text = `Its ${values} ${own.length > 1 ? "have" : "has"} not been in force ${since}.${why}`;
    return [row.interim ? text : { text, topic: "No longer in force", detail: `${values}, ${since}` }];
  });
}

/** A set-up belongs to the day of a calibration, so it is not carried over to one that does not give it. */
function noteMissingSetUp(ledger: Ledger, { row, inForce, ended }: ReceiverState, before: number): Note[] {
  const missing = SET_UP.filter(
    (key) => row && inForce.size > 0 && !inForce.has(key) && SET_UP_BY_KIND[row.kind].includes(key),
  );
  const lastTrip = ledger.history(row?.id ?? "").findLast(({ interim, order }) => !interim && order < before)?.trip;
  const visits = ledger.history(row?.id ?? "").filter((each) => isOtherVisit(each) && each.trip === lastTrip);
  const last = missing.flatMap((key): LedgerEvent | LedgerEvent[] => {
    const past = ended.get(key);
    // What ends together with a code belongs to other hardware.
    const isOwn = past?.end && (past.end.action === "lapses" || listCodes(past.end.row, "ends").length === 0);
    const visit = visits.flatMap((each) => findEvents(each, "gives")).findLast((event) => event.key === key);
    return (visit && visit.row.order > (past?.row.order ?? -1) ? visit : isOwn && past) || [];
  });
  return [...groupBy(last, (event) => event.row)].map(([from, own]) => {
    const name = isOtherVisit(from) ? `the ${from.leg} leg of ${from.calId}` : quoteEntry(from.calId);
    const values = formatList(own.map(({ key, digits }) => `${key} ${typeset(digits)} ns`));
    return {
      text: `Its last recorded set-up, from ${name} (${values}), is not in force.`,
      topic: "Last recorded set-up, which is not in force",
      detail: `that of ${name}`,
    };
  });
}

function describeNames(ledger: Ledger, id: string): string[] {
  return ledger.nameChanges.flatMap(({ from, name, id: holder, formerId }) => {
    if (!formerId || ![holder, formerId].includes(id)) return [];
    const other = ledger.names(holder === id ? formerId : holder).name;
    return holder === id
      ? [`Before ${from}, the name ${name} meant another receiver, now called ${other}.`]
      : [`It was called ${name} before ${from}, when that name passed to ${other}.`];
  });
}

/** Says which of a receiver's own steps these values include. */
export function noteOwnSteps(shifts: readonly LedgerEvent[], values: "values" | "previous values"): Note[] {
  return [...groupBy(shifts, ({ row }) => row)]
    .sort(([a], [b]) => a.order - b.order)
    .map(([row, own]) => {
      const sizes = Object.entries(sizesByCode(row)).filter(([code]) => own.some(({ key }) => key === code));
      const detail = `${formatSizes(Object.fromEntries(sizes))} from ${nameWithDate(row)}`;
      const text = `Its ${values} include a step of ${detail}. ${endSentence(row.interim?.why ?? "")}`;
      return { text, topic: `Steps included in the ${values}`, detail };
    });
}

function describeWhereabouts(ledger: Ledger, id: string, state: ReceiverState, before: number): string[] {
  const home = ledger.findLaboratory(id, before);
  const source = findLatestSource(state);
  const arrival = ledger.history(id).findLast(({ order, move, setAside }) => order < before && move && !setAside);
  const since =
    arrival && arrival.move?.to === home ? `been at ${home} since ${arrival.date}` : `since moved to ${home}`;
  const elsewhere = [...state.inForce.values()].filter(({ key, row }) => isSetUp(key) && row.laboratory !== home);
  const isStrange = elsewhere.some(({ row }) => row.laboratory !== source?.laboratory);
  return dropEmpty([
    source && source.laboratory !== home && `It was calibrated at ${source.laboratory}, and has ${since}.`,
    isStrange &&
      `Its ${listKeysOf(elsewhere)} ${elsewhere.length > 1 ? "were" : "was"} recorded at ${elsewhere[0]?.row.laboratory}.`,
  ]);
}

/** Says that a laboratory has left the trips, or is to leave them, unless it is back by this position. */
export function describeDeparture(
  ledger: Ledger,
  laboratory: string | undefined,
  before = ledger.rows.length,
): string[] {
  const groups = ledger.networkChanges.filter(({ key, subject }) => key === "group" && subject === laboratory);
  const trip = ledger.rows[before - 1]?.trip ?? "";
  return groups.flatMap(({ from, value }, index) => {
    const back = groups[index + 1]?.from;
    if (value !== "none" || (back && compareTrips(back, trip) <= 0)) return [];
    return [`${laboratory} takes no part in the trips from ${from} ${back ? `until it returns in ${back}` : "on"}.`];
  });
}

/** Says what has happened to a receiver between trips, where that still bears on its values just before this position. */
export function noteStanding(ledger: Ledger, id: string, state: ReceiverState, before = ledger.rows.length): Note[] {
  const codes = codesInForce(state);
  const absolute = codes.flatMap(({ key, row }) => (row.absolute ? [key] : []));
  return [
    ...(absolute.length > 0 ? [describeOrigin(absolute)] : []),
    ...noteOwnSteps(
      codes.flatMap(({ shifts }) => shifts),
      "values",
    ),
    ...describeWhereabouts(ledger, id, state, before),
    ...describeDeparture(ledger, ledger.findLaboratory(id, before), before),
  ];
}

/** Returns what a reader should know beside a receiver's values in force, just before this position. */
export function noteState(ledger: Ledger, id: string, state: ReceiverState, before = ledger.rows.length): Note[] {
  const rebases = listRebases(state).map(({ calId, steps }) => ({
    text: `These values predate the re-base ${calId} (${formatSizes(steps)}), and stand until the receiver is calibrated again.`,
    topic: `These values predate the re-base ${calId}, and stand until the receiver is calibrated again. Its step is`,
    detail: formatSizes(steps),
  }));
  const missed = listMissedTrips(ledger, state, before);
  const passedOver = {
    text: `It was not measured when its laboratory was visited in ${formatList(missed)}.`,
    topic: "Not measured when a later trip visited its laboratory",
  };
  return [
    ...noteStanding(ledger, id, state, before),
    ...rebases,
    ...noteEndedCodes(state),
    ...noteMissingSetUp(ledger, state, before),
    ...(missed.length > 0 ? [passedOver] : []),
    ...describeNames(ledger, id),
  ];
}

/** Returns the date of the newest calibration, and a sentence that says that the record ends there. */
export function findRecordEnd({ rows }: Ledger): { date?: string; text: string } {
  const findNewest = (some: readonly LedgerRow[]): LedgerRow | undefined =>
    some
      .filter(({ date }) => date)
      .toSorted((a, b) => compareDates(a.date ?? "", b.date ?? ""))
      .at(-1);
  const valid = rows.filter((row) => !findWithdrawal(row));
  const calibrations = valid.filter((row) => listCodes(row, "gives").length > 0);
  const newest = findNewest(calibrations);
  const date = newest?.date;
  const lastDate = findNewest(valid)?.date;
  const others = lastDate && (!date || isBefore(date, lastDate)) ? `, and other changes up to ${lastDate}` : "";
  if (!newest || !date) {
    const last = calibrations.at(-1)?.calId ?? "no trip";
    return {
      text: `Calibrations are recorded up to ${last}, which has no date${others}; anything later is not included.`,
    };
  }
  const name = ({ leg, calId }: LedgerRow): string => (leg ? `the ${leg} leg of ${calId}` : quoteEntry(calId));
  const recent = calibrations.filter((row) => (row.leg || row.interim) && compareTrips(row.trip, newest.trip) >= 0);
  const undated = [...groupBy(recent, name)]
    .filter(([, own]) => own.every((row) => !row.date && (row.order > newest.order || !newest.interim)))
    .map(([words]) => words);
  const text =
    undated.length > 0
      ? `Dated calibrations are recorded up to ${date}${others}; ${formatList(undated)} ${undated.length > 1 ? "have" : "has"} no date. Anything later is not included.`
      : `Calibrations are recorded up to ${date}${others}; anything later is not included.`;
  return { date, text };
}
