// What the planner weighs. Only the ratios matter.
import type { Cut } from "./model.ts";

/** A little under a sixth, a fifth and a half of a page, since a line's last pixels are blank too. */
const [FULL, FULL_ENOUGH, HALF_FULL] = [0.155, 0.19, 0.48];
export const LEAST_SCALE = 0.8;

export const PAGE_COST = 1;
/** For ending a page that has room for the next lines. */
export const EARLY_COST = 2;
/** For each float that a page leaves waiting. */
export const WAITING_COST = 1.5;

export const CUT_COSTS: Record<Cut, number> = {
  nothing: 0,
  wanted: 0,
  lines: 0.3,
  neighbours: 4,
  groups: 120,
  rows: 160,
  bond: 5000,
};

/** `blank` is a share of the page. Leaving over a fifth is worse than splitting a table, but not among the annexes. */
export function blankCost(blank: number, appended: boolean): number {
  if (appended) return 15 * blank ** 2 + (blank > HALF_FULL ? 40 : 0);
  return 100 * blank ** 2 + (blank > FULL ? 60 : 0) + (blank > FULL_ENOUGH ? 400 + 1000 * blank : 0);
}

/** Before a break that was asked for, a page may be as blank as it likes, but should hold more than a few lines. */
export function scrapCost(blank: number): number {
  return blank > 0.85 ? 6 : 0;
}

export function shrinkCost(scale: number): number {
  return scale < 1 ? 1 + 1500 * (1 - scale) ** 2 : 0;
}

/** For each heading that a float passes. */
export function passingCost(depth: number): number {
  return depth === 1 ? 40 : 8;
}
