import { groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { averagedSignals, collectChanges, countedChange, getEnsemble, narrowEnsemble } from "./ensemble.ts";
import { type Fraction, ZERO } from "./exact.ts";
import type { ComputedTrip, Ensemble, Entry } from "./model.ts";
import { derived, difference, type Quantity, toValues, type Values } from "./quantity.ts";
import { computeSignal, type Signal } from "./signals.ts";
import { mean, median } from "./statistics.ts";

function meanPerLaboratory(ensemble: Ensemble, signal: string): Quantity | undefined {
  const laboratories = groupBy(ensemble.members, ({ receiver }) => receiver.laboratory.name);
  const values = [...laboratories].flatMap(
    ([name, members]) => mean(collectChanges({ ...ensemble, name, members, outsiders: [] }, signal)) ?? [],
  );
  return mean({ label: `the laboratories' means in ${signal} in ${ensemble.trip}`, values });
}

/** Returns the medians of a combination and of its codes' difference, solved for the two codes. */
function mediansOnCombinations(ensemble: Ensemble, signals: readonly Signal[]): Values {
  const values: Values = new Map();
  for (const { name, role, terms } of signals) {
    if (role !== "combination" || !terms) continue;
    const [a, b] = terms.codes;
    const [whole, gap] = [median(collectChanges(ensemble, name)), median(collectChanges(ensemble, `${a}-${b}`))];
    if (!whole || !gap) continue;
    const first = whole.value.add(gap.value.mul(terms.weights[1]));
    const inputs = [whole, gap, ...terms.constants];
    values.set(name, whole);
    // A code in several combinations takes its value from the first.
    if (values.has(a) || values.has(b)) continue;
    values.set(a, derived(`correction in ${a}`, `${name} − (${a} − ${b})·fb² / (fa² − fb²)`, first, inputs));
    values.set(
      b,
      derived(`correction in ${b}`, `${name} − (${a} − ${b})·fa² / (fa² − fb²)`, first.sub(gap.value), inputs),
    );
  }
  return values;
}

/** Another way to take a trip's correction. */
export interface Variant {
  key: string;
  /** Which choice it varies. */
  choice: "baseline" | "ensemble" | "estimator" | "constraint" | "kinds" | "alignments" | "one receiver";
  label: string;
  ensemble: Ensemble;
  leftOut: Entry[];
  corrections: Values;
  /** The shifts from the baseline, which is the mean over the whole trip. */
  shifts: Values;
}

function perSignal(signals: readonly Signal[], compute: (signal: Signal) => Quantity | undefined): Values {
  return toValues(signals.map((signal) => [signal.name, compute(signal)]));
}

function computeVariants(
  trip: ComputedTrip,
  allSignals: readonly Signal[],
): { signals: Signal[]; variants: Variant[] } {
  const whole = narrowEnsemble(getEnsemble(trip), allSignals);
  const signals = averagedSignals(allSignals, whole.members, ["code", "combination"]);
  const computeMeans = (ensemble: Ensemble): Values => {
    const changed = averagedSignals(signals, ensemble.members, ["code", "combination"]);
    return perSignal(changed, ({ name }) => mean(collectChanges(ensemble, name)));
  };
  const baseline = computeMeans(whole);
  const variant = (
    key: string,
    choice: Variant["choice"],
    label: string,
    ensemble: Ensemble,
    corrections = computeMeans(ensemble),
  ): Variant => {
    const shifts = perSignal(signals, ({ name }) => {
      const [own, base] = [corrections.get(name), baseline.get(name)];
      return own && base && difference(`shift in ${name}`, "variant − mean of the whole trip", own, base);
    });
    return {
      key,
      choice,
      label,
      ensemble,
      leftOut: ensemble.outsiders.filter((entry) => whole.members.includes(entry)),
      corrections,
      shifts,
    };
  };
  const without = (test: (entry: Entry) => boolean): Ensemble => ({
    ...whole,
    members: whole.members.filter((entry) => !test(entry)),
    outsiders: [...whole.outsiders, ...whole.members.filter(test)],
  });
  const codes = signals.filter(({ role }) => role === "code");
  // Leaving x out of n values moves their mean by (mean − x) / (n − 1).
  const reach = (entry: Entry): Fraction =>
    codes.reduce((largest, { name }) => {
      const [own, base] = [countedChange(entry, name), baseline.get(name)];
      const moved =
        own && base && base.inputs.length > 1
          ? base.value
              .sub(own.value)
              .abs()
              .div(base.inputs.length - 1)
          : ZERO;
      return moved.gt(largest) ? moved : largest;
    }, ZERO);
  const [influential] = whole.members
    .map((entry) => ({ entry, reach: reach(entry) }))
    .sort((a, b) => b.reach.compare(a.reach));
  const medians = perSignal(codes, ({ name }) => median(collectChanges(whole, name)));
  const pairs = signals.flatMap(({ name, terms }) => (terms ? [name, terms.codes.join("−")] : []));
  const variants = [
    { ...variant("whole-trip", "baseline", "Mean of the whole trip", whole, baseline), shifts: new Map() },
    ...trip.trip.legs.map((leg) => ({
      ...variant(
        `leg:${leg.leg}`,
        "ensemble",
        `${leg.leg} alone`,
        narrowEnsemble(getEnsemble(trip, [leg]), allSignals),
      ),
      leftOut: [],
    })),
    variant(
      "median",
      "estimator",
      "Median of each code",
      whole,
      perSignal(signals, (signal) => computeSignal(signal, medians, `${signal.name} of the medians`)),
    ),
    variant(
      "per-laboratory",
      "estimator",
      "Equal weight per laboratory",
      whole,
      perSignal(signals, ({ name }) => meanPerLaboratory(whole, name)),
    ),
    ...(pairs.length > 0
      ? [
          variant(
            "median-combined",
            "constraint",
            `Median of ${formatList(pairs)}`,
            whole,
            mediansOnCombinations(whole, signals),
          ),
        ]
      : []),
    variant(
      "intdly-only",
      "kinds",
      "Without TOTDLY and SYSDLY",
      without(({ kind }) => kind !== "INTDLY"),
    ),
    variant(
      "own-previous-only",
      "alignments",
      "Without borrowed previous values",
      without(
        (entry) =>
          !entry.isReference && signals.some(({ name }) => entry.borrowed.has(name) && countedChange(entry, name)),
      ),
    ),
    variant(
      "without-one",
      "one receiver",
      "Without the most influential receiver",
      without((entry) => entry === influential?.entry),
    ),
  ];
  return { signals, variants };
}

const studied = new WeakMap<ComputedTrip, Map<readonly Signal[], ReturnType<typeof computeVariants>>>();

/** Returns the correction of a trip under each choice that the method leaves open. None of it feeds a final value. */
export function getVariants(trip: ComputedTrip, signals: readonly Signal[]): ReturnType<typeof computeVariants> {
  const known = studied.get(trip) ?? new Map();
  const found = known.get(signals) ?? computeVariants(trip, signals);
  studied.set(trip, known.set(signals, found));
  return found;
}
