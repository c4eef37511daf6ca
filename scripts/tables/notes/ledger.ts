import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { compareDates, isBefore } from "../../content/dates.ts";
import { describeNature, isSetUp } from "../../content/formats/shared-keys.ts";
import { compareTrips } from "../../content/names.ts";
import { SET_UP_BY_KIND } from "../../metrology/kinds.ts";
import type { LedgerRow, ReceiverState } from "../../metrology/ledger.ts";
import {
  codesInForce,
  digitsByKey,
  findEvents,
  findWithdrawal,
  type Ledger,
  listCodes,
} from "../../metrology/ledger.ts";
import { typeset } from "../cells.ts";

// What the ledger says, in the sentences that the memorandum, the site, the workbook and the commands all print.

export function nameWithDate({ calId, date }: Pick<LedgerRow, "calId" | "date">): string {
  return date ? `${calId} (${date})` : calId;
}

/** Returns one sentence for each Cal_Id that gave some of these codes their values. */
function byOrigin(
  codes: readonly string[],
  { inForce }: ReceiverState,
  say: (values: string, isOne: boolean) => string,
): string[] {
  return [...groupBy(codes, (code) => inForce.get(code)?.row.calId)].map(([calId, own]) =>
    say(`${own.length > 1 ? "values" : "value"} of ${calId} in ${formatList(own)}`, own.length === 1),
  );
}

/** Says what a row does besides giving values. */
export function describeEvents(ledger: Ledger, row: LedgerRow): string[] {
  const { setAside, interim } = row;
  if (setAside)
    return "withdrawn" in setAside
      ? [`This entry is withdrawn, and so replaces and ends nothing. ${endSentence(setAside.withdrawn)}`]
      : [`The annex takes its values from the ${setAside.annexLeg} leg, and not from ${row.leg}.`];
  const [ends, lapses, keeps] = [listCodes(row, "ends"), listCodes(row, "lapses"), listCodes(row, "keeps")];
  if (!interim && ends.length + lapses.length + keeps.length === 0) return [];
  const before = ledger.stateBefore(row);
  const codes = codesInForce(before);
  if (ends.length > 0 && ends.length === codes.length)
    return [listCodes(row, "gives").length > 0 ? "All its earlier values end here." : "All its values end here."];
  if (interim && before.row && before.inForce.size > 0 && describeNature(before.row) !== describeNature(row))
    return ["Its earlier values were of another kind, and none of them still holds."];
  return [
    ...byOrigin(ends, before, (values, isOne) => `Its ${values} ${isOne ? "ends" : "end"} here.`),
    ...byOrigin(
      lapses,
      before,
      (values, isOne) =>
        `Its ${values} ${isOne ? "ends" : "end"} here, as this trip gives none in ${isOne ? "that code" : "those codes"}.`,
    ),
    ...byOrigin(keeps, before, (values, isOne) => `Its ${values} ${isOne ? "stays" : "stay"} in force.`),
  ];
}

/**
 * Returns the latest row that gave one of its codes a value that is still in force.
 * With no code, that of its set-up.
 */
export function findLatestSource(state: ReceiverState): LedgerRow | undefined {
  const codes = codesInForce(state);
  return (codes.length > 0 ? codes : [...state.inForce.values()]).reduce<LedgerRow | undefined>(
    (last, { row }) => (last && last.order > row.order ? last : row),
    undefined,
  );
}

/** Says which of a receiver's values in force come from an earlier calibration than its latest. */
export function describeOtherSources(state: ReceiverState): string[] {
  const source = findLatestSource(state);
  const others = [...state.inForce.values()].filter(({ row }) => source && row !== source);
  return [...groupBy(others, ({ row }) => row)].map(
    ([row, own]) =>
      `Its ${formatList(own.map(({ key }) => key))} ${own.length > 1 ? "are" : "is"} from ${nameWithDate(row)}.`,
  );
}

/** Returns the re-bases since its values in force were given, each with its steps in those codes. */
export function listRebases(state: ReceiverState): { calId: string; steps: Record<string, string> }[] {
  const steps = codesInForce(state).flatMap((past) => past.steps);
  return [...groupBy(steps, ({ row }) => row)]
    .sort(([a], [b]) => a.order - b.order)
    .map(([{ calId }, own]) => ({ calId, steps: digitsByKey(own) }));
}

