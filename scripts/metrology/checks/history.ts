import { formatList } from "../../common/text.ts";
import { getYear, isBefore, TRIP_YEARS } from "../../content/dates.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { formatYamlList } from "../../content/yaml/edit.ts";
import { notice } from "../../diagnostics/diagnostic.ts";
import { type Fraction, toDigits } from "../exact.ts";
import type { LedgerEvent, LedgerRow } from "../ledger.ts";
import { findEvents } from "../ledger.ts";
import type { Computation, ComputedTrip } from "../model.ts";
import { checkFarValues, checkLapses, checkPassedOver } from "./continuity.ts";
import type { Finding } from "./finding.ts";
import { raise } from "./finding.ts";
import { listTypedRows, type TypedRow } from "./typed-rows.ts";

// Checks that hold a receiver's row against its other rows in the ledger.

const CABLE_JUMP_NS = 2;
const CABLE_RETURN_NS = 1;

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

/**
 * A jump that only shows beside interim values is a notice, since a repair may well be undone. Another laboratory has
 * another cable, so only the rows at this one count.
 */
function checkCableJump({ row, trip, holder }: TypedRow, { ledger }: Computation): Finding[] {
  const history = ledger
    .history(row.id)
    .filter(({ setAside, laboratory }) => !setAside && laboratory === row.laboratory);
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

/** A set-up belongs to a site, so one that a move leaves in force is most likely out of date. */
function checkMovedSetUp({ row, place, keys }: TypedRow, { ledger }: Computation): Finding[] {
  const old = [...(row.move ? ledger.stateAfter(row).inForce.values() : [])].filter(
    (past) => isSetUp(past.key) && past.row.laboratory !== row.laboratory && !keys?.keeps?.includes(past.key),
  );
  if (old.length === 0) return [];
  const names = old.map(({ key }) => key);
  const message = `${row.name} moves to ${row.laboratory}, but still has the ${formatList(names)} of ${old[0]?.row.laboratory}.`;
  const hint = `Give the new set-up. If it is not known, add "ends: ${formatYamlList(names)}"; if it is the same, "keeps: ${formatYamlList(names)}".`;
  return [{ diagnostic: notice("assumed", place, message, hint) }];
}

export function checkHistories(computation: Computation): Finding[] {
  const checks = [checkCableJump, checkOlderResult, checkFarValues, checkMovedSetUp];
  return computation.trips.flatMap((trip) => {
    const rows = listTypedRows(trip);
    return [
      ...trip.otherVisits.flatMap((visit) => checkPassedOver(visit, trip)),
      ...checkFarDates(trip),
      ...checkLapses(rows, computation),
      ...rows.flatMap((row) => checks.flatMap((check) => check(row, computation))),
    ];
  });
}
