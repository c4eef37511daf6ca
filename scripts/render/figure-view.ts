import { figureAnchor, figureLabel } from "../document/labels.ts";
import type { Block } from "../document/model.ts";
import type { Chart } from "../tables/charts.ts";
import { renderChartParts } from "./charts/svg.ts";
import { editedText } from "./edited-text.ts";
import type { Templates } from "./templates.ts";

/** What figure.hbs shows. Pictures that may come to stand on different pages each say what they are. */
export function figureView({ number, chart, was }: Extract<Block, { type: "figure" }>, templates: Templates): object {
  const label = figureLabel(number);
  const partsOf = (each: Chart, side?: "old" | "new") =>
    renderChartParts(side ? { ...each, alt: `The ${side} chart. ${each.alt}` } : each, templates).map(
      (svg, at, all) => ({
        svg,
        side,
        label: [label, side, all.length > 1 && `part ${at + 1} of ${all.length}`].filter(Boolean).join(", "),
      }),
    );
  const parts = was ? [...partsOf(was, "old"), ...partsOf(chart, "new")] : partsOf(chart);
  return {
    anchor: figureAnchor(number),
    label,
    caption:
      was && was.caption !== chart.caption
        ? editedText([{ text: was.caption, edit: "removed" }, { text: " " }, { text: chart.caption, edit: "added" }])
        : chart.caption,
    svg: parts.length > 1 ? templates.render("chart-parts.hbs", { parts }) : parts[0]?.svg,
  };
}
