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

/** A final value that differs between two versions. A missing side was added or dropped. */
export interface MovedValue {
  trip: string;
  receiver: string;
  /** A code, or "kind" where the meaning of all its values changed. */
  code: string;
  old?: string;
  new?: string;
  difference?: string;
  /** The legs and transfers that gave the value, on either side. */
  origins: string[];
}

export interface HistoryEntry {
  version: string;
  date?: string;
  summary: string;
  edit?: "added" | "removed";
  corrections: { subject: string; reason: string; moved: MovedValue[] }[];
}

export type Block = { edit?: "added" | "removed" } & (
  | { type: "prose"; node: RootContent }
  | { type: "table"; number: string; table: Table }
  | { type: "figure"; number: string; chart: Chart }
  | { type: "history"; entries: HistoryEntry[] }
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
  version: string;
  date?: string;
  sections: Section[];
}

export type TableBlock = Extract<Block, { type: "table" }>;

export function blocksOf<T extends Block["type"]>(memorandum: Memorandum, type: T): Extract<Block, { type: T }>[] {
  const blocks = memorandum.sections.flatMap((section) => section.blocks);
  return blocks.filter((block): block is Extract<Block, { type: T }> => block.type === type);
}
