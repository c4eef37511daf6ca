import { distinct, dropEmpty } from "../../common/lists.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { isError, notice } from "../../diagnostics/diagnostic.ts";
import type { Problem } from "../problem.ts";
import { type Cell, formatCellAddress, isBlank, listFilledCells } from "../read/grid.ts";
import type { Setting } from "../setting.ts";
import { type DataRow, makeReaders, type Result, readRow } from "./cells.ts";
import { type Column, checkConstellations, readColumns } from "./columns.ts";
import { Footnotes } from "./footnotes.ts";
import { readKinds } from "./kinds.ts";
import type { Line } from "./lines.ts";
import { checkUnits } from "./numbers.ts";
import { joinCells } from "./rows.ts";
import type { Table } from "./table.ts";
import { formatNature } from "./wording.ts";

/** A table as it was understood, before it is held against the record. */
export interface Reading {
  results: Result[];
  /** The rows that --rows leaves out. */
  omitted: Result[];
  columns: Column[];
  /** The lines and comments that say something which was not applied. */
  unread: (Cell & { mark?: string })[];
  problems: Problem[];
}

/** Gives each row its name, and its cells by column. `prefix` tells its label from those on other sheets. */
function listDataRows({ blocks, grid }: Table, byBlock: Column[][], prefix: string) {
  let labAbove: Cell | undefined;
  return blocks.flatMap(({ rows, stub }, block) => {
    let name: Cell | undefined;
    return rows.map(({ line, cells, problem, ...placed }) => {
      const { place } = listFilledCells(line)[0] ?? (line[0] as Cell);
      const pairs = (byBlock[block] ?? []).map((column, at) => [column, cells[at]] as [Column, Cell]);
      const isUnnamed = isBlank(cells[stub]);
      // A row without a name is a second one for the receiver above, so the user will have to choose.
      name = (!isUnnamed && cells[stub]) || { text: name?.text ?? "", place };
      labAbove = placed.labAbove ?? labAbove;
      const label = prefix + (grid.isTurned ? formatCellAddress(name.place) : place.line);
      const problems: Problem[] = line
        .filter(({ text }) => text.toUpperCase() === "#N/A")
        .map((cell) => notice("cell-format", cell.place, "This cell holds the error #N/A, and is read as empty."));
      if (problem) problems.push({ ...problem, cells: [name], line: joinCells(line) });
      const filled = pairs.filter(([, cell]) => !isBlank(cell));
      return { label, block, place, name, labAbove, isUnnamed, problems, filled };
    });
  });
}

/** Tells whether an item of --rows names a row: by its number, a range, or the address or the text of a cell. */
export function isRowNamed(item: string, { label, place, filled }: DataRow, { network }: Setting): boolean {
  const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(item) ?? [];
  const labels = label.split(",");
  const lines = [place.line, ...labels.map(Number)];
  if (from) return lines.some((line) => line >= Number(from) && line <= Number(to));
  const key = (text: string): string => findReceiver(network, text)?.name ?? text.toLowerCase();
  const isNamed = (cell: Cell): boolean => formatCellAddress(cell.place) === item || key(cell.text) === key(item);
  return labels.includes(item) || filled.some(([, cell]) => isNamed(cell));
}

/** Tells whether `later` carries on the row `earlier`, in the next band of a wide table or on another sheet. */
function continuesRow(earlier: Result, later: Result): boolean {
  const agree = <T>(a: T | undefined, b: T | undefined): boolean => a === undefined || b === undefined || a === b;
  const natures = [earlier, later].map(({ columns }) => columns[0] && formatNature(columns[0]));
  return (
    earlier.block !== later.block &&
    [...later.values].every(([key, digits]) => agree(earlier.values.get(key), isSetUp(key) ? digits : "")) &&
    (["date", "kind", "relative"] as const).every((key) => agree(earlier[key], later[key])) &&
    agree(natures[0], natures[1])
  );
}

