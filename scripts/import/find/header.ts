import { SET_UP } from "../../content/formats/shared-keys.ts";
import { type Cell, isBlank, isSpaced, listFilledCells, looksNumeric, type Row } from "../read/grid.ts";
import { type CodeNames, namesDelay, readRole, readSpanner, SIGNAL } from "./headings.ts";
import { isWordy, readWording, saysOtherKind } from "./wording.ts";

// Turns the lines of a header into one heading for each column.

export interface Heading {
  cell: Cell;
  /** The headings that stand over it and others. */
  spanners: Row;
}

export interface Header {
  headings: Heading[];
  /** The lines that it takes. */
  header: Row[];
  /** Its words that say nothing of any column, or more than is understood. */
  loose: Row;
}

function isSpanner(cell: Cell, names: CodeNames): boolean {
  return /\p{L}/u.test(cell.text) && !readRole(cell, names) && Boolean(readSpanner(cell.text));
}

function isLabel(cell: Cell, names: CodeNames): boolean {
  return SIGNAL.test(cell.text) || namesDelay(cell, names);
}

/** Tells whether a line is another level of the header `own`, and no title, sentence or row. */
function isLevel(line: Row, own: Row, stub: number, names: CodeNames): boolean {
  const filled = listFilledCells(line);
  const isHeading = (cell: Cell): boolean => {
    const at = line.indexOf(cell);
    if (/^\W?[\d.,]+$| (is|are) /.test(cell.text)) return false;
    // A title starts at the left, where a heading can only stand over an empty cell.
    if (at <= stub) return filled.length > 1 && (!own[at]?.text || (at < stub && Boolean(readRole(cell, names))));
    return Boolean(readRole(cell, names)) || isSpanner(cell, names) || !saysOtherKind(readWording(cell.text));
  };
  return filled.length > 0 && filled.every(isHeading);
}

/** Reads a header whose levels line up. A heading reaches right, up to the next one of its level. */
function readStacked(above: Row, own: Row, below: Row, stub: number, names: CodeNames): Header {
  // A heading merged over two levels stands in both.
  const [upper = [], lower = []] = [above, below]
    .map((line) => line.map((cell, at) => (cell.text === own[at]?.text ? { ...cell, text: "" } : cell)))
    .map((line, isBelow) => (isBelow && line.some((cell) => looksNumeric(cell) || isWordy(cell.text)) ? [] : line))
    .map((line) => (isLevel(line, own, stub, names) ? line : []));
  const levels = [lower, own, upper];
  const width = Math.max(own.length, lower.length, upper.findLastIndex((cell) => readRole(cell, names)) + 1);
  const understood = new Set<Cell>();
  const headings = Array.from({ length: width }).flatMap((_, at) => {
    const stack = levels.flatMap((level) => level[at] ?? []);
    const filled = stack.filter((each) => !isBlank(each));
    const cell = filled.find((each) => !isSpanner(each, names)) ?? filled[0] ?? stack[0];
    if (!cell) return [];
    const lowest = levels.findIndex((level) => level[at] === cell);
    const reaching = (level: Row): Cell | undefined => level.slice(0, at + 1).findLast(({ text }) => text);
    const over = levels.flatMap((level, depth) => (depth > lowest ? reaching(level) : level[at]) ?? []);
    const spanners = over.filter((each) => !isBlank(each) && each !== cell && !readRole(each, names));
    if (cell !== upper[at]) understood.add(cell);
    if (isLabel(cell, names)) for (const each of spanners) if (isSpanner(each, names)) understood.add(each);
    // Under "P1", "previous" is the column "P1 previous".
    const parent =
      cell.text && cell === lower[at] && !readRole(cell, names) && over.find((each) => namesDelay(each, names));
    return { cell: parent ? { ...cell, text: `${parent.text} ${cell.text}` } : cell, spanners };
  });
  const saysMore = (cell: Cell): boolean => !isSpanner(cell, names) || saysOtherKind(readWording(cell.text));
  const loose = listFilledCells(levels.flat()).filter((cell) => !understood.has(cell) && !readRole(cell, names));
  const header = [...(upper[0] ? [above] : []), own, ...(lower[0] ? [below] : [])];
  return { headings, header, loose: loose.filter(saysMore) };
}

/** Shares out headings whose columns are lost. A last kind goes to the closing signals, and the rest to all. */
function spreadSpanners(cells: Row, spanners: Row, names: CodeNames): Heading[] {
  const words = spanners.map(({ text }) => text).join(" ");
  const roles = cells.map((cell) => readRole(cell, names));
  // The closing signals start after the set-up, or with a signal that is no code or that comes a second time.
  const tail = cells.findIndex(
    ({ text }, index) =>
      SIGNAL.test(text) &&
      (!roles[index] || roles.indexOf(roles[index]) < index || SET_UP.some((key) => key === roles[index - 1])),
  );
  const [, others = words, last] = (tail >= 0 && /^(.+) ((?:TOT|SYS)DLY)$/.exec(words)) || [];
  const said = (text: string): Row => (text && spanners[0] ? [{ ...spanners[0], text }] : []);
  return cells.map((cell, index) => ({ cell, spanners: said(last && index >= tail ? last : others) }));
}

/**
 * Reads a header copied from a web page or a PDF, where each line starts at the left whatever it stood under.
 * The headings on its later lines take the place of the spanning ones on its first.
 */
function readUnfolded(above: Row, own: Row, after: Row[], spaced: boolean, names: CodeNames): Header {
  const [labels, spans] = [(cell: Cell) => isLabel(cell, names), (cell: Cell) => isSpanner(cell, names)];
  // pandas prints the headings of the names on a line below the others.
  const isStubOnly = spaced && own.every((cell) => readRole(cell, names) && !labels(cell));
  if (isStubOnly && above.some((cell) => namesDelay(cell, names)))
    return { headings: spreadSpanners([...own, ...above], [], names), header: [above, own], loose: [] };
  const end = after.findIndex(
    (line) => !line[0]?.text || line.some((cell) => cell.text && !labels(cell) && !spans(cell)),
  );
  const following = after.slice(0, end < 0 ? undefined : end);
  const later = following.slice(0, following.findLastIndex((line) => line.some(labels)) + 1);
  // Spanning headings are all names, where a title has plain words too.
  const upper =
    spaced && above[0] && above.every((cell) => spans(cell) && !/\b\p{Ll}{3}/u.test(cell.text)) ? [above] : [];
  const inside = later.length > 0 ? own.filter(spans) : [];
  const at = inside[0] ? own.indexOf(inside[0]) : own.length;
  const cells = own.filter((cell) => !inside.includes(cell)).toSpliced(at, 0, ...later.flat().filter(labels));
  const spanners = [...upper.flat(), ...inside, ...later.flat().filter(spans)];
  return { headings: spreadSpanners(cells, spanners, names), header: [...upper, own, ...later], loose: [] };
}

/** Reads the header around the line `own`. `stub` is the column of the receivers' names. */
export function readHeader(
  [above = [], own = [], ...after]: Row[],
  stub: number,
  separator: string | undefined,
  names: CodeNames,
): Header {
  const unfolded = readUnfolded(above, own, after, isSpaced(separator), names);
  const hasLostItsLevels = unfolded.header.length > 1 && own.some((cell) => isSpanner(cell, names));
  return isSpaced(separator) || hasLostItsLevels ? unfolded : readStacked(above, own, after[0] ?? [], stub, names);
}
