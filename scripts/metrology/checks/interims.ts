import { distinct, dropEmpty } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { isBefore } from "../../content/dates.ts";
import { describeNature } from "../../content/formats/shared-keys.ts";
import { notice } from "../../diagnostics/diagnostic.ts";
import { toDigits } from "../exact.ts";
import { findEvents, type Ledger, listCodes } from "../ledger.ts";
import type { ComputedInterim, ComputedTrip, FinalRow } from "../model.ts";
import { type Finding, raise } from "./finding.ts";

const [LARGE_STEP_NS, LARGE_JUMP_NS] = [10, 20];

/** Returns the rows of a trip that an interim file bears on. A re-base bears on all that have one of its codes. */
function listTouchedRows({ rows }: ComputedInterim, trip: ComputedTrip | undefined): FinalRow[] {
  const steps = rows.flatMap(({ ledgerRow }) => findEvents(ledgerRow, "steps"));
  return [...(trip?.annex.values() ?? [])].filter(
    ({ receiver, values }) =>
      rows.some((row) => row.receiver.id === receiver.id) || steps.some(({ key }) => values.has(key)),
  );
}

/**
 * Finds an interim file in the wrong folder, where it would hide a later calibration, be hidden by an earlier one, or
 * count a step twice.
 */
function checkFolder(computed: ComputedInterim, trip: ComputedTrip, next: ComputedTrip | undefined): Finding[] {
  const { interim } = computed;
  const { date, places, rebase } = interim;
  if (!date) return [];
  const sides = [
    { side: "before", applies: "after", base: "old", other: trip, home: trip.before },
    { side: "after", applies: "before", base: "new", other: next, home: next },
  ];
  return sides.flatMap(({ side, applies, base, other, home }) => {
    const rows = listTouchedRows(computed, other).filter(
      (row) => row.date && (side === "before" ? isBefore(date, row.date) : isBefore(row.date, date)),
    );
    if (rows.length === 0) return [];
    const names = formatList(rows.map(({ receiver }) => receiver.name));
    const days = formatList(distinct(rows.flatMap((row) => row.date ?? [])));
    const message = `${interim.interim} is dated ${side} the calibration of ${names} in ${other?.trip.id} (${days}), but applies ${applies} it.`;
    const advice = dropEmpty([
      `Check the date${home ? `, or move this file into the folder of ${home.trip.id}` : ""}.`,
      rebase && `While it lies here, every result of ${other?.trip.id} must be on the ${base} base.`,
    ]);
    return raise(interim, "interim-order", places.date, message, advice.join(" "));
  });
}

/**
 * Finds jumps that suggest a lost sign or point.
 * This is only a notice, since a new antenna may move a delay by any amount.
 */
function checkLargeJumps({ interim, rows }: ComputedInterim, ledger: Ledger): Finding[] {
  return rows.flatMap(({ result: { name, value }, ledgerRow: row }) => {
    const { row: before, inForce } = ledger.stateBefore(row);
    if (interim.rebase || !before || before.relative || describeNature(before) !== describeNature(row)) return [];
    const jumps = findEvents(row, "gives").flatMap(({ key, value: { value: now }, digits }) => {
      const [then, place] = [inForce.get(key)?.value.value, value.values.get(key)?.place];
      const isLarge = then && now.sub(then).abs().gt(LARGE_JUMP_NS) && !listCodes(row, "ends").includes(key);
      return isLarge && place ? [{ place, text: `${key} from ${toDigits(then, 1)} to ${digits} ns` }] : [];
    });
    const message = `This moves ${name} by over ${LARGE_JUMP_NS} ns: ${formatList(jumps.map(({ text }) => text))}.`;
    const advice = 'Check the signs and points. If it is other hardware under the old name, add "ends: all".';
    return jumps[0] ? raise(interim, "large-step", jumps[0].place, message, advice, { isMild: true, row }) : [];
  });
}

/** Finds a re-base with a large step, since a slip in it would move every receiver. */
function checkLargeStep({ interim, rows }: ComputedInterim): Finding[] {
  const large = rows
    .flatMap(({ ledgerRow }) => findEvents(ledgerRow, "steps"))
    .filter(({ value }) => value.value.abs().gt(LARGE_STEP_NS));
  if (large.length === 0) return [];
  const message = `The step is ${formatList(large.map(({ key, digits }) => `${digits} ns in ${key}`))}.`;
  const advice = "Check the new values: they are whole delays, not the step.";
  return raise(interim, "large-step", interim.places.rebase, message, advice);
}

function checkUnsaidKind({ rows }: ComputedInterim, ledger: Ledger): Finding[] {
  return rows.flatMap(({ result: { name, place, value }, ledgerRow: row }) => {
    const { row: before, inForce } = ledger.stateBefore(row);
    const isReplaced = [...inForce.keys()].some((key) => !findEvents(row, "ends").some((end) => end.key === key));
    if (
      !before ||
      !isReplaced ||
      describeNature(before) === describeNature(row) ||
      value.kind ||
      value.relative !== undefined
    )
      return [];
    const message = `${name} was ${describeNature(before)} in ${before.calId}. These values are taken as INTDLY, and none of its earlier ones is kept.`;
    const keys = dropEmpty([before.kind !== "INTDLY" && `kind: ${before.kind}`, before.relative && "relative: true"]);
    const hint = `If that is meant, add "kind: INTDLY". If not, add "${keys.join(", ")}".`;
    return [{ diagnostic: notice("kind-changed", place, message, hint) }];
  });
}

export function checkInterims(trip: ComputedTrip, next: ComputedTrip | undefined, ledger: Ledger): Finding[] {
  return trip.interims
    .filter(({ interim }) => !interim.withdrawn)
    .flatMap((each) => [
      ...checkFolder(each, trip, next),
      ...checkLargeStep(each),
      ...checkLargeJumps(each, ledger),
      ...checkUnsaidKind(each, ledger),
    ]);
}