function joinBands(rows: readonly Result[], { delays }: Setting): Result[] {
  const joined: Result[] = [];
  const latest = new Map<string, number>();
  for (const row of rows) {
    const at = latest.get(row.receiver) ?? -1;
    const earlier = joined[at];
    if (!earlier || !continuesRow(earlier, row)) latest.set(row.receiver, joined.push(row) - 1);
    else
      joined[at] = {
        ...earlier,
        label: `${earlier.label},${row.label}`,
        block: row.block,
        date: earlier.date ?? row.date,
        kind: earlier.kind ?? row.kind,
        relative: earlier.relative ?? row.relative,
        note: distinct(dropEmpty([earlier.note, row.note])).join(" ") || undefined,
        entered: row.entered ? [...(earlier.entered ?? []), ...row.entered] : earlier.entered,
        values: new Map([...earlier.values, ...row.values]),
        cells: new Map([...row.cells, ...earlier.cells]),
        unread: new Map([...earlier.unread, ...row.unread]),
        filled: [...earlier.filled, ...row.filled],
        columns: [...earlier.columns, ...row.columns],
        remarks: [...earlier.remarks, ...row.remarks],
      };
  }
  const byKey = ([a]: string[], [b]: string[]): number => delays.indexOf(a ?? "") - delays.indexOf(b ?? "");
  return joined.map((row) => ({ ...row, values: new Map([...row.values].sort(byKey)) }));
}

/** Reads the results of one table. Where it is one of several, its rows and problems name their sheet. */
export function readResults(table: Table, setting: Setting, isOneOfMany: boolean): Reading {
  const { blocks, lines, grid } = table;
  const sheet = isOneOfMany ? grid.sheet?.name.replaceAll(",", "") : undefined;
  const problems: Problem[] = [...table.notices];
  const byBlock = blocks.map((block) => readColumns(block, blocks[0] ?? block, setting, problems));
  const columns = byBlock.flat();
  const all = listDataRows(table, byBlock, sheet ? `${sheet}:` : "");
  const rows = new Set(all.filter((row) => setting.rows?.some((item) => isRowNamed(item, row, setting)) ?? true));
  const footnotes = new Footnotes(lines);
  const readers = makeReaders([...rows], columns, footnotes, setting);
  // The footnotes of rows that are left out are not about the others.
  const omitted = all.filter((row) => !rows.has(row)).map((row) => readRow(row, readers, setting, []));
  const bands = [...rows].map((row) => readRow(row, readers, setting, row.problems));
  const drafts = joinBands(bands, setting);
  problems.push(...[...rows].flatMap((row) => row.problems));
  problems.push(...checkConstellations(columns, lines, setting), ...checkUnits(lines, drafts, setting));

  const onHeadings = columns.flatMap(({ role = "", heading: { comment: text, place } }): Line[] => {
    const position = role === "receiver" || setting.codes.includes(role) ? "above" : "among";
    return text ? [{ text, place, block: 0, position }] : [];
  });
  // A cell that could not be read may be the one that carries a footnote's mark.
  const failed = problems.filter(isError).map(({ line, cells }) => line ?? cells?.[0]?.text);
  const isCited = (line: Line) => footnotes.used.has(line) || (line.mark && failed.join(" ").includes(line.mark));
  const around = [...onHeadings, ...lines.filter((line) => !isCited(line))];
  const { results, unread } = readKinds(drafts, columns, around, setting, problems);
  const inRows = blocks.flatMap((block) => block.rows.flatMap(({ line }) => line));
  const comments = inRows.flatMap(({ comment: text, place }) => (text ? { text, place } : []));
  for (const problem of problems) if (sheet && problem.place) problem.message += ` (Sheet "${sheet}")`;
  const text = unread.filter((line) => line.text !== grid.sheet?.name);
  return { results, omitted, columns, problems, unread: [...text, ...comments] };
}

/** Makes one reading of several sheets, which may each hold some of the receivers or some of the codes. */
export function joinSheets(sheets: readonly Reading[], setting: Setting): Reading {
  const join = <Key extends keyof Reading>(key: Key) => sheets.flatMap<unknown>((sheet) => sheet[key]) as Reading[Key];
  // Each sheet's words speak for that sheet alone, so rows of two kinds are kept apart.
  const isMixed = sheets.length > 1 && distinct(join("results").map(formatNature)).length > 1;
  const settle = (row: Result): Result =>
    isMixed ? { ...row, kind: row.kind ?? "INTDLY", relative: !!row.relative } : row;
  const rows = sheets.flatMap(({ results }, block) => results.map((row) => ({ ...settle(row), block })));
  const [results, omitted] = [joinBands(rows, setting), join("omitted")];
  return { results, omitted, columns: join("columns"), unread: join("unread"), problems: join("problems") };
}
