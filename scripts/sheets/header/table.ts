import { LIMITS } from "../../content/limits.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { ANY_GAP, type Grid, looksNumeric, type SheetCell } from "../grid.ts";
import { type Column, type Header, readHeader } from "./header.ts";
import { bare, isReceiverHeading, readHeading } from "./headings.ts";
import { levelsIn } from "./levels.ts";

/** A header and the rows up to the next one. A table that runs over pages, or is printed in bands, has several. */
export interface Block extends Header {
  rows: SheetCell[][];
  unfolded?: boolean;
}

export interface Table {
  grid: Grid;
  /** The rows above the first header. */
  titles: SheetCell[][];
  blocks: Block[];
  notices: Diagnostic[];
}

function isCalId({ heading }: Column): boolean {
  return bare(heading.text) === "calid";
}

/** A header names the receivers' column and a code. A band of a wide table may lack the code, but then holds nothing unknown. */
function isHeader({ columns }: Header, codes: readonly string[], separator: string | undefined): boolean {
  const named = columns.filter(({ heading }) => heading.text);
  const plainWords = named.filter(({ role, heading }) => !role && /^\p{Ll}/u.test(heading.text));
  if (separator === ANY_GAP && plainWords.length > named.length / 3) return false;
  return (
    namesCode(columns, codes) ||
    (named.length > 1 && named.every((column) => column.role || column.kind || isCalId(column)))
  );
}

function namesCode(columns: Header["columns"], codes: readonly string[]): boolean {
  return columns.some(({ heading }) => codes.includes(readHeading(heading.text, codes).meant[0] ?? ""));
}

/** A header with no figures below it was a sentence, such as "System delays P1 P2", and its words still count. */
function dissolveLast({ blocks, titles }: Table, headerRows: SheetCell[][]): void {
  const last = blocks.at(-1);
  const isSentence = last?.columns.some(({ role, heading }) => !role && /^\p{Ll}/u.test(heading.text));
  if (!last || !isSentence || last.rows.some((row) => row.some(looksNumeric))) return;
  blocks.pop();
  (blocks.at(-1)?.rows ?? titles).push(...headerRows, ...last.rows);
}

export function findTable(grid: Grid, codes: readonly string[]): Table | undefined {
  const rows = grid.rows.filter((row) => row.some(({ text, struck, comment }) => text || struck || comment));
  const table: Table = { grid, titles: [], blocks: [], notices: [] };
  let headerRows: SheetCell[][] = [];
  for (let at = 0; at < rows.length; at++) {
    const [row = [], current = table.titles] = [rows[at], table.blocks.at(-1)?.rows];
    const mayBeHeader = row.some(({ text }) => isReceiverHeading(text)) && !(table.blocks[0] && row.some(looksNumeric));
    const near = [current.at(-1) ?? [], row, ...rows.slice(at + 1, at + 3)];
    const levels = mayBeHeader ? levelsIn(near, codes, grid.separator) : undefined;
    const header = levels && readHeader(levels.columns, codes, table.blocks[0]?.columns);
    const isTopLevel =
      header && !namesCode(header.columns, codes) && near[2]?.some(({ text }) => isReceiverHeading(text));
    if (!levels || !header || isTopLevel || !isHeader(header, codes, grid.separator)) {
      current.push(row);
      continue;
    }
    if (table.blocks.length >= LIMITS.sheetHeaders)
      fail(
        "limit",
        `This table is past the limit of ${LIMITS.sheetHeaders} headers.`,
        "Keep the leg's results alone.",
        row[0]?.place,
      );
    if (levels.above) current.pop();
    if (header.columns.some(isCalId) && table.blocks[0]?.columns.some(isCalId) === false) {
      const message = "This second table gives a Cal_Id for each row, so it and all below it are left out.";
      table.notices.push(notice("skipped-row", row[0]?.place, message));
      break;
    }
    if (grid.separator === ANY_GAP) dissolveLast(table, headerRows);
    headerRows = rows.slice(at - levels.above, at + levels.below + 1);
    if (levels.loose?.length) (table.blocks.at(-1)?.rows ?? table.titles).push(levels.loose);
    table.blocks.push({ ...header, rows: [], unfolded: levels.unfolded });
    at += levels.below;
  }
  if (table.blocks.length > 1 && grid.separator === ANY_GAP) dissolveLast(table, headerRows);
  return table.blocks.some(({ columns }) => namesCode(columns, codes)) ? table : undefined;
}
