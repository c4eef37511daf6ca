import type { ChangesChart } from "../../tables/charts.ts";
import { Drawing, makeAxis, measureNames, shortenName, WIDTH } from "./drawing.ts";

const LEAST_MARGIN = 84;
const GAP = 8;
const ROW = 11.5;
const HEAD = 15;
const FOOT = 17;
const MOST_PANELS = 7;

/** Draws one row for each receiver and one panel for each code, all on one scale. */
export function drawChanges({ receivers, panels: all }: ChangesChart, panels = all): Drawing {
  const drawing = new Drawing();
  const extremes = all.flatMap(({ changes, mean = 0, stddev = 0 }) => [
    Math.abs(mean) + stddev,
    ...changes.map((change) => change ?? 0),
  ]);
  const { limit, ticks } = makeAxis(extremes);
  const names =
    measureNames(receivers.map(({ laboratory }) => laboratory)) + measureNames(receivers.map(({ name }) => name));
  const margin = Math.max(LEAST_MARGIN, names + 12);
  const across = Math.ceil(panels.length / Math.ceil(panels.length / MOST_PANELS));
  const width = (WIDTH - margin - 1 - GAP * (across - 1)) / across;
  for (let start = 0; start < panels.length; start += across) {
    const band = panels.slice(start, start + across);
    const top = drawing.height + HEAD;
    const rows = receivers
      .map((receiver, index) => ({ ...receiver, index }))
      .filter(({ index }) => band.some(({ changes }) => changes[index] !== null))
      .map((row, at, shown) => ({
        ...row,
        y: top + (at + 0.5) * ROW,
        opens: shown[at - 1]?.laboratory !== row.laboratory,
      }));
    const bottom = top + rows.length * ROW;
    for (const { name, laboratory, y, opens } of rows) {
      drawing.label(shortenName(name), [margin - 6, y], "end");
      if (opens) drawing.label(shortenName(laboratory), [0, y], "start", true);
    }
    band.forEach(({ signal, changes, excluded: partly, mean, stddev }, column) => {
      const left = margin + column * (width + GAP);
      const x = (value: number): number => left + ((value + limit) / (2 * limit)) * width;
      if (mean !== undefined && stddev) drawing.box("band", [x(mean - stddev), top], [x(mean + stddev), bottom]);
      for (const { value, text } of ticks) {
        drawing.line(value === 0 ? "frame" : "grid", [x(value), top], [x(value), bottom]);
        drawing.label(text, [x(value), bottom + 8], "middle");
      }
      for (const { y } of rows.filter(({ opens }) => opens))
        drawing.line("grid", [left, y - ROW / 2], [left + width, y - ROW / 2]);
      drawing.box("frame", [left, top], [left + width, bottom]);
      if (mean !== undefined) drawing.line("line", [x(mean), top], [x(mean), bottom]);
      drawing.label(signal, [left + width / 2, top - 8], "middle", true);
      for (const { index, excluded, y } of rows) {
        const change = changes[index];
        if (typeof change === "number")
          drawing.marker(excluded || partly?.includes(index) ? "cross" : "dot", [x(change), y]);
      }
    });
    drawing.label("change (ns)", [margin - 6, bottom + 8], "end");
    drawing.height = bottom + FOOT;
  }
  return drawing;
}
