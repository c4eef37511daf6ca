import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { Fraction, toDigits } from "../metrology/exact.ts";
import { derived, type Quantity } from "../metrology/quantity.ts";
import { estimate, middles, type Sample, type Statistic } from "../metrology/statistics.ts";
import type { Cell } from "./model.ts";

export function makeCell(quantity: Quantity | undefined, decimals = 1, style?: Partial<Cell>): Cell | undefined {
  return quantity && { text: toDigits(quantity.value, decimals), values: [quantity], ...style };
}

export function countCell(label: string, names: readonly string[]): Cell {
  return {
    text: String(names.length),
    values: [derived(label, `count of ${names.join(", ")}`, new Fraction(names.length), [])],
  };
}

/**
 * Makes a statistic's cell.
 * A median shows both middle values, and an uncertainty that would print as zero gets one more decimal.
 */
export function statisticCell(
  statistic: Statistic,
  sample: Sample,
  decimals: number,
  signed: boolean,
): Cell | undefined {
  if (statistic === "median") {
    const values = middles(sample);
    const [low, high = low] = values.map(({ value }) => toDigits(value, decimals));
    if (low === undefined) return undefined;
    return low === high ? { text: low, values, signed } : { text: `(${low},${high})`, values, signed, pair: true };
  }
  const quantity = estimate(statistic, sample);
  const cell = makeCell(quantity, decimals, { signed: signed && statistic === "mean" });
  return statistic === "uncertainty" && cell && Number(cell.text) === 0 ? makeCell(quantity, decimals + 1) : cell;
}

/** Prepares digits for print, with a true minus sign. */
export function typeset(digits: string, signed = false): string {
  return signed && Number(digits) > 0 ? `+${digits}` : digits.replace("-", "−");
}

/** Lists amounts as "+0.1 ns in P1 and −0.3 ns in P2", with any finer digits that were typed. */
export function formatAmounts(values: Iterable<readonly [code: string, value: Quantity]>): string {
  const sizes = [...values].map(([code, { value, decimals = 1 }]) => [code, toDigits(value, Math.max(1, decimals))]);
  return formatSizes(Object.fromEntries(sizes));
}

/** The same for digits. An amount that all the codes share is given once. */
export function formatSizes(sizes: Record<string, string>): string {
  const [only, other] = distinct(Object.values(sizes));
  if (only && !other) return `${typeset(only, true)} ns in ${formatList(Object.keys(sizes))}`;
  return formatList(Object.entries(sizes).map(([code, digits]) => `${typeset(digits, true)} ns in ${code}`));
}

/** Returns a cell's text as every output but cells.tsv prints it. */
export function formatCell({ text, signed, aside, qualifier, words }: Cell): string {
  if (words || /^\d{4}-/.test(text)) return text;
  const figures = text.replace(/-?[\d.]+/g, (digits) => typeset(digits, signed)).replace(",", ", ");
  return aside ? `(${figures})` : qualifier ? `${qualifier} ${figures}` : figures;
}

/** Writes a change with its sign in plain ASCII, for text that may be copied. */
export function withPlus(digits = ""): string {
  return Number(digits) > 0 ? `+${digits}` : digits;
}
