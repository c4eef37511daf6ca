import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { refuseConflict, refuseLfsPointer } from "../content/checkout.ts";
import { decodeText } from "../content/decode.ts";
import { LIMITS } from "../content/limits.ts";
import { choose } from "../content/yaml/shapes.ts";
import {
  attempt,
  type Diagnostic,
  error,
  Failure,
  fail,
  hasErrors,
  notice,
  startOfFile,
} from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../diagnostics/format.ts";
import { isCggtts } from "../laboratories/cggtts/header.ts";
import type { Book } from "./books/workbook.ts";
import { formatCellAddress, type Grid, quoteShort, refuseDocument, SHEET_LIMIT, type SheetCell } from "./grid.ts";
import { type Column, findTable, type Table } from "./header.ts";
import { readRole } from "./headings.ts";
import { rearrange } from "./layouts.ts";
import { readResults, type SheetResult } from "./results.ts";
import type { Setting } from "./setting.ts";
import { splitIntoGrids } from "./text.ts";

const CGGTTS_HEADER = "a CGGTTS header";
const MARKUP = [
  [/\\begin\{(tabular|longtable)|&.*\\\\ *$/m, "LaTeX source"],
  [/^\{\\rtf/, "an RTF document"],
  [/^(INT|SYS|TOT) DLY *= *[-+]?[\d.]+ *ns\b/m, CGGTTS_HEADER],
] as const;

const JOIN_SHEETS = "If each holds a part of a leg, add the others one at a time, with --sheet and --update.";

function refuseFormat(file: string, format: string, { codes }: Setting): never {
  if (format !== CGGTTS_HEADER) refuseDocument(file, format);
  const hint = `To check it, use g1memo verify. To import its delays, type them under a line such as "Receiver,${codes[0]},CABDLY,REFDLY".`;
  return fail("table-syntax", `This is ${format}, which is not read as a table.`, hint, startOfFile(file));
}

function listSheets(grids: readonly Grid[]): string {
  return formatList(grids.map(({ sheet }) => `"${sheet?.name}"`));
}

function findOtherLayout(grid: Grid, setting: Setting): Table | undefined {
  const usual = rearrange(grid, setting);
  return usual && findTable(usual, setting);
}

/** Returns the table of the sheet that was asked for, or else of the one visible sheet that holds any. */
function chooseSheet(file: string, grids: Grid[], setting: Setting, diagnostics: Diagnostic[]): Table | undefined {
  const { sheet } = setting;
  const names = grids.map((grid) => grid.sheet?.name ?? "");
  const wanted = sheet && choose(sheet, names, "a sheet of this workbook", startOfFile(file));
  const allowed = grids.filter((grid) => !wanted || grid.sheet?.name === wanted);
  const plain = allowed.flatMap((grid) => findTable(grid, setting) ?? []);
  const isEnough = plain.some(({ grid }) => wanted || !grid.sheet?.hidden);
  const tables = isEnough
    ? plain
    : allowed.flatMap((grid) => plain.find((table) => table.grid === grid) ?? findOtherLayout(grid, setting) ?? []);
  const hidden = tables.map(({ grid }) => grid).filter((grid) => !wanted && grid.sheet?.hidden);
  const [table, ...more] = tables.filter(({ grid }) => !hidden.includes(grid));
  if (table && more.length > 0) {
    const message = `Several sheets hold results: ${listSheets([table, ...more].map(({ grid }) => grid))}.`;
    fail("ambiguous-sheet", message, `Choose one with --sheet. ${JOIN_SHEETS}`, startOfFile(file));
  }
  const others = grids.filter(
    (grid) => !allowed.includes(grid) && !grid.sheet?.hidden && attempt([], () => findTable(grid, setting)),
  );
  if (others.length > 0) {
    const message = `Only the sheet "${wanted}" is read. There are results in ${listSheets(others)} too.`;
    diagnostics.push(notice("other-sheets", undefined, message, JOIN_SHEETS));
  }
  if (hidden[0]) {
    const hint = `To read it, add --sheet ${listSheets(hidden.slice(0, 1))}.`;
    if (!table)
      fail("hidden-sheet", `Only a hidden sheet holds results: ${listSheets(hidden)}.`, hint, startOfFile(file));
    diagnostics.push(
      notice("hidden-sheet", undefined, `The results in a hidden sheet are left out: ${listSheets(hidden)}.`, hint),
    );
  }
  const overflow = (table?.grid ?? grids.find((grid) => grid.sheet?.overflow))?.sheet?.overflow;
  if (overflow)
    fail("limit", `This is past ${SHEET_LIMIT}.`, "Copy the table of results into a workbook of its own.", overflow);
  return table;
}

function startsWith(bytes: Uint8Array, ...magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

/** Opens a file by its contents, since other programs save text and web pages under the name .xls. */
function openFile(file: string, bytes: Uint8Array, setting: Setting, diagnostics: Diagnostic[]): Book | string {
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) return { format: "xls", bytes };
  if (startsWith(bytes, 0x50, 0x4b, 3, 4)) return { format: "zip", bytes };
  if (startsWith(bytes, ...Buffer.from("%PDF"))) refuseDocument(file, "a PDF");
  // Old DOS programs end a file with Ctrl-Z.
  const text = decodeText(file, bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, diagnostics, setting.encoding);
  refuseLfsPointer(file, bytes);
  refuseConflict(file, text.replace(/^=+$/gm, ""));
  if (isCggtts(text)) refuseFormat(file, CGGTTS_HEADER, setting);
  if (!text.trimStart().startsWith("<")) return text;
  if (text.includes("<office:spreadsheet")) return { format: "fods", text };
  return /<tr[ >]/i.test(text) ? { format: "html", text } : text;
}

function refuseLongCell(cells: readonly SheetCell[], limit: number): void {
  const long = cells.find(({ text, comment }) => Math.max(text.length, comment?.length ?? 0) > limit);
  if (long) fail("limit", `This cell is over the limit of ${limit} characters.`, "Shorten it.", long.place);
}

function findTableInText(file: string, text: string, setting: Setting): Table | undefined {
  const { codes } = setting;
  const grids: Grid[] = [];
  for (const grid of splitIntoGrids(file, text)) {
    if (grid.rows.length > LIMITS.sheetRows || grid.rows.some((row) => row.length > LIMITS.sheetColumns))
      fail("limit", `This table is past ${SHEET_LIMIT}.`, "Keep the leg's results alone.", startOfFile(file));
    const table = findTable(grid, setting);
    if (table) return table;
    grids.push(grid);
  }
  for (const grid of grids) {
    const table = findOtherLayout(grid, setting);
    if (table) return table;
  }
  const lines = text.split("\n").map((line) => line.trim());
  if (lines.includes("Receiver") && codes.some((code) => lines.includes(code))) {
    const message = "This text has one cell on each line, so its rows and columns are ambiguous.";
    fail(
      "no-header",
      message,
      "Copy the table from memo.md or the HTML, or run pdftotext with -layout.",
      startOfFile(file),
    );
  }
  return undefined;
}

/** Starts a message with its cell's address. Words outside the cells have none. */
export function addCellAddress(diagnostic: Diagnostic): Diagnostic {
  const { place, message } = diagnostic;
  if (place?.column === 0)
    return { ...diagnostic, place: startOfFile(place.file), message: `Beside the cells: ${message}` };
  return place ? { ...diagnostic, message: `Cell ${formatCellAddress(place)}: ${message}` } : diagnostic;
}

/** A table as it was read. Only the record can settle a receiver with several rows, or a column in doubt. */
interface SheetReading {
  results: SheetResult[];
  columns: Column[];
  notices: Diagnostic[];
}

export function refuseHeader(file: string, codes: readonly string[]): never {
  const hint = `One row must name a "System" or "Receiver" column and at least one of ${formatList(codes, "or")}. Or say what the columns hold, as in --column A=Receiver --column B=${codes[0]}.`;
  return fail("no-header", "No header was found in this table.", hint, startOfFile(file));
}

/** A file as text, or as the sheets of its workbook. It is opened once, however many readings of it are tried. */
export interface OpenSheet {
  file: string;
  source: string | Grid[];
  diagnostics: Diagnostic[];
}

export async function openSheet(file: string, bytes: Uint8Array, setting: Setting): Promise<OpenSheet> {
  const diagnostics: Diagnostic[] = [];
  const opened = openFile(file, bytes, setting, diagnostics);
  const source = typeof opened === "string" ? opened : (await import("./books/workbook.ts")).readWorkbook(file, opened);
  return { file, source, diagnostics };
}

/** Reads a table of results. It throws a Failure with every problem, if any is an error. */
export function readSheet(sheet: OpenSheet, setting: Setting): SheetReading {
  const { file, source } = sheet;
  const ofFile = [...sheet.diagnostics];
  // Such text can sometimes be read as a table with spaces. Where it cannot, the format is named as the cause.
  const format = typeof source === "string" && MARKUP.find(([pattern]) => pattern.test(source))?.[1];
  let table: Table | undefined;
  if (typeof source !== "string") table = chooseSheet(file, source, setting, ofFile);
  else
    table = format ? attempt([], () => findTableInText(file, source, setting)) : findTableInText(file, source, setting);
  if (!table) return format ? refuseFormat(file, format, setting) : refuseHeader(file, setting.codes);
  const { grid, blocks } = table;
  refuseLongCell(
    blocks.flatMap(({ rows }) => rows.flat()),
    LIMITS.cellCharacters,
  );
  refuseLongCell([...table.titles.flat(), ...(grid.margins ?? [])], LIMITS.paragraphCharacters);
  const ofCells = [...(grid.notices ?? []), ...table.notices, ...blocks.flatMap(({ diagnostics }) => diagnostics)];
  const columns = blocks.flatMap((block) => block.columns);
  const start = columns[0]?.heading.place;
  for (const name of setting.meanings.keys()) {
    const hint = `Its columns are ${formatList(distinct(columns.map((column) => quoteShort(column.name))))}.`;
    if (!columns.some(({ answer }) => answer === name))
      ofFile.push(error("unknown-value", start, `This table has no column "${name}".`, hint));
  }
  const ofCodes = columns.filter(({ role, heading }) =>
    setting.codes.includes(role ?? readRole(heading, setting.codes) ?? ""),
  );
  if (ofCodes.length > 0 && ofCodes.every(({ role, heading }) => !role && heading.inHiddenColumn))
    ofFile.push(
      error("hidden-column", start, "The columns of all codes are hidden.", "Unhide those that hold the results."),
    );
  const results = hasErrors(ofFile) ? [] : readResults(table, setting, ofCells);
  if (results.length === 0 && !hasErrors([...ofFile, ...ofCells]))
    ofFile.push(error("empty-value", start, "No results follow this header.", "Put one receiver on each row."));
  const diagnostics = arrangeDiagnostics([...ofFile, ...ofCells.map(addCellAddress)], new Map());
  if (format && (hasErrors(diagnostics) || ofCodes.length === 0)) refuseFormat(file, format, setting);
  if (hasErrors(diagnostics)) throw new Failure(diagnostics);
  return { results, columns, notices: diagnostics };
}
