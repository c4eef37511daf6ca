import { expect, test } from "vitest";
import { listBlocks } from "../../scripts/document/model.ts";
import { loadTemplates } from "../../scripts/project/load.ts";
import { renderChart, renderChartParts } from "../../scripts/render/charts/svg.ts";
import { Templates } from "../../scripts/render/templates.ts";
import { editionOf } from "../support/print.ts";
import { small } from "../support/project.ts";

const templates = new Templates(loadTemplates("."));
const named = (prefix, count) => Array.from({ length: count }, (_, at) => `${prefix}${at}`);

/** Each receiver drifts a little further than the one before, in every code. */
function drift(receivers, codes) {
  const years = [2014, 2016, 2018, 2020, 2022, 2024, 2025];
  const panels = named("RX", receivers).map((receiver, rank) => {
    const points = years.map((year, at) => [year, at * (0.8 + rank / 1000)]);
    return { receiver, runs: named("X", codes).map((code) => ({ code, points })) };
  });
  return { kind: "drift", id: "drift", caption: "Drift.", alt: "Drift.", years, codes: named("X", codes), panels };
}

function labelsIn(svg) {
  return [...svg.matchAll(/<text x="(\S+)" y="(\S+)" text-anchor="(\w+)".*>(.*)</g)].map(([, x, y, anchor, text]) => {
    const width = 5 * text.length;
    const left = Number(x) - { start: 0, middle: width / 2, end: width }[anchor];
    return { text, left, right: left + width, y: Number(y) };
  });
}

const collide = (a, b) => a !== b && a.left < b.right && b.left < a.right && Math.abs(a.y - b.y) < 8;

function drawOnOnePage(chart) {
  const [svg, ...more] = renderChartParts(chart, templates);
  const labels = labelsIn(svg);
  expect(more).toEqual([]);
  expect(Number(/viewBox="0 0 630 (\S+)"/.exec(svg)[1])).toBeLessThanOrEqual(850);
  expect(labels.filter((a) => labels.some((b) => collide(a, b)))).toEqual([]);
  expect(labels.map(({ text }) => text)).toEqual(expect.arrayContaining(chart.codes));
  return svg;
}

test("the drift of 30 receivers in four codes has a panel for each receiver, on one page", () => {
  expect(drawOnOnePage(drift(30, 4)).match(/RX\d+/g)).toEqual(named("RX", 30));
});

test.each([
  [20, 5],
  [60, 8],
  [25, 12],
  [31, 3],
])(
  "that of %i receivers in %i codes has a panel for each code, with every line and the furthest named",
  (receivers, codes) => {
    const svg = drawOnOnePage(drift(receivers, codes));
    const furthest = named("RX", receivers).slice(-4).reverse();
    expect(svg.match(/RX\d+/g)).toEqual(named("X", codes).flatMap(() => furthest));
    expect(svg.match(/d="M[\d. ]+(L[\d. ]+){6}"/g)).toHaveLength((receivers + 4) * codes);
  },
);

test("the parts of a chart share one scale, and its file holds the whole", () => {
  const receivers = named("RX", 40).map((name) => ({ name, laboratory: "LAB", excluded: false }));
  const panels = named("X", 16).map((signal, at) => ({ signal, changes: receivers.map(() => (at === 0 ? 25 : 1)) }));
  const chart = { kind: "changes", id: "changes", caption: "Changes.", alt: "Changes.", receivers, panels };
  const parts = renderChartParts(chart, templates);
  expect(parts.length).toBeGreaterThan(1);
  for (const svg of parts) expect(svg).toContain(">+20<");
  expect(renderChart(chart, templates).match(/X\d+(?=<)/g)).toEqual(expect.arrayContaining(named("X", 16)));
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
