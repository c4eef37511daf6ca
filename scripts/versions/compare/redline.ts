// Makes the redline: the newer memorandum, with what was removed and added marked in it.
import type { Nodes, PhrasingContent, RootContent } from "mdast";
import { type Block, type HistoryEntry, listBlocks, type Memorandum, type Section } from "../../document/model.ts";
import { listFrontTexts } from "../../render/html.ts";
import { markEdits } from "../../render/table-view.ts";
import { formatCell } from "../../tables/cells.ts";
import type { Chart } from "../../tables/charts.ts";
import type { Row, Table } from "../../tables/model.ts";
import { matchReceiverNames, type Rename } from "../moved.ts";
import { loadLedger } from "../results.ts";
import type { Snapshot } from "../snapshot.ts";
import { pairByKey } from "./model.ts";
import { cellsDiffer, isKindOrCount, listUnsharedSentences, pairRows, splitSentences } from "./tables.ts";
import { alignWords, collectWords, isFormula, joinWords, listProse, splitWords, type Word } from "./words.ts";

function mark(edit: "added" | "removed", children: PhrasingContent[]): PhrasingContent {
  return { type: "delete", data: { edit, hName: edit === "added" ? "ins" : "del" }, children };
}

function text(value: string): PhrasingContent {
  return { type: "text", value };
}

interface Edit {
  added?: boolean;
  /** The removed words that stood before this word. Only the very last word can have some after it. */
  before?: Word[];
  after?: Word[];
}

function markRemoved(words: readonly Word[]): PhrasingContent {
  const children = words.flatMap(({ text: word, spaced, node }, index) => [
    ...(spaced && index > 0 ? [text(" ")] : []),
    isFormula(node) ? (node as PhrasingContent) : text(word),
  ]);
  return mark("removed", children);
}

/** Returns what stands in place of each newer node, once the old and the new words are marked. */
function redlineProse<T extends RootContent>(older: readonly Nodes[], newer: readonly T[]): Map<T, T[]> {
  const words = collectWords(newer);
  const edits = words.map((): Edit => ({}));
  let at = 0;
  for (const run of alignWords(collectWords(older), words)) {
    const [next, last] = [edits[at], edits.at(-1)];
    if (run.edit !== "removed") {
      for (const edit of edits.slice(at, at + run.words.length)) edit.added = run.edit === "added";
      at += run.words.length;
    } else if (next) next.before = run.words;
    else if (last) last.after = run.words;
  }
  // `rebuild` meets the leaves in the order in which `words` lists them, so one index follows both.
  let index = 0;
  const marked = (node: PhrasingContent): PhrasingContent[] => {
    const { added, before, after } = edits[index++] ?? {};
    return [
      ...(before ? [markRemoved(before), text(" ")] : []),
      added ? mark("added", [node]) : node,
      ...(after ? [text(" "), markRemoved(after)] : []),
    ];
  };
  const space = (piece: string): PhrasingContent =>
    edits[index - 1]?.added && edits[index]?.added ? mark("added", [text(piece)]) : text(piece);
  const rebuild = (node: RootContent): RootContent[] => {
    if (node.type === "text")
      return [...node.value.matchAll(/\s+|\S+/g)].flatMap(([piece]) =>
        piece.trim() ? marked(text(piece)) : [space(piece)],
      );
    if (words[index]?.node === node) return marked(node as PhrasingContent);
    return ["children" in node ? ({ ...node, children: node.children.flatMap(rebuild) } as RootContent) : node];
  };
  return new Map(newer.map((node) => [node, rebuild(node) as T[]]));
}

function addSpaces<T extends { text: string }>(runs: T[]): T[] {
  return runs.flatMap((run, index) => (index > 0 ? [{ text: " " } as T, run] : [run]));
}

function redlineText(older = "", newer = ""): NonNullable<Table["noteEdits"]>[string] {
  const runs = alignWords(splitWords(older), splitWords(newer));
  return addSpaces(runs.map(({ edit, words }) => ({ text: joinWords(words), edit })));
}

/** Returns the texts of the title block, with their edits marked. */
export function redlineFront(older: Memorandum, newer: Memorandum): object {
  const before: Record<string, string | undefined> = listFrontTexts(older);
  const texts = Object.entries(listFrontTexts(newer)).filter(([key, now]) => now || before[key]);
  return Object.fromEntries(texts.map(([key, now]) => [key, markEdits(redlineText(before[key], now))]));
}

function redlineNotes(older: Table, newer: Table): Table["noteEdits"] {
  const added = listUnsharedSentences(newer, older);
  const notes = [...newer.legend, ...newer.footnotes].filter((note) =>
    splitSentences(note).some((each) => added.includes(each)),
  );
  return Object.fromEntries([
    ...notes.map((note) => [
      note,
      addSpaces(splitSentences(note).map((text) => ({ text, edit: added.includes(text) ? "added" : undefined }))),
    ]),
    ...(older.caption === newer.caption ? [] : [[newer.caption, redlineText(older.caption, newer.caption)]]),
  ]);
}

