// What the browser measures and the planner decides. Lengths are in CSS pixels.

/** What a page break would part. */
export type Cut =
  /** Two blocks, or two items of a long list. */
  | "nothing"
  /** Two lines of a paragraph. */
  | "lines"
  /** Things that look better together, such as the bands of a wide table. */
  | "neighbours"
  /** A table that should stay whole, between two groups of rows or inside one. */
  | "groups"
  | "rows"
  /** Things that must stay together, such as a heading and its text. */
  | "bond"
  /** The author asked for this break. */
  | "wanted";

/** A run that always stays on one page. */
export interface Piece {
  height: number;
  /** The space above and below it. Neighbouring spaces overlap, and none is kept at the edge of a page. */
  above: number;
  below: number;
  /** What it gains by opening a page, such as its table's header. */
  opening: number;
  /** Of a break before it. */
  cut: Cut;
}

/** A heading, paragraph, list, table or figure. */
export interface Block {
  pieces: Piece[];
  /** A table or figure that may float. It stands after this block at the earliest. */
  floatsAfter?: number;
  /** No float passes it. */
  barrier?: boolean;
  /** Of the section that it opens. */
  depth?: number;
  /** It may be printed a little smaller. */
  elastic?: boolean;
  /** From here on, keeping things whole counts for more than filling the page. */
  appended?: boolean;
  /** The room that its notes take at the foot of the page, and that of the rule above all the notes there. */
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
  /** All that begin on it, in order. */
  blocks: number[];
  /** For the elastic blocks that stand whole on it. */
  scale: number;
  shrunk: number[];
  /** The blocks whose space above is widened, with that space. */
  spaces: [block: number, space: number][];
  /** The height left over. */
  spare: number;
  /** The blocks whose notes stand at its foot. */
  citing: number[];
  /** Where its last block goes on overleaf: the height that this takes up here, and the room left below it. */
  parted?: { height: number; room: number };
}

/** What the measuring leaves in the page, for the arranging. */
export interface Measured {
  element: HTMLElement;
  /** Where each piece starts. Inside a paragraph, `lines` is the number that remain. */
  starts: { element: HTMLElement; lines?: number }[];
  notes: HTMLElement[];
}

export type PageState = typeof globalThis & { measured: Measured[] };
