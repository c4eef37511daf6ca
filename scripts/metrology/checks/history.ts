import { dropEmpty, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { getYear, isBefore, TRIP_YEARS } from "../../content/dates.ts";
import { describeNature, isSetUp } from "../../content/formats/shared-keys.ts";
import { formatYamlList } from "../../content/yaml/edit.ts";
import type { Place } from "../../diagnostics/diagnostic.ts";
import { notice } from "../../diagnostics/diagnostic.ts";
import { exactDigits, type Fraction, toDigits } from "../exact.ts";
import type { LedgerEvent, LedgerRow } from "../ledger.ts";
import { addSteps, findEvents, listCodes } from "../ledger.ts";
import type { Computation, ComputedTrip } from "../model.ts";
import { typedEntries } from "../record-rows.ts";
import type { Signal } from "../signals.ts";
import type { Finding, Holder } from "./finding.ts";
import { raise } from "./finding.ts";

// Checks that hold a receiver's row against its other rows in the ledger.

const [CABLE_JUMP_NS, CABLE_RETURN_NS] = [2, 1];
const RETURNING_CODE_NS = 5;

/** A row of the ledger, with where it was typed and where its doubts are settled. */
interface TypedRow {
  row: LedgerRow;
  trip: ComputedTrip;
  holder?: Holder;
  place?: Place;
  datePlace?: Place;
  /** Whether the author has said what it is compared with, or that it is compared with nothing. */
  isExplained?: boolean;
  /** Whether it has an entry of its own, on which `ends` or `keeps` could stand. */
  hasEntry?: boolean;
}

function listTypedRows(trip: ComputedTrip): TypedRow[] {
  const { annex, interims } = trip;
  const ofAnnex = [...annex.values()].map((final): TypedRow => {
    const [typed] = typedEntries(final);
    const { unrelated, previous } = final.entry?.result?.value ?? {};
    return {
      row: final.ledgerRow,
      trip,
      holder: typed?.value,
      place: typed?.place ?? [...final.added.values()][0]?.transfer.places.between,
      datePlace: typedEntries(final).find(({ value }) => value.date)?.value.places.date,
      isExplained: Boolean(unrelated || previous),
      hasEntry: Boolean(typed),
    };
  });
  const ofInterims = interims.flatMap(({ interim, rows }) =>
    rows.map(({ ledgerRow, result }) => ({
      row: ledgerRow,
      trip,
      holder: interim,
      place: result.place,
      datePlace: interim.places.date,
    })),
  );
  return [...ofAnnex, ...ofInterims].filter(({ row }) => !row.setAside);
}

function checkFarDates({ trip }: ComputedTrip): Finding[] {
  const dated = [
    ...trip.legs.flatMap((leg) => leg.receivers),
    ...trip.transfers.flatMap((each) => each.absolute ?? []),
  ];
  return dated.flatMap(({ name, value }) => {
    if (!value.date || Math.abs(getYear(value.date) - trip.year) <= TRIP_YEARS) return [];
    const message = `${name} is dated ${value.date}, more than ${TRIP_YEARS} years from ${trip.year}, the year of its trip.`;
    return raise(value, "date-far", value.places.date, message, "Check the year.");
  });
}

/** Returns the three values, if the CABDLY of `row` jumps from the one before and is back in the one after. */
function findCableJump(row: LedgerRow, history: readonly LedgerRow[]): LedgerEvent[] | undefined {
  const cables = history.flatMap((each) => findEvents(each, "gives")).filter(({ key }) => key === "CABDLY");
  const at = cables.findIndex((each) => each.row === row);
  const [before, cable, after] = [cables[at - 1], cables[at], cables[at + 1]];
  if (!before || !cable || !after) return undefined;
  const gap = ({ value }: LedgerEvent): Fraction => value.value.sub(before.value.value).abs();
  return gap(cable).gt(CABLE_JUMP_NS) && gap(after).lte(CABLE_RETURN_NS) ? [before, cable, after] : undefined;
}

/** A jump that only shows beside interim values is a notice, since a repair may well be undone. */
function checkCableJump({ row, trip, holder }: TypedRow, { ledger }: Computation): Finding[] {
  const history = ledger.history(row.id).filter(({ setAside }) => !setAside);
  const jump = findCableJump(row, history);
  if (!jump) return [];
  const steps = jump.map(({ value, row: { calId } }) => `${toDigits(value.value, 1)} ns in ${calId}`);
  const message = `The CABDLY of ${row.name} jumps and comes back: ${formatList(steps)}.`;
  const isMild = !findCableJump(
    row,
    history.filter(({ interim }) => !interim),
  );
  const final = row.interim ? undefined : trip.annex.get(row.name);
  const typed = final?.entry?.result ?? final?.absolutes.find(({ value }) => value.CABDLY);
  return raise(typed?.value ?? holder, "cabdly-jump", jump[1]?.value.place, message, "Check it against the report.", {
    isMild,
    row,
  });
}

/** Finds a result that replaces one with a later date, as it can because rows apply in the order of their trips. */
function checkOlderResult({ row, trip: { before }, holder, datePlace }: TypedRow, { ledger }: Computation): Finding[] {
  const { date, trip, name } = row;
  // The rule interim-order covers an interim file and the trips on either side of it.
  const isNeighbour = (other: LedgerRow): boolean =>
    row.interim ? other.trip === trip : Boolean(other.interim) && other.trip === before?.trip.id;
  const later = ledger
    .history(row.id)
    .findLast(
      (other) => other.order < row.order && !other.setAside && date && other.date && isBefore(date, other.date),
    );
  if (!later || isNeighbour(later) || row.isReference) return [];
  const message = `The result of ${name} in ${row.calId} (${date}) applies after that of ${later.calId}, which is dated later (${later.date}).`;
  const advice = `Check both dates. If they are right, settle this; and to have the later result in force, also repeat it in an interim file in the folder of ${trip}.`;
  return raise(holder, "older-result", datePlace, message, advice, {
    row,
    isMild: Boolean(row.interim || later.interim),
  });
}

/** Lists codes for a hint, with a constellation's name in place of its codes where all of them are meant. */
function shortenCodeList(codes: readonly string[], all: readonly string[], signals: readonly Signal[]): string {
  const groups = groupBy(
    signals.filter(({ name }) => all.includes(name)),
    ({ constellation }) => constellation,
  );
  return formatYamlList(
    [...groups].flatMap(([constellation, own]) => {
      const named = own.map(({ name }) => name).filter((name) => codes.includes(name));
      return named.length === own.length ? [constellation] : named;
    }),
  );
}

function checkLapsedCodes({ row, place, hasEntry }: TypedRow, { ledger, signals }: Computation): Finding[] {
  const codes = row.interim ? [] : listCodes(row, "lapses");
  if (codes.length === 0) return [];
  const { row: before = row, inForce } = ledger.stateBefore(row);
  const list = shortenCodeList(codes, [...inForce.keys()], signals);
  const message = `${row.name} has no ${formatList(codes, "or")} in ${row.calId}, so ${codes.length > 1 ? "those values are" : "that value is"} no longer in force.`;
  const hint = dropEmpty([
    `If that is meant, add "ends: ${list}".`,
    describeNature(before) === describeNature(row)
      ? `To leave the earlier values in force, add "keeps: ${list}".`
      : '"keeps" is not possible, as the earlier values are of another kind.',
    !hasEntry && `The key goes in an entry for ${row.name} under "absolute".`,
  ]);
  return [{ diagnostic: notice("code-ended", place, message, hint.join(" ")) }];
}

/** Checks codes that come back after a gap. They have no previous value, so no other check would see a slip in them. */
function checkReturningCodes({ row, holder, place, isExplained }: TypedRow, { ledger }: Computation): Finding[] {
  if (isExplained || row.relative) return [];
  const { ended } = ledger.stateBefore(row);
  const far = findEvents(row, "gives").flatMap(({ key, value, digits }) => {
    const last = ended.get(key);
    if (isSetUp(key) || last?.end?.action !== "lapses" || describeNature(last.row) !== describeNature(row)) return [];
    const then = addSteps(last.value, last.steps).value;
    const base = last.steps.length > 0 ? ", on the new base" : "";
    return value.value.sub(then).abs().gt(RETURNING_CODE_NS)
      ? [`${key} is ${digits} ns, and was ${exactDigits(then)} ns in ${last.row.calId}${base}`]
      : [];
  });
  if (far.length === 0) return [];
  const message = `After a gap, ${row.name} is over ${RETURNING_CODE_NS} ns from its last value: ${far.join("; ")}.`;
  return raise(holder, "code-returns", place, message, "Check it against the report.", { row });
}

export function checkHistories(computation: Computation): Finding[] {
  const checks = [checkCableJump, checkOlderResult, checkLapsedCodes, checkReturningCodes];
  return computation.trips.flatMap((trip) => [
    ...checkFarDates(trip),
    ...listTypedRows(trip).flatMap((row) => checks.flatMap((check) => check(row, computation))),
  ]);
}
