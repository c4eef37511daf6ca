// These types hold what the browser measures and the planner decides. Lengths are in CSS pixels.

/** A cut says what a page break would separate. */
export type Cut =
  /** The break falls between two blocks, or two items of a long list. */
  | "nothing"
  /** The break falls between two lines of a paragraph. */
  | "lines"
  /** The break separates things that look better together, such as the bands of a wide table. */
  | "neighbours"
  /** The break splits a table that should stay whole, between two groups of rows or inside one. */
  | "groups"
  | "rows"
  /** The break separates things that must stay together, such as a heading and its text. */
  | "bond"
  /** The author asked for this break. */
  | "wanted";

/** A piece is a part of a block that always stays on one page. */
export interface Piece {
  height: number;
  /** These are the spaces around it. Neighbouring spaces overlap, and none is kept at the edge of a page. */
  above: number;
  below: number;
  /** A piece that opens a page is taller by this much, such as by its table's repeated header. */
  opening: number;
  /** This is what a break before the piece would separate. */
  cut: Cut;
}

/** A block is a heading, paragraph, list, table or figure. */
export interface Block {
  pieces: Piece[];
  /** A float is a table or figure that may move to a later place. It stands after this block at the earliest. */
  floatsAfter?: number;
  /** No float moves past a barrier. */
  barrier?: boolean;
  /** A block that opens a section has that section's depth. */
  depth?: number;
  /** An elastic block may be printed a little smaller. */
  elastic?: boolean;
  /** From the first annex on, keeping things whole counts for more than filling the page. */
  appended?: boolean;
  /** These are the heights of the block's notes at the foot of the page, and of the rule above all notes there. */
  notes?: { height: number; rule: number };
}

export interface Measures {
  pageHeight: number;
  blocks: Block[];
  /** This gives the block of each anchor in the contents. */
  anchors: Record<string, number>;
}

export interface Position {
  block: number;
  piece: number;
}

export interface PlannedPage {
  start: Position;
  /** These blocks begin on the page, in this order. */
  blocks: number[];
  /** The elastic blocks that stand whole on the page are listed in `shrunk`, and printed at this scale. */
  scale: number;
  shrunk: number[];
  /** The space above each of these blocks is widened to the height given. */
  spaces: [block: number, space: number][];
  /** This much of the page's height is left over. */
  spare: number;
  /** The notes of these blocks stand at the foot of the page. */
  citing: number[];
  /** If the last block goes on overleaf, these are its height on this page and the room left below it. */
  parted?: { height: number; room: number };
}

/** `measureBlocks` leaves this in the page for each block, and `arrangePages` reads it. */
export interface Measured {
  element: HTMLElement;
  /** Each piece starts at an element. Inside a paragraph, `lines` is the number of lines that remain. */
  starts: { element: HTMLElement; lines?: number }[];
  notes: HTMLElement[];
}

export type PageState = typeof globalThis & { measured: Measured[] };
