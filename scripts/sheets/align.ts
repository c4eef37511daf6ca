import { equalsIgnoringCase, findIgnoringCase } from "../common/text.ts";
import { findReceiver, type Network } from "../content/formats/network.ts";
import { type Diagnostic, fail, notice } from "../diagnostics/diagnostic.ts";
import { isSpaced, quoteShort, type Row, refuseCell, type SheetCell, WIDE_GAP } from "./grid.ts";
import { type Block, type Column, listDelayRoles } from "./header.ts";
import { splitMarks, splitNote } from "./marks.ts";
import type { Setting } from "./setting.ts";

type Span = [number, number];

const KIND = /^((int|sys|tot)dly)? ?(offset)?$/i;
const DATE = /^((19|20)\d\d([.,]\d+)?|\d+[-/.]\w+\.?[-/.]\d+|\d{5})$/;

function measureGaps(row: Row): number[] {
  return row.slice(1).map(({ span }, index) => (span?.[0] ?? 0) - (row[index]?.span?.[1] ?? 0) - 1);
}

/** Returns each column's stretch of the line, if clear space runs down between all of them. */
function findAlignedColumns(columns: readonly Column[], rows: readonly Row[], network: Network): Span[] | undefined {
  const headings = columns.map(({ heading }) => heading);
  // Where each tab became so many spaces, cells only line up by chance.
  const [gap = 1, ...gaps] = measureGaps(headings);
  if (gaps.every((each) => each === gap) && rows.flatMap(measureGaps).every((each) => each % gap === 0))
    return undefined;
  const spans = [...headings, ...rows.flat()].flatMap(({ span }) => (span ? [span] : []));
  // A row whose form leaves no doubt shows how far a cell may stray from its heading.
  for (const row of rows) {
    for (const [index, cell] of (placeByForm(row, columns, network) ?? []).entries()) {
      const ends = [cell?.span ?? [], headings[index]?.span ?? []].flat();
      spans.push([Math.min(...ends), Math.max(...ends)]);
    }
  }
  const stretches: Span[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = stretches.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else stretches.push([start, end]);
  }
  const isAligned =
    stretches.length === headings.length && headings.every((cell, index) => liesWithin(cell, stretches[index]));
  return isAligned ? stretches : undefined;
}

function liesWithin({ span }: SheetCell, stretch: Span | undefined): boolean {
  return Boolean(span && stretch && span[0] >= stretch[0] && span[1] <= stretch[1]);
}

/** Returns a short row's cells under the columns that they stand in. */
function placeByPosition(row: Row, stretches: Span[]): (SheetCell | undefined)[] | undefined {
  const cells = stretches.map((stretch) => row.find((cell) => liesWithin(cell, stretch)));
  return cells.filter(Boolean).length === row.length ? cells : undefined;
}

/** Places a short row's first cells by their form. From the first figure on, no cell may be missing. */
function placeByForm(row: Row, columns: readonly Column[], network: Network): (SheetCell | undefined)[] | undefined {
  const laboratories = network.laboratories.map(({ name }) => name);
  const left = [...row];
  const fits: Record<string, (text: string, next: string) => unknown> = {
    // A laboratory and a receiver may share a name.
    lab: (text, next) =>
      findIgnoringCase(text, laboratories) &&
      (!findReceiver(network, text) || (/^\p{L}/u.test(next) && !KIND.test(next) && splitNote(next).text)),
    receiver: () => true,
    note: (text) => !splitNote(text).text,
    date: (text) => DATE.test(text),
    kind: (text) => KIND.test(text),
  };
  const stub = columns.findIndex(({ role }) => !Object.hasOwn(fits, role ?? ""));
  const cells = columns
    .slice(0, stub < 0 ? undefined : stub)
    .map(({ role = "" }) => (left[0] && fits[role]?.(left[0].text, left[1]?.text ?? "") ? left.shift() : undefined));
  return cells.length + left.length === columns.length ? [...cells, ...left] : undefined;
}

