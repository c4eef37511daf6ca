import { type Diagnostic, error, notice } from "../../diagnostics/diagnostic.ts";
import { type Cell, DOUBT_MARK, isFigure, isSpaced, listFilledCells, looksNumeric, type Row } from "../read/grid.ts";
import { readFootnotes, splitNote } from "../read/marks.ts";
import { splitAtEveryGap } from "../read/text.ts";
import type { Setting } from "../setting.ts";
import { REMARKS, readRole } from "./headings.ts";
import type { Block, PlacedRow } from "./layouts.ts";
import { findLaboratory, findNamed } from "./names.ts";
import { type Cells, type Frame, findSplitNumber, listEmptyDashes, makePlacer } from "./spaces.ts";
import { isWordy } from "./wording.ts";

// A row of results is a receiver's name and figures. Every other line is text.

type Separator = Frame["separator"];

const SUMMARY =
  /^(mean|average|m[ée]diane?|moy(enne)?|total|step of|sum|min(imum)?|max(imum)?|rms|sigma|std ?(dev)?)\b/i;

export function joinCells(line: Row): string {
  return line.flatMap(({ text }) => text || []).join(" ");
}

export function isDecimal(cell: Cell): boolean {
  return /\d[.,]\d/.test(cell.text) && isFigure(cell);
}

/** Tells whether a row's name is a word, such as "Mittelwert". A new receiver may have one if its row gives a Lab. */
function isWord(name: Cell | undefined, lab: Cell | undefined, { network }: Setting): boolean {
  const words = name?.text.split(" ") ?? [];
  if (!name || words.slice(0, 2).some((text) => findNamed({ ...name, text }, network))) return false;
  const isLong = (word: string): boolean => /^\p{L}\p{Ll}{4,}\W*$|^\p{Lo}+$/u.test(word) || /^\p{L}{2,}:$/u.test(word);
  const hasLab = lab && findLaboratory(lab.text, network);
  return SUMMARY.test(name.text) || isWordy(name.text) || (words.some(isLong) && !hasLab);
}

function keepName(name: Cell | undefined, { roles, stub }: Frame): Cells {
  return roles.map((_, at) => (at === stub ? name : undefined));
}

function readSpacedRow(line: Row, place: (line: Row) => Cells | undefined, frame: Frame): PlacedRow | undefined {
  const { headings, roles, stub, setting } = frame;
  const [text, words, cells] = [joinCells(line), splitAtEveryGap(line), place(line)];
  const known = words.slice(0, stub + 2).findLast((word) => findNamed(word, setting.network));
  const name = cells ? cells[stub] : (known ?? words[0]);
  const hasFigure = (cells ?? words).some((cell, at) => cell && at > 0 && roles[at] !== "note" && isFigure(cell));
  // Without this, "Page 7" would fit a table of one code.
  const isLikely = known || words.some(isDecimal) || /^[A-Z][A-Z\d_]+$/.test(name?.text ?? "");
  if (!hasFigure || !isLikely || SUMMARY.test(text) || isWord(name, cells?.[roles.indexOf("lab")], setting)) return;
  // Words make a sentence of a line, unless the header has a place for them or it has a row's figures.
  const isStray = (at: number): boolean => !roles[at] && !REMARKS.test(headings[at]?.text ?? "note");
  const isFull = cells && (known || line.length === roles.length);
  const spare = isFull ? cells.flatMap((cell, at) => (isStray(at) && cell) || []) : words;
  const isSentence = isWordy(joinCells(spare)) || (!known && readFootnotes(text)[0] && /\p{Ll}{2}/u.test(text));
  if (isSentence && (isFull ? words : known ? words.slice(-2) : []).filter(isDecimal).length < 2) return;
  // What only looks like a row is refused, and not lost.
  const message = "This row is ambiguous: its figures do not match the columns, and spaces cannot show why.";
  const hint = "Write N/A in empty cells, or copy the table from a spreadsheet, a web page or memo.md.";
  const problem = cells ? findSplitNumber(cells, frame) : error("table-syntax", line[0]?.place, message, hint);
  return { line, cells: cells && !problem ? cells : keepName(name, frame), problem };
}

/** Puts back the empty "Lab" cell that a copy from a browser drops, and takes out tabs that only line cells up. */
function mendTabs(line: Row, { roles, stub, setting }: Frame): Row {
  const [first, second] = line;
  const filled = line.filter(({ text }) => text);
  if (line.slice(roles.length).some(looksNumeric)) return filled.length === roles.length ? filled : line;
  const isName = /^\p{L}/u.test(splitNote(second?.text ?? "").text) && !/dly|offset/i.test(second?.text ?? "");
  const isShifted = line.length < roles.length && roles[0] === "lab" && stub === 1 && !isName;
  return first && isShifted && findNamed(first, setting.network) ? [{ text: "", place: first.place }, ...line] : line;
}

