import { findReceiver, type Network } from "../../content/formats/network.ts";
import { SET_UP } from "../../content/formats/vocabulary.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { isSpaced, quoted, refuseCell, type SheetCell, WIDE_GAP } from "../grid.ts";
import type { Block } from "../header/table.ts";
import { splitMarks, splitNote } from "../marks.ts";
import type { Vocabulary } from "./row-sorts.ts";
import { alignedColumns, byForm, byPosition, refuseSplitNumbers } from "./spaced.ts";

type Row = SheetCell[];

function refuseSplitDecimals(row: Row, { columns }: Block): void {
  const note = row[columns.findIndex(({ role }) => role === "note")];
  const split =
    (row.length !== columns.length || (note === row.at(-1) && /^\d+$/.test(note?.text ?? ""))) &&
    row.find(({ text }, index) => /^\W?\d+$/.test(text) && /^\d+$/.test(row[index + 1]?.text ?? ""));
  if (split)
    refuseCell(
      split,
      "decimal-comma",
      "A decimal comma seems to have split this number in two.",
      "Save the table with semicolons or tabs between its cells.",
    );
}

/** A browser's copy drops the empty cell at the start of a row, so the receiver stands under "Lab". This puts it back. */
export function withLabCell(row: Row, { columns, unfolded }: Block, network: Network): Row {
  const [first, second] = row;
  if (!first?.text || !second || row.length >= columns.length) return row;
  if (columns[0]?.role !== "lab" || columns[1]?.role !== "receiver") return row;
  const isName = /^\p{L}/u.test(splitNote(second.text).text) && !/dly|offset/i.test(second.text);
  const isLaboratory = network.laboratories.some(({ name }) => name.toLowerCase() === first.text.toLowerCase());
  const isReceiver = findReceiver(network, splitMarks(first.text).text.split(" ")[0] ?? "");
  const isShifted = !isName && (isReceiver || (unfolded && !isLaboratory && row.length === columns.length - 1));
  return isShifted ? [{ text: "", place: first.place }, ...row] : row;
}

/** Gives each row of a block one cell for each column. A cell that has slipped into another would be a wrong figure. */
export function rowFitter(
  block: Block,
  rows: Row[],
  separator: string | undefined,
  { codes, network }: Vocabulary,
  diagnostics: Diagnostic[],
): (row: Row) => (SheetCell | undefined)[] {
  const { columns } = block;
  const start = columns[0]?.heading.place;
  const isFigure = (index: number): boolean => [...codes, ...SET_UP].includes(columns[index]?.role ?? "");
  const stretches = separator === WIDE_GAP ? alignedColumns(columns, rows, network) : undefined;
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
        `${quoted(stray.text)} stands beyond the last column of the header${isSpaced(separator) ? ", so this row is ambiguous" : ""}.`,
        "Give its column a heading, or remove it.",
      );
    if (row.length >= columns.length) return row;
    if (!isSpaced(separator)) {
      const message = "This row ends before the header does. Check that no cell is missing in its middle.";
      if (separator && columns.some((_, index) => index >= row.length && isFigure(index)))
        diagnostics.push(notice("short-row", row.find(({ text }) => text)?.place, message));
      return row;
    }
    const placed = stretches && byPosition(row, stretches);
    if (placed)
      diagnostics.push(
        notice("short-row", start, "Rows with empty cells are read by how they line up under these headings."),
      );
    return (
      placed ??
      byForm(row, columns, network) ??
      fail(
        "table-syntax",
        "This row is ambiguous: it has fewer cells than the header, and spaces cannot show which is empty.",
        "Write N/A in empty cells, or copy the table from a spreadsheet, a web page or memo.md.",
        row[0]?.place,
      )
    );
  };
}
