import Fraction from "fraction.js";
import { countDecimals } from "../content/numbers.ts";

export { Fraction };

export const ZERO = new Fraction(0n);

const ROOT_SCALE = 10n ** 30n;

export function fromDigits(digits: string): Fraction {
  const [whole = "", fraction = ""] = digits.split(".");
  return new Fraction(BigInt(whole + fraction), 10n ** BigInt(fraction.length));
}

/** Returns the value in units of its last decimal, rounded half away from zero. */
function roundedUnits(value: Fraction, decimals: number): bigint {
  return value.s * ((2n * value.n * 10n ** BigInt(decimals) + value.d) / (2n * value.d));
}

export function round(value: Fraction, decimals: number): Fraction {
  return new Fraction(roundedUnits(value, decimals), 10n ** BigInt(decimals));
}

/** Prints a value in plain ASCII digits. Zero has no minus sign. */
export function toDigits(value: Fraction, decimals: number): string {
  const units = roundedUnits(value, decimals);
  const digits = (units < 0n ? -units : units).toString().padStart(decimals + 1, "0");
  const point = digits.length - decimals;
  return `${units < 0n ? "-" : ""}${digits.slice(0, point)}${decimals > 0 ? `.${digits.slice(point)}` : ""}`;
}

/** Prints a value with one decimal, or with as many more as a sum of typed values needs. */
export function exactDigits(value: Fraction): string {
  return toDigits(value, 6).replace(/(?<=\.\d+?)0+$/, "");
}

/** Subtracts two typed numbers exactly, so the result has the decimals of the finer one. */
export function digitsMinus(a: string, b: string): string {
  return toDigits(fromDigits(a).sub(fromDigits(b)), Math.max(countDecimals(a), countDecimals(b)));
}

/**
 * The root is cut, not rounded, after 30 decimals, so that it never crosses a tie and prints as the true root would.
 */
export function squareRoot(value: Fraction): Fraction {
  const square = (value.n * ROOT_SCALE * ROOT_SCALE) / value.d;
  if (square === 0n) return ZERO;
  let root = 1n << BigInt(Math.ceil(square.toString(2).length / 2));
  for (let next = (root + square / root) / 2n; next < root; next = (root + square / root) / 2n) root = next;
  return new Fraction(root, ROOT_SCALE);
}

export function sum(values: readonly Fraction[]): Fraction {
  return values.reduce((total, value) => total.add(value), ZERO);
}

export function halfLastDigit(decimals: number): Fraction {
  return new Fraction(1n, 2n * 10n ** BigInt(decimals));
}
