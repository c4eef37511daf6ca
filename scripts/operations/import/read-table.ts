import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import type { Leg } from "../../content/formats/leg.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { getNetworkAtTrip } from "../../content/formats/network-changes.ts";
import { isSetUp, KINDS } from "../../content/formats/shared-keys.ts";
import type { Content } from "../../content/model.ts";
import { parseTripYear } from "../../content/names.ts";
import { countDecimals } from "../../content/numbers.ts";
import { choose } from "../../content/yaml/shapes.ts";
import { attempt, type Diagnostic, Failure, fail, notice } from "../../diagnostics/diagnostic.ts";
import { arrangeDiagnostics } from "../../diagnostics/format.ts";
import { suggestChoices } from "../../diagnostics/suggest.ts";
import { fromDigits, toDigits } from "../../metrology/exact.ts";
import { listSignals, type Signal } from "../../metrology/signals.ts";
import { cleanCellText, listSome } from "../../sheets/grid.ts";
import { formatNature, listDelayRoles } from "../../sheets/header.ts";
import { readHeading, readSpanner } from "../../sheets/headings.ts";
import { addCellAddress, type OpenSheet, openSheet, readSheet, refuseHeader } from "../../sheets/read-sheet.ts";
import type { SheetResult } from "../../sheets/results.ts";
import { findUnit } from "../../sheets/rows.ts";
import { type Setting, UNITS } from "../../sheets/setting.ts";
import type { StatedNature } from "../../sheets/wording.ts";
import { checkColumns } from "./check-columns.ts";
import { checkFigures, checkRows } from "./check-figures.ts";
import type { Figure } from "./compare.ts";
import {
  type ComparedRow,
  type ComparedTable,
  combineCodes,
  convertExpected,
  FAR_NS,
  findRepeated,
  isComparable,
  isFar,
  listFigures,
  type Stop,
} from "./compare.ts";
import type { TableRequest } from "./request.ts";

/** What a table is read into. */
export interface Destination extends Pick<ComparedTable, "record" | "reference" | "isInterim"> {
  content: Pick<Content, "network" | "signals">;
  trip: string;
  /** The year near which its dates lie, if that is not the year of the trip. */
  year?: number;
  /** The receivers of the leg that the table is laid over. */
  replaced?: Leg["receivers"];
}

const OTHER_HEADINGS = ["Receiver", "Date", "Kind", "Relative", "Entered", "Note", "Lab"];
const MOST_STOPS = 8;
const DIFFERENCE = /^differences?$/i;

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

function makeSetting(request: TableRequest, { content, trip, year }: Destination, inferred: string[]): Setting {
  const network = getNetworkAtTrip(content.network, trip);
  const codes = content.signals.codes.map(({ name }) => name);
  const refuseMeaning = (typed: string): never =>
    fail(
      "unknown-value",
      `"${typed}" is not a meaning that --column can give.`,
      `Write HEADING=MEANING, with one of ${formatList([...listDelayRoles(codes), ...OTHER_HEADINGS, "none"], "or")}.`,
    );
  const readNature = (typed: string): StatedNature => {
    const { kind, relative = false } = readSpanner(typed) ?? {};
    return { kind: kind ?? (relative ? undefined : choose(typed, KINDS, "a kind of delay")), relative };
  };
  const readUnits = (typed: string[] | undefined): Map<string, string> =>
    splitFlags(
      typed,
      (code) => code && choose(code, listDelayRoles(codes), "a code"),
      (unit) => choose(unit.replace(/[µμ]/, "u").replace(" ", ""), Object.keys(UNITS), "a unit"),
    );
  return {
    ...request,
    network,
    codes,
    trip,
    tripYear: year ?? parseTripYear(trip) ?? 0,
    constellations: new Map(content.signals.codes.map(({ name, constellation }) => [name, constellation])),
    inferred: [...splitFlags(inferred, String, String).keys()],
    meanings: splitFlags(
      [...inferred, ...(request.column ?? [])],
      (name) => name || refuseMeaning(request.column?.find((each) => !/.=/.test(each)) ?? ""),
      (meaning) =>
        /^none$/i.test(meaning) || readHeading(meaning, codes).meant.length === 1 ? meaning : refuseMeaning(meaning),
    ),
    natures: splitFlags(
      request.kind?.map((typed) => typed.replace(DIFFERENCE, "INTDLY")),
      (name) => findReceiver(network, name)?.name ?? name.toUpperCase(),
      readNature,
    ),
    units: readUnits(request.unit),
    plainUnits: (request.unit ?? []).flatMap((typed) => readUnits([typed]).get("") ?? []),
  };
}

