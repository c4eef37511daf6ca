import { distinct } from "../../common/lists.ts";
import type { DriftChart } from "../../tables/charts.ts";
import { Drawing, makeAxis, PAGE_HEIGHT, type Point, shortenName, WIDTH } from "./drawing.ts";

const LEFT = 22;
const GAP = 8;
const HEAD = 17;
const FOOT = 19;
const INSET = 12;
/** The room for names, at the right of each panel. */
const NAMES = 44;
const YEAR_WIDTH = 30;
const LINE_OF_TEXT = 10;
const HIGHEST_PLOT = 170;
const NAMED_LINES = 4;

interface Line {
  receiver: string;
  points: [year: number, total: number][];
}

/** Of the lines that reach one of the last two trips, returns those that end furthest from zero, from the top down. */
function pickFurthest(lines: readonly Line[]): Line[] {
  const end = ({ points }: Line): number => points.at(-1)?.[1] ?? 0;
  const years = distinct(lines.flatMap(({ points }) => points.map(([year]) => year))).sort((a, b) => b - a);
  return lines
    .filter(({ points }) => years.slice(0, 2).includes(points.at(-1)?.[0] ?? 0))
    .toSorted((a, b) => Math.abs(end(b)) - Math.abs(end(a)))
    .filter((line, at, all) => all.findIndex(({ receiver }) => receiver === line.receiver) === at)
    .slice(0, NAMED_LINES)
    .sort((a, b) => end(b) - end(a));
}

/** Draws one panel for each code, with a line for each receiver, all on one scale and within one page. */
export function drawDriftByCode({ years, codes, panels }: DriftChart): Drawing {
  const drawing = new Drawing();
  const all = panels.flatMap(({ receiver, runs }) => runs.map((run) => ({ receiver, ...run })));
  const { limit, ticks } = makeAxis(all.flatMap(({ points }) => points.map(([, total]) => total)));
  const across = codes.length > 8 ? 3 : 2;
  const width = (WIDTH - LEFT - GAP * (across - 1)) / across - NAMES;
  const plot = Math.min(HIGHEST_PLOT, Math.floor(PAGE_HEIGHT / Math.ceil(codes.length / across)) - HEAD - FOOT);
  const first = Math.min(...years);
  const last = Math.max(...years);
  const along = (year: number): number => INSET + ((year - first) / (last - first || 1)) * (width - 2 * INSET);
  const marked: number[] = [];
  for (const year of [first, last, ...years])
    if (marked.every((other) => Math.abs(along(year) - along(other)) >= YEAR_WIDTH)) marked.push(year);

  codes.forEach((code, index) => {
    const left = LEFT + (index % across) * (width + NAMES + GAP);
    const top = HEAD + Math.floor(index / across) * (HEAD + plot + FOOT);
    const y = (total: number): number => top + ((limit - total) / (2 * limit)) * plot;
    const place = ({ points }: Line): Point[] => points.map(([year, total]) => [left + along(year), y(total)]);
    drawing.label(code, [left + width / 2, top - 7], "middle", true);
    drawing.box("frame", [left, top], [left + width, top + plot]);
    for (const { value, text } of ticks) {
      drawing.line("grid", [left, y(value)], [left + width, y(value)]);
      if (index % across === 0) drawing.label(text, [left - 4, y(value)], "end");
    }
    for (const year of marked) drawing.label(String(year), [left + along(year), top + plot + 8], "middle");
    const lines = all.filter((run) => run.code === code && run.points.length > 1);
    for (const line of lines) drawing.line("frame", ...place(line));
    const named = pickFurthest(lines);
    let free = top;
    named.forEach((line, at) => {
      const points = place(line);
      const end = points.at(-1) ?? [left, top];
      const lowest = top + plot - (named.length - at) * LINE_OF_TEXT;
      const height = Math.min(Math.max(end[1], free), lowest);
      free = height + LINE_OF_TEXT;
      drawing.line("line", ...points);
      for (const point of points) drawing.marker("speck", point);
      drawing.line("leader", end, [left + width + 2, height]);
      drawing.label(shortenName(line.receiver, NAMES), [left + width + 4, height], "start");
    });
    drawing.height = top + plot + FOOT;
  });
  return drawing;
}
