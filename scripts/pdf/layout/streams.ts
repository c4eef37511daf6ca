import { PASSING_COST } from "./costs.ts";
import type { Block, Piece, Position } from "./model.ts";

/** A piece, with what the search needs to know about its place. */
export interface Step extends Piece, Position {
  of: Block;
  /** The height of its block up to its own end, and from its own start on. */
  reach: number;
  rest: number;
  /** The height from here to the next place where a page may break freely. */
  run: number;
  /** In the text: the summed cost of passing the headings before it. */
  passed: number;
  /** In a float: the first and last steps of the text that it may stand before. */
  from: number;
  until: number;
}

export interface Streams {
  /** It ends with an empty step that wants a new page. */
  text: Step[];
  floats: Step[];
}

const END: Block = {
  pieces: [{ height: 0, above: 0, below: 0, opening: 0, cut: "wanted" }],
  barrier: true,
  appended: true,
};

/** Written out, so that all steps have one shape: the search is then several times quicker. */
function stepsOf(of: Block, block: number, passed: number, from = 0, until = 0): Step[] {
  const whole = of.pieces.reduce((sum, { height, above }, piece) => sum + height + (piece > 0 ? above : 0), 0);
  let reach = 0;
  return of.pieces.map(({ height, above, below, opening, cut }, piece) => {
    reach += height + (piece > 0 ? above : 0);
    const [rest, run] = [whole - reach + height, height + above];
    return { height, above, below, opening, cut, block, piece, of, reach, rest, run, passed, from, until };
  });
}

/** Whether a float may stand before this step of the text. */
export function isSlot({ piece, cut }: Step): boolean {
  return piece === 0 && cut !== "bond";
}

/** Parts the document into the running text and the queue of floats. Each keeps its order. */
export function streamsOf(blocks: readonly Block[]): Streams {
  const text: Step[] = [];
  /** For each block, the step of the text that follows it. */
  const following: number[] = [];
  const barriers: number[] = [];
  let [passed, lastSlot] = [0, 0];
  [...blocks, END].forEach((block, index) => {
    if (block.floatsAfter === undefined) {
      const steps = stepsOf(block, index, passed);
      if (steps.some(isSlot)) lastSlot = text.length;
      if (block.barrier || block.depth === 1) barriers.push(lastSlot);
      if (block.depth) passed += PASSING_COST;
      text.push(...steps);
    }
    following.push(text.length);
  });
  text.reduceRight((next, step) => {
    if (!["nothing", "lines", "wanted"].includes(next.cut)) step.run += next.run;
    return step;
  });
  const floats = blocks.flatMap((block, index) => {
    if (block.floatsAfter === undefined) return [];
    const home = following[index] ?? 0;
    const until = barriers.find((barrier) => barrier >= home) ?? home;
    return stepsOf(block, index, 0, Math.min(following[block.floatsAfter] ?? home, until), until);
  });
  return { text, floats };
}