/** Turns a table of differences from the reference into one of delays. */
function addReference(results: SheetResult[], { reference }: Destination, notices: Diagnostic[]): void {
  const refuse = (lacking: string): never =>
    fail(
      "missing-key",
      `There is no ${lacking} to add to the differences.`,
      "Name a reference that has values, with --reference.",
    );
  const { name, values } = reference ?? refuse("reference");
  for (const result of results)
    for (const [code, digits] of [...result.values].filter(([key]) => !isSetUp(key))) {
      const base = values.get(code) ?? refuse(`${code} of ${name}`);
      result.values.set(
        code,
        toDigits(fromDigits(digits).add(fromDigits(base)), Math.max(countDecimals(digits), countDecimals(base))),
      );
    }
  notices.push(notice("assumed", undefined, `The values of ${name} are added to these differences.`));
}

function compareRow(
  result: SheetResult,
  { record, reference, replaced }: Destination,
  signals: readonly Signal[],
): ComparedRow {
  const entry = replaced?.find(({ name }) => name === result.receiver)?.value;
  const { given, expected } = record(result.receiver);
  // A column may hold a combination under the heading of a code.
  const values = new Map(expected?.values);
  for (const signal of signals.filter(({ role }) => role === "combination")) {
    const value = combineCodes(signal, values);
    if (Number.isFinite(value)) values.set(signal.name, value.toFixed(1));
  }
  // A row that the leg has already, or whose comparison its file settles by hand, was looked at before.
  const isSame =
    entry && [...result.values].every(([code, digits]) => isSetUp(code) || entry.values.get(code)?.digits === digits);
  const isSettled = entry?.unrelated || entry?.previous?.why;
  return {
    given: isSame ? [] : given,
    expected: isSame || isSettled ? undefined : expected && { ...expected, values },
    result,
    name: result.reportedAs,
    nature: { kind: result.kind ?? entry?.kind ?? "INTDLY", relative: result.relative ?? entry?.relative ?? false },
    isReference: result.receiver === reference?.name,
  };
}

