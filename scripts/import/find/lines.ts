import type { Network } from "../../content/formats/network.ts";
import type { Place } from "../../diagnostics/diagnostic.ts";
import { type Cell, type Grid, listFilledCells, type Row } from "../read/grid.ts";
import { readFootnotes } from "../read/marks.ts";
import type { Block } from "./layouts.ts";
import { findLaboratory } from "./names.ts";

/** A title, a footnote or another line of words around the results. */
export interface Line {
  text: string;
  place: Place;
  /** The number of the header that it follows, or -1 above the first. */
  block: number;
  /** Words "among" the rows, or directly under a footnote, may be meant for some rows only. */
  position: "above" | "among" | "below";
  /** Only a footnote has a mark. */
  mark?: string;
}

/** Tells whether a line carries on the previous one, since a PDF or a mail breaks its paragraphs into lines. */
function continuesLine(previous: Line, { text, span }: Cell, margin: number): boolean {
  const isOpen = !/[.!?:]["”)]?$/.test(previous.text) && (/^\p{Ll}/u.test(text) || previous.text.length > 70);
  return isOpen || Boolean(previous.mark && span && span[0] > margin && span[0] < margin + 6);
}

/** Puts the cells of a sentence together again, without the markup of a heading or of bold type. */
function restoreText(cells: Row, separator: string | undefined): string {
  return cells
    .flatMap((cell) => cell.text || [])
    .join(separator === "," || separator === ";" ? `${separator} ` : " ")
    .replace(/(?<=[.:])[,;] /g, " ")
    .replace(/^#+ /, "")
    .replace(/(?<!\S)\*\*(\p{L}[^*]*?)(?<! )\*\*/gu, "$1")
    .replace(/^(\S{1,5})[,;] /, "$1 ");
}

/** Returns the text of a grid: all that is no heading, no row of results and no laboratory's name. */
export function joinLines(all: Row[], blocks: Block[], { separator, margins = [] }: Grid, network: Network): Line[] {
  const rows = new Set(blocks.flatMap((block) => block.rows.map(({ line }) => line)));
  const headers = new Map(blocks.flatMap(({ header }, at) => header.map((line) => [line, at] as const)));
  const lines: Line[] = [];
  let [block, rowsSeen, lastLine, margin] = [-1, 0, -1, 0];
  for (const cells of all) {
    const position = rowsSeen === 0 ? "above" : rowsSeen < rows.size ? "among" : "below";
    const own = blocks[headers.get(cells) ?? block];
    if (cells === own?.header[0]) lines.push(...own.loose.map((cell): Line => ({ ...cell, block, position })));
    block = headers.get(cells) ?? block;
    rowsSeen += Number(rows.has(cells));
    if (rows.has(cells) || headers.has(cells) || cells[own?.stub ?? -1]?.struck) continue;
    for (const { comment, place } of cells)
      if (comment) lines.push({ text: comment, place, block, position: block < 0 ? "above" : "among" });
    const [first, second] = listFilledCells(cells);
    if (!first || (!second && findLaboratory(first.text, network))) continue;
    const line: Line = { text: restoreText(cells, separator), place: first.place, block, position };
    const footnotes = readFootnotes(line.text);
    const previous = first.place.line === lastLine + 1 ? lines.at(-1) : undefined;
    lastLine = first.place.line;
    if (footnotes.length > 0) margin = first.span?.[0] ?? 0;
    if (footnotes.length > 0) lines.push(...footnotes.map((each) => ({ ...line, ...each })));
    else if (previous && separator && continuesLine(previous, first, margin)) previous.text += ` ${line.text}`;
    else lines.push(previous?.mark ? { ...line, position: "among" } : line);
  }
  return [...lines, ...margins.map((cell): Line => ({ ...cell, block: -1, position: "above" }))];
}
