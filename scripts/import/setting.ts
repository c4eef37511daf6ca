import { formatList } from "../common/text.ts";
import { findReceiver, type Network } from "../content/formats/network.ts";
import { getNetworkAtTrip } from "../content/formats/network-changes.ts";
import { KINDS } from "../content/formats/shared-keys.ts";
import type { Content } from "../content/model.ts";
import { parseTripYear } from "../content/names.ts";
import { choose } from "../content/yaml/shapes.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { listCodeNames } from "./find/code-names.ts";
import { type CodeNames, readHeading, readSpanner } from "./find/headings.ts";
import type { StatedNature } from "./find/wording.ts";
import { cleanCellText } from "./read/grid.ts";
import type { TableRequest } from "./request.ts";

/** The power of ten that turns each unit into ns. */
export const UNITS: Record<string, number> = { ns: 0, "0.1ns": -1, ps: -3, us: 3, s: 9 };

const OTHER_HEADINGS = ["Receiver", "Date", "Kind", "Relative", "Entered", "Note", "Lab"];
const DIFFERENCE = /^differences?$/i;

/** What the reader knows of the project, and what the flags say of the table. */
export interface Setting extends TableRequest, CodeNames {
  network: Network;
  trip: string;
  tripYear: number;
  /** What --column says, by heading or letter. Each value is one of our headings or "none". */
  meanings: ReadonlyMap<string, string>;
  /** The meanings that the columns' contents gave, by the columns' names. */
  inferred: ReadonlyMap<string, string>;
  /** What --kind says, by receiver. The key "" is for every row that does not say what it holds. */
  natures: ReadonlyMap<string, StatedNature>;
  /** The figures are differences from the reference. */
  isDifference: boolean;
  /** What --unit says, by code, REFDLY or CABDLY. The key "" is for the other columns. */
  units: ReadonlyMap<string, string>;
  /** Every unit that --unit gives without a code. Each confirms the headings that name it. */
  plainUnits: string[];
  /** What --lab says, by the new receiver's name in capitals. */
  homes: ReadonlyMap<string, string>;
}

/** Returns the values of a repeated NAME=VALUE flag by name. One without a name stands under "". */
function splitFlags<T>(
  typed: readonly string[] = [],
  readName: (name: string) => string,
  readValue: (value: string) => T,
): Map<string, T> {
  const all = new Map<string, T>();
  for (const each of typed) {
    const [, before = "", value = ""] = /^(?:(.*)=)?(.*)$/.exec(cleanCellText(each)) ?? [];
    const name = readName(before.trim());
    // The later of two answers holds, so it has to come last.
    all.delete(name);
    all.set(name, readValue(value.trim()));
  }
  return all;
}

function readMeanings(typed: readonly string[] = [], names: CodeNames): Map<string, string> {
  const refuse = (text: string): never =>
    fail(
      "unknown-value",
      `"${text}" is not a meaning that --column can give.`,
      `Write HEADING=MEANING, with one of ${formatList([...names.delays, ...OTHER_HEADINGS, "none"], "or")}.`,
    );
  return splitFlags(
    typed,
    (name) => name || refuse(typed.find((each) => !/.=/.test(each)) ?? ""),
    (meaning) =>
      /^none$/i.test(meaning) || readHeading(meaning, names).meant.length === 1 ? meaning : refuse(meaning),
  );
}

function readNature(typed: string): StatedNature {
  const { kind, relative = false } = readSpanner(typed) ?? {};
  return { kind: kind ?? (relative ? undefined : choose(typed, KINDS, "a kind of delay")), relative };
}

function readUnits(typed: readonly string[] | undefined, { delays }: CodeNames): Map<string, string> {
  return splitFlags(
    typed,
    (code) => code && choose(code, delays, "a code"),
    (unit) => choose(unit.replace(/[µμ]/, "u").replace(" ", ""), Object.keys(UNITS), "a unit"),
  );
}

/** `year` is the one near which the table's dates lie, if that is not the year of the trip. */
export function makeSetting(
  request: TableRequest,
  destination: { content: Pick<Content, "network" | "signals">; trip: string; year?: number; interims?: string[] },
): Setting {
  const { content, trip, year } = destination;
  const network = getNetworkAtTrip(content.network, trip, destination.interims);
  const names = listCodeNames(content.signals);
  const laboratories = network.laboratories.map(({ name }) => name);
  return {
    ...request,
    ...names,
    network,
    trip,
    tripYear: year ?? parseTripYear(trip) ?? 0,
    meanings: readMeanings(request.column, names),
    inferred: new Map(),
    natures: splitFlags(
      request.kind?.map((typed) => typed.replace(DIFFERENCE, "INTDLY")),
      (name) => findReceiver(network, name)?.name ?? name.toUpperCase(),
      readNature,
    ),
    isDifference: DIFFERENCE.test(request.kind?.findLast((typed) => !typed.includes("=")) ?? ""),
    units: readUnits(request.unit, names),
    plainUnits: (request.unit ?? []).flatMap((typed) => readUnits([typed], names).get("") ?? []),
    homes: splitFlags(
      request.lab,
      (name) => name.toUpperCase(),
      (name) => choose(name, laboratories, "a laboratory"),
    ),
  };
}
