import type { HistoryEntry } from "../../document/history.ts";
import { type Block, blocksOf, type Memorandum, type Section } from "../../document/model.ts";
import { printed } from "../../tables/cells.ts";
import type { Row, Table } from "../../tables/model.ts";
import { type Rename, renaming } from "../identity.ts";
import type { Snapshot } from "../snapshot.ts";
import { paired } from "./model.ts";
import { redlineProse } from "./redline-prose.ts";
import { differs, notesOf, pairedRows } from "./tables.ts";
import { proseOf, wordsOf } from "./words.ts";

function redlineTable(older: Table, newer: Table, rename: Rename): Table {
  const columns = paired(older.columns, newer.columns, ({ key }) => key).flatMap((pair) => pair.new ?? pair.old ?? []);
  const rows = pairedRows(older, newer, rename).flatMap(({ old, new: now }): Row[] => {
    if (!now) return old ? [{ ...old, marks: [], edit: "removed" }] : [];
    if (!old) return [{ ...now, edit: "added" }];
    const edited = columns.filter(({ key }) => differs(old.cells[key], now.cells[key]));
    const cells = edited.map(({ key }) => [
      key,
      { text: "", ...now.cells[key], was: old.cells[key] ? printed(old.cells[key]) : "" },
    ]);
    return [{ ...now, cells: { ...now.cells, ...Object.fromEntries(cells) } }];
  });
  return { ...newer, columns, rows, struck: notesOf(older).filter((note) => !notesOf(newer).includes(note)) };
}

function redlineHistory(older: HistoryEntry[], newer: HistoryEntry[]): HistoryEntry[] {
  return paired(older, newer, (entry) => JSON.stringify(entry)).flatMap(({ old, new: now }): HistoryEntry[] => {
    if (!now) return old ? [{ ...old, edit: "removed" }] : [];
    return [old ? now : { ...now, edit: "added" }];
  });
}

/** The newer memorandum, with what it replaces struck out in place. */
export function redlineOf(older: Snapshot, newer: Snapshot): Memorandum {
  const rename = renaming(older.results, newer.results);
  const tablesOf = ({ memorandum }: Snapshot) =>
    new Map(blocksOf(memorandum, "table").map(({ table }) => [table.id, table]));
  const [oldTables, newTables] = [tablesOf(older), tablesOf(newer)];
  const marked = (block: Block): Block => {
    if (block.type === "history")
      return {
        ...block,
        entries: redlineHistory(blocksOf(older.memorandum, "history")[0]?.entries ?? [], block.entries),
      };
    if (block.type !== "table") return block;
    const old = oldTables.get(block.table.id);
    return old ? { ...block, table: redlineTable(old, block.table, rename) } : { ...block, edit: "added" };
  };
  const goneTables = (section: Section): Block[] =>
    section.blocks.flatMap((block) =>
      block.type === "table" && !newTables.has(block.table.id)
        ? [{ ...block, number: `${block.number} (old)`, edit: "removed" }]
        : [],
    );
  const oldProse = (section: Section): Block[] =>
    proseOf(section).map((node) => ({ type: "prose", node, edit: "removed" }));

  const sections = paired(older.memorandum.sections, newer.memorandum.sections, ({ id }) => id).flatMap(
    ({ old, new: now }): Section[] => {
      if (!now)
        return old
          ? [{ ...old, anchor: `old-${old.anchor}`, edit: "removed", blocks: [...oldProse(old), ...goneTables(old)] }]
          : [];
      if (!old)
        return [{ ...now, edit: "added", blocks: now.blocks.map((block) => ({ ...marked(block), edit: undefined })) }];
      const prose = redlineProse(proseOf(old), proseOf(now));
      const blocks = now.blocks.flatMap((block) =>
        block.type === "prose"
          ? (prose.get(block.node) ?? []).map((node): Block => ({ type: "prose", node }))
          : [marked(block)],
      );
      // With no new word to stand beside, the old ones get paragraphs of their own.
      const orphaned = wordsOf(proseOf(now)).length === 0 ? oldProse(old) : [];
      return [
        {
          ...now,
          title: [...redlineProse(old.title, now.title).values()].flat(),
          blocks: [...orphaned, ...blocks, ...goneTables(old)],
        },
      ];
    },
  );
  return { ...newer.memorandum, sections };
}
