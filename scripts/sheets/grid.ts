import { type Diagnostic, fail, type Place } from "../diagnostics/diagnostic.ts";

export interface SheetCell {
  /** Trimmed, with plain spaces. */
  text: string;
  /** Its line is the row, and its column the cell's number in it. */
  place: Place;
  /** A workbook's number, already in plain digits. */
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

export interface Grid {
  rows: SheetCell[][];
  /** What divides the cells of a text. A workbook has none. */
  separator?: string;
  /** `overflow` is where it passes the limit of its size, and `rows` stop. */
  sheet?: { name: string; hidden: boolean; overflow?: Place };
  /** Words outside the cells, which are placed in column 0: the sheet's name, text boxes, and the page's header and footer. */
  margins?: SheetCell[];
  notices?: Diagnostic[];
}

/** The separators of a table that is split at its spaces. They cannot show an empty cell. */
export const [WIDE_GAP, ANY_GAP] = ["  ", " "];

export function isSpaced(separator: string | undefined): boolean {
  return separator === WIDE_GAP || separator === ANY_GAP;
}

export interface SheetOptions {
  decimal?: "point" | "comma";
  dateOrder?: "dmy" | "mdy" | "ymd";
  encoding?: string;
  sheet?: string;
}

export function cellText(text: string): string {
  return text
    .replace(/[\u200b\ufeff]/g, "")
    .replace(/[\s\p{Cc}]+/gu, " ")
    .trim()
    .normalize("NFC");
}

/** C5, as a spreadsheet names it. */
export function addressOf({ line, column }: Place): string {
  const letters = (index: number): string =>
    (index > 26 ? letters(Math.floor((index - 1) / 26)) : "") + String.fromCharCode(65 + ((index - 1) % 26));
  return `${letters(column)}${line}`;
}

export function refuseCell({ place }: SheetCell, rule: string, message: string, hint: string): never {
  return fail(rule, message, hint, place);
}

export function isBlank(cell: SheetCell | undefined): boolean {
  return !cell?.fault && /^(|#?n\/?a|n\.a\.?|n\/?d|[-–—−]+|\?+)$/i.test(cell?.text ?? "");
}

/** The cells that say something. Rules drawn with signs, and a row of units, do not. */
export function filledCells(row: readonly SheetCell[]): SheetCell[] {
  return row.filter((cell) => !isBlank(cell) && !/^[-=_:+ ]+$|^[([]?ns[)\]]?$/.test(cell.text));
}

export function looksNumeric(cell: SheetCell | undefined): boolean {
  return Boolean(cell?.fault) || /^\W? ?[.,]?\d(?!.*\p{L}{3})/u.test(cell?.text ?? "");
}

/** Short enough for a message. */
export function quoted(text: string): string {
  return `"${text.length > 70 ? `${text.slice(0, 70)}…` : text}"`;
}
