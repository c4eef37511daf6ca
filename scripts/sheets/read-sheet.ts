import { refuseConflict, refuseLfsPointer } from "../content/checkout.ts";
import { decodeText } from "../content/decode.ts";
import { LIMITS } from "../content/limits.ts";
import { type Diagnostic, error, Failure, fail, hasErrors, startOf } from "../diagnostics/diagnostic.ts";
import { arrange } from "../diagnostics/format.ts";
import { listed } from "../diagnostics/words.ts";
import { chooseSheet } from "./books/choose-sheet.ts";
import type { Book } from "./books/workbook.ts";
import { delimitedGrids } from "./delimited.ts";
import { addressOf, type Grid, type SheetCell } from "./grid.ts";
import { findTable, type Table } from "./header/table.ts";
import { readResults, type Setting, type SheetResult } from "./results.ts";

function startsWith(bytes: Uint8Array, ...magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

/** A file is known by what it holds: other programs save text and web pages under the name .xls. */
function opened(file: string, bytes: Uint8Array, setting: Setting, diagnostics: Diagnostic[]): Book | string {
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) return { format: "xls", bytes };
  if (startsWith(bytes, 0x50, 0x4b, 3, 4)) return { format: "zip", bytes };
  if (startsWith(bytes, ...Buffer.from("%PDF")))
    fail("table-syntax", "This is a PDF.", "Copy the table's text from it, or run pdftotext -layout.", startOf(file));
  // Old DOS programs end a file with Ctrl-Z.
  const text = decodeText(file, bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, diagnostics, setting.encoding);
  refuseLfsPointer(file, bytes);
  refuseConflict(file, text.replace(/^=+$/gm, ""));
  if (!text.trimStart().startsWith("<")) return text;
  if (text.includes("<office:spreadsheet")) return { format: "fods", text };
  return /<tr[ >]/i.test(text) ? { format: "html", text } : text;
}

function refuseLongCell(cells: readonly SheetCell[], limit: number): void {
  const long = cells.find(({ text, comment }) => Math.max(text.length, comment?.length ?? 0) > limit);
  if (long) fail("limit", `This cell is over the limit of ${limit} characters.`, "Shorten it.", long.place);
}

function tableInText(file: string, text: string, { codes }: Setting): Table | undefined {
  const isTooLarge = ({ rows }: Grid): boolean =>
    rows.length > LIMITS.sheetRows || rows.some((row) => row.length > LIMITS.sheetColumns);
  for (const grid of delimitedGrids(file, text)) {
    if (isTooLarge(grid)) {
      const message = `This table is past the limit of ${LIMITS.sheetRows} rows and ${LIMITS.sheetColumns} columns.`;
      fail("limit", message, "Keep the leg's results alone.", startOf(file));
    }
    const table = findTable(grid, codes);
    if (table) return table;
  }
  const lines = text.split("\n").map((line) => line.trim());
  if (lines.includes("Receiver") && codes.some((code) => lines.includes(code))) {
    const message = "This text has one cell on each line, so its rows and columns are ambiguous.";
    fail(
      "no-header",
      message,
      "Copy the table from memo.md or the HTML, or run pdftotext with -layout.",
      startOf(file),
    );
  }
  return undefined;
}

/** Words outside the cells have no address. */
function withAddress(diagnostic: Diagnostic): Diagnostic {
  const { place, message } = diagnostic;
  if (place?.column === 0)
    return { ...diagnostic, place: startOf(place.file), message: `Beside the cells: ${message}` };
  return place ? { ...diagnostic, message: `Cell ${addressOf(place)}: ${message}` } : diagnostic;
}

/** Reads a table of results from text or a workbook. It throws a Failure with every problem, if any is an error. */
export async function readSheet(
  file: string,
  bytes: Uint8Array,
  setting: Setting,
): Promise<{ results: SheetResult[]; notices: Diagnostic[] }> {
  const ofFile: Diagnostic[] = [];
  const source = opened(file, bytes, setting, ofFile);
  const table =
    typeof source === "string"
      ? tableInText(file, source, setting)
      : chooseSheet(file, (await import("./books/workbook.ts")).workbookGrids(file, source), setting, ofFile);
  if (!table) {
    const hint = `One row must name a "System" or "Receiver" column and at least one of ${listed(setting.codes, "or")}. A code may have TOTDLY, SYSDLY or offset beside it, but no other word.`;
    fail("no-header", "No header was found in this table.", hint, startOf(file));
  }
  const { grid, blocks } = table;
  refuseLongCell(
    blocks.flatMap(({ rows }) => rows.flat()),
    LIMITS.cellCharacters,
  );
  refuseLongCell([...table.titles.flat(), ...(grid.margins ?? [])], LIMITS.paragraphCharacters);
  const ofCells = [...(grid.notices ?? []), ...table.notices, ...blocks.flatMap(({ diagnostics }) => diagnostics)];
  const columns = blocks.flatMap((block) => block.columns);
  const start = columns[0]?.heading.place;
  if (!columns.some(({ role }) => setting.codes.includes(role ?? "")))
    ofFile.push(
      error("hidden-column", start, "The columns of all codes are hidden.", "Unhide those that hold the results."),
    );
  const results = hasErrors(ofFile) ? [] : readResults(table, setting, ofCells);
  if (results.length === 0 && !hasErrors([...ofFile, ...ofCells]))
    ofFile.push(error("empty-value", start, "No results follow this header.", "Put one receiver on each row."));
  const diagnostics = arrange([...ofFile, ...ofCells.map(withAddress)], new Map());
  if (hasErrors(diagnostics)) throw new Failure(diagnostics);
  return { results, notices: diagnostics };
}
