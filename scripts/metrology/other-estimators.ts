import { groupBy } from "../diagnostics/words.ts";
import { sampleOf } from "./ensemble.ts";
import type { Ensemble } from "./model.ts";
import { derived, type Quantity, type Values } from "./quantity.ts";
import type { Signal } from "./signals.ts";
import { mean, median } from "./statistics.ts";

export function meanPerLaboratory(ensemble: Ensemble, signal: string): Quantity | undefined {
  const laboratories = groupBy(ensemble.members, ({ receiver }) => receiver.laboratory.name);
  const values = [...laboratories].flatMap(
    ([name, members]) => mean(sampleOf({ ...ensemble, name, members, outsiders: [] }, signal)) ?? [],
  );
  return mean({ label: `the laboratories' means in ${signal} in ${ensemble.trip}`, values });
}

/** The medians of a combination and of its codes' difference, solved for the two codes. */
export function mediansOnCombinations(ensemble: Ensemble, signals: readonly Signal[]): Values {
  const values: Values = new Map();
  for (const { name, role, terms } of signals) {
    if (role !== "combination" || !terms) continue;
    const [a, b] = terms.codes;
    const [whole, gap] = [median(sampleOf(ensemble, name)), median(sampleOf(ensemble, `${a}-${b}`))];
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
