import { distinct, groupBy } from "../common/lists.ts";
import { endSentence } from "../common/text.ts";
import { findReceiver } from "../content/formats/network.ts";
import { LIMITS } from "../content/limits.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import {
  formatColumnLetter,
  type Grid,
  listFilledCells,
  looksNumeric,
  type Row,
  refuseCell,
  SHEET_LIMIT,
  type SheetCell,
} from "./grid.ts";
import { listDelayRoles } from "./header.ts";
import { isReceiverHeading, readHeading, readRole, readSpanner } from "./headings.ts";
import { splitMarks } from "./marks.ts";
import type { Setting } from "./setting.ts";
import { CONSTELLATION } from "./wording.ts";

// This file brings a table whose header was not found into the usual layout, with one row for each receiver.

function findNamed(cell: SheetCell | undefined, { network }: Setting): string | undefined {
  return cell && findReceiver(network, splitMarks(cell.text).text.split(/[ (]/)[0] ?? "")?.name;
}

function countReceivers(cells: (SheetCell | undefined)[], setting: Setting): number {
  return distinct(cells.flatMap((cell) => findNamed(cell, setting) ?? [])).length;
}

/** Fails on a missing or spare cell, which would move a figure to another receiver or code. */
function refuseUneven(rows: readonly Row[], { length }: Row): void {
  const [odd] =
    rows.find((row) => row.slice(length).some(({ text }) => text) || (row[0]?.span && row.length < length)) ?? [];
  const message = "This row is ambiguous: it does not have one cell for each heading.";
  if (odd) refuseCell(odd, "table-syntax", message, "Write N/A in empty cells.");
}

/** Turns a table that has one column for each receiver. */
function transpose(rows: Row[], setting: Setting): Row[] {
  const at = rows.findIndex((row) => countReceivers(row, setting) > 0 && row.every((cell) => !looksNumeric(cell)));
  const [names = [], below] = [rows[at], rows.slice(at + 1)];
  if (at < 0 || !below.some((row) => row.some(looksNumeric))) return rows;
  if (below.some((row) => countReceivers(row, setting) > 0 && row.some(looksNumeric))) return rows;
  const start =
    rows.findLastIndex((row, index) => index < at && !(row[1]?.text && readRole(row[0], setting.codes))) + 1;
  const end = rows.findLastIndex((row) => row.slice(1).some(looksNumeric)) + 1;
  const header = names[0] && findNamed(names[0], setting) ? [{ text: "", place: names[0].place }, ...names] : names;
  const table = rows.slice(start, end).map((row) => (row === names ? header : row));
  refuseUneven(table, header);
  const turned = header.map((name, column) =>
    table.map((row): SheetCell => row[column] ?? { text: "", place: name.place }),
  );
  // A column of remarks or units is about no receiver, so it is read as a line below the table.
  const remarks = turned.slice(1).filter((row) => !findNamed(row[at - start], setting) && !row.some(looksNumeric));
  const lines = remarks.flatMap((row) =>
    listFilledCells(row).map((cell) => [{ ...cell, text: endSentence(cell.text) }]),
  );
  return [...rows.slice(0, start), ...turned.filter((row) => !remarks.includes(row)), ...lines, ...rows.slice(end)];
}

/** Returns the column that --column gives the receivers, or else the one that has most of their names. */
function findReceiverColumn(rows: Row[], setting: Setting): number {
  const { meanings, codes } = setting;
  const told = [...meanings].findLast(([, meaning]) => readHeading(meaning, codes).meant[0] === "receiver")?.[0];
  const scores = Array.from({ length: Math.max(0, ...rows.map(({ length }) => length)) }, (_, column) => {
    const cells = rows.flatMap((row) => row[column] ?? []);
    if (formatColumnLetter(column + 1) === told || cells.some(({ text }) => text.toLowerCase() === told?.toLowerCase()))
      return rows.length;
    if (cells.some((cell) => readRole(cell, codes) === "lab")) return 0;
    const isHeaded = cells.some(isReceiverHeading) && !cells.some(({ text }) => CONSTELLATION.test(text));
    const names = rows.map((row) => (row.some(looksNumeric) ? row[column] : undefined));
    return countReceivers(names, setting) + (isHeaded ? 0.5 : 0);
  });
  // A laboratory and a receiver may share a name, and the laboratory comes first.
  return Math.max(0, ...scores) > 0 ? scores.lastIndexOf(Math.max(...scores)) : -1;
}

/** Gives a table that has one row for each receiver and code a column for each code. */
function widen([header = [], ...body]: Row[], stub: number, setting: Setting): Row[] {
  const { codes } = setting;
  const isKey = (cell: SheetCell | undefined): boolean => listDelayRoles(codes).includes(readRole(cell, codes) ?? "");
  const filled = body.filter((row) => row.slice(1).some(looksNumeric) && listFilledCells(row).length > 1);
  const key = header.findIndex((_, column) => filled.filter((row) => isKey(row[column])).length > filled.length / 3);
  if (key < 0 || header.some((cell) => codes.includes(readRole(cell, codes) ?? ""))) return [header, ...body];
  refuseUneven(filled, header);

  // An empty name takes the one above, and a code that comes again starts a second row.
  const [seen, labels] = [new Map<string, number>(), distinct(filled.map((row) => row[key]?.text ?? ""))];
  let name = "";
  const groups = [
    ...groupBy(filled, (row) => {
      name = row[stub]?.text || name;
      const id = `${name} ${row[key]?.text}`;
      return `${seen.set(id, (seen.get(id) ?? 0) + 1).get(id)} ${name}`;
    }).values(),
  ];
  const message = `With a column for each code, this table is past ${SHEET_LIMIT}.`;
  if (labels.length * header.length > LIMITS.sheetColumns)
    fail("limit", message, "Keep the leg's results alone.", header[key]?.place);
  const cellsAt = (rows: Row[], column: number): Row => rows.flatMap((row) => (row[column]?.text ? [row[column]] : []));
  const others = [...header.keys()].filter((column) => column !== key);
  const numeric = others.filter(
    (column) => !readRole(header[column], codes) && cellsAt(filled, column).some(looksNumeric),
  );
  const varying = others.filter((column) =>
    groups.some((rows) => distinct(cellsAt(rows, column).map(({ text }) => text)).length > 1),
  );
  // What is the same in all rows of a receiver, such as its date, stays one column.
  const byCode = varying.some((column) => numeric.includes(column)) ? varying : [...varying, ...numeric];
  const isSole = byCode.filter((column) => numeric.includes(column)).length === 1;
  const columns = others.flatMap((column) => {
    const heading = header[column];
    if (!heading) return [];
    if (!byCode.includes(column)) return [{ heading, column, label: undefined as string | undefined }];
    return labels.map((label) => {
      const joined = { ...heading, text: `${label} ${heading.text}` };
      const isBare = numeric.includes(column) && (isSole || readSpanner(heading.text)) && !isKey(joined);
      return { heading: isBare ? { ...heading, text: label } : joined, column, label };
    });
  });
  const rows = groups.map((group) =>
    columns.map(({ heading, column, label }) => {
      const own = group.filter((row) => label === undefined || row[key]?.text === label);
      return cellsAt(own, column)[0] ?? { text: "", place: group[0]?.[column]?.place ?? heading.place };
    }),
  );
  return [columns.map(({ heading }) => heading), ...rows, ...body.filter((row) => !filled.includes(row))];
}

/** Returns the grid with a header that `findTable` knows, or nothing if no column holds receivers. */
export function rearrange(grid: Grid, setting: Setting): Grid | undefined {
  const { codes } = setting;
  const typed = grid.rows.filter((row) => row.some(({ text }) => text));
  const rows = transpose(typed, setting);
  const stub = findReceiverColumn(rows, setting);
  const isResult = (row: Row): boolean =>
    /^\p{L}/u.test(row[stub]?.text ?? "") && row.some((cell) => looksNumeric(cell));
  const known = rows.findIndex((row) => isResult(row) && findNamed(row[stub], setting));
  const first = known < 0 ? rows.findIndex(isResult) : known;
  const place = rows[first]?.[stub]?.place;
  if (!place) return undefined;

  const namesCode = (row: Row = []): boolean => row.some((cell) => codes.includes(readRole(cell, codes) ?? ""));
  const isHeader = (row: Row): boolean =>
    listFilledCells(row).length > 1 && (!row.some(looksNumeric) || (namesCode(row) && !isResult(row)));
  let at = rows.findLastIndex((row, index) => index < first && isHeader(row));
  const [upper = [], lower = []] = [rows[at - 1], rows[at]];
  // In a header of two levels, the receivers' heading may stand in the upper one.
  if (upper[stub]?.text && !lower[stub]?.text && listFilledCells(upper).length > 1 && [upper, lower].some(namesCode))
    at--;
  const top = at < 0 ? rows.findIndex(isResult) : at;
  const headings = at < 0 ? (rows[first] ?? []).map((cell) => ({ text: "", place: cell.place })) : (rows[at] ?? []);
  // Some programs write no heading over the names, so that the header is one cell short.
  const padded = stub === 0 && namesCode(headings.slice(0, 1)) ? [{ text: "", place }, ...headings] : headings;
  const header = padded.map((cell, column) =>
    column === stub ? { ...cell, text: cell.text || "Receiver", headsReceivers: true } : cell,
  );
  const body = rows
    .slice(at < 0 ? top : top + 1)
    .map((row) => (row.length > 1 && row.every(({ text }, column) => text === headings[column]?.text) ? header : row));
  const wide = widen([header, ...body], stub, setting);
  // Once its cells have moved, a table no longer lines up as its spaces did.
  const hasMoved = rows !== typed || wide[0] !== header;
  return {
    ...grid,
    rows: [...rows.slice(0, top), ...wide],
    separator: hasMoved && grid.separator ? ";" : grid.separator,
  };
}
