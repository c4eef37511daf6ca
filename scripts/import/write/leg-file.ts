import { dropEmpty } from "../../common/lists.ts";
import { formatSchemaLink } from "../../content/formats/json-schemas.ts";
import { formatAdjustment, type PlainAdjustment } from "../../content/formats/leg.ts";
import { isSetUp, type Report } from "../../content/formats/shared-keys.ts";
import { formatYamlList, formatYamlMap, quoteYaml } from "../../content/yaml/edit.ts";
import type { Result } from "../find/cells.ts";
import type { InterimRequest } from "../request.ts";

export interface Closure {
  reference: string;
  against: Map<string, string>;
  adjust: PlainAdjustment | "none";
}

export interface NewLeg {
  leg: string;
  phase: number;
  /** A leg of the first trip has no closure. */
  closure?: Closure;
  reports?: Report[];
  results: Result[];
}

const LINE_WIDTH = 120;

export function formatReports(reports: readonly Report[]): string {
  const items = reports.map(({ link, title }) =>
    title
      ? formatYamlMap([
          ["link", quoteYaml(link)],
          ["title", quoteYaml(title)],
        ])
      : quoteYaml(link),
  );
  return `[${items.join(", ")}]`;
}

export function formatAdjustKey({ adjust }: Closure): string {
  return adjust === "none" ? adjust : formatAdjustment(adjust);
}

/** Returns a row's keys in a leg's file, with their values as YAML. */
export function listResultKeys({ date, kind, relative, entered, values, note }: Result): [string, string][] {
  const all: [string, string | undefined][] = [
    ["date", date],
    ["kind", kind === "INTDLY" ? undefined : kind],
    ["relative", relative ? "true" : undefined],
    ...values,
    ["previous", entered && formatYamlMap([["entered", formatYamlList(entered)]])],
    ["note", note && quoteYaml(note)],
  ];
  return all.filter((pair): pair is [string, string] => pair[1] !== undefined);
}

/** Returns the keys of a row whose codes are steps. */
function listStepKeys(result: Result): [string, string][] {
  const steps = [...result.values].filter(([key]) => !isSetUp(key));
  const values = new Map([...result.values].filter(([key]) => isSetUp(key)));
  const others = listResultKeys({ ...result, kind: undefined, relative: false, values });
  return steps.length > 0 ? [["step", formatYamlMap(steps)], ...others] : others;
}

function formatResult(result: Result, pairs = listResultKeys(result)): string[] {
  const name = `  ${quoteYaml(result.reportedAs)}:`;
  const line = `${name} ${formatYamlMap(pairs)}`;
  return line.length <= LINE_WIDTH ? [line] : [name, ...pairs.map(([key, value]) => `    ${key}: ${value}`)];
}

export function formatLegFile(path: string, { leg, phase, closure, reports, results }: NewLeg): string {
  const lines = [formatSchemaLink(path, "leg"), `leg: ${quoteYaml(leg)}`, `phase: ${phase}`];
  if (closure)
    lines.push(
      `reference: ${quoteYaml(closure.reference)}`,
      `against: ${formatYamlMap([...closure.against])}`,
      `adjust: ${formatAdjustKey(closure)}`,
    );
  if (reports?.length) lines.push(`reports: ${formatReports(reports)}`);
  return [...lines, "receivers:", ...results.flatMap((result) => formatResult(result)), ""].join("\n");
}

export function formatInterimFile(
  path: string,
  { calId, date, rebase, step, why }: InterimRequest,
  results: readonly Result[],
): string {
  const keys = dropEmpty([
    `interim: ${quoteYaml(calId)}`,
    date && `date: ${date}`,
    rebase && "rebase: true",
    `why: ${quoteYaml(why)}`,
  ]);
  const rows = results.flatMap((result) =>
    formatResult(result, step && result.relative ? listStepKeys(result) : undefined),
  );
  return [formatSchemaLink(path, "interim"), ...keys, "receivers:", ...rows, ""].join("\n");
}
