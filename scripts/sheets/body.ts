import { findIgnoringCase, formatCount } from "../common/text.ts";
import { findReceiver, type Network } from "../content/formats/network.ts";
import { countDecimals, normaliseSign } from "../content/numbers.ts";
import { attempt, type Diagnostic, error, notice, type Place } from "../diagnostics/diagnostic.ts";
import { makeRowFitter, restoreLabCell, startsWithReceiver } from "./align.ts";
import {
  formatCellAddress,
  type Grid,
  isBlank,
  isSpaced,
  listFilledCells,
  looksNumeric,
  quoteShort,
  type Row,
  type SheetCell,
} from "./grid.ts";
import { type Block, type Column, findCell, listDelayRoles, type Table } from "./header.ts";
import { readFootnotes, splitMarks } from "./marks.ts";
import type { Setting } from "./setting.ts";

/** A row of the sort "other" looks like a receiver's but holds something else, such as means. */
type Sort = "empty" | "laboratory" | "prose" | "other" | "results";

const SUMMARY_ROW =
  /^(mean|average|median|m[ée]diane|moy(enne)?|total|step of|sum|min(imum)?|max(imum)?|rms|sigma|std|std ?dev|standard deviation|[ée]cart)\b/i;

function isFigure({ text }: SheetCell): boolean {
  return /^\W? ?[\d.,]*\d\.?$/.test(splitMarks(text).text.replace(/ ?(±|\+\/-|\(|ns).*/, ""));
}

/** Tells whether words in lower case come before the text's first decimal number. */
function isWordy(text: string): boolean {
  const [lead = ""] = text.split(/(?:^| )\W?\d+[.,]\d/);
  return (lead.match(/(?<!\S)(?!offset)\p{Ll}{2,}(?!\w)/gu)?.length ?? 0) > 1;
}

function readLaboratoryRow(row: Row, { laboratories }: Network): string | undefined {
  const [only, other] = listFilledCells(row);
  const names = laboratories.map(({ name }) => name);
  return only && !other ? findIgnoringCase(only.text.replace(/ ?:$/, ""), names) : undefined;
}

/** Sorts a row by its words. Where spaces divide the cells, a sentence is cut up like a row. */
function sortByWords(filled: Row, columns: readonly Column[], { codes, network }: Setting): Sort {
  const text = filled.map((cell) => cell.text).join(" ");
  const [figures, isFootnote] = [filled.filter(isFigure).length, readFootnotes(text).length > 0];
  const isNamed = text.split(" ", 2).some((word) => startsWithReceiver(word, network));
  const fits = filled.length === columns.length;
  if (figures > 0 && SUMMARY_ROW.test(text)) return "other";
  const values = filled.filter((cell, index) => codes.includes(columns[index]?.role ?? "") && !isBlank(cell));
  const name = findCell("receiver", filled, columns)?.text ?? "";
  const isInPlace = fits ? /^\p{L}/u.test(name) : startsWithReceiver(name, network);
  if (isInPlace && values.length > 0 && values.every(isFigure)) return "results";
  // Only a column of row numbers starts a row as a mark starts a footnote.
  if (isFootnote && /\p{Ll}{2}/u.test(text) && columns[0]?.role) return "prose";
  if (fits && figures > 1) return "results";
  if (isWordy(text)) return "prose";
  if (isNamed && (/\d[.,]\d/.test(text) || (fits && filled.length > 1 && !isFootnote))) return "results";
  return figures === 0 || (isFootnote && !/\d[.,]\d/.test(text)) ? "prose" : "results";
}

/** Tells whether a row is a sentence that has spilled into the columns of figures, as at its commas. */
function isSpilledProse(row: Row, figures: Row, name: string): boolean {
  const filled = listFilledCells(row);
  const [first] = filled;
  if (!first || (figures.includes(first) && filled.length > 1 && first !== row[0])) return false;
  if (figures.some(looksNumeric)) return isWordy(first.text) && figures.filter(isFigure).length < 2;
  // A row whose figures have words beside them is refused later and not lost.
  if (/^[\w.-]+$/.test(name) && figures.some(({ text }) => /^\W?\d+[.,]\d/.test(text))) return false;
  if (readFootnotes(filled.map(({ text }) => text).join(" "))[0]) return true;
  if (filled.length === 1) return first.text.includes(" ") || /dly/i.test(first.text);
  return figures.length > 0 && (!/^[\w.-]+$/.test(name) || figures.some(({ text }) => text.includes(" ")));
}

function sortRow(row: Row, columns: readonly Column[], setting: Setting, spaced: boolean): Sort {
  const { codes, network } = setting;
  const filled = listFilledCells(row);
  const [first] = filled;
  if (!first) return "empty";
  if (readLaboratoryRow(row, network)) return "laboratory";
  if (spaced) return sortByWords(row, columns, setting);
  // A row typed with spaces, in a table that has another separator, is refused later and not lost.
  if (filled.length === 1 && first.text.includes(" ")) return sortByWords(filled, columns, setting);
  const under = (roles: readonly string[]): Row =>
    row.filter((cell, index) => !isBlank(cell) && roles.includes(columns[index]?.role ?? ""));
  const name = findCell("receiver", row, columns);
  const isKnown = startsWithReceiver(name?.text ?? "", network);
  if (!isKnown && isSpilledProse(row, under(listDelayRoles(codes)), name?.text ?? "")) return "prose";
  const hasFigures = under(codes).length > 0 || filled.some((cell) => cell !== name && isFigure(cell));
  return hasFigures && !SUMMARY_ROW.test(name?.text || first.text) ? "results" : "other";
}

/** A row of a grid that holds no receiver's results. */
interface Passage {
  cells: SheetCell[];
  /** The number of the header that it follows, or -1 above the first. */
  block: number;
  rowsBefore: number;
  sort: Sort;
}

/** A title, a footnote or another line of words around the results. */
export interface Line {
  text: string;
  place: Place;
  block: number;
  /** Words "among" the rows, or directly under a footnote, may be meant for some rows only. */
  position: "above" | "among" | "below";
  /** Only a footnote has a mark. */
  mark?: string;
  /** A notice calls the line this if it is left out. Titles have no label, and get no notice. */
  label?: string;
}

/** Tells whether a line carries on the previous one, since a PDF or a mail breaks its paragraphs into lines. */
function continuesLine(previous: Line, { text, span }: SheetCell, margin: number): boolean {
  const isOpen = !/[.!?:]["”)]?$/.test(previous.text) && (/^\p{Ll}/u.test(text) || previous.text.length > 70);
  return isOpen || Boolean(previous.mark && span && span[0] > margin && span[0] < margin + 6);
}

function joinLines({ separator, margins = [] }: Grid, passages: Passage[], rowCount: number): Line[] {
  const lines: Line[] = [];
  let [lastLine, margin] = [-1, 0];
  for (const { cells, block, rowsBefore, sort } of passages) {
    const position = rowsBefore === 0 ? "above" : rowsBefore < rowCount ? "among" : "below";
    for (const { comment, place } of cells)
      if (comment) lines.push({ text: comment, place, block, position: block < 0 ? "above" : "among" });
    const [first] = listFilledCells(cells);
    if (!first || sort === "laboratory") continue;
    const isRow = sort === "other";
    const text = cells
      .flatMap((cell) => cell.text || [])
      .join(separator === "," || separator === ";" ? `${separator} ` : " ");
    const typed = text
      .replace(/(?<=[.:])[,;] /g, " ")
      .replace(/^#+ /, "")
      .replace(/(?<!\S)\*\*(\p{L}[^*]*?)(?<! )\*\*/gu, "$1")
      .replace(/^(\S{1,5})[,;] /, "$1 ");
    const [previous, footnotes] = [lines.at(-1), isRow ? [] : readFootnotes(typed)];
    const follows = previous && first.place.line === lastLine + 1;
    const line = { place: first.place, block, position } as const;
    lastLine = first.place.line;
    if (footnotes.length > 0) margin = first.span?.[0] ?? 0;
    if (footnotes.length > 0) lines.push(...footnotes.map((each) => ({ ...line, ...each, label: each.text })));
    else if (follows && separator && !isRow && continuesLine(previous, first, margin)) previous.text += ` ${typed}`;
    else {
      const label = block < 0 ? undefined : isRow ? first.text : typed;
      lines.push({ ...line, text: typed, label, position: follows && previous.mark ? "among" : position });
    }
  }
  return [...lines, ...margins.map(({ text, place }): Line => ({ text, place, block: -1, position: "above" }))];
}

/** A receiver's row, with a cell for each column of its block. */
export interface DataRow {
  block: number;
  columns: Column[];
  cells: (SheetCell | undefined)[];
  first: SheetCell;
  isUnnamed?: boolean;
  /** The last laboratory named, as under a merged cell. */
  labAbove?: SheetCell;
}

/** Tells whether a row under an unknown name holds the means of the receivers' rows above it. */
function isMeanRow(row: Row, { rows, columns }: Block, network: Network): boolean {
  const isKnown = (each: Row): boolean => startsWithReceiver(findCell("receiver", each, columns)?.text ?? "", network);
  const readNumber = (cell?: SheetCell): number => Number(normaliseSign(cell?.text || "?").replace(",", "."));
  const figures = row.filter((cell) => Number.isFinite(readNumber(cell)));
  if (isKnown(row) || figures.length < 2 || !isBlank(findCell("lab", row, columns))) return false;
  const known = rows.slice(0, rows.indexOf(row)).filter(isKnown);
  return figures.every((cell) => {
    const above = known.map((each) => readNumber(each[row.indexOf(cell)])).filter(Number.isFinite);
    const mean = above.reduce((sum, each) => sum + each, 0) / above.length;
    const rounding = 0.51 * 10 ** -countDecimals(cell.text.replace(",", "."));
    return above.length > 1 && Math.abs(readNumber(cell) - mean) <= rounding;
  });
}

/** Returns the sort of each row. One without figures holds results if the next band of a wide table has them. */
function sortRows(blocks: readonly Block[], spaced: boolean, setting: Setting): Map<SheetCell[], Sort> {
  const readName = (row: SheetCell[], { columns }: Block): string =>
    splitMarks(findCell("receiver", row, columns)?.text ?? "").text;
  const all = blocks.flatMap((block) =>
    block.rows.map((row) => {
      const sort = sortRow(row, block.columns, setting, spaced);
      const isMean = sort === "results" && readName(row, block) && isMeanRow(row, block, setting.network);
      return { row, block, sort: isMean ? "other" : sort };
    }),
  );
  const homes = new Map(
    all.filter(({ sort }) => sort === "results").map((each) => [readName(each.row, each.block), each.block]),
  );
  return new Map(
    all.map(({ row, block, sort }) => {
      const home = sort === "other" && readName(row, block) ? homes.get(readName(row, block)) : undefined;
      return [row, home && home !== block ? "results" : sort];
    }),
  );
}

function reportStruckCells(row: readonly SheetCell[]): Diagnostic[] {
  return row.flatMap(({ struck, place }) =>
    struck ? [notice("struck-out", place, `${quoteShort(struck)} is struck out, and is left out.`)] : [],
  );
}

/** Returns the rows that --rows names, by number, by range, or by the address or the text of a cell. */
function chooseRows(rows: DataRow[], { rows: wanted, network }: Setting, diagnostics: Diagnostic[]): DataRow[] {
  if (!wanted) return rows;
  const key = (text: string): string => findReceiver(network, text)?.name ?? text.toLowerCase();
  const chosen = wanted.flatMap((item) => {
    const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(item) ?? [];
    const found = rows.filter(({ cells, first: { place } }) =>
      from
        ? place.line >= Number(from) && place.line <= Number(to)
        : cells.some((cell) => cell && (formatCellAddress(cell.place) === item || key(cell.text) === key(item))),
    );
    const hint = "Give the numbers of rows, as in 3,5-8, or the text of a cell in them.";
    if (!found[0])
      diagnostics.push(error("unknown-value", undefined, `"${item}" in --rows is no row of results.`, hint));
    return found;
  });
  const left = rows.filter((row) => !chosen.includes(row));
  if (left[0])
    diagnostics.push(
      notice(
        "skipped-row",
        left[0].first.place,
        `--rows leaves out ${formatCount(left.length, "row")}, starting here.`,
      ),
    );
  return rows.filter((row) => chosen.includes(row));
}

/** Tells the receivers' rows from the words around them. */
export function readBody(
  table: Table,
  setting: Setting,
  diagnostics: Diagnostic[],
): { rows: DataRow[]; lines: Line[] } {
  const { separator } = table.grid;
  const blocks = table.blocks.map((block) =>
    separator === "\t"
      ? { ...block, rows: block.rows.map((row) => restoreLabCell(row, block, setting.network)) }
      : block,
  );
  const sorts = sortRows(blocks, isSpaced(separator), setting);
  const rows: DataRow[] = [];
  const passages: Passage[] = table.titles.map((cells) => ({ cells, block: -1, rowsBefore: 0, sort: "prose" }));
  let labAbove: SheetCell | undefined;
  diagnostics.push(...table.titles.flatMap(reportStruckCells));

  for (const [index, block] of blocks.entries()) {
    const { columns } = block;
    const results = block.rows.filter((row) => sorts.get(row) === "results");
    const listCells = makeRowFitter(block, results, separator, setting, diagnostics);
    diagnostics.push(...reportStruckCells(columns.map(({ heading }) => heading)));
    for (const row of block.rows) {
      const [name, lab] = [findCell("receiver", row, columns), findCell("lab", row, columns)];
      const [sort = "empty", [first]] = [sorts.get(row), listFilledCells(row)];
      if (name?.struck && !name.text) {
        diagnostics.push(
          notice("struck-out", name.place, `${quoteShort(name.struck)} is struck out, so its row is left out.`),
        );
        if (lab?.text || lab?.struck) labAbove = { ...lab, text: lab.text || (lab.struck ?? "") };
        continue;
      }
      diagnostics.push(...reportStruckCells(row));
      if (!first || sort !== "results") {
        const named = readLaboratoryRow(sort === "other" && lab ? [lab] : row, setting.network);
        if (first && named && columns.some(({ role }) => role === "lab")) labAbove = { ...first, text: named };
        passages.push({ cells: row, block: index, rowsBefore: rows.length, sort });
        continue;
      }
      const cells = attempt(diagnostics, () => listCells(row));
      if (!cells) continue;
      if (!isBlank(findCell("lab", cells, columns))) labAbove = findCell("lab", cells, columns);
      const stub = columns.findIndex(({ role }) => role === "receiver");
      // A row without a name is a second one for the receiver above, so the user will have to choose.
      const above = rows.at(-1)?.block === index ? rows.at(-1)?.cells[stub] : undefined;
      const dataRow = { block: index, columns, cells, first, labAbove };
      if (!isBlank(cells[stub])) rows.push(dataRow);
      else if (above) {
        const named = columns.map((_, at) => (at === stub ? { text: above.text, place: first.place } : cells[at]));
        rows.push({ ...dataRow, cells: named, isUnnamed: true });
      } else {
        const message = "This row has figures but names no receiver.";
        diagnostics.push(error("empty-value", first.place, message, "Name it, or remove the row."));
      }
    }
  }
  return { rows: chooseRows(rows, setting, diagnostics), lines: joinLines(table.grid, passages, rows.length) };
}
