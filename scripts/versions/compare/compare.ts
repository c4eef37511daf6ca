import { distinct } from "../../diagnostics/words.ts";
import { headingText, tableLabel } from "../../document/labels.ts";
import { blocksOf, type Section, type TableBlock } from "../../document/model.ts";
import type { Table } from "../../tables/model.ts";
import { type Rename, renaming } from "../identity.ts";
import { movedValues } from "../moved.ts";
import type { Snapshot } from "../snapshot.ts";
import { compareInputs } from "./inputs.ts";
import { CHANGES_FORMAT, type Changes, paired } from "./model.ts";
import { differs, notesOf, pairedRows } from "./tables.ts";
import { changedWords, historyWords, proseOf, type Word, wordsOf, wordsOfText } from "./words.ts";

/** Footnotes are numbered by position, so only those that one side lacks are compared. */
function ownWords(table: Table, other: Table): Word[] {
  const shared = [other.caption, ...notesOf(other)];
  return wordsOfText([table.caption, ...notesOf(table)].filter((note) => !shared.includes(note)).join(" "));
}

function compareTable(older: Table, { number, table }: TableBlock, rename: Rename, changes: Changes): void {
  const columns = distinct([...table.columns, ...older.columns].map(({ key }) => key));
  const reported = changes.finalValues.filter(({ trip }) => table.id === `${trip}/annex`);
  for (const { old, new: now } of pairedRows(older, table, rename)) {
    if (!old || !now) {
      changes.structure.push({
        change: now ? "added" : "removed",
        kind: "row",
        name: (now ?? old)?.key ?? "",
        within: tableLabel(number),
      });
      continue;
    }
    for (const column of columns.filter((key) => differs(old.cells[key], now.cells[key]))) {
      if (reported.some(({ receiver, code }) => receiver === now.key && code === column)) continue;
      changes.figures.push({
        table: number,
        row: now.key,
        column,
        old: old.cells[column]?.text,
        new: now.cells[column]?.text,
      });
    }
  }
  changes.prose.push(...changedWords(`Notes to ${tableLabel(number)}`, ownWords(older, table), ownWords(table, older)));
}

function sectionWords(section: Section): Word[] {
  return [...wordsOf([{ type: "paragraph", children: section.title }, ...proseOf(section)]), ...historyWords(section)];
}

/** Matches by identity, never by number or position. */
export function compareSnapshots(older: Snapshot, newer: Snapshot, from: string, to: string): Changes {
  const rename = renaming(older.results, newer.results);
  const { inputs, studies } = compareInputs(older.inputs, newer.inputs, rename);
  const finalValues = movedValues(older.results, newer.results);
  const changes: Changes = {
    format: CHANGES_FORMAT,
    from,
    to,
    changed: false,
    finalValues,
    inputs,
    figures: [],
    structure: studies,
    prose: [],
  };
  for (const { old, new: now } of paired(older.memorandum.sections, newer.memorandum.sections, ({ id }) => id)) {
    const section = now ?? old;
    if (old && now) changes.prose.push(...changedWords(headingText(now), sectionWords(old), sectionWords(now)));
    else if (section)
      changes.structure.push({ change: now ? "added" : "removed", kind: "section", name: headingText(section) });
  }
  for (const { old, new: now } of paired(
    blocksOf(older.memorandum, "table"),
    blocksOf(newer.memorandum, "table"),
    ({ table }) => table.id,
  )) {
    const block = now ?? old;
    if (old && now) compareTable(old.table, now, rename, changes);
    else if (block)
      changes.structure.push({
        change: now ? "added" : "removed",
        kind: "table",
        name: `${block.number}: ${block.table.caption}`,
      });
  }
  changes.changed = [finalValues, inputs, changes.figures, changes.structure, changes.prose].some(
    ({ length }) => length > 0,
  );
  return changes;
}
