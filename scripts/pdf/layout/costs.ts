// The planner chooses the page breaks with the lowest sum of these costs. Only their ratios matter.
import type { Cut } from "./model.ts";

/** Blank shares of a page. The first three lie just under a sixth, a fifth and a half, as a line's last pixels are blank too. */
const FULL = 0.155;
const FULL_ENOUGH = 0.19;
const HALF_FULL = 0.48;
const SCRAP = 0.85;
export const LEAST_SCALE = 0.8;

const PAGE_COST = 1;
const EARLY_COST = 2;
const WAITING_COST = 1.5;
const CUT_COSTS: Record<Cut, number> = {
  nothing: 0,
  wanted: 0,
  lines: 0.3,
  neighbours: 4,
  groups: 120,
  rows: 160,
  bond: 5000,
};

interface PageBreak {
  cut: Cut;
  /** `blank` is the share of the page left blank, and `stretch` the share that wider spaces can take up. */
  blank: number;
  stretch: number;
  scale: number;
  /** How many floats have to wait for a later page. */
  waiting: number;
  /** The break is early if the next lines would have fitted. */
  early: boolean;
  /** The break falls among the annexes. */
  appended: boolean;
}

/** Leaving over a fifth blank is worse than splitting a table, but not among the annexes or where the author asks. */
function blankCost({ cut, blank, stretch, waiting, appended }: PageBreak): number {
  if (cut === "wanted" && waiting === 0) return blank > SCRAP ? 6 : 0;
  if (appended) return 15 * blank * blank + (blank > HALF_FULL ? 40 : 0);
  const left = blank - stretch;
  return 100 * blank * blank + (left > FULL ? 110 : 0) + (left > FULL_ENOUGH ? 400 + 1000 * left : 0);
}

export function breakCost(at: PageBreak): number {
  const shrinking = at.scale < 1 ? 1 + 1500 * (1 - at.scale) ** 2 : 0;
  const order = at.waiting * WAITING_COST + (at.early ? EARLY_COST : 0);
  return PAGE_COST + CUT_COSTS[at.cut] + blankCost(at) + shrinking + order;
}

/** A float costs this much for each heading that it moves past. It never passes one of the top level. */
export const PASSING_COST = 8;
