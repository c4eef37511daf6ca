import { PASSING_COST } from "./costs.ts";
import type { Block, Piece, Position } from "./model.ts";

/** A piece, with what the search needs to know about its place. */
export interface Step extends Piece, Position {
  owner: Block;
  /** The heights of its block up to the step's end, and from the step's start on. */
  reach: number;
  rest: number;
  /** The height from here to the next place where a page may break freely. */
  run: number;
  /** For a step of the text, the summed cost for a float to move past all the headings before it. */
  passed: number;
  /** For a step of a float, the first and last steps of the text that it may stand before. */
  from: number;
  until: number;
}

export interface Streams {
  /** The text ends with an empty step that asks for a new page. */
  text: Step[];
  floats: Step[];
}

const END: Block = {
  pieces: [{ height: 0, above: 0, below: 0, opening: 0, cut: "wanted" }],
  barrier: true,
  appended: true,
};

/** Every property is written out so that all steps have one shape, which makes the search several times quicker. */
function makeSteps(owner: Block, block: number, passed: number, from = 0, until = 0): Step[] {
  const whole = owner.pieces.reduce((sum, { height, above }, piece) => sum + height + (piece > 0 ? above : 0), 0);
  let reach = 0;
  return owner.pieces.map(({ height, above, below, opening, cut }, piece) => {
    reach += height + (piece > 0 ? above : 0);
    const rest = whole - reach + height;
    const run = height + above;
    return { height, above, below, opening, cut, block, piece, owner, reach, rest, run, passed, from, until };
  });
}

/** Tells whether a float may stand before this step of the text. */
export function canFollowFloat({ piece, cut }: Step): boolean {
  return piece === 0 && cut !== "bond";
}

/** Splits the document into the running text and the queue of floats. Each keeps its order. */
export function splitIntoStreams(blocks: readonly Block[]): Streams {
  const text: Step[] = [];
  /** For each block, the step of the text that follows it. */
  const following: number[] = [];
  const barriers: number[] = [];
  let passed = 0;
  let lastSlot = 0;
  [...blocks, END].forEach((block, index) => {
    if (block.floatsAfter === undefined) {
      const steps = makeSteps(block, index, passed);
      if (steps.some(canFollowFloat)) lastSlot = text.length;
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
    return makeSteps(block, index, 0, Math.min(following[block.floatsAfter] ?? home, until), until);
  });
  return { text, floats };
}
