import { distinct, dropEmpty } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { isBefore } from "../../content/dates.ts";
import { findEvents } from "../ledger.ts";
import type { ComputedInterim, ComputedTrip, FinalRow } from "../model.ts";
import { type Finding, raise } from "./finding.ts";

const LARGE_STEP_NS = 10;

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

export function checkInterims(trip: ComputedTrip, next: ComputedTrip | undefined): Finding[] {
  return trip.interims
    .filter(({ interim }) => !interim.withdrawn)
    .flatMap((each) => [...checkFolder(each, trip, next), ...checkLargeStep(each)]);
}
