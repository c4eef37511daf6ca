import { passingCost } from "./costs.ts";
import type { Block, Piece, Position } from "./model.ts";

export interface Step extends Piece, Position {
  /** On the last piece of an elastic block: the whole block's height. */
  elastic: number;
  notes: number;
  notesRule: number;
  appended: boolean;
}

export interface TextStep extends Step {
  /** A float may stand before it. */
  slot: boolean;
  /** The summed cost of passing the headings before it. */
  passed: number;
}

export interface FloatStep extends Step {
  /** The first and last steps of the text that it may stand before. */
  from: number;
  until: number;
}

export interface Streams {
  /** It ends with an empty step that wants a new page. */
  text: TextStep[];
  floats: FloatStep[];
}

function stepsOf({ pieces, elastic, notes, appended = false }: Block, block: number): Step[] {
  const height = pieces.reduce((sum, { height, above }, at) => sum + height + (at > 0 ? above : 0), 0);
  return pieces.map((each, piece) => ({
    ...each,
    block,
    piece,
    elastic: elastic && piece === pieces.length - 1 ? height : 0,
    notes: (piece === 0 && notes?.height) || 0,
    notesRule: notes?.rule ?? 0,
    appended,
  }));
}

const END: Block = {
  pieces: [{ height: 0, above: 0, below: 0, opening: 0, cut: "wanted" }],
  barrier: true,
  appended: true,
};

/** Parts the document into the running text and the queue of floats. Each keeps its order. */
export function streamsOf(blocks: readonly Block[]): Streams {
  const text: TextStep[] = [];
  /** For each block, the step of the text that follows it. */
  const following: number[] = [];
  const barriers: number[] = [];
  let [passed, lastSlot] = [0, 0];
  [...blocks, END].forEach((block, index) => {
    if (block.floatsAfter === undefined) {
      const slot = block.pieces[0]?.cut !== "bond";
      if (slot) lastSlot = text.length;
      if (block.barrier) barriers.push(lastSlot);
      for (const step of stepsOf(block, index)) text.push({ ...step, slot: slot && step.piece === 0, passed });
      if (block.depth) passed += passingCost(block.depth);
    }
    following.push(text.length);
  });
  const floats = blocks.flatMap((block, index) => {
    if (block.floatsAfter === undefined) return [];
    const home = following[index] ?? 0;
    const until = barriers.find((barrier) => barrier >= home) ?? home;
    const from = Math.min(following[block.floatsAfter] ?? home, until);
    return stepsOf(block, index).map((step) => ({ ...step, from, until }));
  });
  return { text, floats };
}
