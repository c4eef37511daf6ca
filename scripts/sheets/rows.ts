import { groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { findReceiver } from "../content/formats/network.ts";
import { KINDS, SET_UP } from "../content/formats/shared-keys.ts";
import { choose } from "../content/yaml/shapes.ts";
import { attempt, type Diagnostic, error, notice, type Place } from "../diagnostics/diagnostic.ts";
import { isPlain } from "../tables/kinds.ts";
import type { DataRow } from "./body.ts";
import { makeDateReader } from "./dates.ts";
import { isBlank, looksNumeric, quoteShort, refuseCell, type SheetCell } from "./grid.ts";
import { type Column, findCell, formatNature } from "./header.ts";
import { readSpanner } from "./headings.ts";
import { splitMarks, splitNote } from "./marks.ts";
import { type Naming, nameReceiver } from "./names.ts";
import { makeFigureSplitter, makeNumberReader, toNanoseconds } from "./numbers.ts";
import { type Footnotes, type Remark, Remarks, YES } from "./remarks.ts";
import type { Setting } from "./setting.ts";
import type { StatedNature } from "./wording.ts";

export const UNIT_HINT = "Say which unit the figures have, as in --unit ps or --unit ns.";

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

function readKind({ text, place }: SheetCell): StatedNature {
  const { kind, relative } = readSpanner(text) ?? {};
  return kind || relative
    ? { kind: kind ?? "INTDLY", relative }
    : { kind: choose(text, KINDS, "a kind of delay", place) };
}

/** Returns the cell unless it is empty, and fails where a spreadsheet has no value to show. */
function checkCell(cell: SheetCell | undefined, diagnostics: Diagnostic[]): SheetCell | undefined {
  if (cell?.text.toUpperCase() === "#N/A")
    diagnostics.push(notice("cell-format", cell.place, "This cell holds the error #N/A, and is read as empty."));
  if (!cell || isBlank(cell)) return undefined;
  if (cell.fault) refuseCell(cell, "table-syntax", cell.fault.message, cell.fault.hint);
  if (/^(#[A-ZÀ-Ý][A-ZÀ-Ý/0_]+[!?]|#{3,}|Err ?:\d+)$/.test(cell.text)) {
    const hint = "Correct it in the spreadsheet, and save again.";
    refuseCell(cell, "table-syntax", `This cell holds the error ${cell.text}.`, hint);
  }
  if (cell.caution) diagnostics.push(notice("cell-format", cell.place, cell.caution));
  return cell;
}

/** Returns a finder of a row's columns of results. Plain INTDLY comes first where a table has several kinds. */
function makeColumnFinder(
  rows: readonly DataRow[],
  codes: readonly string[],
  diagnostics: Diagnostic[],
): (row: DataRow) => Column[] {
  const ofCodes = ({ columns }: DataRow): Column[] => columns.filter(({ role }) => codes.includes(role ?? ""));
  const isFilled = ({ cells, columns }: DataRow, column: Column): boolean => !isBlank(cells[columns.indexOf(column)]);
  const makeKey = ({ cells, columns }: DataRow, { role }: Column): string =>
    `${role} ${findCell("receiver", cells, columns)?.text}`;
  const plain = new Set(
    rows.flatMap((row) =>
      ofCodes(row)
        .filter((column) => isPlain(column) && isFilled(row, column))
        .map((column) => makeKey(row, column)),
    ),
  );
  return (row) => {
    const spare = ofCodes(row).filter((column) => !isPlain(column) && plain.has(makeKey(row, column)));
    for (const column of spare) {
      const message = `The ${formatNature(column)} in ${column.role} is not used where another column gives the result.`;
      diagnostics.push(notice("ignored-column", column.heading.place, message));
    }
    const kept = ofCodes(row).filter((column) => !spare.includes(column));
    const natures = groupBy(
      kept.filter((column) => isFilled(row, column)),
      formatNature,
    );
    const message = `This row has ${formatList([...natures.keys()])} values, so its kind is ambiguous.`;
    if (natures.size > 1) {
      const hint = 'Say what each column holds, as in --column "HEADING=TOTDLY CODE" or --column HEADING=none.';
      refuseCell(row.first, "ambiguous-column", message, hint);
    }
    return kept;
  };
}

/** What a row says by itself. */
export interface RowReading extends Naming {
  place: Place;
  namePlace: Place;
  block: number;
  date?: string;
  /** Digits by code, then REFDLY and CABDLY. */
  values: Map<string, string>;
  entered?: string[];
  /** What its Kind and Relative cells say. */
  stated: StatedNature;
  /** The columns that its codes' values are in. */
  columns: Column[];
  remarks: Remark[];
  /** Its cells in the columns that are not read, by the names of those. */
  unread: Map<string, SheetCell>;
  isUnnamed?: boolean;
}

function removeMarks(cell: SheetCell): SheetCell {
  return { ...cell, text: splitMarks(cell.text).text };
}

/** Returns readers for the way in which this table writes its numbers, dates and marks. */
function makeReaders(rows: readonly DataRow[], footnotes: Footnotes, setting: Setting) {
  const { codes, decimal, tripYear, dateOrder } = setting;
  const listCells = (...roles: string[]): SheetCell[] =>
    rows.flatMap(({ cells, columns }) =>
      cells.filter((cell, index): cell is SheetCell => roles.includes(columns[index]?.role ?? "") && !isBlank(cell)),
    );
  const otherMarks = [
    ...listCells("receiver").flatMap(({ text }) => splitMarks(text).marks),
    ...listCells("note").flatMap(({ text }) => splitNote(text).marks),
  ];
  const figures = listCells(...codes, ...SET_UP);
  const splitFigure = makeFigureSplitter(figures, new Set(otherMarks), footnotes, setting);
  const alone = figures.map((cell) => ({ ...cell, text: attempt([], () => splitFigure(cell).text) ?? "" }));
  return {
    splitFigure,
    readNumber: makeNumberReader(alone, decimal),
    readDate: makeDateReader(listCells("date").map(removeMarks), tripYear, dateOrder),
  };
}

/** Returns a column's unit. A plain --unit is for the headings that name another, or else for all that lack "ns". */
export function findUnit(column: Column, columns: readonly Column[], { units, plainUnits }: Setting): string {
  const confirmed = plainUnits.find((unit) => unit === column.unit);
  const isMeant = columns.some(({ role, unit }) => role && unit) ? column.unit : !/\bns\b/.test(column.heading.text);
  return units.get(column.role ?? "") ?? confirmed ?? ((isMeant && units.get("")) || "ns");
}

export function readRows(
  rows: readonly DataRow[],
  footnotes: Footnotes,
  setting: Setting,
  diagnostics: Diagnostic[],
): RowReading[] {
  const { codes, network, missing = [] } = setting;
  const isMissing = (digits: string): boolean => missing.some((each) => Number(each) === Number(digits));
  const { splitFigure, readNumber, readDate } = makeReaders(rows, footnotes, setting);
  const resultColumns = makeColumnFinder(rows, codes, diagnostics);

  const unheaded = new Set<number>();

  return rows.flatMap((row) => {
    const { block, columns, cells, first, labAbove, isUnnamed } = row;
    const unread = new Map<string, SheetCell>();
    const remarks = new Remarks(footnotes, block);
    const findColumn = (wanted: string): Column | undefined => columns.find(({ role }) => role === wanted);
    const readCell = <T>(column: Column | undefined, reader: (cell: SheetCell) => T): T | undefined =>
      attempt(diagnostics, () => {
        const cell = column && checkCell(cells[columns.indexOf(column)], diagnostics);
        return cell && reader(cell);
      });
    /** Reads a cell without its marks, and follows those. */
    const read = <T>(role: string, reader: (cell: SheetCell) => T): T | undefined =>
      readCell(findColumn(role), (cell) => {
        if (findReceiver(network, cell.text)) return reader(cell);
        remarks.follow(splitMarks(cell.text).marks, cell);
        return isBlank(removeMarks(cell)) && role !== "receiver" ? undefined : reader(removeMarks(cell));
      });

    // A laboratory's mark may be meant for one row or for all of its own, so its footnote is left open.
    const lab = readCell(findColumn("lab"), removeMarks);
    const naming = read("receiver", (cell) => ({
      ...nameReceiver(remarks.takeFromName(cell), lab, labAbove && removeMarks(labAbove), setting),
      namePlace: cell.place,
    }));
    const values = new Map<string, string>();
    const ofCodes = attempt(diagnostics, () => resultColumns(row)) ?? [];
    const filled = [...ofCodes, ...SET_UP.flatMap((key) => findColumn(key) ?? [])].filter((column) =>
      readCell(column, (cell) => {
        const [{ role = "" }, { text, marks, hasUncertainty }] = [column, splitFigure(cell)];
        remarks.follow(marks, cell, role);
        if (isBlank({ ...cell, text })) return false;
        remarks.followKnown(column.marks, column.heading, role);
        const digits = readNumber({ ...cell, text });
        if (isMissing(digits)) return false;
        // A stop names the figure in ns, so --missing may give it in that unit too.
        const inNanoseconds = toNanoseconds(digits, findUnit(column, columns, setting), cell.place);
        if (isMissing(inNanoseconds)) return false;
        values.set(role, inNanoseconds);
        const message = `${quoteShort(cell.text)} is read as ${values.get(role)}, without its uncertainty.`;
        if (hasUncertainty) diagnostics.push(notice("uncertainty", cell.place, message));
        return true;
      }),
    );
    readCell(findColumn("note"), (cell) => remarks.addNote(cell));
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
      if (!cell || column.role || isBlank(cell)) continue;
      unread.set(column.name, cell);
      attempt(diagnostics, () => remarks.addUnused(cell, column));
      if (
        /^unit[eé]?s?$/i.test(column.heading.text) &&
        !/\b(ns|nsec|nanosecon)/i.test(cell.text) &&
        !setting.units.size
      )
        diagnostics.push(
          error("ambiguous-number", cell.place, `This row's unit is ${quoteShort(cell.text)}.`, UNIT_HINT),
        );
    }

    const measured = codes.filter((code) => values.has(code));
    const entered = read("entered", (cell) => readEntered(cell, measured, codes));
    const [date, ofKind, flag] = [read("date", readDate), read("kind", readKind), read("relative", readFlag)];
    if (ofKind?.relative && flag === false) {
      const message = "This row is an offset by its Kind, and is not by its Relative cell.";
      diagnostics.push(error("contradiction", first.place, message, "Correct one of the two."));
    }
    const stated = { kind: ofKind?.kind, relative: flag ?? ofKind?.relative ?? (entered?.length ? true : undefined) };
    if (!naming) return [];
    const used = filled.filter((column) => ofCodes.includes(column));
    const contents = { date, values, entered, stated, remarks: remarks.all, unread };
    return { ...naming, ...contents, place: first.place, block, columns: used, isUnnamed };
  });
}
