import { TRIP_YEARS, yearOf } from "../content/dates.ts";
import { type Diagnostic, type Place, warning } from "../diagnostics/diagnostic.ts";
import { counted, groupBy, listed } from "../diagnostics/words.ts";
import { estimatorOf } from "./adjust.ts";
import { changedSignals, ensembleIn, laboratoriesOf, sampleOf } from "./ensemble.ts";
import { fromDigits, toDigits } from "./exact.ts";
import type { Computation, ComputedLeg, ComputedTrip, Ensemble } from "./model.ts";
import { tripsBefore } from "./model.ts";
import type { Signal } from "./signals.ts";
import { mean, median } from "./statistics.ts";

const OUTLIER_NS = 2;
// Three standard deviations, as a normal distribution's median absolute deviation gives them.
const OUTLIER_MADS = fromDigits("1.4826").mul(3);
const [FEWEST_RECEIVERS, FEWEST_LABORATORIES] = [5, 3];
const UNAPPLIED_NS = fromDigits("0.5");
const [CABLE_JUMP_NS, CABLE_RETURN_NS] = [2, 1];

interface Settleable<Rule extends string> {
  settled?: Partial<Record<Rule, string>>;
}

function unlessSettled<Rule extends string>(
  holder: Settleable<NoInfer<Rule>> | undefined,
  rule: Rule,
  place: Place | undefined,
  message: string,
  advice: string,
): Diagnostic[] {
  if (holder?.settled?.[rule]) return [];
  return [warning(rule, place, message, `${advice} To keep it, add beside it: settled: { ${rule}: "the reason" }`)];
}

interface LegStudy extends ComputedLeg {
  trip: ComputedTrip;
  ensemble: Ensemble;
  /** The codes in which the ensemble has changes. */
  codes: Signal[];
}

function outliers({ entries, ensemble, codes }: LegStudy): Diagnostic[] {
  return entries.flatMap(({ receiver, result, changes, isReference }) => {
    if (!result || isReference || result.value.exclude) return [];
    const rest = { ...ensemble, members: ensemble.members.filter((member) => member.receiver !== receiver) };
    const far = codes.flatMap(({ name }) => {
      const [change, sample] = [changes.get(name), sampleOf(rest, name)];
      const centre = change && median(sample)?.value;
      if (!change || !centre) return [];
      const gaps = sample.values.map((each) => ({ ...each, value: each.value.sub(centre).abs() }));
      const robust = median({ ...sample, values: gaps })?.value.mul(OUTLIER_MADS) ?? 0;
      const gap = change.value.sub(centre).abs();
      return gap.gt(OUTLIER_NS) && gap.gt(robust)
        ? [`${toDigits(change.value, 1)} ns in ${name} (the others: ${toDigits(centre, 1)})`]
        : [];
    });
    if (far.length === 0) return [];
    const message = `${receiver.name} stands apart, with a change of ${listed(far)}.`;
    return unlessSettled(result.value, "outlier", result.place, message, 'Check its values, or give it "exclude".');
  });
}

function smallEnsemble({ leg, ensemble, codes, corrections }: LegStudy): Diagnostic[] {
  if (!estimatorOf(leg)) return [];
  const sizes = codes
    .filter(({ name }) => corrections.has(name))
    .flatMap(({ name }) => {
      const members = ensemble.members.filter((member) => member.changes.has(name));
      const laboratories = laboratoriesOf(members).length;
      if (members.length >= FEWEST_RECEIVERS && laboratories >= FEWEST_LABORATORIES) return [];
      return [
        {
          name,
          size: `${counted(members.length, "receiver")} of ${counted(laboratories, "laboratory", "laboratories")}`,
        },
      ];
    });
  const advice = `It takes ${FEWEST_RECEIVERS} of ${FEWEST_LABORATORIES}: join another leg, or write "adjust: none".`;
  return [...groupBy(sizes, ({ size }) => size)].flatMap(([size, small]) => {
    const message = `The correction in ${listed(small.map(({ name }) => name))} rests on only ${size}.`;
    return unlessSettled(leg, "small-ensemble", leg.places.adjust, message, advice);
  });
}

/** A slip common to a whole column makes no outlier: it all goes into the correction. */
function largeCorrection({ leg, corrections }: LegStudy): Diagnostic[] {
  const large = [...corrections].filter(([, { value }]) => value.abs().gt(OUTLIER_NS));
  if (large.length === 0) return [];
  const message = `The correction is ${listed(large.map(([code, { value }]) => `${toDigits(value, 1)} ns in ${code}`))}.`;
  return unlessSettled(
    leg,
    "large-correction",
    leg.places.adjust,
    message,
    "Check the columns, and the reference's values that the report used.",
  );
}

function unappliedChange({ leg, ensemble, codes }: LegStudy): Diagnostic[] {
  if (leg.adjust !== "none") return [];
  const large = codes.flatMap(({ name }) => {
    const average = mean(sampleOf(ensemble, name))?.value;
    return average?.abs().gt(UNAPPLIED_NS) ? [`${toDigits(average, 2)} ns in ${name}`] : [];
  });
  if (large.length === 0) return [];
  const message = `A mean change of ${listed(large)} is left unapplied.`;
  return unlessSettled(leg, "unapplied-change", leg.places.adjust, message, 'Consider "adjust: { estimator: mean }".');
}

