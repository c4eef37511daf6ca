import { isBefore } from "../../content/dates.ts";
import { natureOf } from "../../content/formats/vocabulary.ts";
import { notice } from "../../diagnostics/diagnostic.ts";
import { distinct, listed, present } from "../../diagnostics/words.ts";
import { toDigits } from "../exact.ts";
import type { ComputedInterim, ComputedTrip, FinalRow } from "../model.ts";
import { type Finding, finding, mildFinding } from "./finding.ts";

const [LARGE_STEP_NS, LARGE_JUMP_NS] = [10, 20];

/** The rows of a trip that an interim file bears on. A re-base bears on all that have one of its codes. */
function touched({ rows, steps }: ComputedInterim, trip: ComputedTrip | undefined): FinalRow[] {
  return [...(trip?.annex.values() ?? [])].filter(
    ({ receiver, values }) =>
      rows.some((row) => row.receiver.name === receiver.name) || steps.some(({ code }) => values.has(code)),
  );
}

/** In the wrong folder, it would hide a later calibration, be hidden by an earlier one, or count a step twice. */
function misplaced(computed: ComputedInterim, trip: ComputedTrip, next: ComputedTrip | undefined): Finding[] {
  const { interim } = computed;
  const { date, places, rebase } = interim;
  if (!date) return [];
  const sides = [
    { side: "before", applies: "after", base: "old", other: trip, home: trip.before },
    { side: "after", applies: "before", base: "new", other: next, home: next },
  ];
  return sides.flatMap(({ side, applies, base, other, home }) => {
    const rows = touched(computed, other).filter(
      (row) => row.date && (side === "before" ? isBefore(date, row.date) : isBefore(row.date, date)),
    );
    if (rows.length === 0) return [];
    const names = listed(rows.map(({ receiver }) => receiver.name));
    const days = listed(distinct(rows.flatMap((row) => row.date ?? [])));
    const message = `${interim.interim} is dated ${side} the calibration of ${names} in ${other?.trip.id} (${days}), but applies ${applies} it.`;
    const advice = present([
      `Check the date${home ? `, or move this file into the folder of ${home.trip.id}` : ""}.`,
      rebase && `While it lies here, every result of ${other?.trip.id} must be on the ${base} base.`,
    ]);
    return finding(interim, "interim-order", places.date, message, advice.join(" "));
  });
}

/** A new antenna may move a delay by any amount, so this stops nothing. A lost sign or point moves it further than most. */
function largeJumps({ interim, rows }: ComputedInterim): Finding[] {
  return rows.flatMap(({ result: { name, value }, before, after }) => {
    if (interim.rebase || !before || before.relative || natureOf(before) !== natureOf(after)) return [];
    const jumps = [...value.values].flatMap(([code, { place }]) => {
      const [then, now] = [before, after].map(({ held }) => held.get(code)?.value.value);
      const isLarge = then && now?.sub(then).abs().gt(LARGE_JUMP_NS);
      return isLarge && now ? [{ place, text: `${code} from ${toDigits(then, 1)} to ${toDigits(now, 1)} ns` }] : [];
    });
    const message = `This moves ${name} by over ${LARGE_JUMP_NS} ns: ${listed(jumps.map(({ text }) => text))}.`;
    return jumps[0] ? mildFinding(interim, "large-step", jumps[0].place, message, "Check the signs and points.") : [];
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
  return trip.interims.flatMap((each) => [
    ...misplaced(each, trip, next),
    ...largeStep(each),
    ...largeJumps(each),
    ...kindUnsaid(each),
  ]);
}