/** Fails on "- 26.3" or "1 545.8", where one space may be inside a cell or between two. */
function refuseSplitNumbers(row: Row, isFigure: (index: number) => boolean): void {
  for (const [index, cell] of row.entries()) {
    const next = row[index + 1];
    if (!next || measureGaps([cell, next])[0] !== 1) continue;
    const isSign =
      /^[-+–—−]$/.test(cell.text) && /^[.,]?\d/.test(next.text) && (isFigure(index) || isFigure(index + 1));
    const isStart = isFigure(index) && /^[-+−]?\d$/.test(cell.text) && /^\d{3}[.,]\d/.test(next.text);
    if (!isSign && !isStart) continue;
    const other = isSign ? `an empty cell and ${next.text}` : "two cells, or a footnote mark and a value";
    const hint = `Write a number with no space inside, ${isSign ? "and N/A in an empty cell" : "or put two spaces between all cells"}.`;
    refuseCell(
      cell,
      "ambiguous-number",
      `"${cell.text} ${next.text}" is ambiguous: it may be one number, or ${other}.`,
      hint,
    );
  }
}

function refuseSplitDecimals(row: Row, { columns }: Block): void {
  const note = row[columns.findIndex(({ role }) => role === "note")];
  const split =
    (row.length !== columns.length || (note === row.at(-1) && /^\d+$/.test(note?.text ?? ""))) &&
    row.find(({ text }, index) => /^\W?\d+$/.test(text) && /^\d+$/.test(row[index + 1]?.text ?? ""));
  if (split) {
    const hint = "Save the table with semicolons or tabs between its cells.";
    refuseCell(split, "decimal-comma", "A decimal comma seems to have split this number in two.", hint);
  }
}

/** Puts back the empty "Lab" cell that a copy from a browser drops at the start of a row. */
export function restoreLabCell(row: Row, { columns, unfolded }: Block, network: Network): Row {
  const [first, second] = row;
  if (!first?.text || !second || row.length >= columns.length) return row;
  if (columns[0]?.role !== "lab" || columns[1]?.role !== "receiver") return row;
  const isName = /^\p{L}/u.test(splitNote(second.text).text) && !/dly|offset/i.test(second.text);
  const isLaboratory = network.laboratories.some(({ name }) => equalsIgnoringCase(name, first.text));
  const isReceiver = startsWithReceiver(first.text, network);
  const isShifted = !isName && (isReceiver || (unfolded && !isLaboratory && row.length === columns.length - 1));
  return isShifted ? [{ text: "", place: first.place }, ...row] : row;
}

/** Returns a function that gives a row one cell for each column, since a slipped cell would be a wrong figure. */
export function makeRowFitter(
  block: Block,
  rows: Row[],
  separator: string | undefined,
  { codes, network }: Setting,
  diagnostics: Diagnostic[],
): (row: Row) => (SheetCell | undefined)[] {
  const { columns } = block;
  const start = columns[0]?.heading.place;
  const isFigure = (index: number): boolean => listDelayRoles(codes).includes(columns[index]?.role ?? "");
  const stretches = separator === WIDE_GAP ? findAlignedColumns(columns, rows, network) : undefined;
  const isConfirmed = !block.unfolded || isSpaced(separator) || rows.some(({ length }) => length === columns.length);
  return (row) => {
    if (!isConfirmed) {
      const message = "The two levels of this header do not line up, so its columns are ambiguous.";
      fail("ambiguous-column", message, "Write the headings on one line, one for each column.", start);
    }
    if (separator === ",") refuseSplitDecimals(row, block);
    if (isSpaced(separator)) refuseSplitNumbers(row, isFigure);
    const stray = row.find(({ text }, index) => text && index >= columns.length);
    if (stray)
      refuseCell(
        stray,
        "table-syntax",
        `${quoteShort(stray.text)} stands beyond the last column of the header${isSpaced(separator) ? ", so this row is ambiguous" : ""}.`,
        "Give its column a heading, or remove it.",
      );
    if (row.length >= columns.length) return row;
    if (!isSpaced(separator)) {
      const message = "This row ends before the header does. Check that no cell is missing in its middle.";
      if (separator && columns.some((_, index) => index >= row.length && isFigure(index)))
        diagnostics.push(notice("short-row", row.find(({ text }) => text)?.place, message));
      return row;
    }
    const placed = stretches && placeByPosition(row, stretches);
    if (placed)
      diagnostics.push(
        notice("short-row", start, "Rows with empty cells are read by how they line up under these headings."),
      );
    return (
      placed ??
      placeByForm(row, columns, network) ??
      fail(
        "table-syntax",
        "This row is ambiguous: it has fewer cells than the header, and spaces cannot show which is empty.",
        "Write N/A in empty cells, or copy the table from a spreadsheet, a web page or memo.md.",
        row[0]?.place,
      )
    );
  };
}

export function startsWithReceiver(text: string, network: Network): boolean {
  return Boolean(findReceiver(network, splitMarks(text).text.split(" ")[0] ?? ""));
}
