import {
  computeScale,
  endsShrinkableBlock,
  type Filling,
  findFootnotes,
  makeEmptyPage,
  makePageFiller,
  measureStretch,
} from "./fill-page.ts";
import type { Measures, PlannedPage } from "./model.ts";
import { type Step, splitIntoStreams } from "./streams.ts";

/** After each page, the search follows only this many of the best layouts so far. */
const BEAM = 10;
/** The pixels of each page that are kept free for rounding, and for the rule below a split table. */
const SLACK = 2;
/** Spaces are widened only until the blank end of a page is down to this share of it. */
const UNNOTICED = 0.07;

/** One way to fill the pages up to a break. Its outlook adds the cost of the floats that wait. */
interface Ending {
  page: Filling;
  cost: number;
  outlook: number;
  before: Ending | undefined;
}

function makePlannedPage(page: Filling, room: number, endsEarly: boolean): PlannedPage {
  const steps: Step[] = [];
  for (let at: Filling | undefined = page; at?.last; at = at.before) steps.unshift(at.last);
  const scale = computeScale(page, room);
  const spare = Math.max(0, room - page.height);
  const grown = endsEarly ? 0 : Math.max(0, Math.min(page.stretch, spare - UNNOTICED * room));
  const spaces = steps.flatMap((step, at): PlannedPage["spaces"] => {
    const last = steps[at - 1];
    const more = grown && (measureStretch(last, step) * grown) / page.stretch;
    return last && more ? [[step.block, Math.max(last.below, step.above) + more]] : [];
  });
  const notes = steps.flatMap((step) => findFootnotes(step) ?? []);
  const foot = notes.reduce((sum, { height }) => sum + height, notes[0]?.rule ?? 0);
  const opener = steps.findLastIndex(({ piece }) => piece === 0);
  const last = page.last;
  const before = steps[opener - 1];
  const first = steps[opener];
  const widened = spaces.find(([block]) => block === last?.block)?.[1] ?? 0;
  const gap = Math.max(widened, first?.above ?? 0, before?.below ?? 0) - (before?.below ?? 0);
  const goesOn = last && foot > 0 && last.piece < last.owner.pieces.length - 1;
  return {
    start: { block: page.first?.block ?? 0, piece: page.first?.piece ?? 0 },
    blocks: steps.filter(({ piece }) => piece === 0).map(({ block }) => block),
    scale,
    shrunk: steps
      .filter((step) => scale < 1 && endsShrinkableBlock(step, page.first ?? step))
      .map(({ block }) => block),
    spaces,
    spare: spare - grown,
    citing: steps.filter(findFootnotes).map(({ block }) => block),
    parted: goesOn ? { height: gap + last.reach, room: spare - grown + foot } : undefined,
  };
}

/**
 * Chooses where the pages break and the floats stand, by a beam search for the lowest cost over the whole document.
 * There is no plan where a piece is taller than a page.
 */
export function planPages({ blocks, pageHeight }: Measures): PlannedPage[] | undefined {
  const streams = splitIntoStreams(blocks);
  const room = pageHeight - SLACK;
  const key = (text: number, float: number): number => text * (streams.floats.length + 1) + float;
  const goal = key(streams.text.length - 1, streams.floats.length);
  const best = new Map<number, Ending>();
  const reached = new Map<number, Ending>();
  let before: Ending = { page: makeEmptyPage(0, 0), cost: 0, outlook: 0, before: undefined };
  const fill = makePageFiller(streams, room, (page, own, debt) => {
    const at = key(page.text, page.float);
    const cost = before.cost + own;
    if (cost >= (best.get(at)?.cost ?? Number.POSITIVE_INFINITY)) return;
    const ending = { page, cost, outlook: cost + debt, before };
    best.set(at, ending);
    if (at !== goal) reached.set(at, ending);
  });
  for (let beam = [before]; beam.length > 0; reached.clear()) {
    for (before of beam) fill(makeEmptyPage(before.page.text, before.page.float));
    const bound = best.get(goal)?.cost ?? Number.POSITIVE_INFINITY;
    beam = [...reached.values()]
      .filter(({ cost }) => cost < bound)
      .sort((a, b) => a.outlook - b.outlook)
      .slice(0, BEAM);
  }
  const pages: PlannedPage[] = [];
  for (let ending = best.get(goal); ending?.before; ending = ending.before) {
    const next = streams.text[ending.page.text];
    const waits = (streams.floats[ending.page.float]?.from ?? Number.POSITIVE_INFINITY) <= ending.page.text;
    const endsEarly = !waits && (next?.cut === "wanted" || Boolean(next?.owner.appended));
    pages.unshift(makePlannedPage(ending.page, room, endsEarly));
  }
  return pages.length > 0 ? pages : undefined;
}

/** Returns the page of each anchor in the contents, or 0 where the plan does not tell. */
export function planPageNumbers({ anchors }: Measures, plan: readonly PlannedPage[] = []): Record<string, number> {
  const findPage = (block: number): number => plan.findIndex(({ blocks }) => blocks.includes(block)) + 1;
  return Object.fromEntries(Object.entries(anchors).map(([anchor, block]) => [anchor, findPage(block)]));
}
