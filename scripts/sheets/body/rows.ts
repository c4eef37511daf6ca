import { findReceiver } from "../../content/formats/network.ts";
import { KINDS, SET_UP } from "../../content/formats/vocabulary.ts";
import { choose } from "../../content/yaml/shape.ts";
import { attempt, type Diagnostic, notice, type Place } from "../../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { dateReader } from "../dates.ts";
import { isBlank, quoted, refuseCell, type SheetCell } from "../grid.ts";
import { type Column, isPlain, natureKey } from "../header/header.ts";
import { type Nature, spannerNature } from "../header/headings.ts";
import { splitMarks, splitNote } from "../marks.ts";
import { type Naming, nameReceiver } from "../names.ts";
import { numberReader } from "../numbers.ts";
import type { Setting } from "../results.ts";
import { isTelling, wordingOf } from "../words/wording.ts";
import type { DataRow } from "./body.ts";
import { figureSplitter } from "./figures.ts";
import type { Footnotes } from "./footnotes.ts";

/** Words about one row. */
export interface Remark {
  text: string;
  place: Place;
  /** What it does not say of the row's nature becomes the row's note. */
  isNote?: boolean;
  /** The values that carry its mark. */
  on?: string[];
}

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

const YES = /^(yes|y|true|1|x|oui|vrai|relative|[✓✔])$/i;
const NO = /^(no|n|false|0|non|faux|none|\[\])$/i;

function readFlag(cell: SheetCell): boolean {
  return (
    YES.test(cell.text) ||
    (!NO.test(cell.text) &&
      refuseCell(cell, "unknown-value", `"${cell.text}" is neither yes nor no.`, "Write yes, or leave it empty."))
  );
}

function readEntered(cell: SheetCell, measured: string[], codes: string[]): string[] {
  if (YES.test(cell.text) || /^all$/i.test(cell.text)) return measured;
  return NO.test(cell.text)
    ? []
    : cell.text
        .split(/[\s,;/+[\]]+/)
        .filter(Boolean)
        .map((code) => choose(code, codes, "a code", cell.place));
}

function readKind({ text, place }: SheetCell): Nature {
  const { kind, relative } = spannerNature(text) ?? {};
  return kind || relative
    ? { kind: kind ?? "INTDLY", relative }
    : { kind: choose(text, KINDS, "a kind of delay", place) };
}

