import { distinct } from "../../common/lists.ts";
import { formatList, toLetters } from "../../common/text.ts";
import { LIMITS } from "../../content/limits.ts";
import { type Diagnostic, error, Failure, fail, type Place, startOfFile } from "../../diagnostics/diagnostic.ts";
import type { Rule } from "../../diagnostics/rules.ts";
import { splitMarks } from "./marks.ts";

export interface Cell {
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
  /** Its first and last position in a line that spaces divide. */
  span?: [number, number];
}

export type Row = Cell[];

export interface Grid {
  rows: Row[];
  /** What divides the cells of a text. A workbook has none. */
  separator?: string;
  /** Its rows were columns in the file. */
  isTurned?: boolean;
  /** `overflow` is the place where a sheet passes the limit of its size. */
  sheet?: { name: string; hidden: boolean; overflow?: Place };
  /**
   * Words outside the cells, which are placed in column 0: the sheet's name, text boxes, and the page's header and
   * footer.
   */
  margins?: Cell[];
  notices?: Diagnostic[];
}

/** The separators of a table that is split at its spaces. They cannot show an empty cell. */
export const WIDE_GAP = "  ";
export const ANY_GAP = " ";

/** What --save-table writes before the text of a doubtful cell. */
export const DOUBT_MARK = "CHECK:";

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

export function refuseCell({ place }: Cell, rule: Rule<"error">, message: string, hint: string): never {
  return fail(rule, message, hint, place);
}

export function describeDocument(file: string, format: string): Diagnostic {
  const hint =
    "Copy the table as the document shows it, write - in place of the file's name, and paste it. For a PDF, pdftotext -layout keeps the columns best.";
  return error("table-syntax", startOfFile(file), `This is ${format}, which is not read as a table.`, hint);
}

export function refuseDocument(file: string, format: string): never {
  throw new Failure([describeDocument(file, format)]);
}

export function isBlank(cell: Cell | undefined): boolean {
  return !cell?.fault && /^(|#?n\/?a|nan|n\.a\.?|n\/?d|[-–—−]+|\?+)$/i.test(cell?.text ?? "");
}

/** Tells whether a cell holds one number, with any marks, uncertainty or unit. */
export function isFigure({ text, fault }: Cell): boolean {
  const bare = splitMarks(text.slice(0, 80)).text.replace(/(?<=.) ?(±|\+\/?-|\(|ns).*/, "");
  return Boolean(fault) || /^\W? ?(\d{1,3} (?=\d{3}))?[\d.,'’]*\d\.?(e[+-]?\d+)?$/i.test(bare);
}

/** Returns the cells that say something. Lines drawn with dashes, and the unit ns, do not. */
export function listFilledCells(row: readonly Cell[]): Cell[] {
  return row.filter((cell) => !isBlank(cell) && !/^[-=_:+ ]+$|^[([]?ns[)\]]?$/.test(cell.text));
}

export function looksNumeric(cell: Cell | undefined): boolean {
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
