import { distinct, groupBy } from "../../common/lists.ts";
import { endSentence } from "../../common/text.ts";
import { LIMITS } from "../../content/limits.ts";
import { type Diagnostic, fail } from "../../diagnostics/diagnostic.ts";
import { type Cell, listFilledCells, looksNumeric, type Row, refuseCell, SHEET_LIMIT } from "../read/grid.ts";
import type { Setting } from "../setting.ts";
import type { Header, Heading } from "./header.ts";
import { namesDelay, readRole, readSpanner } from "./headings.ts";
import { findNamed } from "./names.ts";
import type { Cells } from "./spaces.ts";

// Brings other layouts into the usual one, with a row for each receiver and a column for each code.

export interface PlacedRow {
  line: Row;
  /** One for each column. A row whose cells cannot be placed has only its name. */
  cells: Cells;
  problem?: Diagnostic;
  /** It has a known receiver's name and no figure, as in one band of a wide table. */
  isBare?: boolean;
  /** The last laboratory named, as under a merged cell. */
  labAbove?: Cell;
}

/** A header and the lines up to the next one. A table that runs over pages, or is printed in bands, has several. */
export interface Block extends Header {
  /** The column of the receivers' names. */
  stub: number;
  body: Row[];
  rows: PlacedRow[];
}

/** Turns a table that has one column for each receiver. It returns nothing for any other. */
export function transpose(lines: Row[], setting: Setting): Row[] | undefined {
  const isName = (cell: Cell | undefined): string | undefined => findNamed(cell, setting.network);
  const countNames = (line: Row): number => distinct(line.flatMap((cell) => isName(cell) ?? [])).length;
  const end = lines.findLastIndex((line) => line.slice(1).some(looksNumeric)) + 1;
  const counts = lines.slice(0, end).map((line) => (line.some(looksNumeric) ? 0 : countNames(line)));
  const at = counts.lastIndexOf(Math.max(1, ...counts));
  const names = lines[at];
  if (!names || lines.slice(at + 1).some((line) => line.some(looksNumeric) && countNames(line) > 0)) return undefined;
  const start = lines.findLastIndex((line, index) => index < at && !(line[1]?.text && readRole(line[0], setting))) + 1;
  const header = names[0] && isName(names[0]) ? [{ text: "", place: names[0].place }, ...names] : names;
  const table = lines.slice(start, end).map((line) => (line === names ? header : line));
  // A missing or spare cell would move a figure to another receiver.
  const isLong = (line: Row): boolean => line.slice(header.length).some(({ text }) => text);
  const [odd] = table.find((line) => isLong(line) || (line[0]?.span && line.length < header.length)) ?? [];
  const message = "This row is ambiguous: it does not have one cell for each heading.";
  if (odd) refuseCell(odd, "table-syntax", message, "Write N/A in empty cells.");
  const turned = header.map(({ place }, column) => table.map((line): Cell => line[column] ?? { text: "", place }));
  // A column of remarks or units is about no receiver, so it is read as lines below the table.
  const remarks = turned.slice(1).filter((line) => !isName(line[at - start]) && !line.some(looksNumeric));
  const below = listFilledCells(remarks.flat()).map((cell) => [{ ...cell, text: endSentence(cell.text) }]);
  return [...lines.slice(0, start), ...turned.filter((line) => !remarks.includes(line)), ...below, ...lines.slice(end)];
}

/** Gives a block that has one row for each receiver and code a column for each code. */
export function widen(block: Block, setting: Setting): Block {
  const { headings, stub, rows } = block;
  if (headings.some(({ cell }) => setting.codes.includes(readRole(cell, setting) ?? ""))) return block;
  const key = headings.findIndex(
    (_, at) => rows.filter(({ cells }) => namesDelay(cells[at], setting)).length > rows.length / 3,
  );
  if (key < 0) return block;

  // An empty name takes the one above, and a code that comes again starts a second row.
  const seen = new Map<string, number>();
  let name = "";
  const groups = [
    ...groupBy(rows, ({ cells }) => {
      name = cells[stub]?.text || name;
      const id = `${name} ${cells[key]?.text}`;
      return `${seen.set(id, (seen.get(id) ?? 0) + 1).get(id)} ${name}`;
    }).values(),
  ];
  const labels = distinct(rows.flatMap(({ cells, problem }) => cells[key]?.text ?? (problem ? [] : "")));
  const message = `With a column for each code, this table is past ${SHEET_LIMIT}.`;
  if (labels.length * headings.length > LIMITS.sheetColumns)
    fail("limit", message, "Keep the leg's results alone.", headings[key]?.cell.place);
  const cellsAt = (some: PlacedRow[], at: number): Row =>
    some.flatMap(({ cells }) => (cells[at]?.text ? [cells[at]] : []));
  const others = [...headings.keys()].filter((at) => at !== key);
  const numeric = others.filter((at) => !readRole(headings[at]?.cell, setting) && cellsAt(rows, at).some(looksNumeric));
  const varying = others.filter((at) =>
    groups.some((group) => distinct(cellsAt(group, at).map(({ text }) => text)).length > 1),
  );
  // What is the same in all rows of a receiver, such as its date, stays one column.
  const byCode = varying.some((at) => numeric.includes(at)) ? varying : [...varying, ...numeric];
  const isSole = byCode.filter((at) => numeric.includes(at)).length === 1;
  const columns = headings.flatMap(({ cell, spanners }, at): (Heading & { at: number; label?: string })[] => {
    if (at === key) return [];
    if (!byCode.includes(at)) return [{ cell, spanners, at }];
    return labels.map((label) => {
      const joined = { ...cell, text: `${label} ${cell.text}` };
      const isBare = numeric.includes(at) && (isSole || readSpanner(cell.text)) && !namesDelay(joined, setting);
      return { cell: isBare ? { ...cell, text: label } : joined, spanners, at, label };
    });
  });
  const wide = groups.map((group) => {
    const ofCode = (label?: string) => group.filter(({ cells }) => label === undefined || cells[key]?.text === label);
    const cells = columns.map(({ at, label }) => cellsAt(ofCode(label), at)[0]);
    return { ...(group.find(({ problem }) => problem) ?? group[0]), line: group.flatMap(({ line }) => line), cells };
  });
  return { ...block, headings: columns, stub: columns.findIndex(({ at }) => at === stub), rows: wide };
}
