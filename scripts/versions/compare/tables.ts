import type { Cell, Row, Table } from "../../tables/model.ts";
import type { Rename } from "../moved.ts";
import { paired } from "./model.ts";

export function pairedRows(older: Table, newer: Table, rename: Rename): { old?: Row; new?: Row }[] {
  // Only rows under a laboratory are receivers. A leg may share a receiver's name, and must not be renamed.
  return paired(older.rows, newer.rows, ({ key, group }, isOlder) => (isOlder && group ? rename(key) : key));
}

export function differs(old: Cell | undefined, now: Cell | undefined): boolean {
  return old?.text !== now?.text;
}

/** Kinds and counts describe the figures. They come and go as a table needs them, which is no change in itself. */
export function describes(key: string): boolean {
  return /^(kind|count|count-all|n\(.*\))$/.test(key);
}

export function sentencesOf(note: string): string[] {
  return note.split(/(?<=[.!?]) (?=[\p{Lu}\d“"])/u);
}

/** Returns the sentences that only this table's notes have. Notes cannot be paired: they move, merge and split. */
export function ownSentences(table: Table, other: Table): string[] {
  const all = ({ legend, footnotes }: Table): string[] => [...legend, ...footnotes].flatMap(sentencesOf);
  const shared = all(other);
  return [...new Set(all(table))].filter((sentence) => !shared.includes(sentence));
}
