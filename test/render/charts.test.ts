import { expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { loadTemplates } from "../../scripts/project/load.ts";
import { renderChart, renderChartParts } from "../../scripts/render/charts/svg.ts";
import { Templates } from "../../scripts/render/templates.ts";
import { editionOf } from "../support/print.ts";
import { small } from "../support/project.ts";

const templates = new Templates(loadTemplates("."));
const named = (prefix, count) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);

/** Every code of every receiver drifts alike, so lines that shared a panel would hide each other. */
function drift(receivers, codes) {
  const years = [2014, 2016, 2018, 2020, 2022, 2024, 2025];
  const points = years.map((year, at) => [year, at * 0.8]);
  const runs = named("X", codes).map((code) => ({ code, points }));
  const panels = named("RX", receivers).map((receiver) => ({ receiver, runs }));
  return { kind: "drift", id: "drift", caption: "Drift.", alt: "Drift.", years, codes: named("X", codes), panels };
}

function labelsIn(svg) {
  return [...svg.matchAll(/<text x="(\S+)" y="(\S+)" text-anchor="(\w+)".*>(.*)</g)].map(([, x, y, anchor, text]) => {
    const width = 5 * text.length;
    const left = Number(x) - { start: 0, middle: width / 2, end: width }[anchor];
    return { text, left, right: left + width, y: Number(y) };
  });
}

test.each([
  [20, 5],
  [60, 8],
  [25, 12],
])(
  "with %i receivers and %i codes, no drift hides another, no labels collide, and each part fits a page",
  (receivers, codes) => {
    const parts = renderChartParts(drift(receivers, codes), templates);
    for (const svg of parts) {
      expect(Number(/viewBox="0 0 630 (\S+)"/.exec(svg)[1])).toBeLessThanOrEqual(850);
      const marks = svg.match(/d="M[\d. ]+m/g);
      expect(new Set(marks).size).toBe(marks.length);
      const labels = labelsIn(svg);
      const collide = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < 8;
      expect(labels.filter((a) => labels.some((b) => collide(a, b)))).toEqual([]);
      expect(labels.map(({ text }) => text)).toEqual(expect.arrayContaining(named("X", codes)));
    }
    expect(parts.join("").match(/d="M[\d. ]+m/g)).toHaveLength(7 * receivers * codes);
    expect(parts.join("").match(/RX\d+/g)).toEqual(named("RX", receivers));
  },
);

test("the parts of a chart share one scale, and its file holds the whole", () => {
  const chart = drift(60, 5);
  chart.panels[0] = { receiver: "RX0", runs: [{ code: "X0", points: [[2014, 25]] }] };
  for (const svg of renderChartParts(chart, templates)) expect(svg).toContain(">+20<");
  expect(renderChart(chart, templates).match(/RX\d+/g)).toHaveLength(60);
});

test("a redline shows the old chart beside the new, and marks the words added to a table's notes", () => {
  const change = (memorandum) => {
    const [figure] = listBlocks(memorandum, "figure");
    figure.was = { ...figure.chart, alt: "As it was." };
    const { table } = listBlocks(memorandum, "table")[0];
    table.legend = ["Kept. A <new> one."];
    table.noteEdits = { [table.legend[0]]: [{ text: "Kept. " }, { text: "A <new> one.", edit: "added" }] };
  };
  const { bare } = editionOf(small, { change, redline: { label: "V0 to V1", summary: "" } }).page;
  expect(bare).toMatch(/Figure 1, old<.*?"The old chart\. As it was\.".*?Figure 1, new<.*?"The new chart\. Dot plot/s);
  expect(bare).toContain("<p>Kept. <ins>A &lt;new&gt; one.</ins></p>");
});
