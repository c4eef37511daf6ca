import { type Diagnostic, error } from "../../diagnostics/diagnostic.ts";
import { type Cell, isBlank, isFigure, type Row } from "../read/grid.ts";
import { splitNote } from "../read/marks.ts";
import { splitAtEveryGap } from "../read/text.ts";
import type { Setting } from "../setting.ts";
import { REMARKS } from "./headings.ts";
import { findLaboratory, findNamed } from "./names.ts";

// Spaces cannot show an empty cell, so a row that they divide has to be fitted to its header.

export type Cells = (Cell | undefined)[];

/** The columns that a row has to fit. */
export interface Frame {
  headings: Row;
  /** What each heading names by its words. */
  roles: (string | undefined)[];
  isDelay: boolean[];
  /** The dashes that the table shows to be empty cells, and no signs. */
  emptyDashes: string[];
  /** The column of the receivers' names. */
  stub: number;
  separator: string | undefined;
  setting: Setting;
}

type Span = [number, number];

const KIND = /^((int|sys|tot)dly)? ?(offset)?$/i;
const DATE = /^((19|20)\d\d([.,]\d+)?|\d+[-/. ]\p{L}*\d*\.?[-/. ]\d+( \d\d:.*)?|\d{5})$/u;

function isValue(cell: Cell): boolean {
  return isBlank(cell) || isFigure(cell) || /^offset \W?\d/.test(cell.text);
}

function measureGaps(row: Row): number[] {
  return row.slice(1).map(({ span }, index) => (span?.[0] ?? 0) - (row[index]?.span?.[1] ?? 0) - 1);
}

function joinWords([first, ...others]: Row): Cell | undefined {
  return first && { ...first, text: [first, ...others].map(({ text }) => text).join(" ") };
}

/** Returns how many of the cells `left` belong to a laboratory that stands before the receiver. */
function countLabCells(left: Row, { network }: Setting): number {
  const [first, second] = left;
  const isLab = first && findLaboratory(first.text, network);
  const next = second?.text ?? "";
  const isBeforeName = /^\p{L}/u.test(next) && !KIND.test(next) && splitNote(next).text;
  // A laboratory and a receiver may share a name.
  if (findNamed(first, network)) return isLab && isBeforeName ? 1 : 0;
  const name = left.findIndex((cell) => findNamed(cell, network));
  return name > 0 && name < 4 ? name : Number(Boolean(isLab));
}

/** Places a row that has a figure for each column of figures. Columns of words or dates may be empty. */
function placeInOrder(row: Row, frame: Frame, wordy: readonly boolean[]): Cells | undefined {
  const { roles, isDelay, stub, setting } = frame;
  const fits = (cell: Cell, at: number): boolean =>
    isValue(cell) || !(isDelay[at] || /\d[.,]\d+ \W?\d/.test(cell.text));
  if (row.length === roles.length && row.every(fits)) return row;
  const left = [...row];
  const isEnd = (cell: Cell): boolean =>
    isValue(cell) || DATE.test(cell.text) || (roles.includes("kind") && KIND.test(cell.text));
  /** Returns how many of the cells that are left go into a column, or nothing if it lacks its figure. */
  const countCells = (at: number, role = "", [next] = left): number | undefined => {
    const isWords = !isDelay[at] && at !== stub && (role || wordy[at] || at < stub);
    if (!next) return isWords ? 0 : undefined;
    if (role === "lab" && at === stub - 1) return countLabCells(left, setting);
    if (role === "date" || role === "kind")
      return Number(isBlank(next) || (role === "date" ? DATE : KIND).test(next.text));
    // A heading of two words, such as "Cal date", looks like two.
    if (!role && roles[at + 1] === "date" && DATE.test(next.text) && !DATE.test(left[1]?.text ?? "")) return 0;
    if (!isWords) return isValue(next) || !isDelay[at] ? 1 : undefined;
    if (at < stub) return Number(!findNamed(next, setting.network));
    if (isBlank(next) || (role === "note" && !splitNote(next.text).text)) return 1;
    const end = left.findIndex(isEnd);
    return end < 0 || (end > 0 && at === roles.length - 1) ? left.length : end;
  };
  const cells: Cells = [];
  for (const [at, role] of roles.entries()) {
    const count = countCells(at, role);
    if (count === undefined) return undefined;
    cells.push(joinWords(left.splice(0, count)));
  }
  // A last whole number may be a note's mark, with a figure missing before it.
  const mayBeMark = roles.at(-1) === "note" && !cells.at(-1) && /^\d\d?$/.test(row.at(-1)?.text ?? "");
  return mayBeMark || (left[0] && isValue(left[0])) ? undefined : [...cells, joinWords(left)];
}

