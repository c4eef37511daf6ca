import type { Kind } from "../../content/formats/vocabulary.ts";
import { decimalsOf } from "../../content/numbers.ts";
import { type Fraction, fromDigits, round } from "../../metrology/exact.ts";

interface SetUp {
  CABDLY?: string;
  REFDLY?: string;
}

/** Each includes one more delay of the set-up than the one before. */
const KINDS: Kind[] = ["INTDLY", "SYSDLY", "TOTDLY"];
const ADDED = [
  ["CABDLY", 1],
  ["REFDLY", -1],
] as const;

export function widerOf(a: Kind, b: Kind): Kind {
  return KINDS.indexOf(a) > KINDS.indexOf(b) ? a : b;
}

/** Rule 11: a delay as a wider kind. It gives the name of a set-up delay that this needs and is missing. */
export function widened(digits: string, from: Kind, to: Kind, setUp: SetUp): Fraction | keyof SetUp {
  let value = fromDigits(digits);
  for (const [key, sign] of ADDED.slice(KINDS.indexOf(from), KINDS.indexOf(to))) {
    const term = setUp[key];
    if (term === undefined) return key;
    value = value.add(fromDigits(term).mul(sign));
  }
  return value;
}

/** A header has one decimal, so the record is rounded for it, unless the header's `digits` are finer. */
export function matches(inHeader: Fraction, inRecord: Fraction, digits: string): boolean {
  return (
    [1, decimalsOf(digits)].some((decimals) => decimals > 0 && round(inRecord, decimals).equals(inHeader)) ||
    inRecord.equals(inHeader)
  );
}
