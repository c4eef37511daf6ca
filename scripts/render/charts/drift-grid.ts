import type { DriftChart } from "../../tables/charts.ts";
import { Drawing, makeAxis, measureNames, PAGE_HEIGHT, type Point, shortenName, WIDTH } from "./drawing.ts";

const TICKS = 34;
const GAP = 6;
const ROW_GAP = 4;
const HEAD = 15;
const FOOT = 17;
const INSET = 8;
const YEAR_WIDTH = 18;
/** The grid fits a page with its caption, unless its rows would then be too low to read. */
const LOWEST_ROW = 30;
const HIGHEST_ROW = 56;
const LINE_OF_TEXT = 11;

/** Draws a row for each receiver and a column for each code, all on one scale, so that no line crosses another. */
export function drawDriftGrid({ years, codes, panels: all }: DriftChart, panels = all): Drawing {
  const drawing = new Drawing();
  const { limit, ticks } = makeAxis(
    all.flatMap(({ runs }) => runs.flatMap(({ points }) => points.map(([, total]) => total))),
  );
  const first = Math.min(...years);
  const last = Math.max(...years);
  const margin = measureNames(all.map(({ receiver }) => receiver)) + TICKS;
  const width = (WIDTH - margin - 1 - GAP * (codes.length - 1)) / codes.length;
  const height = Math.max(
    LOWEST_ROW,
    Math.min(HIGHEST_ROW, Math.floor((PAGE_HEIGHT - HEAD - FOOT) / panels.length) - ROW_GAP),
  );
  const leftEdge = (column: number): number => margin + column * (width + GAP);
  const x = (column: number, year: number): number =>
    leftEdge(column) + INSET + ((year - first) / (last - first || 1)) * (width - 2 * INSET);
  const bottom = HEAD + panels.length * (height + ROW_GAP) - ROW_GAP;
  const marked: number[] = [];
  for (const year of [first, last, ...years])
    if (marked.every((other) => Math.abs(x(0, year) - x(0, other)) >= YEAR_WIDTH)) marked.push(year);

  codes.forEach((code, column) => {
    drawing.label(code, [leftEdge(column) + width / 2, HEAD - 8], "middle", true);
    for (const year of marked) drawing.label(`’${String(year).slice(-2)}`, [x(column, year), bottom + 8], "middle");
  });
  panels.forEach(({ receiver, runs }, row) => {
    const top = HEAD + row * (height + ROW_GAP);
    const y = (total: number): number => top + ((limit - total) / (2 * limit)) * height;
    drawing.label(shortenName(receiver), [0, y(0)], "start", true);
    for (const { value, text } of ticks)
      if (value !== 0 || y(0) - y(ticks.at(-1)?.value ?? 0) >= LINE_OF_TEXT)
        drawing.label(text, [margin - 4, y(value)], "end");
    codes.forEach((code, column) => {
      const own = runs.filter((run) => run.code === code);
      const left = leftEdge(column);
      const right = left + width;
      drawing.box(own.length > 0 ? "frame" : "grid", [left, top], [right, top + height]);
      if (own.length === 0) return;
      for (const { value } of ticks) drawing.line(value === 0 ? "frame" : "grid", [left, y(value)], [right, y(value)]);
      for (const { points } of own) {
        const placed = points.map(([year, total]): Point => [x(column, year), y(total)]);
        if (placed.length > 1) drawing.line("line", ...placed);
        for (const point of placed) drawing.marker("speck", point);
      }
    });
  });
  drawing.height = bottom + FOOT;
  return drawing;
}
