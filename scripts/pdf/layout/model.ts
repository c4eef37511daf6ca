// What the browser measures and the planner decides. Lengths are in CSS pixels.

/** What a page break would separate. */
export type Cut =
  /** Between two blocks, or two items of a long list. */
  | "nothing"
  /** Between two lines of a paragraph. */
  | "lines"
  /** Between things that look better together, such as the bands of a wide table. */
  | "neighbours"
  /** In a table that should stay whole, between two groups of rows or inside one. */
  | "groups"
  | "rows"
  /** Between things that must stay together, such as a heading and its text. */
  | "bond"
  /** The author asked for this break. */
  | "wanted";

/** A part of a block that always stays on one page. */
export interface Piece {
  height: number;
  /** The spaces around it. Neighbouring spaces overlap, and none is kept at the edge of a page. */
  above: number;
  below: number;
  /** A piece that opens a page is taller by this much, such as by its table's repeated header. */
  opening: number;
  /** What a break before the piece would separate. */
  cut: Cut;
}

/** A heading, paragraph, list, table or figure. */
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
  /** The heights of the block's notes at the foot of the page, and of the rule above all notes there. */
  notes?: { height: number; rule: number };
}

export interface Measures {
  pageHeight: number;
  blocks: Block[];
  /** The block of each anchor in the contents. */
  anchors: Record<string, number>;
}

export interface Position {
  block: number;
  piece: number;
}

export interface PlannedPage {
  start: Position;
  /** The blocks that begin on the page, in order. */
  blocks: number[];
  /** The elastic blocks that stand whole on the page are listed in `shrunk`, and printed at this scale. */
  scale: number;
  shrunk: number[];
  /** The space above each of these blocks is widened to the height given. */
  spaces: [block: number, space: number][];
  /** The height that is left over. */
  spare: number;
  /** The notes of these blocks stand at the foot of the page. */
  citing: number[];
  /** If the last block goes on overleaf, its height on this page and the room left below it. */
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
