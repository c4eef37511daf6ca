import type { Kind } from "../content/formats/shared-keys.ts";
import { KINDS, type SET_UP } from "../content/formats/shared-keys.ts";
import type { Fraction } from "./exact.ts";

export type SetUp = Partial<Record<(typeof SET_UP)[number], Fraction>>;

/** The delays of the set-up that each kind does not include, and that a header therefore gives beside it. */
export const SET_UP_BY_KIND: Record<Kind, ("CABDLY" | "REFDLY")[]> = {
  INTDLY: ["CABDLY", "REFDLY"],
  SYSDLY: ["REFDLY"],
  TOTDLY: [],
};

/** SYSDLY is INTDLY + CABDLY, and TOTDLY is SYSDLY − REFDLY. */
const TERMS = [
  ["CABDLY", 1],
  ["REFDLY", -1],
] as const;

/** Converts a delay to another kind. If the set-up lacks a delay that this needs, it returns that delay's name. */
export function convertKind(delay: Fraction, from: Kind, to: Kind, setUp: SetUp): Fraction | keyof SetUp {
  const [start, end] = [KINDS.indexOf(from), KINDS.indexOf(to)];
  let value = delay;
  for (const [key, sign] of TERMS.slice(Math.min(start, end), Math.max(start, end))) {
    const term = setUp[key];
    if (term === undefined) return key;
    value = value.add(term.mul(start < end ? sign : -sign));
  }
  return value;
}
