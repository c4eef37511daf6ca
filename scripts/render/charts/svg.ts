import type { Chart } from "../../tables/charts.ts";
import type { Templates } from "../templates.ts";
import { drawChanges } from "./changes.ts";
import type { Drawing } from "./drawing.ts";
import { drawDrift } from "./drift.ts";
import { drawDriftGrid } from "./drift-grid.ts";

/** More lines than this hide each other in one panel. */
const MOST_CODES_TOGETHER = 4;

function draw(chart: Chart): Drawing {
  if (chart.kind === "changes") return drawChanges(chart);
  return chart.codes.length > MOST_CODES_TOGETHER ? drawDriftGrid(chart) : drawDrift(chart);
}

export function renderChart(chart: Chart, templates: Templates): string {
  return templates.render("chart.hbs", { ...draw(chart), alt: chart.alt });
}
