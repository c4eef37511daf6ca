import { fail, type Place } from "../diagnostics/diagnostic.ts";

export interface SheetCell {
  /** Trimmed, with plain spaces. */
  text: string;
  /** Its line is the row, and its column the cell's number in it. */
  place: Place;
  /** A workbook's number, already in plain digits. */
  isNumber?: boolean;
  /** Why a workbook's cell has no usable value. */
  fault?: string;
}

export interface Grid {
  rows: SheetCell[][];
  /** The sheet of a workbook, or the separator of a text. */
  name: string;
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