function checkLength(line: Row, { roles, isDelay, separator }: Frame): Diagnostic | undefined {
  const isSuspect = line.length !== roles.length || (roles.at(-1) === "note" && /^\d+$/.test(line.at(-1)?.text ?? ""));
  const split = line.find(({ text }, at) => /^\W?\d+$/.test(text) && /^\d+$/.test(line[at + 1]?.text ?? ""));
  if (separator === "," && isSuspect && split) {
    const hint = "Save the table with semicolons or tabs between its cells.";
    return error("decimal-comma", split.place, "A decimal comma seems to have split this number in two.", hint);
  }
  const stray = line.slice(roles.length).find(looksNumeric);
  const message = `This figure stands beyond the last column of the header.`;
  if (stray) return error("table-syntax", stray.place, message, "Give its column a heading, or remove it.");
  const caution = "This row ends before the header does. Check that no cell is missing in its middle.";
  return separator && isDelay.includes(true, line.length) ? notice("short-row", line[0]?.place, caution) : undefined;
}

function readDividedRow(line: Row, frame: Frame): PlacedRow | undefined {
  const { roles, isDelay, stub, separator, setting } = frame;
  const cells = separator === "\t" ? mendTabs(line, frame) : line;
  const [name, [first]] = [cells[stub], listFilledCells(line)];
  if (cells.some(({ text }) => text.startsWith(DOUBT_MARK))) return { line, cells };
  const delays = listFilledCells(cells.filter((_, at) => isDelay[at]));
  const others = cells.filter((cell, at) => at > stub && !roles[at] && isFigure(cell));
  const figures = [...delays.filter((cell) => looksNumeric(cell) || /^\W?\d+[.,]\d/.test(cell.text)), ...others];
  // Two figures make a row whatever stands before them, unless that is a word in place of a name.
  const isSentence = figures.length < 2 && first && isWordy(first.text);
  const label = name?.text || !SUMMARY.test(first?.text ?? "") ? name : first;
  if (isSentence || isWord(label, cells[roles.indexOf("lab")], setting)) return undefined;
  if (figures.length === 0 && !findNamed(name, setting.network)) return undefined;
  if (delays.length + others.length === 0) return { line, cells, isBare: true };
  const problem = checkLength(cells, frame);
  return { line, problem, cells: problem?.severity === "error" ? keepName(name, frame) : cells };
}

function findOwnRows(block: Block, separator: Separator, setting: Setting, notices: Diagnostic[]): PlacedRow[] {
  const { stub, body, header } = block;
  const headings = block.headings.map(({ cell }) => cell);
  const roles = headings.map((cell) => readRole(cell, setting)?.replace("receiver", "")).with(stub, "receiver");
  const isDelay = roles.map((role = "") => setting.delays.includes(role));
  const emptyDashes = listEmptyDashes(body.map(joinCells).join("\n"));
  const frame = { headings, roles, isDelay, emptyDashes, stub, separator, setting };
  const place = makePlacer(isSpaced(separator) ? body : [], frame);
  let labAbove: Cell | undefined;
  return [...header, ...body].flatMap((line) => {
    const name = line[stub]?.struck && !line[stub].text ? line[stub] : undefined;
    const fate = name ? "so its row is left out" : "and is left out";
    for (const { struck, place } of name ? [name] : line)
      if (struck) notices.push(notice("struck-out", place, `"${struck}" is struck out, ${fate}.`));
    const [first, second] = line.filter(({ text }) => text);
    // A row may be typed with spaces in a table that has another separator.
    const isTyped = isSpaced(separator) || (!second && first?.text.includes(" "));
    const read = () => (isTyped ? readSpacedRow(line, place, frame) : readDividedRow(line, frame));
    const row = name || header.includes(line) ? undefined : read();
    const lab = row || second || name ? (row?.cells ?? line)[roles.indexOf("lab")] : first;
    const text = lab?.text || lab?.struck || "";
    const isLab = findLaboratory(text, setting.network) || (row && /\p{L}{2}/u.test(text));
    if (lab && isLab && roles.includes("lab")) labAbove = { ...lab, text };
    return row ? { ...row, labAbove } : [];
  });
}

/** Returns the blocks with their rows, each with a cell for each column. */
export function findRows(blocks: Block[], separator: Separator, setting: Setting, notices: Diagnostic[]): Block[] {
  const found = blocks.map((block) => findOwnRows(block, separator, setting, notices));
  const getName = ({ cells }: PlacedRow, at: number) => findNamed(cells[blocks[at]?.stub ?? 0], setting.network);
  const measured = found.map((rows, at) => new Set(rows.flatMap((row) => (row.isBare ? [] : getName(row, at)))));
  return blocks.map((block, at) => {
    // A name without figures counts only where another band of a wide table has them.
    const isElsewhere = (row: PlacedRow): boolean =>
      measured.some((names, other) => other !== at && names.has(getName(row, at)));
    const rows = found[at]?.filter((row) => !row.isBare || isElsewhere(row)) ?? [];
    const headings = [...block.headings];
    // Words beyond the last heading get a column of their own.
    for (const { cells } of rows)
      for (const cell of cells.slice(headings.length))
        if (cell) headings.push({ cell: { text: "", place: cell.place }, spanners: [] });
    return { ...block, headings, rows };
  });
}
