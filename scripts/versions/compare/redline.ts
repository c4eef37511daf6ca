// Makes the redline: the newer memorandum, with what was removed and added marked in it.
import type { Nodes, PhrasingContent, RootContent } from "mdast";
import type { Files } from "../../content/model.ts";
import {
  type Block,
  type FigureBlock,
  type HistoryEntry,
  listBlocks,
  type Memorandum,
  type Section,
} from "../../document/model.ts";
import { imagePath } from "../../render/figure-files.ts";
import { listFrontTexts } from "../../render/html.ts";
import { markEdits } from "../../render/table-view.ts";
import { formatCell } from "../../tables/cells.ts";
import type { Cell, Row, Table, Worded } from "../../tables/model.ts";
import { matchReceiverNames, type Rename } from "../moved.ts";
import { loadLedger } from "../results.ts";
import type { Snapshot } from "../snapshot.ts";
import { pairByKey } from "./model.ts";
import {
  cellsDiffer,
  followHeadings,
  isKindOrCount,
  listUnsharedSentences,
  pairRows,
  splitSentences,
} from "./tables.ts";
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

/** Marks the words of a title, or of a caption, heading or cell of an author's own. */
function redlineLine(older: PhrasingContent[] = [], newer: PhrasingContent[] = []): PhrasingContent[] {
  const gone = collectWords(older);
  if (gone.length > 0 && collectWords(newer).length === 0) return [markRemoved(gone)];
  return [...redlineProse(older, newer).values()].flat();
}

/** Returns the newer of the two, or else the older, with the edits marked in an author's words. */
function redlineWorded<T extends Worded>(older: T | undefined, newer: T | undefined): T {
  const shown = (newer ?? older) as T;
  return shown.prose ? { ...shown, prose: redlineLine(older?.prose, newer?.prose) } : shown;
}

function redlineCell(older: Cell | undefined, newer: Cell | undefined): Cell {
  if (!older?.prose && !newer?.prose) return { text: "", ...newer, was: older ? formatCell(older) : "" };
  const toProse = (cell?: Cell): PhrasingContent[] | undefined => cell && (cell.prose ?? [text(formatCell(cell))]);
  return { text: "", ...newer, prose: redlineLine(toProse(older), toProse(newer)) };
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
  const columns = pairByKey(older.columns, newer.columns, ({ key }) => key).map((pair) =>
    redlineWorded(pair.old, pair.new),
  );
  const rows = pairRows(older, newer, rename).map(({ old, new: now }): Row => {
    if (!now) return { ...old, marks: [], edit: "removed" };
    if (!old) return { ...now, edit: "added" };
    const edited = columns.filter(
      ({ key }) => cellsDiffer(old.cells[key], now.cells[key]) && (old.cells[key] || !isKindOrCount(key, newer)),
    );
    const cells = edited.map(({ key }) => [key, redlineCell(old.cells[key], now.cells[key])]);
    return { ...redlineWorded(old, now), cells: { ...now.cells, ...Object.fromEntries(cells) } };
  });
  return {
    ...redlineWorded(older, newer),
    stub: redlineWorded(older.stub, newer.stub),
    columns,
    rows,
    struck: listUnsharedSentences(older, newer),
    noteEdits: redlineNotes(older, newer),
  };
}

function redlineHistory(older: HistoryEntry[], newer: HistoryEntry[]): HistoryEntry[] {
  return pairByKey(older, newer, (entry) => JSON.stringify(entry)).map(({ old, new: now }) => {
    if (!now) return { ...old, edit: "removed" };
    return old ? now : { ...now, edit: "added" };
  });
}

/** Returns a chart's data as text that does not depend on its wording or on the order of its rows. */
function serialiseChartData(chart: FigureBlock["chart"], { inputs }: Snapshot): string {
  if (chart.kind === "picture") return inputs.find(({ key }) => key === `image ${chart.path}`)?.value ?? chart.path;
  if (chart.kind === "drift") return JSON.stringify([chart.years, chart.panels]);
  const points = chart.panels.map(({ changes, ...panel }) => [
    panel,
    chart.receivers.map((row, index) => JSON.stringify([row, changes[index]])).sort(),
  ]);
  return JSON.stringify(points);
}

