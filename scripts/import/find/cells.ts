import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { KINDS } from "../../content/formats/shared-keys.ts";
import { choose } from "../../content/yaml/shapes.ts";
import { attempt, error, notice, type Place } from "../../diagnostics/diagnostic.ts";
import { isPlain } from "../../tables/kinds.ts";
import type { Problem } from "../problem.ts";
import { type Cell, DOUBT_MARK, isBlank, quoteShort, refuseCell } from "../read/grid.ts";
import { splitMarks, splitNote } from "../read/marks.ts";
import type { Setting } from "../setting.ts";
import { type Column, findUnit } from "./columns.ts";
import { makeDateReader } from "./dates.ts";
import type { Footnotes } from "./footnotes.ts";
import { REMARKS, readSpanner } from "./headings.ts";
import { findLaboratory, findNamed, type Naming, nameReceiver } from "./names.ts";
import { makeFigureSplitter, makeNumberReader, toNanoseconds } from "./numbers.ts";
import { formatNature, readWording, type StatedNature, saysOtherKind } from "./wording.ts";

// Reads the cells of each row. A cell that cannot be read gets a problem, and the rest of its row is still read.

/** Programs print this where they have no value, and no delay is so long. */
const NINES = /^-?9{4,}\.9+0*$/;
const YES = /^(yes|y|true|1|x|oui|vrai|relative|[✓✔])$/i;
const NO = /^(no|n|false|0|non|faux|none|\[\])$/i;

/** Words about one row. */
export interface Remark extends Cell {
  /** Whatever it says besides the kind of delay becomes the row's note. */
  isNote?: boolean;
  /** The values that carry its mark. */
  on?: string[];
}

/** A receiver's row, with its filled cells by column. */
export interface DataRow {
  /** What --rows calls it. */
  label: string;
  block: number;
  place: Place;
  name: Cell;
  filled: [Column, Cell][];
  /** The last laboratory named, as under a merged cell. */
  labAbove?: Cell;
  /** It has no name of its own, and takes the one above. */
  isUnnamed?: boolean;
}

/** One receiver's results. Neither `kind` nor `relative` is set where the table says nothing on it. */
export interface Result extends DataRow, Naming, StatedNature {
  date?: string;
  /** Digits by code, then REFDLY and CABDLY. */
  values: Map<string, string>;
  entered?: string[];
  note?: string;
  /** The columns that its codes' values are in. */
  columns: Column[];
  remarks: Remark[];
  /** The cells that are read, by role. */
  cells: Map<string, Cell>;
  /** The other cells, by the names of their columns. */
  unread: Map<string, Cell>;
}

function readFlag(cell: Cell): boolean {
  if (YES.test(cell.text) || NO.test(cell.text)) return YES.test(cell.text);
  return refuseCell(cell, "unknown-value", `"${cell.text}" is neither yes nor no.`, "Write yes, or leave it empty.");
}

function readEntered({ text, place }: Cell, values: Map<string, string>, { codes }: Setting): string[] {
  if (YES.test(text) || /^all$/i.test(text)) return codes.filter((code) => values.has(code));
  const typed = NO.test(text) ? [] : text.split(/[\s,;/+[\]]+/).filter(Boolean);
  return typed.map((code) => choose(code, codes, "a code", place));
}

function readKind({ text, place }: Cell): StatedNature {
  const { kind, relative } = readSpanner(text) ?? {};
  return { kind: kind ?? (relative ? "INTDLY" : choose(text, KINDS, "a kind of delay", place)), relative };
}

