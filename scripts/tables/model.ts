import type { PhrasingContent } from "mdast";
import { distinct, groupBy } from "../common/lists.ts";
import { endSentence, formatList } from "../common/text.ts";
import type { Place } from "../diagnostics/diagnostic.ts";
import type { Quantity } from "../metrology/quantity.ts";

/** In an author's own table, words keep their formulas, links and emphasis. */
export interface Worded {
  /** What prints in place of the plain text, label or caption. */
  prose?: PhrasingContent[];
}

export type Alignment = "left" | "center" | "right";

export interface Cell extends Worded {
  /**
   * The text as in cells.tsv: plain ASCII, with no plus sign, and no parentheses except around a median's two values.
   */
  text: string;
  /** The values behind the text: two for a median pair, none for a date or in a frozen release. */
  values?: Quantity[];
  /** A median that shows its two middle values. */
  pair?: boolean;
  /** Where a date, or a cell of an author's table, was typed. */
  place?: Place;
  /** If true, the text is no figure, and prints as it stands. */
  words?: boolean;
  /** What the reader must not miss. */
  stressed?: boolean;
  /** A change, which prints with its plus sign. */
  signed?: boolean;
  /** If true, the figure does not count, and prints in parentheses. */
  aside?: boolean;
  /** What the figure is, where its column's heading would mislead. It prints beside the figure. */
  qualifier?: string;
  /** The value that a transfer starts from. */
  source?: boolean;
  /** In a redline, the text that this one replaces. */
  was?: string;
}

export interface Column extends Worded {
  key: string;
  label: string;
  /** The upper level of the header. */
  group?: string;
  /** Columns that share it stay in one band of a wide table, where they fit. */
  band?: string;
  holds?: "date" | "words";
  align?: Alignment;
}

export interface Row extends Worded {
  key: string;
  label: string;
  /** Rows that follow each other with the same group, such as a laboratory, stand together. */
  group?: string;
  role?: "reference" | "statistic";
  /** Numbers of footnotes, from 1. */
  marks: number[];
  cells: Record<string, Cell>;
  /** Words in place of the cells. */
  remark?: string;
  /** A redline marks a row that was added or removed. */
  edit?: "added" | "removed";
}

export interface Table extends Worded {
  /** Says what the table shows, and stays the same when the table is renumbered. */
  id: string;
  caption: string;
  stub: Worded & { group?: string; row: string; align?: Alignment };
  columns: Column[];
  rows: Row[];
  /** The footnotes are numbered by their order. */
  footnotes: string[];
  /** Notes on the whole table. */
  legend: string[];
  /** In a redline, the notes that are gone. */
  struck?: string[];
  /** In a redline, for a caption or note that was reworded, the runs of words to print in its place. */
  noteEdits?: Record<string, { text: string; edit?: "added" | "removed" }[]>;
}

/** What holds for every table. The memorandum says each of these once, under the first table that needs it. */
export const CONVENTIONS = {
  reference: "In every table, REF marks the reference receiver.",
  aside: "A change in parentheses is not in the ensemble.",
  rounding: "Each figure is rounded separately, so figures may not add up in their last digit.",
  median: "The median of an even number of values is shown as the two middle ones.",
  medianOfCodes: "In the row “Median of each code”, a combination is computed from the medians of its two codes.",
  count: "The row n counts the values in each column.",
  ownCount: "The first count is that of the whole ensemble; a code or combination with fewer members has its own n.",
  kind: "TOTDLY is a total delay, SYSDLY a system delay, and an offset a change from the values entered in the receiver.",
  setUp: "In every annex, REFDLY and CABDLY are those at the time of calibration.",
};

/**
 * A footnote. Where several rows have notes on one `topic` that differ, they share one mark and one line, which gives
 * each row's `detail`.
 */
export type Note = string | { text: string; topic: string; detail?: string };

export function wordsOf(note: Note): string {
  return typeof note === "string" ? note : note.text;
}

/** Runs notes together. The last stays as typed, and the others get a full stop if they lack one. */
export function joinNotes(notes: readonly string[]): string {
  return notes.map((note, at) => (at < notes.length - 1 ? endSentence(note) : note)).join(" ");
}

export type DraftRow = Omit<Row, "marks" | "cells"> & {
  /** What a shared note calls the row, where that is not its key. */
  name?: string;
  notes?: (Note | false | undefined)[];
  cells: Record<string, Cell | undefined>;
};

interface NoteOnRow {
  note: Note;
  name: string;
  index: number;
}

/** Returns the one line for the notes of one topic. */
function wordTogether(uses: readonly NoteOnRow[]): string {
  const [first = ""] = uses.map(({ note }) => note);
  if (typeof first === "string" || uses.every(({ note }) => wordsOf(note) === first.text)) return wordsOf(first);
  if (!first.detail) return `${first.topic}.`;
  const parts = [...groupBy(uses, ({ note }) => typeof note !== "string" && note.detail)].map(
    ([detail, own]) => `for ${formatList(distinct(own.map(({ name }) => name)))}, ${detail}`,
  );
  return `${first.topic}: ${parts.join("; ")}.`;
}

/** Numbers the footnotes in reading order, and drops the cells that have no value. Notes on the same rows become one. */
export function finishTable(draft: Omit<Table, "rows" | "footnotes"> & { rows: DraftRow[] }): Table {
  const uses = draft.rows.flatMap(({ notes = [], key, name = key }, index) =>
    notes.flatMap((note) => (note ? [{ note, name, index }] : [])),
  );
  const notes = [...groupBy(uses, ({ note }) => (typeof note === "string" ? note : note.topic)).values()].map(
    (all) => ({
      text: wordTogether(all),
      on: distinct(all.map(({ index }) => index)),
    }),
  );
  const merged = [...groupBy(notes, ({ on }) => String(on)).values()];
  const rows = draft.rows.map(({ notes: _notes, name: _name, cells, ...row }, index) => {
    const marks = merged.flatMap(([first], at) => (first?.on.includes(index) ? [at + 1] : []));
    const filled = Object.entries(cells).filter((entry): entry is [string, Cell] => entry[1] !== undefined);
    return { ...row, marks, cells: Object.fromEntries(filled) };
  });
  return { ...draft, rows, footnotes: merged.map((all) => joinNotes(all.map(({ text }) => text))) };
}
