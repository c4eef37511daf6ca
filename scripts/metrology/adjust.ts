import { distinct } from "../common/lists.ts";
import { findIgnoringCase, formatList } from "../common/text.ts";
import type { Leg } from "../content/formats/leg.ts";
import { getAdjustment } from "../content/formats/leg.ts";
import { ESTIMATOR_WORDS, type Estimator } from "../content/formats/shared-keys.ts";
import { error } from "../diagnostics/diagnostic.ts";
import { suggestChoices } from "../diagnostics/suggest.ts";
import { averagedSignals, collectChanges, formEnsemble } from "./ensemble.ts";
import { describeEntry } from "./entries.ts";
import type { ComputedLeg, ComputedTrip, Entry, FinalRow, TripContext } from "./model.ts";
import { difference, rounded, typed, type Values, zero } from "./quantity.ts";
import type { Signal } from "./signals.ts";
import { estimate } from "./statistics.ts";

export function getEstimator(leg: Leg): Estimator | undefined {
  return getAdjustment(leg)?.estimator;
}

/** Returns a leg's estimator as it prints, or "none". */
export function nameEstimator(leg: Leg): string {
  const estimator = getEstimator(leg);
  return estimator ? ESTIMATOR_WORDS[estimator] : "none";
}

function findBasisLegs(leg: Leg, { trip, report }: TripContext): Leg[] {
  const named = getAdjustment(leg)?.legs;
  if (!named) return [leg];
  if (named.length === 0)
    report(error("unknown-leg", leg.places.adjust, "No leg is named.", 'Name some, or remove "legs".'));
  const names = trip.legs.map((each) => each.leg);
  const found = named.flatMap(({ text, place }) => {
    const match = trip.legs.find((each) => each.leg === findIgnoringCase(text, names));
    if (!match) report(error("unknown-leg", place, `${trip.id} has no leg "${text}".`, suggestChoices(text, names)));
    return match ?? [];
  });
  return distinct(found);
}

function checkFixed(leg: Leg, measured: readonly Signal[], { report }: TripContext): void {
  for (const [key, { place }] of getAdjustment(leg)?.fixed?.values ?? []) {
    if (measured.some(({ name, constellation }) => key === name || key === constellation)) continue;
    const message = `No receiver of ${leg.leg} has a value in ${key}, so there is no correction to fix.`;
    report(error("no-value", place, message, "Remove it, or add the results."), leg.reference ?? "");
  }
}

/**
 * Returns a receiver's final values: its intermediate ones minus the correction, rounded.
 * The first trip keeps them as typed.
 */
function makeFinalRow(entry: Entry, corrections: Values, { trip, isFirst }: TripContext): FinalRow {
  const { receiver, reportedAs, kind, relative, result } = entry;
  const who = describeEntry(receiver.name, entry.leg, trip.id);
  const values: Values = new Map();
  for (const [code, intermediate] of entry.intermediate) {
    const correction = corrections.get(code);
    const exact =
      correction && difference(`corrected ${code} of ${who}`, "intermediate − correction", intermediate, correction);
    values.set(code, isFirst ? intermediate : rounded(`final ${code} of ${who}`, exact ?? intermediate));
  }
  const { date, REFDLY, CABDLY } = result?.value ?? {};
  return {
    ...{ receiver, reportedAs, kind, relative, trip: trip.id, values, entry, absolutes: [], added: new Map(), date },
    REFDLY: REFDLY && typed(`REFDLY of ${who}`, REFDLY),
    CABDLY: CABDLY && typed(`CABDLY of ${who}`, CABDLY),
  };
}

/**
 * Works out a leg's correction in each code, and its final values.
 * `all` holds the entries of every leg of the trip.
 */
export function adjustLeg(leg: Leg, all: readonly Entry[], work: TripContext): ComputedLeg {
  const entries = all.filter((entry) => entry.leg === leg);
  const basis = findBasisLegs(leg, work);
  const ensemble = formEnsemble(work.trip.id, basis, all);
  const estimator = getEstimator(leg);
  const changed = averagedSignals(work.signals, ensemble.members, ["code"]);
  const corrections: Values = new Map();
  const uncorrected: string[] = [];
  const fixed: ComputedLeg["fixed"] = new Map();
  const measured = work.signals.filter(({ name }) => entries.some((entry) => entry.intermediate.has(name)));
  const outright = getAdjustment(leg)?.fixed?.values;
  checkFixed(leg, measured, work);
  for (const signal of measured) {
    const { name, constellation } = signal;
    const label = `correction in ${name} for ${leg.leg} in ${work.trip.id}`;
    const average =
      estimator && changed.includes(signal) ? estimate(estimator, collectChanges(ensemble, name)) : undefined;
    const given = outright?.get(name) ?? outright?.get(constellation);
    if (given) {
      const estimated = average && rounded(`estimated ${label}`, average);
      const operation = `fixed${estimated ? ", in place of the estimate" : ""}. ${getAdjustment(leg)?.why}`;
      corrections.set(name, { ...typed(label, given), operation, inputs: estimated ? [estimated] : [] });
      fixed.set(name, estimated);
      continue;
    }
    const why = estimator ? "as no member but the reference has a change that counts" : "as the leg is not adjusted";
    corrections.set(name, average ? rounded(label, average) : zero(label, why));
    if (estimator && !average) uncorrected.push(name);
  }
  const finals = entries.map((entry) => makeFinalRow(entry, corrections, work));
  return { leg, entries, basis, corrections, uncorrected, fixed, finals };
}

/** Returns the codes in which the correction moves the reference from the values of its absolute calibration. */
export function listMovedAbsolutes({ entries, corrections }: ComputedLeg): string[] {
  const origins = entries.find(({ isReference }) => isReference)?.origins ?? [];
  return [...origins].flatMap(([code, { isAbsolute, steps }]) =>
    isAbsolute && steps.length === 0 && !corrections.get(code)?.value.equals(0) ? [code] : [],
  );
}

/**
 * Says what a correction does to the reference's absolute values.
 * They stay if its annex row comes from another leg.
 */
export function describeAbsoluteMove(
  { leg, entries }: ComputedLeg,
  trip: ComputedTrip,
  codes: readonly string[],
): string {
  const reference = entries.find(({ isReference }) => isReference);
  const row = trip.annex.get(leg.reference ?? "");
  const calibrated = `${leg.reference} was calibrated absolutely in ${formatList(codes)}`;
  if (row?.entry === reference) return `${calibrated}, and the correction of ${leg.leg} moves it from those values.`;
  return `${calibrated}. The correction shifts the results of ${leg.leg} away from that calibration.`;
}

/** Returns the legs of a leg's joint ensemble that are corrected in another way, or not at all. */
export function listLegsCorrectedOtherwise({ leg, basis }: ComputedLeg, { legs }: ComputedTrip): ComputedLeg[] {
  const isAlike = (other: ComputedLeg): boolean =>
    getEstimator(other.leg) === getEstimator(leg) &&
    other.basis.length === basis.length &&
    other.basis.every((each) => basis.includes(each));
  return basis.length > 1 ? legs.filter((other) => basis.includes(other.leg) && !isAlike(other)) : [];
}
