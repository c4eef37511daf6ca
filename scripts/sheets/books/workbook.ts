import { LIMITS } from "../../content/limits.ts";
import { Failure, fail, messageOf, notice, type Place, startOf } from "../../diagnostics/diagnostic.ts";
import { cellText, type Grid, looksNumeric, type SheetCell } from "../grid.ts";
import { contentsOf } from "./contents.ts";
import { htmlSheet } from "./html.ts";
import { indexes, keyOf, type Position, type Sheet } from "./model.ts";
import { odsSheets } from "./ods.ts";
import { unpack } from "./unpack.ts";
import { xlsSheets } from "./xls.ts";
import { xlsxSheets } from "./xlsx.ts";
import { parseMarkup } from "./xml.ts";

export type Book = { format: "zip" | "xls"; bytes: Uint8Array } | { format: "html" | "fods"; text: string };

function sheetsOf(file: string, book: Book): Sheet[] {
  if ("text" in book) return book.format === "html" ? [htmlSheet(book.text)] : odsSheets(parseMarkup(book.text));
  if (book.format === "xls") return xlsSheets(book.bytes);
  const parts = unpack(file, book.bytes);
  if (!parts["content.xml"]) return xlsxSheets(parts);
  if (new TextDecoder().decode(parts["META-INF/manifest.xml"]).includes("encryption-data"))
    throw new Error("it has a password");
  return odsSheets(parseMarkup(parts["styles.xml"]), parseMarkup(parts["content.xml"]));
}

/** A cell merged downwards holds for each of its rows. What it covers is not seen. */
function applyMerges({ merges }: Sheet, cells: Map<string, SheetCell>): void {
  let budget = LIMITS.sheetRows * LIMITS.sheetColumns;
  for (const { start, end } of merges) {
    const first = cells.get(keyOf(start));
    if (first && end.column > start.column && looksNumeric(first))
      first.fault ??= { message: "This cell is merged across columns.", hint: "Give each column its own value." };
    for (const row of indexes(start.row, end.row - start.row + 1, LIMITS.sheetRows - 1)) {
      for (const column of indexes(start.column, end.column - start.column + 1)) {
        if (budget-- < 0) throw new Error("its merged cells overlap");
        if (!first || column > start.column) cells.delete(keyOf({ row, column }));
        else cells.set(keyOf({ row, column }), { ...first, place: { ...first.place, line: row + 1 } });
      }
    }
  }
}

function gridOf(file: string, sheet: Sheet): Grid {
  const { name, hidden, uncalculated } = sheet;
  const placeOf = ({ row, column }: Position): Place => ({ file, line: row + 1, column: column + 1 });
  const numbers = new Map(sheet.cells.map((cell) => [keyOf(cell), cell.unsaved ? undefined : cell.number]));
  const numberAt = (position: Position): number => numbers.get(keyOf(position)) ?? Number.NaN;
  const cells = new Map<string, SheetCell>();
  for (const cell of sheet.cells) {
    const contents = contentsOf(cell, { uncalculated, numberAt });
    if (contents.text || contents.struck || contents.comment)
      cells.set(keyOf(cell), { ...contents, place: placeOf(cell) });
  }
  applyMerges(sheet, cells);
  const rows: SheetCell[][] = [];
  let overflow: Place | undefined;
  for (const cell of cells.values()) {
    const [row, column] = [cell.place.line - 1, cell.place.column - 1];
    if (!(row >= 0 && row < LIMITS.sheetRows && column >= 0 && column < LIMITS.sheetColumns)) {
      overflow ??= cell.place;
      continue;
    }
    const line = rows[row] ?? [];
    while (line.length <= column) line.push({ text: "", place: placeOf({ row, column: line.length }) });
    line[column] = { ...cell, inHiddenColumn: sheet.hiddenColumns.has(column) };
    rows[row] = line;
  }
  const hiddenRows = [...sheet.hiddenRows].flatMap((row) => rows[row]?.find(({ text }) => text) ?? []);
  return {
    rows: rows.filter(Boolean),
    sheet: { name, hidden, overflow },
    margins: [name, ...sheet.margins].map((text) => ({ text: cellText(text), place: { file, line: 1, column: 0 } })),
    notices: [
      ...hiddenRows.map(({ place }) => notice("hidden-row", place, "This row is hidden, and is read like the others.")),
      ...sheet.cautions.map((caution) => notice("cell-format", undefined, caution)),
    ],
  };
}

/** One grid for each sheet. */
export function workbookGrids(file: string, book: Book): Grid[] {
  try {
    return sheetsOf(file, book).map((sheet) => gridOf(file, sheet));
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    return fail(
      "table-syntax",
      `This workbook cannot be read: ${messageOf(cause)}.`,
      "Save it again as .xlsx or .csv, with no password.",
      startOf(file),
    );
  }
}
