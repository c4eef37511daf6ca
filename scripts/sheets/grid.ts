import { distinct } from "../common/lists.ts";
import { formatList, toLetters } from "../common/text.ts";
import { LIMITS } from "../content/limits.ts";
import { type Diagnostic, fail, type Place, startOfFile } from "../diagnostics/diagnostic.ts";
import type { Rule } from "../diagnostics/rules.ts";

export interface SheetCell {
  /** The text is trimmed, and all its spaces are plain ones. */
  text: string;
  /** Its line is the row, and its column the cell's number in it. */
  place: Place;
  /** The cell is a workbook's number, so its text is in plain digits. */
  isNumber?: boolean;
  /** Why a workbook's cell has no usable value, and what mends that. */
  fault?: { message: string; hint: string };
  /** What a notice says of the cell, if its value is used. */
  caution?: string;
  /** The part that is struck out, which `text` leaves out. */
  struck?: string;
  comment?: string;
  inHiddenColumn?: boolean;
  /** The cell is a heading that is known by the receivers below it, and not by its words. */
  headsReceivers?: boolean;
  /** Its first and last position in a line that spaces divide. */
  span?: [number, number];
}

export type Row = SheetCell[];

export interface Grid {
  rows: SheetCell[][];
  /** What divides the cells of a text. A workbook has none. */
  separator?: string;
  /** `overflow` is the place where a sheet passes the limit of its size. */
  sheet?: { name: string; hidden: boolean; overflow?: Place };
  /**
   * Words outside the cells, which are placed in column 0: the sheet's name, text boxes, and the page's header and
   * footer.
   */
  margins?: SheetCell[];
  notices?: Diagnostic[];
}

/** The separators of a table that is split at its spaces. They cannot show an empty cell. */
export const [WIDE_GAP, ANY_GAP] = ["  ", " "];

export function isSpaced(separator: string | undefined): boolean {
  return separator === WIDE_GAP || separator === ANY_GAP;
}

export function cleanCellText(text: string): string {
  return text
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .normalize("NFC");
}

/** Returns a column's letter in a spreadsheet, where A is column 1. */
export function formatColumnLetter(column: number): string {
  return toLetters(column - 1);
}

export function formatCellAddress({ line, column }: Place): string {
  return `${formatColumnLetter(column)}${line}`;
}

export function refuseCell({ place }: SheetCell, rule: Rule<"error">, message: string, hint: string): never {
  return fail(rule, message, hint, place);
}

export function refuseDocument(file: string, format: string): never {
  const hint =
    "Copy the table as the document shows it, write - in place of the file's name, and paste it. For a PDF, pdftotext -layout keeps the columns best.";
  return fail("table-syntax", `This is ${format}, which is not read as a table.`, hint, startOfFile(file));
}

export function isBlank(cell: SheetCell | undefined): boolean {
  return !cell?.fault && /^(|#?n\/?a|n\.a\.?|n\/?d|[-–—−]+|\?+)$/i.test(cell?.text ?? "");
}

/** Returns the cells that say something. Lines drawn with dashes, and the unit ns, do not. */
export function listFilledCells(row: readonly SheetCell[]): SheetCell[] {
  return row.filter((cell) => !isBlank(cell) && !/^[-=_:+ ]+$|^[([]?ns[)\]]?$/.test(cell.text));
}

export function looksNumeric(cell: SheetCell | undefined): boolean {
  return Boolean(cell?.fault) || /^\W? ?[.,]?\d(?!.*\p{L}{3})/u.test(cell?.text ?? "");
}

/** Lists names for a message, or the first few and a count if there are many. */
export function listSome(names: readonly string[]): string {
  const all = distinct(names);
  return formatList(all.length > 6 ? [...all.slice(0, 4), `${all.length - 4} others`] : all);
}

/** Puts a text in quotes, cut short enough for a message. */
export function quoteShort(text: string): string {
  return `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
}

export const SHEET_LIMIT = `the limit of ${LIMITS.sheetRows} rows, ${LIMITS.sheetColumns} columns and ${LIMITS.tableCells} cells`;
