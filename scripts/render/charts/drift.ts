import type { DriftChart } from "../../tables/charts.ts";
import { chooseMarker, Drawing, makeAxis, type Point, shortenName, WIDTH } from "./drawing.ts";

const LEFT = 22;
const GAP = 8;
const KEY = 16;
const HEAD = 17;
const FOOT = 17;
const INSET = 14;
const ROOMY_PANELS = 16;

/** Draws one small panel for each receiver, all on one scale. */
export function drawDrift({ years, codes, panels }: DriftChart): Drawing {
  const drawing = new Drawing();
  const { limit, ticks } = makeAxis(
    panels.flatMap(({ runs }) => runs.flatMap(({ points }) => points.map(([, total]) => total))),
  );
  const [across, plot] = panels.length > ROOMY_PANELS ? [5, 58] : [4, 92];
  const first = Math.min(...years);
  const last = Math.max(...years);
  const marked = years.filter((_, index) => index % Math.ceil(years.length / 4) === 0);
  const width = (WIDTH - LEFT - 1 - GAP * (across - 1)) / across;
  codes.forEach((code, index) => {
    const x = LEFT + 4 + index * Math.min(48, (WIDTH - LEFT) / codes.length);
    drawing.marker(chooseMarker(index), [x, 6]);
    drawing.label(code, [x + 8, 6], "start");
  });
  panels.forEach(({ receiver, runs }, index) => {
    const left = LEFT + (index % across) * (width + GAP);
    const top = KEY + HEAD + Math.floor(index / across) * (HEAD + plot + FOOT);
    const x = (year: number): number => left + INSET + ((year - first) / (last - first || 1)) * (width - 2 * INSET);
    const y = (total: number): number => top + ((limit - total) / (2 * limit)) * plot;
    for (const { value, text } of ticks) {
      drawing.line(value === 0 ? "frame" : "grid", [left, y(value)], [left + width, y(value)]);
      if (index % across === 0) drawing.label(text, [left - 4, y(value)], "end");
    }
    for (const year of marked) drawing.label(String(year), [x(year), top + plot + 8], "middle");
    drawing.box("frame", [left, top], [left + width, top + plot]);
    drawing.label(shortenName(receiver, width), [left + width / 2, top - 7], "middle", true);
    for (const { code, points } of runs) {
      const placed = points.map(([year, total]): Point => [x(year), y(total)]);
      if (placed.length > 1) drawing.line("thin", ...placed);
      for (const point of placed) drawing.marker(chooseMarker(codes.indexOf(code)), point);
    }
    drawing.height = top + plot + FOOT;
  });
  return drawing;
}