function liesWithin({ span }: Cell, stretch: Span | undefined): boolean {
  return Boolean(span && stretch && span[0] >= stretch[0] && span[1] <= stretch[1]);
}

/** Returns each column's stretch of the line, if clear space runs down between all of them. */
function findStretches(headings: Row, rows: readonly Row[], full: readonly Cells[]): Span[] | undefined {
  // Where each tab became so many spaces, cells only line up by chance.
  const [gap = 1, ...gaps] = measureGaps(headings);
  if (gaps.every((each) => each === gap) && rows.flatMap(measureGaps).every((each) => each % gap === 0))
    return undefined;
  const spans = [...headings, ...rows.flat()].flatMap(({ span }) => (span ? [span] : []));
  // A full row shows how far a cell may stray from its heading.
  for (const cells of full)
    for (const [at, { span }] of headings.entries()) {
      const ends = [cells[at]?.span ?? [], span ?? []].flat();
      if (ends.length > 0) spans.push([Math.min(...ends), Math.max(...ends)]);
    }
  const stretches: Span[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = stretches.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else stretches.push([start, end]);
  }
  const isAligned =
    stretches.length === headings.length && headings.every((cell, at) => !cell.span || liesWithin(cell, stretches[at]));
  return isAligned ? stretches : undefined;
}

/** Returns a function that gives a line one cell for each column: in order, or by position if it is short. */
export function makePlacer(lines: readonly Row[], frame: Frame): (line: Row) => Cells | undefined {
  const { headings, roles, isDelay, stub, setting } = frame;
  const isTelling = (cell: Cell): boolean => isValue(cell) || Boolean(findNamed(cell, setting.network));
  const short = lines.filter((line) => line.length <= roles.length);
  const rows = short.filter((line) => line.slice(1).some(isFigure) && line.filter(isTelling).length > 1);
  const whole = rows.filter((row) => row.length === roles.length);
  const isWords = (cell: Cell | undefined) => cell && !isValue(cell) && !DATE.test(cell.text);
  const wordy = headings.map(({ text }, at) => REMARKS.test(text) || whole.some((row) => isWords(row[at])));
  const inOrder = (line: Row): Cells | undefined => placeInOrder(line, frame, wordy);
  const placed = rows.map((row) => inOrder(row) ?? []);
  const stretches = findStretches(headings, rows, placed);
  const byPosition = (line: Row): Cells | undefined => {
    const cells = stretches?.map((stretch) => line.find((cell) => liesWithin(cell, stretch)));
    const fits = cells?.every((cell, at) => !cell || isValue(cell) || !isDelay[at]);
    return fits && cells?.filter(Boolean).length === line.length ? cells : undefined;
  };
  return (line) => {
    const cells = (line.length < roles.length && byPosition(line)) || inOrder(line);
    // One space may be all that divides a name from its laboratory, or a figure from the next.
    const isJoined = cells?.[stub]?.text.includes(" ") && !findNamed(cells[stub], setting.network);
    return cells && !isJoined ? cells : (inOrder(splitAtEveryGap(line)) ?? cells);
  };
}

/** Returns the dashes that stand before no figure somewhere, or that differ from the table's minus sign. */
export function listEmptyDashes(text: string): string[] {
  const signs: string[] = text.match(/(?<=\s)[-–—−](?=\d)/g) ?? [];
  const alone: string[] = text.match(/(?<=\d )[-–—−](?= [-–—−] |$)/gm) ?? [];
  return [..."-–—"].filter((dash) => alone.includes(dash) || (signs[0] && !signs.includes(dash)));
}

/** Finds "- 26.3" or "1 545.8", where one space may be inside a cell or between two. */
export function findSplitNumber(cells: Cells, { isDelay, emptyDashes }: Frame): Diagnostic | undefined {
  for (const [at, cell] of cells.entries()) {
    const next = cells[at + 1];
    if (!cell || !next || emptyDashes.includes(cell.text) || measureGaps([cell, next])[0] !== 1) continue;
    const isSign = /^[-+–—−]$/.test(cell.text) && /^[.,]?\d/.test(next.text) && (isDelay[at] || isDelay[at + 1]);
    const isStart = isDelay[at] && /^[-+−]?\d$/.test(cell.text) && /^\d{3}[.,]\d/.test(next.text);
    const message = `"${cell.text} ${next.text}" is ambiguous: it may be one number, or two cells.`;
    const hint = "Write a number with no space inside, N/A in an empty cell, or two spaces between all cells.";
    if (isSign || isStart) return error("ambiguous-number", cell.place, message, hint);
  }
  return undefined;
}
