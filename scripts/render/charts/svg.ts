import type { Chart } from "../../tables/charts.ts";
import type { Templates } from "../templates.ts";
import { drawChanges } from "./changes.ts";
import { drawDrift } from "./drift.ts";

export function renderChart(chart: Chart, templates: Templates): string {
  const drawing = chart.kind === "changes" ? drawChanges(chart) : drawDrift(chart);
  return templates.render("chart.hbs", { ...drawing, alt: chart.alt });
}
