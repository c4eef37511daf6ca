import type { Code, Signals } from "../content/formats/signals.ts";
import { Fraction } from "./exact.ts";
import { derived, type Quantity, typed, type Values } from "./quantity.ts";

/** A code, or a weighted sum of two. */
export interface Signal {
  name: string;
  role: "code" | "combination" | "difference";
  constellation: string;
  terms?: { codes: [string, string]; weights: [Fraction, Fraction]; formula: string; constants: Quantity[] };
}

export type Role = Signal["role"];

function getFrequency({ name, frequency }: Code): Quantity {
  return typed(`frequency of ${name} in MHz`, frequency);
}

/**
 * Lists the signals of each constellation: its codes, and then each combination with the difference of its two codes.
 */
export function listSignals({ constellations, codes, combinations }: Signals): Signal[] {
  const signals = new Map<string, Signal>();
  for (const constellation of constellations) {
    for (const { name } of codes.filter((code) => code.constellation === constellation)) {
      signals.set(name, { name, role: "code", constellation });
    }
    for (const { name, of } of combinations.filter((each) => each.constellation === constellation)) {
      const [a, b] = [of[0].name, of[1].name];
      const [fa, fb] = [getFrequency(of[0]), getFrequency(of[1])];
      const [squareA, squareB] = [fa.value.mul(fa.value), fb.value.mul(fb.value)];
      const weight = squareA.div(squareA.sub(squareB));
      const one = new Fraction(1n);
      signals.set(`${a}-${b}`, {
        name: `${a}-${b}`,
        role: "difference",
        constellation,
        terms: { codes: [a, b], weights: [one, one.neg()], formula: `${a} − ${b}`, constants: [] },
      });
      const formula = `(fa²·${a} − fb²·${b}) / (fa² − fb²)`;
      signals.set(name, {
        name,
        role: "combination",
        constellation,
        terms: { codes: [a, b], weights: [weight, one.sub(weight)], formula, constants: [fa, fb] },
      });
    }
  }
  return [...signals.values()];
}

/** Returns a code's value, or computes a combination's from its two codes. It returns nothing if one is missing. */
export function computeSignal({ name, terms }: Signal, values: Values, label: string): Quantity | undefined {
  if (!terms) return values.get(name);
  const [a, b] = terms.codes.map((code) => values.get(code));
  if (!a || !b) return undefined;
  const value = a.value.mul(terms.weights[0]).add(b.value.mul(terms.weights[1]));
  return derived(label, terms.formula, value, [a, b, ...terms.constants]);
}

/** Tells whether one of these names is the signal's own, or that of its constellation. */
export function isNamed({ name, constellation }: Signal, names: readonly string[]): boolean {
  return names.includes(name) || names.includes(constellation);
}

/** Returns a signal's name as it follows a prefix such as dID: P1 stays P1, and a difference takes parentheses. */
export function formatSuffix({ name, role }: Signal): string {
  return role === "difference" ? `(${name})` : name;
}
