import { isBefore } from "../../content/dates.ts";
import { natureOf } from "../../content/formats/vocabulary.ts";
import { notice } from "../../diagnostics/diagnostic.ts";
import { listed } from "../../diagnostics/words.ts";
import { toDigits } from "../exact.ts";
import type { ComputedInterim, ComputedTrip } from "../model.ts";
import { type Finding, finding } from "./finding.ts";

const LARGE_STEP_NS = 10;

/** In the wrong folder, it would hide a later calibration, or be hidden by an earlier one. */
function misplaced({ interim, rows }: ComputedInterim, trip: ComputedTrip, next: ComputedTrip | undefined): Finding[] {
  const { date, places } = interim;
  return rows.flatMap(({ receiver: { name } }) => {
    const [own, later] = [trip, next].map((each) => each?.annex.get(name)?.date);
    const [side, other, day, home] =
      date && own && isBefore(date, own)
        ? ["before", trip, own, trip.before]
        : date && later && isBefore(later, date)
          ? ["after", next, later, next]
          : [];
    if (!side) return [];
    const message = `${interim.interim} is dated ${side} the calibration of ${name} in ${other?.trip.id} (${day}), but applies ${side === "before" ? "after" : "before"} it.`;
    return finding(
      interim,
      "interim-order",
      places.date,
      message,
      `Check the date${home ? `, or move this file into the folder of ${home.trip.id}` : ""}.`,
    );
  });
}

/** A slip in a re-base would move every receiver. */
function largeStep({ interim, steps }: ComputedInterim): Finding[] {
  const large = steps.filter(({ value }) => value.value.abs().gt(LARGE_STEP_NS));
  if (large.length === 0) return [];
  const message = `The step is ${listed(large.map(({ code, value }) => `${toDigits(value.value, 1)} ns in ${code}`))}.`;
  return finding(
    interim,
    "large-step",
    interim.places.rebase,
    message,
    "Check the new values: they are whole delays, not the step.",
  );
}

function kindUnsaid({ rows }: ComputedInterim): Finding[] {
  return rows.flatMap(({ result: { name, place, value }, before, after }) => {
    if (!before || natureOf(before) === natureOf(after) || value.kind || value.relative !== undefined) return [];
    const message = `${name} was ${natureOf(before)} in ${before.calId}. These values are taken as INTDLY, and none of its earlier ones is kept.`;
    const keys = [
      ...(before.kind === "INTDLY" ? [] : [`kind: ${before.kind}`]),
      ...(before.relative ? ["relative: true"] : []),
    ];
    return [
      {
        diagnostic: notice(
          "kind-changed",
          place,
          message,
          `If that is meant, add "kind: INTDLY". If not, add "${keys.join(", ")}".`,
        ),
      },
    ];
  });
}

export function interimFindings(trip: ComputedTrip, next: ComputedTrip | undefined): Finding[] {
  return trip.interims.flatMap((each) => [...misplaced(each, trip, next), ...largeStep(each), ...kindUnsaid(each)]);
}