function redlineTable(older: Table, newer: Table, rename: Rename): Table {
  const columns = pairByKey(older.columns, newer.columns, ({ key }) => key).flatMap(
    (pair) => pair.new ?? pair.old ?? [],
  );
  const rows = pairRows(older, newer, rename).flatMap(({ old, new: now }): Row[] => {
    if (!now) return old ? [{ ...old, marks: [], edit: "removed" }] : [];
    if (!old) return [{ ...now, edit: "added" }];
    const edited = columns.filter(
      ({ key }) => cellsDiffer(old.cells[key], now.cells[key]) && (old.cells[key] || !isKindOrCount(key)),
    );
    const cells = edited.map(({ key }) => [
      key,
      { text: "", ...now.cells[key], was: old.cells[key] ? formatCell(old.cells[key]) : "" },
    ]);
    return [{ ...now, cells: { ...now.cells, ...Object.fromEntries(cells) } }];
  });
  return {
    ...newer,
    columns,
    rows,
    struck: listUnsharedSentences(older, newer),
    noteEdits: redlineNotes(older, newer),
  };
}

function redlineHistory(older: HistoryEntry[], newer: HistoryEntry[]): HistoryEntry[] {
  return pairByKey(older, newer, (entry) => JSON.stringify(entry)).flatMap(({ old, new: now }): HistoryEntry[] => {
    if (!now) return old ? [{ ...old, edit: "removed" }] : [];
    return [old ? now : { ...now, edit: "added" }];
  });
}

/** Returns a chart's data as text that does not depend on its wording or on the order of its rows. */
function serialiseChartData(chart: Chart): string {
  if (chart.kind === "drift") return JSON.stringify([chart.years, chart.panels]);
  const points = chart.panels.map(({ changes, ...panel }) => [
    panel,
    chart.receivers.map((row, index) => JSON.stringify([row, changes[index]])).sort(),
  ]);
  return JSON.stringify(points);
}

export function makeRedline(older: Snapshot, newer: Snapshot): Memorandum {
  const rename = matchReceiverNames(loadLedger(older.results), loadLedger(newer.results));
  const indexTables = ({ memorandum }: Snapshot) =>
    new Map(listBlocks(memorandum, "table").map(({ table }) => [table.id, table]));
  const [oldTables, newTables] = [indexTables(older), indexTables(newer)];
  const indexCharts = ({ memorandum }: Snapshot) =>
    new Map(listBlocks(memorandum, "figure").map(({ chart }) => [chart.id, chart]));
  const [oldCharts, newCharts] = [indexCharts(older), indexCharts(newer)];
  const marked = (block: Block): Block => {
    if (block.type === "history")
      return {
        ...block,
        entries: redlineHistory(listBlocks(older.memorandum, "history")[0]?.entries ?? [], block.entries),
      };
    if (block.type === "figure") {
      const was = oldCharts.get(block.chart.id);
      if (!was) return { ...block, edit: "added" };
      return serialiseChartData(was) === serialiseChartData(block.chart) ? block : { ...block, was };
    }
    if (block.type !== "table") return block;
    const old = oldTables.get(block.table.id);
    return old ? { ...block, table: redlineTable(old, block.table, rename) } : { ...block, edit: "added" };
  };
  const listRemovedExhibits = (section: Section): Block[] =>
    section.blocks.flatMap((block) =>
      (block.type === "table" && !newTables.has(block.table.id)) ||
      (block.type === "figure" && !newCharts.has(block.chart.id))
        ? [{ ...block, number: `${block.number} (old)`, edit: "removed" }]
        : [],
    );
  const oldProse = (section: Section): Block[] =>
    listProse(section).map((node) => ({ type: "prose", node, edit: "removed" }));

  const sections = pairByKey(older.memorandum.sections, newer.memorandum.sections, ({ id }) => id).flatMap(
    ({ old, new: now }): Section[] => {
      if (!now)
        return old
          ? [
              {
                ...old,
                anchor: `old-${old.anchor}`,
                edit: "removed",
                blocks: [...oldProse(old), ...listRemovedExhibits(old)],
              },
            ]
          : [];
      if (!old)
        return [{ ...now, edit: "added", blocks: now.blocks.map((block) => ({ ...marked(block), edit: undefined })) }];
      const prose = redlineProse(listProse(old), listProse(now));
      const blocks = now.blocks.flatMap((block): Block[] => {
        if (block.type === "prose") return (prose.get(block.node) ?? []).map((node) => ({ type: "prose", node }));
        if (block.type !== "footnotes") return [marked(block)];
        const notes = block.notes.map(({ number, children }) => ({
          number,
          children: children.flatMap((node) => prose.get(node) ?? []),
        }));
        return [{ ...block, notes }];
      });
      // With no new word to stand beside, the old ones get paragraphs of their own.
      const orphaned = collectWords(listProse(now)).length === 0 ? oldProse(old) : [];
      return [
        {
          ...now,
          title: [...redlineProse(old.title, now.title).values()].flat(),
          blocks: [...orphaned, ...blocks, ...listRemovedExhibits(old)],
        },
      ];
    },
  );
  return { ...newer.memorandum, sections };
}
