import { formatBytes, LIMITS } from "../../../content/limits.ts";

export interface Font {
  shift?: "raised" | "lowered";
  struck?: boolean;
}

/** A stretch of a cell's text in one font. */
export interface Run extends Font {
  text: string;
}

/** Rows and columns are counted from zero. */
export interface Position {
  row: number;
  column: number;
}

export interface BookCell extends Position {
  /** What the cell shows. */
  runs: Run[];
  /** What it holds, where that is no text. */
  number?: number;
  day?: string;
  isError?: boolean;
  /** The formula is written as in a spreadsheet's formula bar, without the equals sign. */
  formula?: string;
  /** The file holds no result of the formula. */
  unsaved?: boolean;
  comment?: string;
}

/** One sheet, whatever the format of its file. */
export interface Sheet {
  name: string;
  hidden: boolean;
  cells: BookCell[];
  merges: { start: Position; end: Position }[];
  hiddenRows: Set<number>;
  hiddenColumns: Set<number>;
  /** Text boxes, and the page's header and footer. */
  margins: string[];
  /** What may look different on screen from what the file tells. */
  cautions: string[];
  /** Its formulas were written by a program that does not calculate. */
  uncalculated?: boolean;
  /** It is past the limit of its size, and only its start was read. */
  isCut?: boolean;
}

export const CONDITIONAL_LOOKS =
  "A conditional format can strike out cells of this sheet, or change what they show. They are read without it.";
export const MANUAL_CALCULATION = "This workbook recalculates only on request, so its formulas may show old results.";

export function makeEmptySheet(name: string, hidden = false): Sheet {
  const [hiddenRows, hiddenColumns] = [new Set<number>(), new Set<number>()];
  return { name, hidden, cells: [], merges: [], hiddenRows, hiddenColumns, margins: [], cautions: [] };
}

export class SizeError extends Error {}

export function refuseSize(): never {
  throw new SizeError(
    `This workbook is past the limit of ${LIMITS.workbookCells} cells, or of ${formatBytes(LIMITS.unpackedWorkbookBytes)} unpacked.`,
  );
}

/** Counts a workbook's cells before they are made, since a few bytes may stand for millions of them. */
export function makeCellCounter(): (cells: number) => void {
  let total = 0;
  return (cells) => {
    total += cells;
    if (total > LIMITS.workbookCells) refuseSize();
  };
}

/** The number of Excel's usual date format. */
export const PLAIN_DATE = 14;

/** Tells whether a format is one of Excel's East Asian dates, which the library takes for plain numbers. */
export function isAsianDate(format: number): boolean {
  return (format >= 27 && format <= 36) || (format >= 50 && format <= 58);
}

export function positionKey({ row, column }: Position): string {
  return `${row}:${column}`;
}

export function joinShownText({ runs }: Pick<BookCell, "runs">): string {
  return runs.map(({ text }) => text).join("");
}

/** Lists a run of rows or columns, cut just past the limit, since a file may repeat one a million times. */
export function listIndexes(first: number, count: number, limit: number = LIMITS.sheetColumns): number[] {
  return Array.from({ length: Math.max(0, Math.min(count, limit + 1 - Math.max(0, first))) }, (_, at) => first + at);
}
