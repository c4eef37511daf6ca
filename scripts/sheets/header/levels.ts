import { SET_UP } from "../../content/formats/vocabulary.ts";
import { isSpaced, looksNumeric, type SheetCell } from "../grid.ts";
import { isTelling, wordingOf } from "../words/wording.ts";
import { readHeading, spannerNature } from "./headings.ts";

type Row = SheetCell[];

/** A header of one to three rows, as one heading for each column and the headings that span it. */
export interface Levels {
  columns: { heading: SheetCell; spanners: SheetCell[] }[];
  /** How many rows it takes above and below the one that names the receivers' column. */
  above: number;
  below: number;
  /** Its levels no longer lined up, so only the rows can confirm its width. */
  unfolded?: boolean;
  /** Words on the values' nature that stand over none of them. */
  loose?: Row;
}

/** Such as P3, which is no code but is printed beside them. */
const SIGNAL = /^[A-Z]{1,2}\d\w?$/;

function roleIn(cell: SheetCell | undefined, codes: readonly string[]): string | undefined {
  return cell?.text ? readHeading(cell.text, codes).meant[0] : undefined;
}

function isSpanner(cell: SheetCell | undefined, codes: readonly string[]): boolean {
  return Boolean(cell && /\p{L}/u.test(cell.text) && !roleIn(cell, codes) && spannerNature(cell.text));
}

function namesValues(row: Row, codes: readonly string[]): boolean {
  if (row.some((cell) => looksNumeric(cell) || / (is|are) /.test(cell.text))) return false;
  const roles = row.map((cell) => roleIn(cell, codes));
  return !roles.includes("receiver") && roles.some((role) => [...codes, ...SET_UP].includes(role ?? ""));
}

/** Whether a row's words stand over the values, and not where a title would start. */
function standsAside(row: Row, stub: number, codes: readonly string[]): boolean {
  const isStub = (cell: SheetCell): boolean => ["lab", "note", "date"].includes(roleIn(cell, codes) ?? "");
  return row.some(({ text }) => text) && row.every((cell, index) => !cell.text || index > stub || isStub(cell));
}

/** Words that read as a sentence are left to be read as one. */
function isUpperLevel(row: Row, stub: number, codes: readonly string[]): boolean {
  const isSentence = (cell: SheetCell): boolean =>
    !isSpanner(cell, codes) && !roleIn(cell, codes) && isTelling(wordingOf(cell.text));
  return standsAside(row, stub, codes) && !row.some((cell) => isSentence(cell) || /^\W?[\d.,]+$/.test(cell.text));
}

/** Levels whose cells stand over one another. A heading reaches right, up to the next one of its level. */
function stacked([above = [], own = [], below = []]: Row[], codes: readonly string[]): Levels {
  // A heading merged over two levels stands in both.
  const once = (row: Row): Row =>
    row.map((cell, index) => (cell.text === own[index]?.text ? { ...cell, text: "" } : cell));
  const [previous, next] = [once(above), once(below)];
  const stub = own.findIndex((cell) => roleIn(cell, codes) === "receiver");
  const qualifies = standsAside(next, stub, codes) && next.every((cell) => !cell.text || isSpanner(cell, codes));
  const upper = isUpperLevel(previous, stub, codes) ? [previous] : [];
  const lower = namesValues(next, codes) || qualifies ? [next] : [];
  const levels = [...lower, own, ...upper];
  const width = Math.max(
    own.length,
    lower[0]?.length ?? 0,
    (upper[0]?.findLastIndex((cell) => roleIn(cell, codes)) ?? 0) + 1,
  );
  const columns = Array.from({ length: width }).flatMap((_, index) => {
    const stack = levels.flatMap((level) => level[index] ?? []);
    // The lowest words name the column: under "P1", "previous" is no result.
    const named = stack.find((cell) => cell.text && !isSpanner(cell, codes));
    const heading = named ?? stack.find(({ text }) => text) ?? stack[0];
    const lowest = levels.findIndex((level) => level[index] === heading);
    const over = levels.flatMap(
      (level, depth) => (depth > lowest ? level.slice(0, index + 1).findLast(({ text }) => text) : level[index]) ?? [],
    );
    const spanners = over.filter((cell) => cell.text && cell !== heading && !roleIn(cell, codes));
    return heading ? [{ heading, spanners }] : [];
  });
  const overValues = columns.filter(
    ({ heading }) => SIGNAL.test(heading.text) || codes.includes(roleIn(heading, codes) ?? ""),
  );
  const placed = [
    ...columns.filter(({ heading }) => !upper[0]?.includes(heading)).map(({ heading }) => heading),
    ...overValues.flatMap(({ spanners }) => spanners),
  ];
  const loose = levels
    .flat()
    .filter((cell) => !placed.includes(cell) && !roleIn(cell, codes) && isTelling(wordingOf(cell.text)));
  return { columns, above: upper.length, below: lower.length, loose };
}

/** Which columns these span is lost. A last kind goes with the signals that close the header, and the rest with all. */
function spread(cells: Row, spanners: Row, codes: readonly string[]): Levels["columns"] {
  const words = spanners.map(({ text }) => text).join(" ");
  const roles = cells.map((cell) => roleIn(cell, codes));
  // Those start after the set-up, or else with a signal that is no code or that comes a second time.
  const tail = cells.findIndex(
    ({ text }, index) =>
      SIGNAL.test(text) &&
      (!roles[index] || roles.indexOf(roles[index]) < index || SET_UP.some((key) => key === roles[index - 1])),
  );
  const [, others = words, last] = (tail >= 0 && /^(.+) ((?:TOT|SYS)DLY)$/.exec(words)) || [];
  const said = (text: string): Row => (text && spanners[0] ? [{ ...spanners[0], text }] : []);
  return cells.map((heading, index) => ({ heading, spanners: said(last && index >= tail ? last : others) }));
}

/** Text copied from a web page or a PDF has each level start at the left, whatever it stood under. */
function unfolded(
  [previous = [], own = [], ...after]: Row[],
  codes: readonly string[],
  spaced: boolean,
): Levels | undefined {
  const allSpan = (row: Row): boolean => row.length > 0 && row.every((cell) => isSpanner(cell, codes));
  // Spanning headings are all names, where a title has plain words too.
  const upper = spaced && allSpan(previous) && !previous.some(({ text }) => /\b\p{Ll}{3}/u.test(text)) ? previous : [];
  const between = allSpan(after[0] ?? []) ? (after.shift() ?? []) : [];
  const inside = own.filter((cell) => isSpanner(cell, codes));
  const spanners = [...upper, ...inside, ...between];
  const labels = after[0]?.filter(({ text }, index) => text || index === 0) ?? [];
  const areLabels =
    (spaced || inside.length > 0) &&
    Boolean(labels[0]?.text) &&
    (namesValues(labels, codes) || (spanners.length > 0 && labels.every(({ text }) => SIGNAL.test(text))));
  const [above, first] = [Number(upper.length > 0), inside[0] ? own.indexOf(inside[0]) : own.length];
  if (!areLabels || inside.some((cell, index) => own[first + index] !== cell))
    return spaced ? { columns: spread(own, upper, codes), above, below: 0 } : undefined;
  const columns = spread(own.toSpliced(first, inside.length, ...labels), spanners, codes);
  return { columns, above, below: between.length > 0 ? 2 : 1, unfolded: true };
}

/** The header in `rows`: the one that names the receivers' column, after one row and before two. */
export function levelsIn(rows: Row[], codes: readonly string[], separator?: string): Levels {
  return unfolded(rows, codes, isSpaced(separator)) ?? stacked(rows, codes);
}
