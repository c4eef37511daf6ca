// Works out the figure, count or list that a {{…}} asks for, and checks the conditions of claims.
import { distinct, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import type { Leg } from "../content/formats/leg.ts";
import { requireReceiver } from "../content/formats/network.ts";
import { SET_UP } from "../content/formats/shared-keys.ts";
import type { Comparison, Condition, Expression } from "../content/narrative/directive.ts";
import { countDecimals } from "../content/numbers.ts";
import { choose } from "../content/yaml/shapes.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { averagedSignals, collectChanges, getEnsemble, includeExcluded, listEntries } from "../metrology/ensemble.ts";
import { Fraction, fromDigits, round, toDigits } from "../metrology/exact.ts";
import type { Entry } from "../metrology/model.ts";
import { toValues, typed, type Values } from "../metrology/quantity.ts";
import { computeSignal, type Signal } from "../metrology/signals.ts";
import { estimate, type Statistic } from "../metrology/statistics.ts";
import { getVariants } from "../metrology/variants.ts";
import { typeset } from "../tables/cells.ts";
import { spellNumber } from "./labels.ts";
import { LISTS, LISTS_BY_SIGNAL } from "./lists.ts";
import {
  allowOnly,
  chooseWord,
  failMisuse,
  type Query,
  resolveEnsembles,
  resolveLegs,
  resolveSignals,
  resolveTransfer,
  resolveTrip,
} from "./query.ts";

interface Measure {
  /** Returns one set of values, by signal, for each thing that "of" names. It may leave out the signals not wanted. */
  read(query: Query, wanted: readonly Signal[]): Values[];
  signed: boolean;
}

function makeStatistic(name: Statistic, all = false): Measure {
  const read = (query: Query, wanted: readonly Signal[]): Values[] => {
    const transfer = resolveTransfer(query);
    if (transfer) return [toValues([...transfer.samples].map(([code, sample]) => [code, estimate(name, sample)]))];
    return resolveEnsembles(query).map((legs) => {
      const plain = getEnsemble(resolveTrip(query), legs);
      const ensemble = all ? includeExcluded(plain) : plain;
      const signals = averagedSignals(wanted, ensemble.members, ["code", "combination", "difference"]);
      return toValues(signals.map((signal) => [signal.name, estimate(name, collectChanges(ensemble, signal.name))]));
    });
  };
  return { read, signed: name === "mean" || name === "median" };
}

function resolveReceivers(query: Query): string[] {
  if (query.of.length === 0) failMisuse("This needs a receiver.", 'Add "of" and its name.', query);
  return query.of.flat().map((name) => requireReceiver(resolveTrip(query).network, name, query.place).name);
}

function getScopeLeg({ trip, scope }: Query): Leg | undefined {
  return trip ? undefined : scope.leg;
}

/** Makes a measure that reads a receiver's entry in the text's own leg, or else in the earliest leg that has it. */
function makeEntryMeasure(pick: (entry: Entry) => Values, signed: boolean): Measure {
  const read = (query: Query): Values[] =>
    resolveReceivers(query).map((name) => {
      const entries = listEntries(resolveTrip(query)).filter(({ receiver }) => receiver.name === name);
      const entry = entries.find(({ leg }) => leg === getScopeLeg(query)) ?? entries[0];
      return entry ? pick(entry) : new Map();
    });
  return { read, signed };
}

function readFinals(query: Query): Values[] {
  return resolveReceivers(query).map((name) => {
    const { annex, legs } = resolveTrip(query);
    const inLeg = legs
      .find(({ leg }) => leg === getScopeLeg(query))
      ?.finals.find(({ receiver }) => receiver.name === name);
    const row = inLeg ?? annex.get(name);
    if (!row) return new Map();
    const delays = query.computation.signals.map(
      (signal) => [signal.name, computeSignal(signal, row.values, signal.name)] as const,
    );
    return toValues([...delays, ["REFDLY", row.REFDLY], ["CABDLY", row.CABDLY]]);
  });
}

/** Returns the shifts in the supplement's tables, over every trip unless the text or "in" names one. */
function shifts(query: Query): Values[] {
  const { computation, scope, place } = query;
  const trips = scope.trip || query.trip ? [resolveTrip(query)] : computation.trips.slice(1);
  const variants = trips.flatMap((trip) => getVariants(trip, computation.signals).variants);
  const family = (key: string): string => key.replace(/:.*/, "");
  const known = distinct(variants.map(({ key }) => family(key)));
  const wanted = query.of.flat().map((name) => choose(name, known, "a row of the supplement's tables", place));
  return variants
    .filter(({ key, shifts }) => shifts.size > 0 && (wanted.length === 0 || wanted.includes(family(key))))
    .map((each) => each.shifts);
}

export const MEASURES: Record<string, Measure> = {
  mean: makeStatistic("mean"),
  "mean-all": makeStatistic("mean", true),
  median: makeStatistic("median"),
  stddev: makeStatistic("stddev"),
  uncertainty: makeStatistic("uncertainty"),
  correction: {
    read: (query) =>
      resolveTrip(query)
        .legs.filter(({ leg }) => resolveLegs(query).includes(leg))
        .map((leg) => leg.corrections),
    signed: true,
  },
  change: makeEntryMeasure((entry) => entry.changes, true),
  previous: makeEntryMeasure((entry) => entry.previous, false),
  step: makeEntryMeasure(
    ({ result }) =>
      toValues([...(result?.value.previous?.step?.values ?? [])].map(([code, step]) => [code, typed("step", step)])),
    true,
  ),
  final: { read: readFinals, signed: false },
  shift: { read: shifts, signed: true },
};

/** Returns the values that the words from `index` on ask for. A difference of two codes is kept only if named. */
function readValues(measure: Measure | undefined, index: number, query: Query): Values[] {
  const { signals, names = [] } = resolveSignals(query, index, SET_UP);
  const sets = measure?.read(query, signals) ?? [];
  const named = [...signals.map(({ name }) => name), ...SET_UP].filter((name) => names.includes(name));
  const wanted = [...named, ...signals.filter(({ role }) => role !== "difference").map(({ name }) => name)];
  const selected = sets.map((values) => toValues(wanted.map((name) => [name, values.get(name)])));
  const missing = named.find((name) => sets.some((values) => !values.has(name)));
  if (missing === undefined && selected.length > 0 && selected.every((values) => values.size > 0)) return selected;
  const message = `The data give no value${missing ? ` in ${missing}` : ""} for this.`;
  return fail("no-value", message, "Check the names, or rewrite the sentence to suit the data.", query.place);
}

/** An answer is the text that an expression prints, with the names or the ascending numbers behind it. */
type Answer = { text: string } & ({ numbers: Fraction[] } | { names: string[] });

function sortAscending(numbers: Fraction[]): Fraction[] {
  return numbers.toSorted((a, b) => a.compare(b));
}

function listNumbers(sets: Values[]): Fraction[] {
  return sets.flatMap((values) => [...values.values()].map(({ value }) => value));
}

const SUMMARIES: Record<string, (sets: Values[]) => Fraction[]> = {
  largest: (sets) => sortAscending(listNumbers(sets).map((value) => value.abs())).slice(-1),
  spread(sets) {
    const entries = sets.flatMap((values) => [...values]);
    const bySignal = groupBy(entries, ([signal]) => signal);
    const gaps = [...bySignal.values()].flatMap((pairs) =>
      pairs.flatMap(([, a]) => pairs.map(([, b]) => a.value.sub(b.value))),
    );
    return sortAscending(gaps).slice(-1);
  },
};

function formatRange(ascendingTexts: string[]): string {
  return distinct([ascendingTexts[0], ascendingTexts.at(-1)]).join(" to ");
}

function evaluateMeasure(query: Query, summary: string | undefined): Answer {
  const at = summary ? 1 : 0;
  const name = chooseWord(query, at, Object.keys(MEASURES), "a quantity");
  const measure = MEASURES[name];
  allowOnly(query, query.words.length, "of", "in", "decimals");
  const sets = readValues(measure, at + 1, query);
  if (summary === "spread" && sets.length < 2)
    failMisuse("A spread needs several things to compare.", 'List them after "of", with commas.', query);
  const numbers = SUMMARIES[summary ?? ""]?.(sets) ?? sortAscending(listNumbers(sets));
  const decimals = query.decimals ?? 1;
  const extra = (value: Fraction): number => Number(name === "uncertainty" && round(value, decimals).equals(0));
  const texts = numbers.map((value) => typeset(toDigits(value, decimals + extra(value)), measure?.signed && !summary));
  return { numbers, text: formatRange(texts) };
}

function evaluateList(query: Query, index: number): string[] {
  const name = chooseWord(query, index, Object.keys(LISTS), "something to list or count");
  allowOnly(query, Object.hasOwn(LISTS_BY_SIGNAL, name) ? query.words.length : index + 1, "of", "in");
  return LISTS[name]?.(query, resolveSignals(query, index + 1).signals) ?? [];
}

const FIRST_WORDS = [...Object.keys({ ...MEASURES, ...SUMMARIES, ...LISTS }), "count", "ref"];

export function evaluate(query: Query): Answer {
  const head = chooseWord(query, 0, FIRST_WORDS, "a word of the narrative syntax");
  if (head === "ref") failMisuse("A reference has no value to compare.", "Compare a figure, a count or a list.", query);
  if (head === "count") {
    const items =
      String(query.of) === "legs" ? resolveEnsembles(query).map((legs) => legs.map(({ leg }) => leg)) : query.of;
    const each = items.length > 1 ? items.map((item) => ({ ...query, of: [item] })) : [query];
    const counts = each.map((one) => evaluateList(one, 1).length).sort((a, b) => a - b);
    return { numbers: counts.map((count) => new Fraction(count)), text: formatRange(counts.map(spellNumber)) };
  }
  if (!Object.hasOwn(LISTS, head)) return evaluateMeasure(query, Object.hasOwn(SUMMARIES, head) ? head : undefined);
  const names = evaluateList(query, 0);
  return { names, text: formatList(names) || "none" };
}

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
  "=": (order) => order === 0,
};

