import type { Place } from "../../diagnostics/diagnostic.ts";
import { filledCells, type Grid, type SheetCell } from "../grid.ts";
import { footnotesIn } from "../marks.ts";
import type { Sort } from "./row-sorts.ts";

/** A row of a grid that holds no receiver's results. */
export interface Passage {
  cells: SheetCell[];
  /** The header that it follows, or -1. */
  block: number;
  rowsBefore: number;
  sort: Sort;
}

/** Words around the results. */
export interface Line {
  text: string;
  place: Place;
  block: number;
  /** "among" the rows, or hard under a footnote, words may be meant for some rows only. */
  position: "above" | "among" | "below";
  /** Set for a footnote. */
  mark?: string;
  /** What to call it where it is left out. Titles go unmentioned. */
  label?: string;
}

/** Text from a PDF or a mail breaks its paragraphs into lines. */
function continues(previous: Line, { text, span }: SheetCell, margin: number): boolean {
  const isOpen = !/[.!?:]["”)]?$/.test(previous.text) && (/^\p{Ll}/u.test(text) || previous.text.length > 70);
  return isOpen || Boolean(previous.mark && span && span[0] > margin && span[0] < margin + 6);
}

export function linesOf({ separator, margins = [] }: Grid, passages: Passage[], rowCount: number): Line[] {
  const lines: Line[] = [];
  let [lastLine, margin] = [-1, 0];
  for (const { cells, block, rowsBefore, sort } of passages) {
    const position = rowsBefore === 0 ? "above" : rowsBefore < rowCount ? "among" : "below";
    for (const { comment, place } of cells)
      if (comment) lines.push({ text: comment, place, block, position: block < 0 ? "above" : "among" });
    const [first] = filledCells(cells);
    if (!first || sort === "laboratory") continue;
    const isRow = sort === "other";
    const text = cells
      .flatMap((cell) => cell.text || [])
      .join(separator === "," || separator === ";" ? `${separator} ` : " ");
    const typed = text
      .replace(/(?<=[.:])[,;] /g, " ")
      .replace(/^#+ /, "")
      .replace(/(?<!\S)\*\*(\p{L}[^*]*?)(?<! )\*\*/gu, "$1")
      .replace(/^(\S{1,5})[,;] /, "$1 ");
    const [previous, footnotes] = [lines.at(-1), isRow ? [] : footnotesIn(typed)];
    const follows = previous && first.place.line === lastLine + 1;
    const line = { place: first.place, block, position } as const;
    lastLine = first.place.line;
    if (footnotes.length > 0) margin = first.span?.[0] ?? 0;
    if (footnotes.length > 0) lines.push(...footnotes.map((each) => ({ ...line, ...each, label: each.text })));
    else if (follows && separator && !isRow && continues(previous, first, margin)) previous.text += ` ${typed}`;
    else {
      const label = block < 0 ? undefined : isRow ? first.text : typed;
      lines.push({ ...line, text: typed, label, position: follows && previous.mark ? "among" : position });
    }
  }
  return [...lines, ...margins.map(({ text, place }): Line => ({ text, place, block: -1, position: "above" }))];
}
