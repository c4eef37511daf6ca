import { findReceiver } from "../../content/formats/network.ts";
import { SET_UP } from "../../content/formats/vocabulary.ts";
import { attempt, type Diagnostic, error, notice, type Place } from "../../diagnostics/diagnostic.ts";
import { dateReader } from "../dates.ts";
import { isBlank, looksNumeric, quoted, type SheetCell } from "../grid.ts";
import type { Column } from "../header/header.ts";
import type { Nature } from "../header/headings.ts";
import { splitMarks, splitNote } from "../marks.ts";
import { type Naming, nameReceiver } from "../names.ts";
import { numberReader } from "../numbers.ts";
import type { Setting } from "../results.ts";
import type { DataRow } from "./body.ts";
import { readEntered, readFlag, readKind, usable } from "./cell-values.ts";
import { figureSplitter } from "./figures.ts";
import type { Footnotes } from "./footnotes.ts";
import { type Remark, Remarks } from "./remarks.ts";
import { resultColumnFinder } from "./result-columns.ts";

/** What a row says by itself. */
export interface Draft extends Naming {
  place: Place;
  namePlace: Place;
  block: number;
  date?: string;
  values: Map<string, string>;
  entered?: string[];
  /** From its Kind and Relative cells. */
  stated: Nature;
  /** The columns that its codes' values are in. */
  columns: Column[];
  remarks: Remark[];
}

function unmarked(cell: SheetCell): SheetCell {
  return { ...cell, text: splitMarks(cell.text).text };
}

/** The rows of one table share their habits of writing numbers, dates and marks. */
function habitsOf(rows: readonly DataRow[], footnotes: Footnotes, { codes, decimal, tripYear, dateOrder }: Setting) {
  const cellsOf = (...roles: string[]): SheetCell[] =>
    rows.flatMap(({ cells, columns }) =>
      cells.filter((cell, index): cell is SheetCell => roles.includes(columns[index]?.role ?? "") && !isBlank(cell)),
    );
  const otherMarks = [
    ...cellsOf("receiver").flatMap(({ text }) => splitMarks(text).marks),
    ...cellsOf("note").flatMap(({ text }) => splitNote(text).marks),
  ];
  const figures = cellsOf(...codes, ...SET_UP);
  const splitFigure = figureSplitter(figures, new Set(otherMarks), footnotes);
  const alone = figures.map((cell) => ({ ...cell, text: attempt([], () => splitFigure(cell).text) ?? "" }));
  return {
    splitFigure,
    readNumber: numberReader(alone, decimal),
    readDate: dateReader(cellsOf("date").map(unmarked), tripYear, dateOrder),
  };
}

export function readRows(
  rows: readonly DataRow[],
  footnotes: Footnotes,
  setting: Setting,
  diagnostics: Diagnostic[],
): Draft[] {
  const { codes, network } = setting;
  const { splitFigure, readNumber, readDate } = habitsOf(rows, footnotes, setting);
  const resultColumns = resultColumnFinder(rows, codes, diagnostics);

  const unheaded = new Set<number>();

  return rows.flatMap((row) => {
    const { block, columns, cells, first, labAbove } = row;
    const remarks = new Remarks(footnotes, block);
    const columnFor = (wanted: string): Column | undefined => columns.find(({ role }) => role === wanted);
    const readIn = <T>(column: Column | undefined, reader: (cell: SheetCell) => T): T | undefined =>
      attempt(diagnostics, () => {
        const cell = column && usable(cells[columns.indexOf(column)], diagnostics);
        return cell && reader(cell);
      });
    /** Reads a cell without its marks, and follows those. */
    const read = <T>(role: string, reader: (cell: SheetCell) => T): T | undefined =>
      readIn(columnFor(role), (cell) => {
        if (findReceiver(network, cell.text)) return reader(cell);
        remarks.follow(splitMarks(cell.text).marks, cell);
        return isBlank(unmarked(cell)) && role !== "receiver" ? undefined : reader(unmarked(cell));
      });

    // A laboratory's mark may be meant for one row or for all of its own, so its footnote is left open.
    const lab = readIn(columnFor("lab"), unmarked);
    const naming = read("receiver", (cell) => ({
      ...nameReceiver(remarks.takeFromName(cell), lab, labAbove && unmarked(labAbove), setting),
      namePlace: cell.place,
    }));
    const values = new Map<string, string>();
    const ofCodes = attempt(diagnostics, () => resultColumns(row)) ?? [];
    const filled = [...ofCodes, ...SET_UP.flatMap((key) => columnFor(key) ?? [])].filter((column) =>
      readIn(column, (cell) => {
        const [{ role = "" }, { text, marks, hasUncertainty }] = [column, splitFigure(cell)];
        remarks.follow(marks, cell, role);
        if (isBlank({ ...cell, text })) return false;
        remarks.followKnown(column.marks, column.heading, role);
        values.set(role, readNumber({ ...cell, text }));
        const message = `${quoted(cell.text)} is read as ${values.get(role)}, without its uncertainty.`;
        if (hasUncertainty) diagnostics.push(notice("uncertainty", cell.place, message));
        return true;
      }),
    );
    readIn(columnFor("note"), (cell) => remarks.addNote(cell));
    for (const [index, column] of columns.entries()) {
      const cell = cells[index];
      if (cell?.comment) remarks.all.push({ text: cell.comment, place: cell.place });
      if (column.role === "receiver") attempt(diagnostics, () => remarks.followKnown(column.marks, column.heading));
      if (!column.heading.text && looksNumeric(cell) && !unheaded.has(index)) {
        unheaded.add(index);
        diagnostics.push(
          notice("ignored-column", cell?.place, "This column has no heading, and its figures are not used."),
        );
      }
      if (cell && !column.role) attempt(diagnostics, () => remarks.addUnused(cell, column));
    }

    const measured = codes.filter((code) => values.has(code));
    const entered = read("entered", (cell) => readEntered(cell, measured, codes));
    const [date, ofKind, flag] = [read("date", readDate), read("kind", readKind), read("relative", readFlag)];
    if (ofKind?.relative && flag === false) {
      const message = "This row is an offset by its Kind, and is not by its Relative cell.";
      diagnostics.push(error("contradiction", first.place, message, "Correct one of the two."));
    }
    const stated = { kind: ofKind?.kind, relative: flag ?? ofKind?.relative ?? (entered?.length ? true : undefined) };
    const used = filled.filter((column) => ofCodes.includes(column));
    return naming
      ? [{ ...naming, place: first.place, block, date, values, entered, stated, columns: used, remarks: remarks.all }]
      : [];
  });
}