/** The cell, unless it is empty. It fails where a spreadsheet has no value to show. */
function usable(cell: SheetCell | undefined, diagnostics: Diagnostic[]): SheetCell | undefined {
  if (cell?.text.toUpperCase() === "#N/A")
    diagnostics.push(notice("cell-format", cell.place, "This cell holds the error #N/A, and is read as empty."));
  if (!cell || isBlank(cell)) return undefined;
  if (cell.fault) refuseCell(cell, "table-syntax", cell.fault.message, cell.fault.hint);
  if (/^(#[A-ZÀ-Ý][A-ZÀ-Ý/0_]+[!?]|#{3,}|Err ?:\d+)$/.test(cell.text))
    refuseCell(
      cell,
      "table-syntax",
      `This cell holds the error ${cell.text}.`,
      "Correct it in the spreadsheet, and save again.",
    );
  if (cell.caution) diagnostics.push(notice("cell-format", cell.place, cell.caution));
  return cell;
}

/** Where a table has columns for several natures, a row's results are its plain ones, or else the only ones it has. */
function resultColumns({ columns, cells }: DataRow, codes: string[], diagnostics: Diagnostic[]): Column[] {
  const ofCodes = columns.filter(({ role }) => codes.includes(role ?? ""));
  const filled = ofCodes.filter((column) => !isBlank(cells[columns.indexOf(column)]));
  const natures = groupBy(filled, natureKey);
  const taken = natures.get("INTDLY") ?? [...natures.values()][0] ?? [];
  for (const column of filled.filter((each) => !taken.includes(each))) {
    const [cell = column.heading, key] = [cells[columns.indexOf(column)], natureKey(column)];
    if (!taken.some((other) => other.role === column.role && isPlain(other))) {
      const message = `This row has ${listed([...natures.keys()])} values, so its kind is ambiguous.`;
      refuseCell(cell, "ambiguous-column", message, "Keep values of one kind in a row.");
    }
    diagnostics.push(
      notice(
        "ignored-column",
        column.heading.place,
        `The ${key} in ${column.role} is not used where a row gives the INTDLY.`,
      ),
    );
  }
  return ofCodes.filter((column) => taken.includes(column) || !filled.includes(column));
}

/** A reader for the rows of one table, which share their habits of writing numbers, dates and marks. */
export function rowReader(
  rows: readonly DataRow[],
  footnotes: Footnotes,
  setting: Setting,
  diagnostics: Diagnostic[],
): (row: DataRow) => Draft | undefined {
  const { codes, network } = setting;
  const numeric = [...codes, ...SET_UP];
  const cellsOf = (...roles: string[]): SheetCell[] =>
    rows.flatMap(({ cells, columns }) =>
      cells.filter((cell, index): cell is SheetCell => roles.includes(columns[index]?.role ?? "") && !isBlank(cell)),
    );
  const unmarked = (cell: SheetCell): SheetCell => ({ ...cell, text: splitMarks(cell.text).text });
  const wordMarks = [
    ...cellsOf("receiver").map(({ text }) => splitMarks(text)),
    ...cellsOf("note").map(({ text }) => splitNote(text)),
  ];
  const splitFigure = figureSplitter(cellsOf(...numeric), new Set(wordMarks.flatMap(({ marks }) => marks)), footnotes);
  const readNumber = numberReader(
    cellsOf(...numeric).map((cell) => ({ ...cell, text: attempt([], () => splitFigure(cell).text) ?? "" })),
    setting.decimal,
  );
  const readDate = dateReader(cellsOf("date").map(unmarked), setting.tripYear, setting.dateOrder);

  return (row) => {
    const { block, columns, cells, first, labAbove } = row;
    const remarks: Remark[] = [];
    const follow = (marks: string[], cell: SheetCell, on?: string): void => {
      for (const mark of marks) {
        const { text, place } = footnotes.of(mark, cell, block);
        remarks.push({ text, place, isNote: true, on: on ? [on] : undefined });
      }
    };
    const readIn = <T>(column: Column | undefined, reader: (cell: SheetCell) => T): T | undefined =>
      attempt(diagnostics, () => {
        const cell = column && usable(cells[columns.indexOf(column)], diagnostics);
        return cell && reader(cell);
      });
    /** Reads a cell without its marks, and follows those. */
    const read = <T>(wanted: string, reader: (cell: SheetCell) => T): T | undefined =>
      readIn(
        columns.find(({ role }) => role === wanted),
        (cell) => {
          if (wanted === "lab" || findReceiver(network, cell.text)) return reader(cell);
          follow(splitMarks(cell.text).marks, cell);
          return isBlank(unmarked(cell)) && wanted !== "receiver" ? undefined : reader(unmarked(cell));
        },
      );

    const lab = read("lab", (cell) => cell);
    const named = read("receiver", (cell) => {
      const [, name, words = ""] =
        /^(.+?) ?[([]([^()]+)[)\]]$/.exec(cell.text) ?? /^(\S+)[,:]? (.+)$/.exec(cell.text) ?? [];
      const { kinds, relative } = wordingOf(words);
      const saysNature = name && (kinds.length > 0 || relative) && spannerNature(words);
      if (saysNature) remarks.push({ text: words, place: cell.place });
      return {
        ...nameReceiver(saysNature ? { ...cell, text: name } : cell, lab, labAbove, setting),
        namePlace: cell.place,
      };
    });
    const values = new Map<string, string>();
    const ofCodes = attempt(diagnostics, () => resultColumns(row, codes, diagnostics)) ?? [];
    const figureColumns = [...ofCodes, ...columns.filter(({ role }) => SET_UP.some((key) => key === role))];
    const used: Column[] = [];
    for (const role of numeric) {
      for (const column of figureColumns.filter((each) => each.role === role)) {
        readIn(column, (cell) => {
          const { text, marks, hasUncertainty } = splitFigure(cell);
          follow(marks, cell, role);
          if (isBlank({ ...cell, text })) return;
          values.set(role, readNumber({ ...cell, text }));
          if (codes.includes(role)) used.push(column);
          if (hasUncertainty)
            diagnostics.push(
              notice(
                "uncertainty",
                cell.place,
                `${quoted(cell.text)} is read as ${values.get(role)}, without its uncertainty.`,
              ),
            );
        });
      }
    }
    for (const { marks, heading, role } of columns.filter(({ role }) => role === "receiver" || values.has(role ?? "")))
      attempt(diagnostics, () =>
        follow(
          marks.filter((mark) => footnotes.has(mark)),
          heading,
          role === "receiver" ? undefined : role,
        ),
      );
    readIn(
      columns.find(({ role }) => role === "note"),
      (cell) => {
        const { text, marks } = splitNote(cell.text);
        const isText = marks.some((mark) => /[a-z]/i.test(mark) && !footnotes.has(mark)) && /^\w$/.test(cell.text);
        if (text || isText) remarks.push({ text: cell.text, place: cell.place, isNote: true });
        else follow(marks, cell);
        // A mark may also stand at the end of a note.
        if (text)
          follow(
            splitMarks(text).marks.filter((mark) => footnotes.has(mark)),
            cell,
          );
      },
    );
    for (const [index, cell] of cells.entries()) {
      const column = columns[index];
      if (cell?.comment) remarks.push({ text: cell.comment, place: cell.place });
      if (!cell || !column || column.role || isBlank(cell)) continue;
      const heading = column.heading.text;
      const marks =
        heading && !/note|remar|comment/i.test(heading) ? splitMarks(cell.text).marks : splitNote(cell.text).marks;
      if (!/\d\(/.test(cell.text))
        attempt(diagnostics, () =>
          follow(
            marks.filter((mark) => footnotes.has(mark)),
            cell,
          ),
        );
      if (isTelling(wordingOf(heading))) {
        if (YES.test(cell.text) && cell.text !== "1")
          remarks.push({ text: heading.replace("?", ""), place: column.heading.place });
      } else if (isPlain(column))
        remarks.push({ text: heading ? `${heading}: ${cell.text}` : cell.text, place: cell.place });
    }

    const entered = read("entered", (cell) =>
      readEntered(
        cell,
        codes.filter((code) => values.has(code)),
        codes,
      ),
    );
    const [date, ofKind, flag] = [read("date", readDate), read("kind", readKind), read("relative", readFlag)];
    if (ofKind?.relative && flag === false)
      attempt(diagnostics, () =>
        refuseCell(
          first,
          "contradiction",
          "This row is an offset by its Kind, and is not by its Relative cell.",
          "Correct one of the two.",
        ),
      );
    const stated = { kind: ofKind?.kind, relative: flag ?? ofKind?.relative ?? (entered?.length ? true : undefined) };
    return (
      named && { ...named, place: first.place, block, date, values, entered, stated, columns: distinct(used), remarks }
    );
  };
}
