import { Unzip, UnzipInflate } from "fflate";
import { LIMITS } from "../../../content/limits.ts";
import { Failure, fail, getErrorMessage, notice, type Place, startOfFile } from "../../../diagnostics/diagnostic.ts";
import { type Cell, cleanCellText, type Grid, looksNumeric, refuseDocument } from "../grid.ts";
import { readContents } from "./contents.ts";
import { readHtmlSheet } from "./html.ts";
import {
  joinShownText,
  listIndexes,
  makeCellCounter,
  type Position,
  positionKey,
  refuseSize,
  type Sheet,
  SizeError,
} from "./model.ts";
import { readOdsSheets } from "./ods.ts";
import { readXlsSheets } from "./xls.ts";
import { type Parts, readXlsxSheets } from "./xlsx.ts";

const CHUNK_BYTES = 4096;

/** Unpacks a little at a time, since the sizes that a zip declares need not be true. */
function unpack(bytes: Uint8Array): Parts {
  const parts = new Map<string, Uint8Array[]>();
  let size = 0;
  const unzip = new Unzip((entry) => {
    const chunks: Uint8Array[] = [];
    parts.set(entry.name, chunks);
    entry.ondata = (cause, chunk) => {
      if (cause) throw cause;
      chunks.push(chunk);
      size += chunk.length;
    };
    entry.start();
  });
  unzip.register(UnzipInflate);
  for (let offset = 0; offset < bytes.length; offset += CHUNK_BYTES) {
    unzip.push(bytes.subarray(offset, offset + CHUNK_BYTES), offset + CHUNK_BYTES >= bytes.length);
    if (size > LIMITS.unpackedWorkbookBytes || parts.size > LIMITS.files) refuseSize();
  }
  return Object.fromEntries([...parts].map(([name, chunks]) => [name, Buffer.concat(chunks)]));
}

export type Book = { format: "zip" | "xls"; bytes: Uint8Array } | { format: "html" | "fods"; text: string };

function openSheets(file: string, book: Book): Sheet[] {
  if ("text" in book) return book.format === "html" ? [readHtmlSheet(book.text)] : readOdsSheets(book.text);
  if (book.format === "xls") return readXlsSheets(file, book.bytes);
  const parts = unpack(book.bytes);
  if (parts["word/document.xml"]) refuseDocument(file, "a Word document");
  if (parts["ppt/presentation.xml"]) refuseDocument(file, "a PowerPoint presentation");
  if (!parts["content.xml"]) return readXlsxSheets(parts);
  if (new TextDecoder().decode(parts["META-INF/manifest.xml"]).includes("encryption-data"))
    throw new Error("it has a password");
  return readOdsSheets(parts["styles.xml"], parts["content.xml"]);
}

/** A cell merged downwards holds for each of its rows. What it covers is not seen. */
function applyMerges({ merges }: Sheet, cells: Map<string, Cell>, count: (cells: number) => void): void {
  for (const { start, end } of merges) {
    const first = cells.get(positionKey(start));
    if (first && end.column > start.column && looksNumeric(first))
      first.fault ??= { message: "This cell is merged across columns.", hint: "Give each column its own value." };
    for (const row of listIndexes(start.row, end.row - start.row + 1, LIMITS.sheetRows - 1)) {
      const columns = listIndexes(start.column, end.column - start.column + 1);
      count(columns.length);
      for (const column of columns) {
        if (!first || column > start.column) cells.delete(positionKey({ row, column }));
        else cells.set(positionKey({ row, column }), { ...first, place: { ...first.place, line: row + 1 } });
      }
    }
  }
}

function makeGrid(file: string, sheet: Sheet, count: (cells: number) => void): Grid {
  const { name, hidden, uncalculated } = sheet;
  const toPlace = ({ row, column }: Position): Place => ({ file, line: row + 1, column: column + 1 });
  const numbers = new Map(sheet.cells.map((cell) => [positionKey(cell), cell.unsaved ? undefined : cell.number]));
  const numberAt = (position: Position): number => numbers.get(positionKey(position)) ?? Number.NaN;
  const cells = new Map<string, Cell>();
  for (const cell of sheet.cells) {
    // Many cells may share one long text.
    count(joinShownText(cell).length / 100);
    const contents = readContents(cell, { uncalculated, numberAt });
    if (contents.text || contents.struck || contents.comment)
      cells.set(positionKey(cell), { ...contents, place: toPlace(cell) });
  }
  applyMerges(sheet, cells, count);
  const rows: Cell[][] = [];
  let overflow = sheet.isCut ? startOfFile(file) : undefined;
  for (const cell of cells.values()) {
    const [row, column] = [cell.place.line - 1, cell.place.column - 1];
    if (!(row >= 0 && row < LIMITS.sheetRows && column >= 0 && column < LIMITS.sheetColumns)) {
      overflow ??= cell.place;
      continue;
    }
    const line = rows[row] ?? [];
    count(Math.max(0, column + 1 - line.length));
    while (line.length <= column) line.push({ text: "", place: toPlace({ row, column: line.length }) });
    line[column] = { ...cell, inHiddenColumn: sheet.hiddenColumns.has(column) };
    rows[row] = line;
  }
  const hiddenRows = [...sheet.hiddenRows].flatMap((row) => rows[row]?.find(({ text }) => text) ?? []);
  return {
    rows: rows.filter(Boolean),
    sheet: { name, hidden, overflow },
    margins: [name, ...sheet.margins].map((text) => ({
      text: cleanCellText(text),
      place: { file, line: 1, column: 0 },
    })),
    notices: [
      ...hiddenRows.map(({ place }) => notice("hidden-row", place, "This row is hidden, and is read like the others.")),
      ...sheet.cautions.map((caution) => notice("cell-format", undefined, caution)),
    ],
  };
}

export function readWorkbook(file: string, book: Book): Grid[] {
  const count = makeCellCounter();
  try {
    return openSheets(file, book).map((sheet) => makeGrid(file, sheet, count));
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    if (cause instanceof SizeError)
      fail("limit", cause.message, "Copy the table of results into a workbook of its own.", startOfFile(file));
    return fail(
      "table-syntax",
      `This workbook cannot be read: ${getErrorMessage(cause)}.`,
      "Save it again as .xlsx or .csv, with no password.",
      startOfFile(file),
    );
  }
}
