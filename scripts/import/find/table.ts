import { distinct } from "../../common/lists.ts";
import { equalsIgnoringCase } from "../../common/text.ts";
import { LIMITS } from "../../content/limits.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { ANY_GAP, formatColumnLetter, type Grid, isFigure, listFilledCells, type Row } from "../read/grid.ts";
import { splitAtEveryGap } from "../read/text.ts";
import type { Setting } from "../setting.ts";
import { readHeader } from "./header.ts";
import { namesDelay, readHeading, readRole, simplifyHeading } from "./headings.ts";
import { type Block, transpose, widen } from "./layouts.ts";
import { joinLines, type Line } from "./lines.ts";
import { findLaboratory, findNamed } from "./names.ts";
import { findRows, isDecimal, joinCells } from "./rows.ts";
import { CONSTELLATION, isWordy } from "./wording.ts";

// Sorts the lines of a grid into headers, rows of results and text.

export interface Table {
  grid: Grid;
  blocks: Block[];
  lines: Line[];
  notices: Diagnostic[];
}

/** Other headings that may stand over the receivers' names, while "Receiver" gives the model. */
const NAME_HEADING = /^(station|name|id|rx|code|site)(name|id|code)?$/;
/** So many lines below a header are searched for its other levels, and for the receivers' column. */
const NEAR_LINES = 50;

/** Splits headings that only one space divides, as in "C1 REFDLY CABDLY". */
function separateHeadings(line: Row, setting: Setting): Row {
  return line.flatMap((cell) => {
    const words = cell.span && !readRole(cell, setting) ? splitAtEveryGap([cell]) : [];
    return words.length > 1 && words.every((word) => readRole(word, setting)) ? words : cell;
  });
}

/** Tells whether a line names the receivers' column or a delay, and is no row or sentence. */
function isHeaderLine(typed: Row, separator: string | undefined, setting: Setting): boolean {
  if (typed.some((cell) => isDecimal(cell) || findNamed(cell, setting.network))) return false;
  const line = listFilledCells(separateHeadings(typed, setting));
  const roles = line.map((cell) => readRole(cell, setting));
  const words = line.filter(({ text }, at) => !roles[at] && /^\p{Ll}/u.test(text));
  if (line.length < 2 || (separator === ANY_GAP && words.length > line.length / 3)) return false;
  const isPlain = !line.some((cell) => isFigure(cell) || isWordy(cell.text));
  return roles.includes("receiver") || (isPlain && line.some((cell) => namesDelay(cell, setting)));
}

/** Returns the column that --column gives the receivers, or else the one that its heading or its names show. */
function findStub(headings: Row, rows: Row[], setting: Setting): number {
  const { meanings, network } = setting;
  const [told] = [...meanings].findLast(([, meaning]) => readHeading(meaning, setting).meant[0] === "receiver") ?? [];
  // A heading outranks any count of names, which only decides between equals.
  const scores = headings.map((heading, at) => {
    if (told && [formatColumnLetter(at + 1), heading.text].some((name) => equalsIgnoringCase(name, told))) return 1000;
    const [role, cells] = [readRole(heading, setting), rows.flatMap((row) => row[at] ?? [])];
    const names = distinct(cells.flatMap((cell) => findNamed(cell, network) ?? []));
    // A laboratory and a receiver may share a name.
    const own = names.filter((name) => !findLaboratory(name, network)).length;
    if (role === "receiver" && !cells.some(({ text }) => CONSTELLATION.test(text))) return 100.5 + own;
    if (own > 0 && NAME_HEADING.test(simplifyHeading(heading.text))) return 100 + own;
    return role === "lab" ? 0 : own + names.length / 100;
  });
  return scores.lastIndexOf(Math.max(0.001, ...scores));
}

