import type { Leg } from "../content/formats/leg.ts";
import { needReceiver } from "../content/formats/network.ts";
import { SET_UP } from "../content/formats/vocabulary.ts";
import { choose } from "../content/yaml/shape.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { distinct } from "../diagnostics/words.ts";
import { averagedSignals, ensembleIn, entriesIn, sampleOf, withExcluded } from "../metrology/ensemble.ts";
import type { Entry } from "../metrology/model.ts";
import { typed, type Values, valuesOf } from "../metrology/quantity.ts";
import { valueFor } from "../metrology/signals.ts";
import { estimate, type Statistic } from "../metrology/statistics.ts";
import { variantsOf } from "../metrology/variants.ts";
import { ensemblesOf, legsOf, misuse, type Query, transferOf, tripOf } from "./scope.ts";
import { selectionOf } from "./selection.ts";

export interface Measure {
  /** One set of values, by signal, for each thing that "of" names. */
  read(query: Query): Values[];
  signed: boolean;
}

function statistic(name: Statistic, all = false): Measure {
  const read = (query: Query): Values[] => {
    const transfer = transferOf(query);
    if (transfer) return [valuesOf([...transfer.samples].map(([code, sample]) => [code, estimate(name, sample)]))];
    return ensemblesOf(query).map((legs) => {
      const plain = ensembleIn(tripOf(query), legs);
      const ensemble = all ? withExcluded(plain) : plain;
      const signals = averagedSignals(query.computation.signals, ensemble.members, [
        "code",
        "combination",
        "difference",
      ]);
      return valuesOf(signals.map((signal) => [signal.name, estimate(name, sampleOf(ensemble, signal.name))]));
    });
  };
  return { read, signed: name === "mean" || name === "median" };
}

function receiversOf(query: Query): string[] {
  if (query.of.length === 0) misuse("This needs a receiver.", 'Add "of" and its name.', query);
  return query.of.flat().map((name) => needReceiver(tripOf(query).network, name, query.place).name);
}

function ownLeg({ trip, scope }: Query): Leg | undefined {
  return trip ? undefined : scope.leg;
}

/** From the leg that the text is about, or else the earliest that has the receiver. */
function ofEntry(pick: (entry: Entry) => Values, signed: boolean): Measure {
  const read = (query: Query): Values[] =>
    receiversOf(query).map((name) => {
      const entries = entriesIn(tripOf(query)).filter(({ receiver }) => receiver.name === name);
      const entry = entries.find(({ leg }) => leg === ownLeg(query)) ?? entries[0];
      return entry ? pick(entry) : new Map();
    });
  return { read, signed };
}

function finals(query: Query): Values[] {
  return receiversOf(query).map((name) => {
    const { annex, legs } = tripOf(query);
    const inLeg = legs.find(({ leg }) => leg === ownLeg(query))?.finals.find(({ receiver }) => receiver.name === name);
    const row = inLeg ?? annex.get(name);
    if (!row) return new Map();
    const delays = query.computation.signals.map(
      (signal) => [signal.name, valueFor(signal, row.values, signal.name)] as const,
    );
    return valuesOf([...delays, ["REFDLY", row.REFDLY], ["CABDLY", row.CABDLY]]);
  });
}

/** Over every trip, unless the text or "in" names one. */
function shifts(query: Query): Values[] {
  const { computation, scope, place } = query;
  const trips = scope.trip || query.trip ? [tripOf(query)] : computation.trips.slice(1);
  const variants = trips.flatMap((trip) => variantsOf(trip, computation.signals).variants);
  const family = (key: string): string => key.replace(/:.*/, "");
  const known = distinct(variants.map(({ key }) => family(key)));
  const wanted = query.of.flat().map((name) => choose(name, known, "a row of the supplement's tables", place));
  return variants
    .filter(({ key, shifts }) => shifts.size > 0 && (wanted.length === 0 || wanted.includes(family(key))))
    .map((each) => each.shifts);
}

export const MEASURES: Record<string, Measure> = {
  mean: statistic("mean"),
  "mean-all": statistic("mean", true),
  median: statistic("median"),
  stddev: statistic("stddev"),
  uncertainty: statistic("uncertainty"),
  correction: {
    read: (query) =>
      tripOf(query)
        .legs.filter(({ leg }) => legsOf(query).includes(leg))
        .map((leg) => leg.corrections),
    signed: true,
  },
  change: ofEntry((entry) => entry.changes, true),
  previous: ofEntry((entry) => entry.previous, false),
  step: ofEntry(
    ({ result }) =>
      valuesOf([...(result?.value.previous?.step?.values ?? [])].map(([code, step]) => [code, typed("step", step)])),
    true,
  ),
  final: { read: finals, signed: false },
  shift: { read: shifts, signed: true },
};

/** Keeps the values that the words from `index` on ask for. A difference of two codes comes only by name. */
export function select(sets: Values[], index: number, query: Query): Values[] {
  const { signals, names = [] } = selectionOf(query, index, SET_UP);
  const named = [...signals.map(({ name }) => name), ...SET_UP].filter((name) => names.includes(name));
  const wanted = [...named, ...signals.filter(({ role }) => role !== "difference").map(({ name }) => name)];
  const selected = sets.map((values) => valuesOf(wanted.map((name) => [name, values.get(name)])));
  const missing = named.find((name) => sets.some((values) => !values.has(name)));
  if (missing === undefined && selected.length > 0 && selected.every((values) => values.size > 0)) return selected;
  const message = `The data give no value${missing ? ` in ${missing}` : ""} for this.`;
  return fail("no-value", message, "Check the names, or rewrite the sentence to suit the data.", query.place);
}