/** A picture may be replaced under the same name, so the older version's pictures get a folder of their own. */
function toOldPath(path: string): string {
  return `old/${path}`;
}

export function collectRedlineImages(older: Snapshot, newer: Snapshot): Files {
  const paths = listBlocks(older.memorandum, "figure").flatMap(({ chart }) =>
    chart.kind === "picture" ? chart.path : [],
  );
  const old = paths.map(
    (path) => [imagePath(toOldPath(path)), older.figures.get(imagePath(path)) ?? new Uint8Array()] as const,
  );
  return new Map([...older.figures, ...old, ...newer.figures]);
}

function asOld(chart: FigureBlock["chart"]): FigureBlock["chart"] {
  return chart.kind === "picture" ? { ...chart, path: toOldPath(chart.path) } : chart;
}

function findTable({ memorandum }: Snapshot, id: string): Table | undefined {
  return listBlocks(memorandum, "table").find(({ table }) => table.id === id)?.table;
}

function findChart({ memorandum }: Snapshot, id: string): FigureBlock["chart"] | undefined {
  return listBlocks(memorandum, "figure").find(({ chart }) => chart.id === id)?.chart;
}

function redlineFigure(block: FigureBlock, older: Snapshot, newer: Snapshot): Block {
  const was = findChart(older, block.chart.id);
  if (!was) return { ...block, edit: "added" };
  const isSame = serialiseChartData(was, older) === serialiseChartData(block.chart, newer);
  const chart =
    was.kind === "picture" && block.chart.kind === "picture" ? redlineWorded(was, block.chart) : block.chart;
  return isSame ? { ...block, chart } : { ...block, chart, was: asOld(was) };
}

/** Returns the tables and figures of an old section that stand nowhere in the newer version. */
function listRemovedExhibits({ blocks }: Section, newer: Snapshot): Block[] {
  return blocks.flatMap((block): Block[] => {
    if (block.type !== "table" && block.type !== "figure") return [];
    const removed = { ...block, number: `${block.number} (old)`, edit: "removed" } as const;
    if (removed.type === "table") return findTable(newer, removed.table.id) ? [] : [removed];
    return findChart(newer, removed.chart.id) ? [] : [{ ...removed, chart: asOld(removed.chart) }];
  });
}

function listRemovedProse(section: Section): Block[] {
  return listProse(section).map((node) => ({ type: "prose", node, edit: "removed" }));
}

export function makeRedline(older: Snapshot, newer: Snapshot): Memorandum {
  const rename = matchReceiverNames(loadLedger(older.results), loadLedger(newer.results));
  const oldHistory = listBlocks(older.memorandum, "history")[0]?.entries ?? [];
  const marked = (block: Block): Block => {
    if (block.type === "history") return { ...block, entries: redlineHistory(oldHistory, block.entries) };
    if (block.type === "figure") return redlineFigure(block, older, newer);
    if (block.type !== "table") return block;
    const old = findTable(older, block.table.id);
    if (!old) return { ...block, edit: "added" };
    return { ...block, table: redlineTable(followHeadings(old, block.table), block.table, rename) };
  };
  const pairs = pairByKey(older.memorandum.sections, newer.memorandum.sections, ({ id }) => id);
  const sections = pairs.map(({ old, new: now }): Section => {
    if (!now) {
      const blocks = [...listRemovedProse(old), ...listRemovedExhibits(old, newer)];
      return { ...old, anchor: `old-${old.anchor}`, edit: "removed", blocks };
    }
    if (!old)
      return { ...now, edit: "added", blocks: now.blocks.map((block) => ({ ...marked(block), edit: undefined })) };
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
    const orphaned = collectWords(listProse(now)).length === 0 ? listRemovedProse(old) : [];
    const title = redlineLine(old.title, now.title);
    return { ...now, title, blocks: [...orphaned, ...blocks, ...listRemovedExhibits(old, newer)] };
  });
  return { ...newer.memorandum, sections };
}