/** Double quotes serve every shell, unless the word has a sign that a Unix shell would expand in them. */
function formatCommand(words: readonly string[]): string {
  const quote = (word: string): string => (/["$`!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`);
  return words.map((word) => (/^[\p{L}\d_=,./:+-]+$/u.test(word) ? word : quote(word))).join(" ");
}

function formatWays({ advice, ways }: Omit<Stop, "diagnostics">, { command = [] }: TableRequest): string {
  return dropEmpty([
    advice,
    ...ways.map(([condition, flags]) => `${condition}:\n    ${formatCommand([...command, ...flags])}`),
  ]).join("\n  ");
}

/** Returns the causes of several stops as those of one, with commands that answer them all. */
function describeStops(stops: readonly Stop[], request: TableRequest): Diagnostic[] {
  const earlier = stops.slice(0, -1).flatMap(({ ways }) => ways.slice(0, 1));
  const ways = (stops.at(-1)?.ways ?? []).map((way): Stop["ways"][number] => {
    const [first = "", ...others] = distinct([...earlier, way].map(([condition]) => condition));
    const conditions = [first, ...others.map((other) => other.charAt(0).toLowerCase() + other.slice(1))];
    return [conditions.join(", and "), [...earlier, way].flatMap(([, flags]) => flags)];
  });
  const hint = formatWays({ advice: distinct(dropEmpty(stops.map(({ advice }) => advice))).join(" "), ways }, request);
  const causes = stops.flatMap(({ diagnostics }) => diagnostics);
  const sorted = arrangeDiagnostics(causes.map(addCellAddress), new Map());
  return sorted.map((diagnostic) => (diagnostic === sorted.at(-1) ? { ...diagnostic, hint } : diagnostic));
}

/** Returns the request that the command would make with these flags added. */
function addFlags(request: TableRequest, [flag, value = "", ...rest]: readonly string[]): TableRequest {
  if (!flag) return request;
  const key = flag.slice("--".length) as "column" | "kind" | "unit" | "rows" | "missing";
  return addFlags({ ...request, [key]: key === "rows" ? value.split(",") : [...(request[key] ?? []), value] }, rest);
}

function describeAssumptions({ rows, columns, setting }: ComparedTable, { record }: Destination): Diagnostic[] {
  const isCompared = (row: ComparedRow): boolean => {
    const own = listFigures([{ ...row, expected: record(row.result.receiver).expected }], setting.codes);
    const fitsConverted = ({ row, code, found }: Figure): boolean =>
      !row.nature.relative && Math.abs(found - Number(convertExpected(row, code, row.nature.kind))) <= FAR_NS;
    return own.length === 0 || own.some((figure) => isComparable(figure) || fitsConverted(figure));
  };
  const delays = columns.filter(({ role }) => listDelayRoles(setting.codes).includes(role ?? ""));
  const unit = formatList(distinct(delays.map((column) => findUnit(column, columns, setting))));
  return [
    ...groupBy(
      rows.filter((row) => !isCompared(row)),
      ({ nature }) => formatNature(nature),
    ),
  ].map(([nature, own]) =>
    notice(
      "assumed",
      undefined,
      `The record has nothing like the figures of ${listSome(own.map(({ name }) => name))} to compare them with. They are taken as ${nature}, in ${unit}.`,
      "If they are not, use --kind or --unit.",
    ),
  );
}

/** A table as it was read, and the first reason why it cannot be taken so. */
interface Trial {
  results: SheetResult[];
  notices: Diagnostic[];
  stop?: Stop;
}

/** Reads a table, and adds the commands to go on with where a digit may be a footnote's mark. */
function readWithHints(sheet: OpenSheet, setting: Setting, request: TableRequest): ReturnType<typeof readSheet> {
  try {
    return readSheet(sheet, setting);
  } catch (cause) {
    if (!(cause instanceof Failure) || !cause.diagnostics.some(({ rule }) => rule === "raised-mark")) throw cause;
    const ways: Stop["ways"] = [
      ["If it is the mark", ["--raised-marks"]],
      ["If it is a digit", ["--as-is"]],
    ];
    const hint = formatWays({ ways }, request);
    const last = cause.diagnostics.findLast(({ rule }) => rule === "raised-mark");
    throw new Failure(cause.diagnostics.map((each) => (each === last ? { ...each, hint } : each)));
  }
}

/** Reads a table and holds it against the record. `inferred` are the meanings of columns that their contents showed. */
function tryTable(sheet: OpenSheet, request: TableRequest, destination: Destination, inferred: string[] = []): Trial {
  const setting = makeSetting(request, destination, inferred);
  const { results, columns, notices } = readWithHints(sheet, setting, request);
  const stray = [...setting.natures.keys()].find(
    (name) => name && !results.some(({ receiver }) => receiver.toUpperCase() === name.toUpperCase()),
  );
  if (stray)
    fail(
      "unknown-receiver",
      `--kind names ${stray}, which has no row in this table.`,
      suggestChoices(
        stray,
        results.map(({ reportedAs }) => reportedAs),
      ),
    );
  if (DIFFERENCE.test(request.kind?.findLast((typed) => !typed.includes("=")) ?? ""))
    addReference(results, destination, notices);

  const signals = listSignals(destination.content.signals);
  const scene = {
    ...destination,
    columns,
    setting,
    signals,
    rows: results.map((result) => compareRow(result, destination, signals)),
  };
  const [twins, choice] = [checkRows(scene), checkColumns(scene)];
  if (choice?.inferred) return tryTable(sheet, request, destination, [...inferred, ...choice.inferred]);
  if (!choice && !columns.some(({ role }) => listDelayRoles(setting.codes).includes(role ?? "")))
    refuseHeader(sheet.file, setting.codes);
  const unfit = choice ?? twins ?? checkFigures(scene);
  if (unfit && (choice || twins || !request.asIs)) return { results, notices, stop: unfit };
  const accepted = (unfit?.diagnostics ?? []).map(({ place, message }) =>
    notice("as-is", place, `${message} They are read as they stand.`),
  );
  // So few figures may be unchanged by chance, which is no reason to stop.
  const same = !unfit && findRepeated(listFigures(scene.rows, setting.codes), 1);
  if (same)
    notices.push(notice("assumed", undefined, `These figures equal those of ${same}, and are taken as new results.`));
  const cables = unfit ? [] : listFigures(scene.rows, ["CABDLY"]).filter(isFar);
  for (const { row, digits, expected } of cables) {
    const message = `${row.name} has ${digits} in CABDLY, and ${expected} in the record. This is taken for a new cable.`;
    notices.push(notice("assumed", undefined, message));
  }
  return {
    results,
    notices: [...notices, ...accepted.map(addCellAddress), ...describeAssumptions(scene, destination)],
  };
}

/** Reads a table that fits the record. Otherwise it fails with every cause, and with the command to go on with. */
export async function readTable(request: TableRequest, destination: Destination): Promise<Omit<Trial, "stop">> {
  const sheet = await openSheet(request.table.name, request.table.bytes, makeSetting(request, destination, []));
  const { stop, ...table } = tryTable(sheet, request, destination);
  if (!stop) return table;
  // Each stop's first way is followed here, so that the user does not meet a second stop by following it.
  const [stops, unreadable] = [[stop], [] as Diagnostic[]];
  let [last, answered] = [stop, request];
  while (!last.isOpen && stops.length < MOST_STOPS) {
    answered = addFlags(answered, last.ways[0]?.[1] ?? []);
    const next = attempt(unreadable, () => tryTable(sheet, answered, destination));
    if (!next?.stop) break;
    last = next.stop;
    stops.push(last);
  }
  throw new Failure([...describeStops(stops, request), ...unreadable.filter(({ severity }) => severity === "error")]);
}
