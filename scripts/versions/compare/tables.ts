import { distinct } from "../../common/lists.ts";
import type { Cell, Row, Table } from "../../tables/model.ts";
import type { Rename } from "../moved.ts";
import { type Pair, pairByKey } from "./model.ts";
import { collectWords } from "./words.ts";

/** Returns the new key of each row or column that stays in its place under another heading. */
function findReworded(older: readonly { key: string }[], newer: readonly { key: string }[]): Map<string, string> {
  const pairs = pairByKey(older, newer, ({ key }) => key);
  const reworded = new Map<string, string>();
  let gone: string[] = [];
  for (const { old, new: now } of pairs) {
    if (old) gone = now ? [] : [...gone, old.key];
    const key = old ? undefined : gone.shift();
    if (key !== undefined && now) reworded.set(key, now.key);
  }
  return reworded;
}

/** An author's rows and columns are keyed by their headings. This gives a reworded one of `older` its new key. */
export function followHeadings(older: Table, newer: Table): Table {
  if (!newer.prose) return older;
  const rows = findReworded(older.rows, newer.rows);
  const columns = findReworded(older.columns, newer.columns);
  return {
    ...older,
    columns: older.columns.map((column) => ({ ...column, key: columns.get(column.key) ?? column.key })),
    rows: older.rows.map((row) => ({
      ...row,
      key: rows.get(row.key) ?? row.key,
      cells: Object.fromEntries(Object.entries(row.cells).map(([key, cell]) => [columns.get(key) ?? key, cell])),
    })),
  };
}

export function pairRows(older: Table, newer: Table, rename: Rename): Pair<Row>[] {
  // Only rows under a laboratory are receivers. A leg may share a receiver's name, and must not be renamed.
  return pairByKey(older.rows, newer.rows, ({ key, group }, isOlder) => (isOlder && group ? rename(key) : key));
}

export function cellsDiffer(old: Cell | undefined, now: Cell | undefined): boolean {
  const identify = (cell?: Cell): string | undefined =>
    cell?.prose ? String(collectWords(cell.prose).map(({ key }) => key)) : cell?.text;
  return identify(old) !== identify(now);
}

/** Kinds and counts describe the figures. They come and go as a table needs them, which is no change in itself. */
export function isKindOrCount(key: string, table: Table): boolean {
  return !table.prose && /^(kind|count|count-all|n\(.*\))$/.test(key);
}

export function splitSentences(note: string): string[] {
  return note.split(/(?<=[.!?]) (?=[\p{Lu}\d“"])/u);
}

/** Returns the sentences that only this table's notes have. Notes cannot be paired: they move, merge and split. */
export function listUnsharedSentences(table: Table, other: Table): string[] {
  const all = ({ legend, footnotes }: Table): string[] => [...legend, ...footnotes].flatMap(splitSentences);
  const shared = all(other);
  return distinct(all(table)).filter((sentence) => !shared.includes(sentence));
}
