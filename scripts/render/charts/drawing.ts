import { typeset } from "../../tables/cells.ts";

export const WIDTH = 630;
/** A chart of this height fits a page above its caption. */
export const PAGE_HEIGHT = 850;

const STYLES = {
  frame: { fill: "none", stroke: "#999", width: 0.6 },
  grid: { fill: "none", stroke: "#ddd", width: 0.5 },
  band: { fill: "#dde4ec", stroke: "none", width: 0 },
  line: { fill: "none", stroke: "#1b3a5c", width: 1.1 },
  thin: { fill: "none", stroke: "#1b3a5c", width: 0.7 },
  leader: { fill: "none", stroke: "#b9822b", width: 0.4 },
  solid: { fill: "#111", stroke: "none", width: 0 },
  hollow: { fill: "none", stroke: "#111", width: 0.9 },
};

/** The markers differ in shape, so that they work in greyscale. Each path starts from the marker's centre. */
const MARKERS = {
  dot: ["solid", "m-2.3 0a2.3 2.3 0 1 0 4.6 0a2.3 2.3 0 1 0-4.6 0"],
  square: ["hollow", "m-2.7-2.7h5.4v5.4h-5.4z"],
  triangle: ["hollow", "m0-3.6l3.4 5.8h-6.8z"],
  diamond: ["hollow", "m0-3.6l3.6 3.6l-3.6 3.6l-3.6-3.6z"],
  cross: ["hollow", "m-2.5-2.5l5 5m0-5l-5 5"],
  speck: ["solid", "m-1.6 0a1.6 1.6 0 1 0 3.2 0a1.6 1.6 0 1 0-3.2 0"],
} as const;

type Marker = keyof typeof MARKERS;

export function chooseMarker(index: number): Marker {
  const names = Object.keys(MARKERS) as Marker[];
  return names[index % names.length] ?? "dot";
}

export type Point = [x: number, y: number];

function formatPoint([x, y]: Point): string {
  return `${x.toFixed(1)} ${y.toFixed(1)}`;
}

/** A generous estimate of the width of a capital letter. */
const LETTER_WIDTH = 6.2;
const LONGEST_NAME = 100;

/** Returns the width that a column of names needs, up to a limit. */
export function measureNames(names: readonly string[]): number {
  return Math.min(LONGEST_NAME, Math.ceil(LETTER_WIDTH * Math.max(0, ...names.map((name) => [...name].length))));
}

/** A name that is too long loses its middle, since names tend to differ at their ends. */
export function shortenName(name: string, width = LONGEST_NAME): string {
  const letters = [...name];
  const room = Math.floor(width / LETTER_WIDTH);
  const half = Math.floor((room - 1) / 2);
  return letters.length <= room ? name : `${letters.slice(0, half).join("")}…${letters.slice(-half).join("")}`;
}

/** Collects the shapes that chart.hbs draws. */
export class Drawing {
  readonly width = WIDTH;
  height = 0;
  readonly paths: object[] = [];
  readonly labels: object[] = [];

  line(style: keyof typeof STYLES, ...points: Point[]): void {
    this.paths.push({ ...STYLES[style], d: `M${points.map(formatPoint).join("L")}` });
  }

  box(style: keyof typeof STYLES, [left, top]: Point, [right, bottom]: Point): void {
    this.line(style, [left, top], [right, top], [right, bottom], [left, bottom], [left, top]);
  }

  marker(marker: Marker, at: Point): void {
    const [style, shape] = MARKERS[marker];
    this.paths.push({ ...STYLES[style], d: `M${formatPoint(at)}${shape}` });
  }

  /** `y` is the middle of the line of text. */
  label(text: string, [x, y]: Point, anchor: "start" | "middle" | "end", bold = false): void {
    this.labels.push({ text, x: x.toFixed(1), y: (y + 3.4).toFixed(1), anchor, bold });
  }
}

/** Returns an axis around zero that holds all the values, with round ticks. */
export function makeAxis(values: readonly number[]): { limit: number; ticks: { value: number; text: string }[] } {
  const reach = values.reduce((largest, value) => Math.max(largest, Math.abs(value)), 1);
  const decade = 10 ** Math.floor(Math.log10(reach));
  const step = decade * ([5, 2].find((factor) => factor * decade <= reach) ?? 1);
  const ticks = [-step, 0, step].map((value) => ({ value, text: typeset(String(value), true) }));
  return { limit: Math.ceil((reach * 1.1) / (step / 2)) * (step / 2), ticks };
}
