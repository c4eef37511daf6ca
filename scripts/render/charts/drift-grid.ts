import type { DriftChart } from "../../tables/charts.ts";
import { Drawing, type Point, symmetricAxis, WIDTH } from "./drawing.ts";

const [LEFT, GAP, ROW_GAP, HEAD, FOOT, INSET, YEAR] = [88, 6, 4, 15, 17, 5, 26];
/** The grid fits a page with its caption, unless its rows would then be too low to read. */
const [MOST_HEIGHT, LOWEST_ROW, HIGHEST_ROW] = [860, 22, 56];
/** A row lower than this has no room for the label of its zero. */
const THREE_LABELS = 40;

/** One row for each receiver and one column for each code, so that no line crosses another. All are on one scale. */
export function drawDriftGrid({ years, codes, panels }: DriftChart): Drawing {
  const drawing = new Drawing();
  const { limit, ticks } = symmetricAxis(
    panels.flatMap(({ runs }) => runs.flatMap(({ points }) => points.map(([, total]) => total))),
  );
  const [first, last] = [Math.min(...years), Math.max(...years)];
  const width = (WIDTH - LEFT - 1 - GAP * (codes.length - 1)) / codes.length;
  const height = Math.max(LOWEST_ROW, Math.min(HIGHEST_ROW, (MOST_HEIGHT - HEAD - FOOT) / panels.length - ROW_GAP));
  const leftOf = (column: number): number => LEFT + column * (width + GAP);
  const x = (column: number, year: number): number =>
    leftOf(column) + INSET + ((year - first) / (last - first || 1)) * (width - 2 * INSET);
  const bottom = HEAD + panels.length * (height + ROW_GAP) - ROW_GAP;

  codes.forEach((code, column) => {
    drawing.label(code, [leftOf(column) + width / 2, HEAD - 8], "middle", true);
    const short = (year: number): string => (width < 2.2 * YEAR ? `’${String(year).slice(-2)}` : String(year));
    drawing.label(short(first), [leftOf(column) + 1, bottom + 8], "start");
    drawing.label(short(last), [leftOf(column) + width - 1, bottom + 8], "end");
  });
  panels.forEach(({ receiver, runs }, row) => {
    const top = HEAD + row * (height + ROW_GAP);
    const y = (total: number): number => top + ((limit - total) / (2 * limit)) * height;
    drawing.label(receiver, [0, y(0)], "start", true);
    for (const { value, text } of ticks)
      if (value !== 0 || height >= THREE_LABELS) drawing.label(text, [LEFT - 4, y(value)], "end");
    codes.forEach((code, column) => {
      const own = runs.filter((run) => run.code === code);
      const [left, right] = [leftOf(column), leftOf(column) + width];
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
