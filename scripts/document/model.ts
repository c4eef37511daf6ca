import type { PhrasingContent, RootContent } from "mdast";
import type { Place } from "../diagnostics/diagnostic.ts";
import type { Chart } from "../tables/charts.ts";
import type { Table } from "../tables/model.ts";

declare module "mdast" {
  interface Data {
    /** A link to a table, figure, section or reference holds the id of its target, which does not depend on numbering. */
    target?: string;
    /** A formula holds its place, so that an error can point to it. */
    place?: Place;
    /** A redline marks a node as added or removed. */
    edit?: "added" | "removed";
  }
}

/** An author's own figure. `prose` is its caption as it prints. */
export interface Picture {
  kind: "picture";
  id: string;
  caption: string;
  prose: PhrasingContent[];
  alt: string;
  /** From the project's folder. */
  path: string;
  /** A CSS length. */
  width?: string;
}

export type Block = { edit?: "added" | "removed" } & (
  | { type: "prose"; node: RootContent }
  | { type: "table"; number: string; table: Table }
  /** In a redline, `was` is the chart that this one replaces. */
  | { type: "figure"; number: string; chart: Chart | Picture; was?: Chart | Picture }
  | { type: "history"; entries: HistoryEntry[] }
  /** A break starts a new page on paper. */
  | { type: "break" }
  /** Footnotes end the section that first cites them. */
  | { type: "footnotes"; notes: { number: number; children: RootContent[] }[] }
);

export interface Section {
  /** Says what the section is about, and does not depend on its number. */
  id: string;
  anchor: string;
  depth: number;
  /** Such as B, B.1 or Annex 1. */
  number?: string;
  title: PhrasingContent[];
  blocks: Block[];
  edit?: "added" | "removed";
}

/** The whole memorandum, filled in. Releases store it, so a change to it needs a new release format. */
export interface Memorandum {
  id: string;
  title: string;
  notice?: string;
  authors?: string[];
  affiliation?: string;
  /** The memorandum's number in its series. */
  number?: string;
  /** `path` is from the project's folder, like the address of an image in the prose. */
  logo?: { path: string; alt: string };
  version: string;
  date?: string;
  sections: Section[];
}

export type TableBlock = Extract<Block, { type: "table" }>;
export type FigureBlock = Extract<Block, { type: "figure" }>;

export function listBlocks<T extends Block["type"]>(memorandum: Memorandum, type: T): Extract<Block, { type: T }>[] {
  const blocks = memorandum.sections.flatMap((section) => section.blocks);
  return blocks.filter((block): block is Extract<Block, { type: T }> => block.type === type);
}

/** A final value that differs between two versions. It lacks `old` if added, and `new` if dropped. */
export interface MovedValue {
  trip: string;
  /** Set for a value of an interim file, which follows `trip`. */
  interim?: string;
  receiver: string;
  /** A code, REFDLY or CABDLY, or "kind" if the meaning of all the receiver's values changed. */
  code: string;
  old?: string;
  new?: string;
  difference?: string;
  /** Set if the value is gone because its interim file is withdrawn. */
  withdrawn?: true;
  /** Names the legs, transfers or interim file that gave the value, in either version. */
  origins: string[];
}

/** Returns the old and the new value in digits, with a word such as "dropped" for one that is missing. */
export function describeOldAndNew({ old = "none", new: now, withdrawn }: MovedValue): [old: string, now: string] {
  return [old, now ?? (withdrawn ? "withdrawn" : "dropped")];
}

/** Says in one line whose value moved, and how. */
export function describeMove(value: MovedValue): string {
  return `${value.interim ?? value.trip} ${value.receiver} ${value.code}: ${describeOldAndNew(value).join(" → ")}`;
}

export interface HistoryEntry {
  version: string;
  date?: string;
  summary: string;
  edit?: "added" | "removed";
  corrections: { subject: string; reason: string; moved: MovedValue[] }[];
}