/** Returns the cell, and fails where it has no value to show. */
function checkCell(cell: Cell, problems: Problem[]): Cell {
  const { text, place, fault, caution } = cell;
  const refuse = (message: string, hint: string): never => refuseCell(cell, "table-syntax", message, hint);
  if (fault) refuse(fault.message, fault.hint);
  if (/^(#[A-ZÀ-Ý][A-ZÀ-Ý/0_]+[!?]|#{3,}|Err ?:\d+)$/.test(text))
    refuse(`This cell holds the error ${text}.`, "Correct it in the spreadsheet, and save again.");
  if (text.startsWith(DOUBT_MARK)) refuse(`${quoteShort(text)} is still marked.`, `Mend it, and remove ${DOUBT_MARK}`);
  if (caution) problems.push(notice("cell-format", place, caution));
  return cell;
}

function removeMarks(cell: Cell): Cell {
  return { ...cell, text: splitMarks(cell.text).text };
}

/** Splits a cell such as "NAME (TOTDLY)" into the name and the words on the kind. */
function splitName(cell: Cell): [name: Cell, remarks: Remark[]] {
  const [, name, text = ""] =
    /^(.+?) ?[([]([^()]+)[)\]]$/.exec(cell.text) ?? /^(\S+?)[,:]? (.+)$/.exec(cell.text) ?? [];
  const { kind, relative } = readSpanner(text) ?? {};
  return name && (kind || relative) ? [{ ...cell, text: name }, [{ ...cell, text }]] : [cell, []];
}

/** A column that is not read may still say what the row is: under "Type", or with a yes under "TOTDLY". */
function listUnreadRemarks(column: Column, { text, place }: Cell): Remark[] {
  const { heading } = column;
  if (!saysOtherKind(readWording(heading.text)))
    return isPlain(column) ? [{ text: heading.text ? `${heading.text}: ${text}` : text, place }] : [];
  return YES.test(text) && text !== "1" ? [{ ...heading, text: heading.text.replace("?", "") }] : [];
}

/** Returns readers for the way in which this table writes its numbers, dates, marks and laboratories. */
export function makeReaders(rows: DataRow[], columns: Column[], footnotes: Footnotes, setting: Setting) {
  const { delays, network, missing = [] } = setting;
  const listCells = (...roles: string[]): Cell[] =>
    rows.flatMap(({ filled }) => filled.flatMap(([{ role = "" }, cell]) => (roles.includes(role) ? cell : [])));
  const figures = listCells(...delays);
  const onNames = rows.flatMap(({ name }) => splitMarks(name.text).marks);
  const inNotes = listCells("note").flatMap(({ text }) => splitNote(text).marks);
  const readNumber = makeNumberReader(figures, setting.decimal);
  const toKey = ({ name }: DataRow, { role }: Column): string => `${role} ${name.text}`;
  const plain = new Set(rows.flatMap((row) => row.filled.flatMap(([each]) => (isPlain(each) ? toKey(row, each) : []))));
  const findOwnLab = ({ name }: DataRow) => findReceiver(network, findNamed(name, network) ?? "")?.laboratory.name;
  const beside = groupBy(rows.filter(findOwnLab), ({ labAbove }) => labAbove?.text);
  return {
    footnotes,
    splitFigure: makeFigureSplitter(figures, new Set([...onNames, ...inNotes]), footnotes, setting),
    readDate: makeDateReader(listCells("date").map(removeMarks), setting.tripYear, setting.dateOrder),
    /** A stop names a figure in ns, so --missing may give it in either unit. */
    readDelay(cell: Cell, column: Column): string | undefined {
      const digits = readNumber(cell);
      const isMissing = (value: string): boolean => missing.some((each) => Number(each) === Number(value));
      const value = !isMissing(digits) && toNanoseconds(digits, findUnit(column, columns, setting), cell.place);
      return value && !isMissing(value) ? value : undefined;
    },
    /** Plain INTDLY comes first where a table gives a code in several kinds. */
    isUsed: (row: DataRow, column: Column) => column.role && (isPlain(column) || !plain.has(toKey(row, column))),
    /** The laboratories of the known receivers under each word of the Lab column. */
    homes: new Map([...beside].map(([word, own]) => [word, distinct(own.map(findOwnLab))])),
  };
}

type Readers = ReturnType<typeof makeReaders>;

/** Returns the footnote marks on a cell that is not read, or on the heading of the receivers' names. */
function listOtherMarks({ role, heading, marks }: Column, { text }: Cell): string[] {
  if (role || /\d\(/.test(text)) return role === "receiver" ? marks : [];
  return (heading.text && !REMARKS.test(heading.text) ? splitMarks(text) : splitNote(text)).marks;
}

export function readRow(row: DataRow, readers: Readers, setting: Setting, problems: Problem[]): Result {
  const [{ codes, delays, network }, { footnotes }] = [setting, readers];
  const used = row.filled.filter(([column]) => readers.isUsed(row, column));
  const cells = new Map([...used.map(([{ role = "" }, cell]) => [role, cell] as const), ["receiver", row.name]]);
  const [name, remarks] = splitName(findReceiver(network, row.name.text) ? row.name : removeMarks(row.name));
  const follow = (marks: readonly string[], cell: Cell, on?: string[]): void => {
    for (const mark of marks) remarks.push({ ...footnotes.find(mark, cell, row.block), isNote: true, on });
  };
  const onlyKnown = (marks: string[]): string[] => marks.filter((mark) => footnotes.has(mark));
  const inCell = <T>(role: string, reader: (cell: Cell) => T): T | undefined => {
    const [cell, own] = [cells.get(role), [] as Problem[]];
    const value = cell && attempt(own, () => reader(checkCell(cell, problems)));
    const findCell = ({ place }: Problem) => [...cells.values()].find((each) => each.place === place) ?? cell;
    problems.push(...own.map((problem) => ({ ...problem, cells: [findCell(problem) ?? row.name] })));
    return value;
  };
  /** Reads a cell without its marks, and follows those. */
  const read = <T>(role: string, reader: (cell: Cell) => T): T | undefined =>
    inCell(role, (cell) => {
      if (findReceiver(network, cell.text)) return reader(cell);
      follow(splitMarks(cell.text).marks, cell);
      return isBlank(removeMarks(cell)) && role !== "receiver" ? undefined : reader(removeMarks(cell));
    });

  // A laboratory's mark may be meant for one row or for all of its own, so its footnote is left open.
  const lab = inCell("lab", removeMarks);
  const [likely, rival] = readers.homes.get(row.labAbove?.text) ?? [];
  const labs = { own: lab, above: row.labAbove && removeMarks(row.labAbove), likely: rival ? undefined : likely };
  const naming = read("receiver", () => nameReceiver(name, labs, setting));
  const values = new Map<string, string>();
  for (const [column] of used.filter(([{ role = "" }]) => delays.includes(role)))
    inCell(column.role ?? "", (cell) => {
      const [{ role = "" }, { text, marks, hasUncertainty }] = [column, readers.splitFigure(cell)];
      follow([...marks, ...onlyKnown(column.marks)], cell, [role]);
      const value = !isBlank({ ...cell, text }) && readers.readDelay({ ...cell, text }, column);
      if (!value) return;
      if (!NINES.test(value)) values.set(role, value);
      else problems.push(notice("no-figure", cell.place, `${value} is no delay, and is read as empty.`));
      const message = `${quoteShort(cell.text)} is read as ${value}, without its uncertainty.`;
      if (hasUncertainty) problems.push(notice("uncertainty", cell.place, message));
    });
  inCell("note", (cell) => {
    const note = splitNote(cell.text);
    if (!note.text && (footnotes.has(cell.text) || !/^[a-z]$/i.test(cell.text))) return follow(note.marks, cell);
    remarks.push({ ...cell, isNote: true });
    follow(onlyKnown(splitMarks(note.text).marks), cell);
  });
  const unread = new Map<string, Cell>();
  for (const [column, cell] of row.filled) {
    const isUnknownLab = column.role === "lab" && !findLaboratory(lab?.text ?? "", network);
    if (cells.get(column.role ?? "") !== cell || isUnknownLab) unread.set(column.name, cell);
    if (cell.comment) remarks.push({ text: cell.comment, place: cell.place });
    attempt(problems, () => follow(onlyKnown(listOtherMarks(column, cell)), cell));
    if (!column.role) remarks.push(...listUnreadRemarks(column, cell));
  }

  const entered = read("entered", (cell) => readEntered(cell, values, setting));
  const [date, ofKind, flag] = [read("date", readers.readDate), read("kind", readKind), read("relative", readFlag)];
  const columns = used.map(([column]) => column).filter(({ role = "" }) => values.has(role) && codes.includes(role));
  const natures = distinct(columns.map(formatNature));
  const refuseRow = (rule: "contradiction" | "ambiguous-column", message: string, hint: string) =>
    problems.push({ ...error(rule, row.place, message, hint), cells: [...cells.values()] });
  if (ofKind?.relative && flag === false)
    refuseRow("contradiction", "This row is an offset by its Kind, and is not by its Relative cell.", "Correct one.");
  const hint = 'Say what each column holds, as in --column "HEADING=TOTDLY CODE" or --column HEADING=none.';
  if (natures[1]) refuseRow("ambiguous-column", `Its ${formatList(natures)} values make this row ambiguous.`, hint);
  const relative = flag ?? ofKind?.relative ?? (entered?.length ? true : undefined);
  const contents = { date, values, entered, kind: ofKind?.kind, relative, cells, unread, columns, remarks };
  return { ...row, ...(naming ?? { receiver: name.text, reportedAs: name.text }), ...contents };
}