/** Lines a header up with its rows. Programs put a comment sign before it, or no heading over names or row numbers. */
function alignHeader(line: Row, rows: Row[], setting: Setting): Row {
  const known = rows.filter((row) => row.some((cell) => findNamed(cell, setting.network)));
  const [first] = line;
  if (!first || known.length === 0) return line;
  if (/^[#%]+$/.test(first.text) && known.every((row) => row.length < line.length)) return line.slice(1);
  const lacksHeading = (row: Row): boolean =>
    findNamed(row[0], setting.network)
      ? ["date", ...setting.delays].includes(readRole(first, setting) ?? "")
      : row.length === line.length + 1 && /^\d+$/.test(row[0]?.text ?? "");
  return known.every(lacksHeading) ? [{ text: "", place: first.place }, ...line] : line;
}

/** Splits the lines at each header. */
function splitBlocks(lines: Row[], isHeader: (line: Row) => boolean, grid: Grid, setting: Setting): Block[] {
  const blocks: Block[] = [];
  const namesReceivers = (line: Row): boolean => line.some((cell) => readRole(cell, setting) === "receiver");
  for (const [at, line] of lines.entries()) {
    const last = blocks.at(-1);
    if (last?.header.includes(line)) continue;
    // Words between a header and its first row start no other table, unless they name the receivers' column.
    const isTooSoon = last?.header.some(namesReceivers) && !last.body.some((row) => row.some(isFigure));
    if (!isHeader(line) || (isTooSoon && !namesReceivers(line))) {
      last?.body.push(line);
      continue;
    }
    const below = lines.slice(at + 1, at + NEAR_LINES);
    const split = below.map((row) => (row[0]?.span && row.length < 2 ? splitAtEveryGap(row) : row));
    const rows = split.filter((row) => row.some(isFigure));
    const own = alignHeader(separateHeadings(line, setting), rows, setting);
    const stub = findStub(own, rows, setting);
    const { header, ...levels } = readHeader([lines[at - 1] ?? [], own, ...below], stub, grid.separator, setting);
    const block = { ...levels, header: header.with(header.indexOf(own), line), stub, body: [], rows: [] };
    if (stub < 0) last?.body.push(line);
    else if (blocks.push(block) > LIMITS.sheetHeaders) {
      const message = `This table is past the limit of ${LIMITS.sheetHeaders} headers.`;
      fail("limit", message, "Keep the leg's results alone.", line[0]?.place);
    }
  }
  return blocks;
}

/** Where no heading is known, the header is the last line of words above the first receiver. It may be missing. */
function guessBlocks(lines: Row[], grid: Grid, setting: Setting): Block[] {
  const isSentence = (line: Row): boolean =>
    isWordy(line[0]?.text ?? "") ||
    /=/.test(joinCells(line)) ||
    line.filter((cell) => namesDelay(cell, setting)).length > 1;
  const rows = lines.filter((line) => line.length > 1 && line.some(isFigure) && !isSentence(line));
  const first = rows.find((line) => line.some((cell) => findNamed(cell, setting.network))) ?? rows[0];
  if (!first) return [];
  const namesOne = (line: Row): boolean => line.some((cell) => namesDelay(cell, setting)) && !line.some(isDecimal);
  const isWords = (line: Row): boolean => listFilledCells(line).length > 1 && (!line.some(isFigure) || namesOne(line));
  const found = lines.slice(0, lines.indexOf(first)).findLast(isWords);
  const header = found ?? first.map(({ place }) => ({ text: "", place }));
  if (!found) lines.splice(lines.indexOf(rows[0] ?? first), 0, header);
  return splitBlocks(lines, (line) => line.length > 1 && joinCells(line) === joinCells(header), grid, setting);
}

export function findTable(typed: Grid, setting: Setting): Table | undefined {
  const filled = typed.rows.filter((line) => line.some(({ text, struck, comment }) => text || struck || comment));
  const findHeaded = (lines: Row[], grid: Grid): Block[] => {
    const all = splitBlocks(lines, (line) => isHeaderLine(line, grid.separator, setting), grid, setting);
    const start = all.findIndex(({ headings }) => headings.some(({ cell }) => namesDelay(cell, setting)));
    return start < 0 ? [] : all.slice(start);
  };
  const headed = findHeaded(filled, typed);
  const turned = headed[0] ? undefined : transpose(filled, setting);
  // Once its cells have moved, a table no longer lines up as its spaces did.
  const [lines, grid] = turned ? [turned, { ...typed, separator: undefined, isTurned: true }] : [filled, typed];
  const named = turned ? findHeaded(lines, grid) : headed;
  const all = named[0] ? named : guessBlocks(lines, grid, setting);
  const notices = [...(grid.notices ?? [])];

  // An annex of the memorandum may be followed by its interim values.
  const ofCalIds = all.map(({ headings }) => headings.some(({ cell }) => simplifyHeading(cell.text) === "calid"));
  const [interim] = ofCalIds[0] || !ofCalIds.includes(true) ? [] : all.splice(ofCalIds.indexOf(true));
  const [cut] = interim?.header[0] ? lines.splice(lines.indexOf(interim.header[0])) : [];
  const message = "This second table gives a Cal_Id for each row, so it and all below it are left out.";
  if (cut) notices.push(notice("skipped-row", cut[0]?.place, message));

  const found = findRows(all, grid.separator, setting, notices);
  const blocks = found.some(({ rows }) => rows[0]) ? found.filter(({ rows }) => rows[0]) : found.slice(0, 1);
  const text = joinLines(lines, blocks, grid, setting.network);
  return blocks[0] && { grid, blocks: blocks.map((block) => widen(block, setting)), lines: text, notices };
}
