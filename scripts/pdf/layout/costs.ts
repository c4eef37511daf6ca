// What the planner weighs. Only the ratios matter.
import type { Cut } from "./model.ts";

/** Blank shares of a page: a little under a sixth, a fifth and a half, since a line's last pixels are blank too. */
const [FULL, FULL_ENOUGH, HALF_FULL, SCRAP] = [0.155, 0.19, 0.48, 0.85];
export const LEAST_SCALE = 0.8;

const [PAGE_COST, EARLY_COST, WAITING_COST] = [1, 2, 1.5];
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
  /** As shares of the page: what is left blank, and how much of that wider spaces can take up. */
  blank: number;
  stretch: number;
  scale: number;
  /** The number of floats that have to wait for a later page. */
  waiting: number;
  /** The next lines would have fitted. */
  early: boolean;
  /** Among the annexes. */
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

/** For each heading that a float passes. It passes none of the top level. */
export const PASSING_COST = 8;