/** Returns the later trips, up to this position, that measured other receivers of its laboratory and not this one. */
export function listMissedTrips(ledger: Ledger, state: ReceiverState, before = ledger.rows.length): string[] {
  const source = findLatestSource(state);
  if (!source) return [];
  const visits = ledger.rows
    .slice(source.order, before)
    .filter(
      ({ leg, isReference, laboratory, trip }) =>
        leg && !isReference && laboratory === state.row?.laboratory && trip !== source.trip,
    );
  const own = ledger.history(source.id).filter(({ interim }) => !interim);
  return distinct(visits.map(({ trip }) => trip)).filter((trip) => !own.some((row) => row.trip === trip));
}

/** A set-up belongs to the day of a calibration, so it is not carried over to one that does not give it. */
function describeLapsedSetUp({ row, inForce, ended }: ReceiverState): string[] {
  const needed = row && inForce.size > 0 ? SET_UP_BY_KIND[row.kind] : [];
  const lapsed = [...ended.values()].filter(
    ({ key, end }) => end?.action === "lapses" && needed.some((each) => each === key),
  );
  return [...groupBy(lapsed, (past) => past.row.calId)].map(([calId, own]) => {
    const values = formatList(own.map(({ key, digits }) => `${key} ${typeset(digits)} ns`));
    return `Its set-up of ${calId} (${values}) is not in force, since ${own[0]?.end?.row.calId} does not give it.`;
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

/** Returns what a reader should know beside a receiver's values in force, just before this position. */
export function describeState(ledger: Ledger, id: string, state: ReceiverState, before?: number): string[] {
  const hasValues = codesInForce(state).length > 0;
  const ends = groupBy(
    [...state.ended.values()].filter(({ key }) => !isSetUp(key)),
    ({ end }) => end?.row,
  );
  const lastEnd = [...ends.keys()].sort((a, b) => (a?.order ?? 0) - (b?.order ?? 0)).at(-1);
  const ended = [...ends].flatMap(([row, own]) => {
    if (!row || (!hasValues && row !== lastEnd)) return [];
    const calibrated = formatList(distinct(own.map((past) => past.row.calId)));
    const codes = own.map(({ key }) => key);
    const sentence = hasValues
      ? `It has no value in force in ${formatList(codes, "or")}, for which it was last calibrated in ${calibrated}. That ended with ${nameWithDate(row)}.`
      : `It has no value in force since ${nameWithDate(row)}.`;
    return dropEmpty([sentence, row.interim && endSentence(row.interim.why)]).join(" ");
  });
  const rebases = listRebases(state).map(({ calId, steps }) => {
    const sizes = formatList(Object.entries(steps).map(([code, step]) => `${typeset(step, true)} ns in ${code}`));
    return `These values are on the base before the re-base ${calId} (${sizes}). They stay until the receiver is calibrated again.`;
  });
  const missed = listMissedTrips(ledger, state, before);
  return dropEmpty([
    ...rebases,
    ...ended,
    ...describeLapsedSetUp(state),
    missed.length > 0 &&
      `It was passed over in ${formatList(missed)}, which measured other receivers of its laboratory.`,
    ...describeNames(ledger, id),
  ]);
}

/** Returns the date of the newest calibration, and a sentence that says that the record ends there. */
export function findRecordEnd({ rows }: Ledger): { date?: string; text: string } {
  const valid = rows.filter((row) => !findWithdrawal(row));
  const calibrations = valid.filter((row) => findEvents(row, "gives").length > 0);
  const newest = calibrations
    .filter(({ date }) => date)
    .toSorted((a, b) => compareDates(a.date ?? "", b.date ?? ""))
    .at(-1);
  const date = newest?.date;
  if (!newest || !date)
    return {
      text: `The record runs to ${valid.at(-1)?.calId ?? "no trip"}, which it does not date, and knows nothing later.`,
    };
  const name = ({ leg, calId }: LedgerRow): string => (leg ? `the ${leg} leg of ${calId}` : calId);
  const undated = [
    ...groupBy(
      calibrations.filter((row) => (row.leg || row.interim) && compareTrips(row.trip, newest.trip) >= 0),
      name,
    ),
  ]
    .filter(([, own]) => own.every((row) => !row.date && (row.order > newest.order || !newest.interim)))
    .map(([words]) => words);
  if (undated.length > 0)
    return {
      date,
      text: `The record’s newest dated calibration is of ${date}. It gives no date for ${formatList(undated)}, and knows nothing later.`,
    };
  const hasLaterEnd = valid.some((row) => row.date && isBefore(date, row.date));
  return {
    date,
    text: `The record runs to ${date}, the date of its newest calibration, and knows ${hasLaterEnd ? "of no later one" : "nothing later"}.`,
  };
}
