import type { Comparison, Condition, Expression } from "../content/narrative/directive.ts";
import { decimalsOf } from "../content/numbers.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../diagnostics/words.ts";
import { Fraction, fromDigits, round, toDigits } from "../metrology/exact.ts";
import type { Values } from "../metrology/quantity.ts";
import { typeset } from "../tables/cells.ts";
import { LISTS, LISTS_BY_SIGNAL } from "./lists.ts";
import { MEASURES, select } from "./measures.ts";
import { allowOnly, ensemblesOf, misuse, type Query, wordOf } from "./scope.ts";
import { selectionOf } from "./selection.ts";
import { numberWord } from "./wording.ts";

/** What an expression gives. `numbers` ascend. */
export type Answer = { text: string } & ({ numbers: Fraction[] } | { names: string[] });

function ascending(numbers: Fraction[]): Fraction[] {
  return numbers.toSorted((a, b) => a.compare(b));
}

function numbersIn(sets: Values[]): Fraction[] {
  return sets.flatMap((values) => [...values.values()].map(({ value }) => value));
}

const SUMMARIES: Record<string, (sets: Values[]) => Fraction[]> = {
  largest: (sets) => ascending(numbersIn(sets).map((value) => value.abs())).slice(-1),
  spread(sets) {
    const bySignal = groupBy(
      sets.flatMap((values) => [...values]),
      ([signal]) => signal,
    );
    const gaps = [...bySignal.values()].flatMap((pairs) =>
      pairs.flatMap(([, a]) => pairs.map(([, b]) => a.value.sub(b.value))),
    );
    return ascending(gaps).slice(-1);
  },
};

function rangeOf(ascendingTexts: string[]): string {
  return distinct([ascendingTexts[0], ascendingTexts.at(-1)]).join(" to ");
}

function measured(query: Query, summary: string | undefined): Answer {
  const at = summary ? 1 : 0;
  const name = wordOf(query, at, Object.keys(MEASURES), "a quantity");
  const measure = MEASURES[name];
  allowOnly(query, query.words.length, "of", "in", "decimals");
  const sets = select(measure?.read(query) ?? [], at + 1, query);
  if (summary === "spread" && sets.length < 2)
    misuse("A spread needs several things to compare.", 'List them after "of", with commas.', query);
  const numbers = SUMMARIES[summary ?? ""]?.(sets) ?? ascending(numbersIn(sets));
  const decimals = query.decimals ?? 1;
  const extra = (value: Fraction): number => Number(name === "uncertainty" && round(value, decimals).equals(0));
  const texts = numbers.map((value) => typeset(toDigits(value, decimals + extra(value)), measure?.signed && !summary));
  return { numbers, text: rangeOf(texts) };
}

function namesFor(query: Query, index: number): string[] {
  const name = wordOf(query, index, Object.keys(LISTS), "something to list or count");
  allowOnly(query, Object.hasOwn(LISTS_BY_SIGNAL, name) ? query.words.length : index + 1, "of", "in");
  return LISTS[name]?.(query, selectionOf(query, index + 1).signals) ?? [];
}

export function evaluate(query: Query): Answer {
  const known = [...Object.keys({ ...MEASURES, ...SUMMARIES, ...LISTS }), "count", "ref"];
  const head = wordOf(query, 0, known, "a word of the narrative syntax");
  if (head === "ref") misuse("A reference has no value to compare.", "Compare a figure, a count or a list.", query);
  if (head === "count") {
    const items = String(query.of) === "legs" ? ensemblesOf(query).map((legs) => legs.map(({ leg }) => leg)) : query.of;
    const each = items.length > 1 ? items.map((item) => ({ ...query, of: [item] })) : [query];
    const counts = each.map((one) => namesFor(one, 1).length).sort((a, b) => a - b);
    return { numbers: counts.map((count) => new Fraction(count)), text: rangeOf(counts.map(numberWord)) };
  }
  if (!Object.hasOwn(LISTS, head)) return measured(query, Object.hasOwn(SUMMARIES, head) ? head : undefined);
  const names = namesFor(query, 0);
  return { names, text: listed(names) || "none" };
}

const HOLDS: Record<Comparison, (order: number) => boolean> = {
  "<": (order) => order < 0,
  "<=": (order) => order <= 0,
  ">": (order) => order > 0,
  ">=": (order) => order >= 0,
  "=": (order) => order === 0,
};

function isTypedNames({ words }: Expression): boolean {
  return !Object.hasOwn(LISTS, words[0] ?? "");
}

/** Fails where the data no longer bear out the words. Bounds apply to unrounded values; = to the digits typed. */
export function checkClaim(text: string, condition: Condition, context: Omit<Query, keyof Expression>): void {
  const { comparison, right } = condition;
  const query = { ...context, ...condition.left };
  const left = evaluate(query);
  let [holds, found] = [false, left.text];
  if ("names" in left) {
    if (comparison !== "=") misuse("Names compare only with =.", 'To compare how many there are, use "count".', query);
    const other =
      typeof right === "string"
        ? { names: [right] }
        : isTypedNames(right)
          ? { names: right.words }
          : evaluate({ ...context, ...right });
    const canonical = (names: string[]): string => (names.toSorted().join("\n") || "none").toLowerCase();
    holds = "names" in other && canonical(left.names) === canonical(other.names);
  } else {
    const other = typeof right === "string" ? { numbers: [fromDigits(right)] } : evaluate({ ...context, ...right });
    if (!("numbers" in other)) misuse("A figure cannot be compared with names.", 'Put "count" before the list.', query);
    const asTyped = comparison === "=" && typeof right === "string";
    const values = left.numbers.map((value) => (asTyped ? round(value, decimalsOf(right)) : value));
    holds = values.every((value) => other.numbers.every((bound) => HOLDS[comparison](value.compare(bound))));
    if (query.words[0] !== "count") found = evaluate({ ...query, decimals: 3 }).text;
  }
  if (holds) return;
  const message = `The text says "${text}", but its condition (${condition.source}) no longer holds: the data give ${found}.`;
  fail(
    "claim-broken",
    message,
    "Check the data. If they are right, rewrite the conclusion and its condition.",
    context.place,
  );
}
