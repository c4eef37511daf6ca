import {
  blankCost,
  CUT_COSTS,
  EARLY_COST,
  LEAST_SCALE,
  PAGE_COST,
  scrapCost,
  shrinkCost,
  WAITING_COST,
} from "./costs.ts";
import type { Cut, Measures, PlannedPage } from "./model.ts";
import { type Step, type Streams, streamsOf } from "./streams.ts";

/** How many ways to fill the pages so far are followed further. */
const BEAM = 40;
/** For rounding, and the rule below a split table. */
const SLACK = 2;

/** A page being filled, as a chain back to the empty page. */
interface Filling {
  /** The next step of each stream. */
  text: number;
  float: number;
  height: number;
  /** The part of the height that can shrink, and the room kept for notes. */
  elastic: number;
  notes: number;
  cost: number;
  first?: Step;
  last?: Step;
  before?: Filling;
}

/** A way to fill the pages up to a break. */
interface Ending {
  page: Filling;
  scale: number;
  cost: number;
  /** With what the waiting floats have run up so far. */
  outlook: number;
  before?: Ending;
}

function isWhole(step: Step, first: Step | undefined): boolean {
  return step.elastic > 0 && !(first?.block === step.block && first.piece > 0);
}

function withStep(page: Filling, step: Step, stream: "text" | "float", cost = 0): Filling {
  const first = page.first ?? step;
  return {
    text: page.text + (stream === "text" ? 1 : 0),
    float: page.float + (stream === "float" ? 1 : 0),
    height: page.height + step.height + (page.last ? Math.max(page.last.below, step.above) : step.opening),
    elastic: page.elastic + (isWhole(step, first) ? step.elastic : 0),
    notes: page.notes + step.notes + (step.notes > 0 && page.notes === 0 ? step.notesRule : 0),
    cost: page.cost + cost,
    first,
    last: step,
    before: page,
  };
}

/** Offers every way to fill the page that follows `before`. */
function fillPage({ text, floats }: Streams, room: number, before: Ending, offer: (ending: Ending) => void): void {
  const end = (page: Filling, cut: Cut): void => {
    const next = text[page.text];
    const spare = room - page.height - page.notes;
    const scale = spare < 0 ? 1 + spare / page.elastic : 1;
    const inBlock = (next?.piece ?? 0) > 0 || (floats[page.float]?.piece ?? 0) > 0;
    if (!next || !page.last || scale < LEAST_SCALE || (page.notes > 0 && inBlock)) return;
    // The browser breaks a paragraph only where the page is full.
    if (cut === "lines" && (spare < 0 || spare >= next.height)) return;
    let [waiting, debt] = [0, 0];
    for (let at = page.float, float = floats[at]; float && float.from <= page.text; float = floats[++at]) {
      if (float.piece > 0) continue;
      waiting++;
      debt += next.passed - (text[float.from]?.passed ?? 0);
    }
    const asked = cut === "wanted" && waiting === 0;
    const blank = Math.max(0, spare) / room;
    const appended = next.appended && (page.last.appended || (waiting === 0 && !inBlock));
    const own =
      PAGE_COST + CUT_COSTS[cut] + (asked ? scrapCost(blank) : blankCost(blank, appended)) + shrinkCost(scale);
    const early = cut === "nothing" && next.height + next.above < spare && text[page.text + 1]?.cut !== "bond";
    const cost = before.cost + page.cost + own + waiting * WAITING_COST + (early ? EARLY_COST : 0);
    offer({ page, scale, cost, outlook: cost + debt, before });
  };
  const mayFit = ({ height, notes }: Filling): boolean => height * LEAST_SCALE + notes <= room;

  /** The next float, or the rest of one. Where it is too long for the page, the page may end inside it. */
  const withFloat = (start: Filling): Filling | undefined => {
    const { from = 0, piece } = floats[start.float] ?? {};
    let toll = piece === 0 ? (text[start.text]?.passed ?? 0) - (text[from]?.passed ?? 0) : 0;
    let page = start;
    for (let step = floats[page.float]; step; step = floats[page.float]) {
      if (page !== start && step.piece === 0) break;
      if (page !== start) end(page, step.cut);
      page = withStep(page, step, "float", toll);
      toll = 0;
      if (!mayFit(page)) return undefined;
    }
    return page;
  };
  /** A float stands as early on its page as it may. Once one has to wait, so do those behind it. */
  const extend = (start: Filling, mayFloat: boolean): void => {
    let floating = mayFloat;
    for (let page = start, step = text[page.text]; step && mayFit(page); step = text[page.text]) {
      const float = floats[page.float];
      const due = float !== undefined && (float.until <= page.text || float.piece > 0);
      if (float && floating && (due || (step.slot && float.from <= page.text))) {
        const placed = withFloat(page);
        if (placed) extend(placed, true);
        floating = false;
      }
      end(page, step.cut);
      if (due || (step.cut === "wanted" && page.last)) return;
      page = withStep(page, step, "text");
    }
  };
  extend({ text: before.page.text, float: before.page.float, height: 0, elastic: 0, notes: 0, cost: 0 }, true);
}

function pagesOf(last: Ending, room: number): PlannedPage[] {
  const pages: PlannedPage[] = [];
  for (let ending = last; ending.before; ending = ending.before) {
    const { page, scale } = ending;
    const steps: Step[] = [];
    for (let at: Filling | undefined = page; at?.last; at = at.before) steps.unshift(at.last);
    pages.unshift({
      start: { block: page.first?.block ?? 0, piece: page.first?.piece ?? 0 },
      blocks: steps.filter(({ piece }) => piece === 0).map(({ block }) => block),
      scale,
      shrunk: scale < 1 ? steps.filter((step) => isWhole(step, page.first)).map(({ block }) => block) : [],
      spare: Math.max(0, room - page.height - page.notes),
    });
  }
  return pages;
}

/**
 * Chooses where the pages break and the floats stand, by a beam search for the lowest cost over the whole document.
 * There is no plan where a piece is taller than a page.
 */
export function planPages({ blocks, pageHeight }: Measures): PlannedPage[] | undefined {
  const streams = streamsOf(blocks);
  const room = pageHeight - SLACK;
  const empty = { text: 0, float: 0, height: 0, elastic: 0, notes: 0, cost: 0 };
  const key = ({ text, float }: Filling): number => text * (streams.floats.length + 1) + float;
  const goal = key({ ...empty, text: streams.text.length - 1, float: streams.floats.length });
  const best = new Map<number, Ending>();
  for (let beam: Ending[] = [{ page: empty, scale: 1, cost: 0, outlook: 0 }]; beam.length > 0; ) {
    const next = new Map<number, Ending>();
    const offer = (ending: Ending): void => {
      const at = key(ending.page);
      if (ending.cost >= (best.get(at)?.cost ?? Number.POSITIVE_INFINITY)) return;
      best.set(at, ending);
      if (at !== goal) next.set(at, ending);
    };
    for (const ending of beam) fillPage(streams, room, ending, offer);
    const bound = best.get(goal)?.cost ?? Number.POSITIVE_INFINITY;
    beam = [...next.values()]
      .filter(({ cost }) => cost < bound)
      .sort((a, b) => a.outlook - b.outlook)
      .slice(0, BEAM);
  }
  const last = best.get(goal);
  return last && pagesOf(last, room);
}
