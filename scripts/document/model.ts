import type { PhrasingContent, RootContent } from "mdast";
import type { Place } from "../diagnostics/diagnostic.ts";
import type { Chart } from "../tables/charts.ts";
import type { Table } from "../tables/model.ts";

declare module "mdast" {
  interface Data {
    /** On a link to a table, figure or section: what it means, whatever that is numbered. */
    target?: string;
    /** On a formula, for its errors. */
    place?: Place;
    /** In a redline. */
    edit?: "added" | "removed";
  }
}

export type Block = { edit?: "added" | "removed" } & (
  | { type: "prose"; node: RootContent }
  | { type: "table"; number: string; table: Table }
  | { type: "figure"; number: string; chart: Chart /** In a redline, the chart that this one replaces. */; was?: Chart }
  | { type: "history"; entries: HistoryEntry[] }
  /** A new page, on paper. */
  | { type: "break" }
  /** Ends the section that first cites them. */
  | { type: "footnotes"; notes: { number: number; children: RootContent[] }[] }
);

export interface Section {
  /** What it is about, whatever its number. */
  id: string;
  anchor: string;
  depth: number;
  /** B, B.1 or Annex 1. */
  number?: string;
  title: PhrasingContent[];
  blocks: Block[];
  edit?: "added" | "removed";
}

/** The whole memorandum, resolved. Releases store this form, so a change to it needs a new release format. */
export interface Memorandum {
  id: string;
  title: string;
  notice?: string;
  authors?: string[];
  affiliation?: string;
  /** Its number in a series. */
  number?: string;
  /** `path` is from the project's folder, like the address of an image in the prose. */
  logo?: { path: string; alt: string };
  version: string;
  date?: string;
  sections: Section[];
}

export type TableBlock = Extract<Block, { type: "table" }>;

export function blocksOf<T extends Block["type"]>(memorandum: Memorandum, type: T): Extract<Block, { type: T }>[] {
  const blocks = memorandum.sections.flatMap((section) => section.blocks);
  return blocks.filter((block): block is Extract<Block, { type: T }> => block.type === type);
}

/** A final value that differs between two versions. A missing side was added or dropped. */
export interface MovedValue {
  trip: string;
  /** Set for a value of an interim file, which follows `trip`. */
  interim?: string;
  receiver: string;
  /** A code, REFDLY, CABDLY, or "kind" where the meaning of all its values changed. */
  code: string;
  old?: string;
  new?: string;
  difference?: string;
  /** Set where it is gone because its interim file is withdrawn. */
  withdrawn?: true;
  /** The legs, transfers or interim file that gave the value, on either side. */
  origins: string[];
}

/** The two sides in digits, or in a word where one is missing. */
export function describeSides({ old = "none", new: now, withdrawn }: MovedValue): [old: string, now: string] {
  return [old, now ?? (withdrawn ? "withdrawn" : "dropped")];
}

export interface HistoryEntry {
  version: string;
  date?: string;
  summary: string;
  edit?: "added" | "removed";
  corrections: { subject: string; reason: string; moved: MovedValue[] }[];
}
