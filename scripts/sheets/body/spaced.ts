import { findReceiver, type Network } from "../../content/formats/network.ts";
import { findIgnoringCase } from "../../content/yaml/shape.ts";
import { ANY_GAP, cellText, type Grid, refuseCell, type SheetCell } from "../grid.ts";
import type { Column } from "../header/header.ts";
import { splitNote } from "../marks.ts";

type Row = SheetCell[];
type Span = [number, number];

/** Single spaces that are inside one cell. */
const JOINS = [
  // After the Kind, the word stands before a total that is computed from offsets.
  /(?<=offset .{1,200} offset) (?=\W?\d)/,
  /(?<=(?:int|sys|tot)dly) +(?=[a-z]{1,2}\d\w?\b|offset\b)/,
  /(?<=\b(?:GPS|Galileo|GLONASS|BeiDou)) (?=(?:int|sys|tot)dly|[a-z]\d)|(?<=\bSet-up) (?=(?:ref|cab)dly)/,
  /(?<=\S) +(?=[([±*†‡]|\+\/-|ns(?:\s|$))|(?<=±|\+\/-) +/,
  /(?<=(?:^|\s|\()(?:REF|\d\d?|[a-z]),) (?=(?:\d\d?|[a-z])(?:[\s,)]|$))/,
];
const JOIN = new RegExp(JOINS.map(({ source }) => source).join("|"), "gi");
const KIND = /^((int|sys|tot)dly)? ?(offset)?$/i;
const DATE = /^((19|20)\d\d([.,]\d+)?|\d+[-/.]\w+\.?[-/.]\d+|\d{5})$/;

export function spacedGrid(file: string, text: string, separator: string): Grid {
  const rows = text.split("\n").map((line, index) => {
    const cells =
      separator === ANY_GAP
        ? line.replace(JOIN, (spaces) => "_".repeat(spaces.length)).matchAll(/\S+/g)
        : line.matchAll(/\S+(?:\s\S+)*/g);
    return [...cells].map(({ 0: { length }, index: start }, column): SheetCell => {
      const place = { file, line: index + 1, column: column + 1 };
      return { text: cellText(line.slice(start, start + length)), place, span: [start, start + length - 1] };
    });
  });
  return { rows, separator };
}

function gapsIn(row: Row): number[] {
  return row.slice(1).map(({ span }, index) => (span?.[0] ?? 0) - (row[index]?.span?.[1] ?? 0) - 1);
}

/** Each column's stretch of the line, if clear space runs down between all of them. */
export function alignedColumns(columns: readonly Column[], rows: readonly Row[], network: Network): Span[] | undefined {
  const headings = columns.map(({ heading }) => heading);
  // Where each tab became so many spaces, cells only line up by chance.
  const [gap = 1, ...gaps] = gapsIn(headings);
  if (gaps.every((each) => each === gap) && rows.flatMap(gapsIn).every((each) => each % gap === 0)) return undefined;
  const spans = [...headings, ...rows.flat()].flatMap(({ span }) => (span ? [span] : []));
  // A row whose form leaves no doubt shows how far a cell may stray from its heading.
  for (const row of rows) {
    for (const [index, cell] of (byForm(row, columns, network) ?? []).entries()) {
      const ends = [cell?.span ?? [], headings[index]?.span ?? []].flat();
      spans.push([Math.min(...ends), Math.max(...ends)]);
    }
  }
  const stretches: Span[] = [];
  for (const [start, end] of spans.sort((a, b) => a[0] - b[0])) {
    const last = stretches.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else stretches.push([start, end]);
  }
  const isAligned =
    stretches.length === headings.length && headings.every((cell, index) => liesIn(cell, stretches[index]));
  return isAligned ? stretches : undefined;
}

function liesIn({ span }: SheetCell, stretch: Span | undefined): boolean {
  return Boolean(span && stretch && span[0] >= stretch[0] && span[1] <= stretch[1]);
}

/** A short row's cells by the columns that they stand in. */
export function byPosition(row: Row, stretches: Span[]): (SheetCell | undefined)[] | undefined {
  const cells = stretches.map((stretch) => row.find((cell) => liesIn(cell, stretch)));
  return cells.filter(Boolean).length === row.length ? cells : undefined;
}

/** Before the first figure, a cell's form shows its column. From there on, no cell may be missing. */
export function byForm(row: Row, columns: readonly Column[], network: Network): (SheetCell | undefined)[] | undefined {
  const laboratories = network.laboratories.map(({ name }) => name);
  const left = [...row];
  const fits: Record<string, (text: string, next: string) => unknown> = {
    // A laboratory and a receiver may share a name.
    lab: (text, next) =>
      findIgnoringCase(text, laboratories) &&
      (!findReceiver(network, text) || (/^\p{L}/u.test(next) && !KIND.test(next) && splitNote(next).text)),
    receiver: () => true,
    note: (text) => !splitNote(text).text,
    date: (text) => DATE.test(text),
    kind: (text) => KIND.test(text),
  };
  const stub = columns.findIndex(({ role }) => !Object.hasOwn(fits, role ?? ""));
  const cells = columns
    .slice(0, stub < 0 ? undefined : stub)
    .map(({ role = "" }) => (left[0] && fits[role]?.(left[0].text, left[1]?.text ?? "") ? left.shift() : undefined));
  return cells.length + left.length === columns.length ? [...cells, ...left] : undefined;
}

/** One space may as well be inside a cell as between two. */
export function refuseSplitNumbers(row: Row, isFigure: (index: number) => boolean): void {
  for (const [index, cell] of row.entries()) {
    const next = row[index + 1];
    if (!next || gapsIn([cell, next])[0] !== 1) continue;
    const isSign =
      /^[-+–—−]$/.test(cell.text) && /^[.,]?\d/.test(next.text) && (isFigure(index) || isFigure(index + 1));
    const isStart = isFigure(index) && /^[-+−]?\d$/.test(cell.text) && /^\d{3}[.,]\d/.test(next.text);
    if (!isSign && !isStart) continue;
    const other = isSign ? `an empty cell and ${next.text}` : "two cells, or a footnote mark and a value";
    const hint = `Write a number with no space inside, ${isSign ? "and N/A in an empty cell" : "or put two spaces between all cells"}.`;
    refuseCell(
      cell,
      "ambiguous-number",
      `"${cell.text} ${next.text}" is ambiguous: it may be one number, or ${other}.`,
      hint,
    );
  }
}
