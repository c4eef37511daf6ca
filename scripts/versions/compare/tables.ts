import type { Cell, Row, Table } from "../../tables/model.ts";
import type { Rename } from "../identity.ts";
import { paired } from "./model.ts";

export function pairedRows(older: Table, newer: Table, rename: Rename): { old?: Row; new?: Row }[] {
  // A laboratory's rows are receivers. A leg may share a receiver's name, and keeps its own.
  return paired(older.rows, newer.rows, ({ key, group }, isOlder) => (isOlder && group ? rename(key) : key));
}

export function differs(old: Cell | undefined, now: Cell | undefined): boolean {
  return old?.text !== now?.text;
}

export function notesOf({ legend, footnotes }: Table): string[] {
  return [...legend, ...footnotes];
}
