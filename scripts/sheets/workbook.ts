import { type CellObject, read, SSF, utils, type WorkSheet } from "@e965/xlsx";
import { Unzip, UnzipInflate, zipSync } from "fflate";
import { isoDay } from "../content/dates.ts";
import { formatBytes, LIMITS } from "../content/limits.ts";
import { type Diagnostic, Failure, fail, messageOf, notice, startOf } from "../diagnostics/diagnostic.ts";
import { cellText, type Grid, type SheetCell } from "./grid.ts";

const CHUNK_BYTES = 4096;
/** Below this, a difference is binary noise and no measured digit. */
const NOISE_DECIMALS = 9;

/** Unpacks a little at a time, since the sizes that a zip declares need not be true. */
function repacked(file: string, bytes: Uint8Array): Uint8Array {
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
    if (size <= LIMITS.unpackedWorkbookBytes && parts.size <= LIMITS.files) continue;
    const message = `Unpacked, this workbook is over the limit of ${formatBytes(LIMITS.unpackedWorkbookBytes)} or ${LIMITS.files} parts.`;
    fail("limit", message, "Copy the table of results into a workbook of its own.", startOf(file));
  }
  return zipSync(Object.fromEntries([...parts].map(([name, chunks]) => [name, Buffer.concat(chunks)])), { level: 0 });
}

/** As its format shows it where that loses no digit, and otherwise in full. */
function digitsOf(value: number, shown = ""): string {
  const clean = Number(value.toFixed(NOISE_DECIMALS));
  const decimals = Math.min(/[.,](\d+)\D*$/.exec(shown)?.[1]?.length ?? 0, NOISE_DECIMALS);
  const isFormatted =
    Number(
      shown
        .replace(/[.,](?=\d+\D*$)/, "#")
        .replace(/[^\d#]/g, "")
        .replace("#", "."),
    ) === Math.abs(clean);
  return isFormatted ? clean.toFixed(decimals) : clean.toFixed(NOISE_DECIMALS).replace(/\.?0+$/, "");
}

function contentOf(
  { t: type, v: value, w: shown, z: format, f: formula }: CellObject,
  date1904: boolean,
): Omit<SheetCell, "place"> {
  if (type === "e")
    return shown === "#N/A" ? { text: "" } : { text: shown ?? "#ERROR", fault: `it holds the error ${shown ?? ""}` };
  if (formula && (type === "z" || value === undefined))
    return { text: `=${formula}`, fault: "its formula has no saved result" };
  if (value instanceof Date) return { text: value.toISOString().slice(0, 10) };
  if (typeof value !== "number") return { text: cellText(String(value ?? "")) };
  if (!format || !SSF.is_date(format)) return { text: digitsOf(value, shown), isNumber: true };
  const { y = 0, m = 0, d = 0 } = SSF.parse_date_code(value, { date1904 }) ?? {};
  return { text: isoDay(y, m, d) ?? shown ?? "" };
}

function rowsOf(file: string, sheet: WorkSheet, date1904: boolean, diagnostics: Diagnostic[]): SheetCell[][] {
  const rows: SheetCell[][] = [];
  // A cell merged downwards holds for each of its rows.
  for (const { s: start, e: end } of (sheet["!merges"] ?? []).slice(0, LIMITS.sheetRows)) {
    const cell = sheet[utils.encode_cell(start)];
    for (let r = start.r + 1; cell && r <= Math.min(end.r, LIMITS.sheetRows); r++)
      sheet[utils.encode_cell({ r, c: start.c })] = cell;
  }
  for (const address of Object.keys(sheet).filter((key) => !key.startsWith("!"))) {
    const { r, c } = utils.decode_cell(address);
    const [content, place] = [contentOf(sheet[address], date1904), { file, line: r + 1, column: c + 1 }];
    if (!content.text) continue;
    if (r >= LIMITS.sheetRows || c >= LIMITS.sheetColumns) {
      fail(
        "limit",
        `This is past the limit of ${LIMITS.sheetRows} rows and ${LIMITS.sheetColumns} columns.`,
        "Copy the table of results into a workbook of its own.",
        place,
      );
    }
    const row = rows[r] ?? [];
    if (row.length === 0 && sheet["!rows"]?.[r]?.hidden)
      diagnostics.push(notice("hidden-row", place, "This row is hidden, and is read like the others."));
    while (row.length <= c) row.push({ text: "", place: { ...place, column: row.length + 1 } });
    row[c] = { ...content, place };
    rows[r] = row;
  }
  return rows.filter(Boolean);
}

/** One grid for each sheet. */
export function workbookGrids(file: string, bytes: Uint8Array, diagnostics: Diagnostic[]): Grid[] {
  try {
    const book = read(repacked(file, bytes), { cellNF: true, cellStyles: true, cellHTML: false, sheetStubs: true });
    const date1904 = Boolean(book.Workbook?.WBProps?.date1904);
    return book.SheetNames.map((name) => ({
      name,
      rows: rowsOf(file, book.Sheets[name] ?? {}, date1904, diagnostics),
    }));
  } catch (cause) {
    if (cause instanceof Failure) throw cause;
    return fail(
      "table-syntax",
      `This workbook cannot be read: ${messageOf(cause)}.`,
      "Save it again as .xlsx or .csv.",
      startOf(file),
    );
  }
}