function staleAgainst({ leg, trip, entries }: LegStudy): Diagnostic[] {
  const reference = entries.find((entry) => entry.isReference);
  const stale = [...(leg.against?.values ?? [])].flatMap(([code, { digits }]) => {
    const now = reference?.previous.get(code) ?? trip.annex.get(leg.reference ?? "")?.values.get(code);
    return now?.value.equals(fromDigits(digits))
      ? []
      : [`${code} ${digits} (now ${now ? toDigits(now.value, now.decimals ?? 1) : "none"})`];
  });
  if (stale.length === 0) return [];
  const message = `${leg.leg} of ${trip.trip.id} was reduced against values that ${leg.reference} no longer has: ${listed(stale)}.`;
  return unlessSettled(
    leg,
    "stale-against",
    leg.places.against,
    message,
    'Reduce the leg again, and update "against".',
  );
}

function unlistedCodes({ trip, entries }: LegStudy): Diagnostic[] {
  return entries.flatMap(({ receiver, result, intermediate }) => {
    const row = trip.annex.get(receiver.name);
    const codes = [...intermediate.keys()].filter((code) => !row?.values.has(code));
    if (codes.length === 0) return [];
    const message = `The annex lacks ${listed(codes)} of ${receiver.name}, as its row is from the ${row?.entry?.leg.leg} leg.`;
    return unlessSettled(
      result?.value,
      "unlisted-code",
      result?.place,
      message,
      'Give it "adopt: true" to take the row from here.',
    );
  });
}

function enteredFromNowhere({ trip, entries }: LegStudy): Diagnostic[] {
  const wasListed = (name: string): boolean => tripsBefore(trip).some(({ annex }) => annex.has(name));
  return entries.flatMap(({ receiver, result }) => {
    const previous = result?.value.previous;
    if (!result || !previous?.entered?.length || previous.why || result.value.exclude || wasListed(receiver.name))
      return [];
    const message = `${receiver.name} enters the ensemble through "entered", but no earlier trip calibrated it.`;
    return [
      warning(
        "never-calibrated",
        previous.places.entered,
        message,
        'Remove "entered", or say with "why" where the entered values came from.',
      ),
    ];
  });
}

function farDates({ trip }: ComputedTrip): Diagnostic[] {
  const dated = [
    ...trip.legs.flatMap((leg) => leg.receivers),
    ...trip.transfers.flatMap((each) => each.absolute ?? []),
  ];
  return dated.flatMap(({ name, value }) => {
    if (!value.date || Math.abs(yearOf(value.date) - trip.year) <= TRIP_YEARS) return [];
    const message = `${name} is dated ${value.date}, more than ${TRIP_YEARS} years from ${trip.year}, the year of its trip.`;
    return unlessSettled(value, "date-far", value.places.date, message, "Check the year.");
  });
}

function cableJumps(trips: readonly ComputedTrip[]): Diagnostic[] {
  const cables = trips
    .flatMap((trip) => [...trip.annex.values()])
    .flatMap((row) => (row.CABDLY ? [{ row, cable: row.CABDLY }] : []));
  return [...groupBy(cables, ({ row }) => row.receiver).values()].flatMap((history) =>
    history.flatMap(({ row, cable }, index) => {
      const [before, after] = [history[index - 1], history[index + 1]];
      if (!before || !after) return [];
      const jumps = cable.value.sub(before.cable.value).abs().gt(CABLE_JUMP_NS);
      if (!jumps || after.cable.value.sub(before.cable.value).abs().gt(CABLE_RETURN_NS)) return [];
      const steps = [before, { row, cable }, after].map(
        (step) => `${toDigits(step.cable.value, 1)} ns in ${step.row.trip}`,
      );
      const message = `The CABDLY of ${row.receiver.name} jumps and comes back: ${listed(steps)}.`;
      const holder = row.entry?.result?.value ?? row.absolute?.value;
      return unlessSettled(holder, "cabdly-jump", cable.place, message, "Check it against the leg's report.");
    }),
  );
}

/** What a metrologist would ask about. Meant for content without errors. */
export function warningsOf({ trips, signals }: Computation): Diagnostic[] {
  const ofLegs = trips.flatMap((trip) =>
    trip.legs.flatMap((leg) => {
      const ensemble = ensembleIn(trip, leg.basis);
      const study = { ...leg, trip, ensemble, codes: changedSignals(signals, ensemble.members, ["code"]) };
      return [
        outliers,
        smallEnsemble,
        largeCorrection,
        unappliedChange,
        staleAgainst,
        unlistedCodes,
        enteredFromNowhere,
      ].flatMap((check) => check(study));
    }),
  );
  return [...ofLegs, ...trips.flatMap(farDates), ...cableJumps(trips)];
}
