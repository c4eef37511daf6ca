import { distinct } from "../../common/lists.ts";
import type { Cell, Row, Table } from "../../tables/model.ts";
import type { Rename } from "../moved.ts";
import { pairByKey } from "./model.ts";

export function pairRows(older: Table, newer: Table, rename: Rename): { old?: Row; new?: Row }[] {
  // Only rows under a laboratory are receivers. A leg may share a receiver's name, and must not be renamed.
  return pairByKey(older.rows, newer.rows, ({ key, group }, isOlder) => (isOlder && group ? rename(key) : key));
}

export function cellsDiffer(old: Cell | undefined, now: Cell | undefined): boolean {
  return old?.text !== now?.text;
}

/** Kinds and counts describe the figures. They come and go as a table needs them, which is no change in itself. */
export function isKindOrCount(key: string): boolean {
  return /^(kind|count|count-all|n\(.*\))$/.test(key);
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
