import { breakCost, LEAST_SCALE } from "./costs.ts";
import type { Cut } from "./model.ts";
import { canFollowFloat, type Step, type Streams } from "./streams.ts";

/** A page is not ended while more than this share of it is free and the next piece fits. */
const AMPLE = 0.2;

/** A page being filled. Through `before`, it leads back step by step to the empty page. */
export interface Filling {
  /** The indexes of the next step of the text and of the floats. */
  text: number;
  float: number;
  /** The height includes the notes at the foot of the page. */
  height: number;
  hasNotes: boolean;
  /** The part of the height that can shrink. */
  elastic: number;
  /** The spaces between the blocks can grow by this much in all. */
  stretch: number;
  /** The cost of the headings that the page's floats have moved past. */
  cost: number;
  first: Step | undefined;
  last: Step | undefined;
  before: Filling | undefined;
}

/** Receives one way to end a page. `debt` is the cost so far of the floats that still wait for a place. */
type Offer = (page: Filling, cost: number, debt: number) => void;

export function makeEmptyPage(text: number, float: number): Filling {
  const unset = { first: undefined, last: undefined, before: undefined };
  return { text, float, height: 0, hasNotes: false, elastic: 0, stretch: 0, cost: 0, ...unset };
}

/** Tells whether a step is in a block that can shrink. A block that began on an earlier page cannot. */
function mayShrink({ owner, block }: Step, first: Step): boolean {
  return owner.elastic === true && !(first.block === block && first.piece > 0);
}

export function endsShrinkableBlock(step: Step, first: Step): boolean {
  return step.piece === step.owner.pieces.length - 1 && mayShrink(step, first);
}

/** The space above a heading, and around a table or figure, can grow by half a line or so. Others grow a little. */
export function measureStretch(last: Step | undefined, { piece, owner, cut }: Step): number {
  if (!last || piece > 0 || cut === "bond" || owner.appended) return 0;
  return owner.depth || owner.elastic || last.owner.elastic ? 12 : 2;
}

export function computeScale({ height, elastic }: Filling, room: number): number {
  return height > room ? 1 - (height - room) / elastic : 1;
}

export function findFootnotes({ owner, piece }: Step): Step["owner"]["notes"] {
  return piece === owner.pieces.length - 1 ? owner.notes : undefined;
}

function addStep(page: Filling, step: Step, cost = 0): Filling {
  const first = page.first ?? step;
  const { floatsAfter } = step.owner;
  const notes = findFootnotes(step);
  const space = page.last ? Math.max(page.last.below, step.above) : step.opening;
  return {
    text: floatsAfter === undefined ? page.text + 1 : page.text,
    float: floatsAfter === undefined ? page.float : page.float + 1,
    height: page.height + space + step.height + (notes ? notes.height + (page.hasNotes ? 0 : notes.rule) : 0),
    hasNotes: page.hasNotes || notes !== undefined,
    elastic: endsShrinkableBlock(step, first) ? page.elastic + step.reach : page.elastic,
    stretch: page.stretch + measureStretch(page.last, step),
    cost: page.cost + cost,
    first,
    last: step,
    before: page,
  };
}

/** Returns a function that fills a page in every sensible way, and passes each to `offer`. */
export function makePageFiller({ text, floats }: Streams, room: number, offer: Offer): (page: Filling) => void {
  const mayFit = ({ height, elastic, first, last }: Filling): boolean => {
    const unfinished = first && last && mayShrink(last, first) && !endsShrinkableBlock(last, first) ? last.reach : 0;
    return height - (1 - LEAST_SCALE) * (elastic + unfinished) <= room;
  };
  const couldTake = ({ height }: Filling, { run }: Step): boolean => room - height > Math.max(run, AMPLE * room);

  const offerBreak = (page: Filling, cut: Cut): void => {
    const next = text[page.text];
    if (!next || !page.last) return;
    const spare = room - page.height;
    // The browser breaks a paragraph only where the page is full.
    if (cut === "lines" && (spare < 0 || spare >= next.height)) return;
    if (cut === "nothing" && next.piece > 0 && next.run < spare) return;
    const scale = computeScale(page, room);
    const inBlock = next.piece > 0 || (floats[page.float]?.piece ?? 0) > 0;
    // A paragraph that goes on for more than a page fills this one, and would cover its notes.
    if (scale < LEAST_SCALE || (page.hasNotes && cut === "lines" && next.rest + next.opening > room)) return;
    let waiting = 0;
    let debt = 0;
    for (let at = page.float, float = floats[at]; float && float.from <= page.text; float = floats[at]) {
      at += float.owner.pieces.length - float.piece;
      if (float.piece > 0) continue;
      waiting++;
      debt += next.passed - (text[float.from]?.passed ?? 0);
    }
    const cost = breakCost({
      cut,
      blank: Math.max(0, spare) / room,
      stretch: page.stretch / room,
      scale,
      waiting,
      early: cut === "nothing" && next.run < spare,
      appended: Boolean(next.owner.appended && (page.last.owner.appended || (waiting === 0 && !inBlock))),
    });
    offer(page, page.cost + cost, debt);
  };

  /** Adds the next float, or the rest of one. If it is too long for the page, the page may end inside it. */
  const addFloat = (start: Filling, first: Step): Filling | undefined => {
    const passingCost = first.piece === 0 ? (text[start.text]?.passed ?? 0) - (text[first.from]?.passed ?? 0) : 0;
    let page = addStep(start, first, passingCost);
    for (let step = floats[page.float]; mayFit(page); step = floats[page.float]) {
      if (!step || step.piece === 0) return page;
      if (!couldTake(page, step)) offerBreak(page, step.cut);
      page = addStep(page, step);
    }
    return undefined;
  };

  /** A float stands as early on its page as it may. Once one has to wait, so do those behind it. */
  const extend = (start: Filling): void => {
    let floating = true;
    for (let page = start, step = text[page.text]; step && mayFit(page); step = text[page.text]) {
      const float = floats[page.float];
      const due = float !== undefined && (float.until <= page.text || float.piece > 0);
      if (float && floating && (due || (float.from <= page.text && canFollowFloat(step)))) {
        const placed = addFloat(page, float);
        if (placed) extend(placed);
        floating = false;
      }
      const stops = due || (step.cut === "wanted" && page.last !== undefined);
      if (stops || step.owner.notes || !couldTake(page, step)) offerBreak(page, step.cut);
      if (stops) return;
      page = addStep(page, step);
    }
  };
  return extend;
}
