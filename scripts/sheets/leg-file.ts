import { schemaLink } from "../content/formats/json-schemas.ts";
import type { Estimator } from "../content/formats/vocabulary.ts";
import { flowMap, yamlText } from "../content/yaml/edit.ts";
import type { SheetResult } from "./results.ts";

export interface NewLeg {
  leg: string;
  phase: number;
  /** Absent in the first trip. */
  closure?: { reference: string; against: Map<string, string>; adjust: Estimator | "none"; legs?: string[] };
  reports?: string[];
  results: SheetResult[];
}

const LINE_WIDTH = 120;

function flowList(items: readonly string[]): string {
  return `[${items.map(yamlText).join(", ")}]`;
}

function resultLines({ reportedAs, date, kind, relative, entered, values, note }: SheetResult): string[] {
  const all: [string, string | undefined][] = [
    ["date", date],
    ["kind", kind === "INTDLY" ? undefined : kind],
    ["relative", relative ? "true" : undefined],
    ...values,
    ["previous", entered && flowMap([["entered", flowList(entered)]])],
    ["note", note && yamlText(note)],
  ];
  const pairs = all.filter(([, value]) => value !== undefined);
  const name = `  ${yamlText(reportedAs)}:`;
  const line = `${name} ${flowMap(pairs)}`;
  return line.length <= LINE_WIDTH ? [line] : [name, ...pairs.map(([key, value]) => `    ${key}: ${value}`)];
}

export function legFile(path: string, { leg, phase, closure, reports, results }: NewLeg): string {
  const lines = [schemaLink(path, "leg"), `leg: ${yamlText(leg)}`, `phase: ${phase}`];
  if (closure) {
    const { reference, against, adjust, legs } = closure;
    const adjustment =
      adjust === "none"
        ? adjust
        : flowMap([
            ["estimator", adjust],
            ["legs", legs && flowList(legs)],
          ]);
    lines.push(`reference: ${yamlText(reference)}`, `against: ${flowMap([...against])}`, `adjust: ${adjustment}`);
  }
  if (reports?.length) lines.push(`reports: ${flowList(reports)}`);
  return [...lines, "receivers:", ...results.flatMap(resultLines), ""].join("\n");
}
