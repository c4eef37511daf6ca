import { countDecimals, type TypedNumber } from "../content/numbers.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import { type Fraction, fromDigits, round, ZERO } from "./exact.ts";

export interface Omission {
  name: string;
  why: string;
}

/** An exact value that knows how it came about. */
export interface Quantity {
  value: Fraction;
  label: string;
  /** The formula, in the order of `inputs`. A typed value has a `place` instead. */
  operation?: string;
  inputs: readonly Quantity[];
  place?: Place;
  /** Set where the value was typed or rounded. */
  decimals?: number;
  /** The receivers that might have been among the inputs and are not. */
  omitted?: readonly Omission[];
}

/** Values by the name of their code or combination. */
export type Values = Map<string, Quantity>;

/** Corrections and final values are rounded to 0.1 ns. */
const FINAL_DECIMALS = 1;

export function typed(label: string, { digits, place }: TypedNumber): Quantity {
  return { value: fromDigits(digits), label, inputs: [], place, decimals: countDecimals(digits) };
}

export function derived(
  label: string,
  operation: string,
  value: Fraction,
  inputs: readonly Quantity[],
  omitted?: readonly Omission[],
): Quantity {
  return { value, label, operation, inputs, omitted };
}

export function zero(label: string, why: string): Quantity {
  return derived(label, `zero, ${why}`, ZERO, []);
}

export function difference(label: string, operation: string, a: Quantity, b: Quantity): Quantity {
  return derived(label, operation, a.value.sub(b.value), [a, b]);
}

export function rounded(label: string, quantity: Quantity): Quantity {
  const operation = "rounded to 0.1 ns, half away from zero";
  return { ...derived(label, operation, round(quantity.value, FINAL_DECIMALS), [quantity]), decimals: FINAL_DECIMALS };
}

export function ascending(quantities: readonly Quantity[]): Quantity[] {
  return quantities.toSorted((a, b) => a.value.compare(b.value));
}

/** Makes a map of values, leaving out the names that have none. */
export function toValues(pairs: Iterable<readonly [string, Quantity | undefined]>): Values {
  return new Map([...pairs].filter((pair): pair is [string, Quantity] => pair[1] !== undefined));
}
