import { type Chart, isDrawnByCode } from "../../tables/charts.ts";
import type { Templates } from "../templates.ts";
import { drawChanges } from "./changes.ts";
import { type Drawing, PAGE_HEIGHT } from "./drawing.ts";
import { drawDrift } from "./drift.ts";
import { drawDriftByCode } from "./drift-by-code.ts";

/** Draws the panels from `start` to before `end`, on the scale of the whole chart. The drift always fits a page. */
function draw(chart: Chart, start = 0, end = chart.panels.length): Drawing {
  if (chart.kind === "changes") return drawChanges(chart, chart.panels.slice(start, end));
  return isDrawnByCode(chart) ? drawDriftByCode(chart) : drawDrift(chart);
}

export function renderChart(chart: Chart, templates: Templates): string {
  return templates.render("chart.hbs", { ...draw(chart), alt: chart.alt });
}

/** Splits a chart into the fewest pictures that each fit a page at full size. One that cannot fit is scaled later. */
export function renderChartParts(chart: Chart, templates: Templates): string[] {
  const { length } = chart.panels;
  const drawParts = (count: number): Drawing[] => {
    const size = Math.ceil(length / count);
    return Array.from({ length: Math.ceil(length / size) }, (_, at) => draw(chart, at * size, (at + 1) * size));
  };
  const tallest = (drawings: Drawing[]): number => Math.max(...drawings.map(({ height }) => height));
  let parts = drawParts(1);
  for (let count = 2; tallest(parts) > PAGE_HEIGHT && count <= length; count++) {
    const more = drawParts(count);
    if (tallest(more) < tallest(parts)) parts = more;
  }
  const describePart = (at: number): string =>
    (parts.length > 1 ? `Part ${at + 1} of ${parts.length}. ` : "") + chart.alt;
  return parts.map((drawing, at) => templates.render("chart.hbs", { ...drawing, alt: describePart(at) }));
}