/** Returns the names on the right of a condition, which are either typed out or given by a list. */
function evaluateNames(
  right: Condition["right"],
  context: Omit<Query, keyof Expression>,
): Answer | { names: string[] } {
  if (typeof right === "string") return { names: [right] };
  return Object.hasOwn(LISTS, right.words[0] ?? "") ? evaluate({ ...context, ...right }) : { names: right.words };
}

/** Fails if a claim's condition no longer holds. Bounds compare unrounded values, and = rounds to the digits typed. */
export function checkClaim(text: string, condition: Condition, context: Omit<Query, keyof Expression>): void {
  const { comparison, right } = condition;
  const query = { ...context, ...condition.left };
  const left = evaluate(query);
  let holds = false;
  if ("names" in left) {
    if (comparison !== "=")
      failMisuse("Names compare only with =.", 'To compare how many there are, use "count".', query);
    const other = evaluateNames(right, context);
    const canonical = (names: string[]): string => (names.toSorted().join("\n") || "none").toLowerCase();
    holds = "names" in other && canonical(left.names) === canonical(other.names);
  } else {
    const other = typeof right === "string" ? { numbers: [fromDigits(right)] } : evaluate({ ...context, ...right });
    if (!("numbers" in other))
      failMisuse("A figure cannot be compared with names.", 'Put "count" before the list.', query);
    const asTyped = comparison === "=" && typeof right === "string";
    const values = left.numbers.map((value) => (asTyped ? round(value, countDecimals(right)) : value));
    holds = values.every((value) => other.numbers.every((bound) => HOLDS[comparison](value.compare(bound))));
  }
  if (holds) return;
  const found = "names" in left || query.words[0] === "count" ? left.text : evaluate({ ...query, decimals: 3 }).text;
  const message = `The text says "${text}", but its condition (${condition.source}) no longer holds: the data give ${found}.`;
  const hint = "Check the data. If they are right, rewrite the conclusion and its condition.";
  fail("claim-broken", message, hint, context.place);
}
