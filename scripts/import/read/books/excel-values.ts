import { type CellObject, read, SSF, utils } from "@e965/xlsx";
import { formatIsoDay } from "../../../content/dates.ts";
import { type BookCell, makeEmptySheet, type Position, type Sheet } from "./model.ts";

export function parseAddress(address: string): Position {
  const { r, c } = utils.decode_cell(address);
  return { row: r, column: c };
}

function readContent(cell: CellObject, date1904: boolean): Omit<BookCell, keyof Position> {
  const { t: type, v: value, w: shown, z: format, f: formula, c: comments } = cell;
  const unsaved = Boolean(formula) && (type === "z" || value === undefined);
  // The library takes the language tag in [$-40C]0.0 for a dollar sign.
  const untagged = type === "n" && typeof format === "string" ? format.replace(/\[\$-[^\]]*\]/g, "") : format;
  const reformatted = untagged && untagged !== format && !SSF.is_date(untagged) ? SSF.format(untagged, value) : shown;
  const text = type === "z" ? "" : (reformatted ?? String(value ?? ""));
  const content = { runs: [{ text }], formula, unsaved, comment: comments?.map(({ t }) => t).join(" ") };
  if (type === "e") return { ...content, isError: true };
  if (value instanceof Date) return { ...content, day: value.toISOString().slice(0, 10) };
  if (type !== "n" || typeof value !== "number") return content;
  if (!untagged || !SSF.is_date(untagged)) return { ...content, number: value };
  const { y = 0, m = 0, d = 0 } = SSF.parse_date_code(value, { date1904 }) ?? {};
  return { ...content, day: formatIsoDay(y, m, d) };
}

/** Returns what the cells hold and show. The library knows nothing of fonts, so each format's reader adds them. */
export function readExcelValues(bytes: Uint8Array): Sheet[] {
  const book = read(Buffer.from(bytes), { cellNF: true, cellHTML: false, sheetStubs: true });
  const date1904 = Boolean(book.Workbook?.WBProps?.date1904);
  return book.SheetNames.map((name, index) => {
    const sheet = book.Sheets[name] ?? {};
    return {
      ...makeEmptySheet(name, Boolean(book.Workbook?.Sheets?.[index]?.Hidden)),
      cells: Object.keys(sheet)
        .filter((key) => !key.startsWith("!"))
        .map((address) => ({ ...parseAddress(address), ...readContent(sheet[address], date1904) })),
      merges: (sheet["!merges"] ?? []).map(({ s, e }) => ({
        start: { row: s.r, column: s.c },
        end: { row: e.r, column: e.c },
      })),
    };
  });
}

/** Returns a page's header or footer without the codes for its parts, fonts and fields. */
export function removePageCodes(text: string): string {
  return text.replace(/&"[^"]*"|&K[\dA-F]{6}|&\d+|&[A-Z]/gi, " ");
}
