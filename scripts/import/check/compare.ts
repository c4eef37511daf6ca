import type { Leg } from "../../content/formats/leg.ts";
import { isSetUp, type Nature } from "../../content/formats/shared-keys.ts";
import type { Content } from "../../content/model.ts";
import { countDecimals } from "../../content/numbers.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { fromDigits, toDigits } from "../../metrology/exact.ts";
import { listSignals, type Signal } from "../../metrology/signals.ts";
import type { Result } from "../find/cells.ts";
import type { Column } from "../find/columns.ts";
import type { Reading } from "../find/results.ts";
import type { Setting } from "../setting.ts";
import type { Past } from "./record.ts";

// Puts each figure of a table beside the record's. All delays are in ns.

/** Real changes reach 3.7 ns, so a figure is far off from this many ns on. */
export const FAR_NS = 10;
export const NEAR_NS = 4;
/** From this gap on, a slip is looked for. */
export const SUSPECT_NS = 5;

/** What a table is read into. */
export interface Destination {
  content: Pick<Content, "network" | "signals">;
  trip: string;
  /** The year near which its dates lie, if that is not the year of the trip. */
  year?: number;
  record: (receiver: string) => Past;
  isInterim?: boolean;
  /** The interim files of that trip that come first, with the moves that they record. */
  interims?: string[];
  /** The reference's name and values, which a table of differences has had subtracted. */
  reference?: { name: string; values: ReadonlyMap<string, string> };
  /** The receivers of the leg that the table is laid over. */
  replaced?: Leg["receivers"];
  /** Tells whether a receiver's row must give a code, and not only a set-up. */
  needsCodes?: (receiver: string) => boolean;
}

export interface ComparedRow extends Result, Past {
  nature: Nature;
  /** The reference's values are meant to repeat the record. */
  isReference: boolean;
}

/** One figure of a row, and the value that the record leads one to expect. */
export interface Figure {
  row: ComparedRow;
  code: string;
  digits: string;
  found: number;
  expected?: number;
  /** The figure minus the record's value, or NaN if there is none, which is then neither near nor far. */
  gap: number;
  isComparable: boolean;
  isSuspect: boolean;
  isFar: boolean;
}

export interface ComparedTable extends Destination {
  rows: ComparedRow[];
  columns: Column[];
  setting: Setting;
  signals: readonly Signal[];
}

/** Turns a table of differences from the reference into one of delays. */
export function addReference(results: Result[], { reference }: Destination): Diagnostic {
  const hint = "Name a reference that has values, with --reference.";
  const refuse = (lacking: string): never =>
    fail("missing-key", `There is no ${lacking} to add to the differences.`, hint);
  const { name, values: bases } = reference ?? refuse("reference");
  for (const { values } of results)
    for (const [code, digits] of [...values].filter(([key]) => !isSetUp(key))) {
      const base = bases.get(code) ?? refuse(`${code} of ${name}`);
      const decimals = Math.max(countDecimals(digits), countDecimals(base));
      values.set(code, toDigits(fromDigits(digits).add(fromDigits(base)), decimals));
    }
  return notice("assumed", undefined, `The values of ${name} are added to these differences.`);
}

/** Works out a combination or a difference of these values. It is NaN where one of its codes is missing. */
export function combineCodes({ terms }: Signal, values: ReadonlyMap<string, string>): number {
  return (
    terms?.codes.reduce((sum, code, index) => sum + Number(values.get(code)) * Number(terms.weights[index]), 0) ??
    Number.NaN
  );
}

function compareRow(result: Result, { record, reference, replaced }: Destination, signals: Signal[]): ComparedRow {
  const entry = replaced?.find(({ name }) => name === result.receiver)?.value;
  const { given, expected, retirement } = record(result.receiver);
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
    ...result,
    given: isSame ? [] : given,
    expected: isSame || isSettled ? undefined : expected && { ...expected, values },
    retirement: isSettled ? undefined : retirement,
    nature: { kind: result.kind ?? entry?.kind ?? "INTDLY", relative: result.relative ?? entry?.relative ?? false },
    isReference: result.receiver === reference?.name,
  };
}

export function compareTable({ results, columns }: Reading, setting: Setting, destination: Destination): ComparedTable {
  const signals = listSignals(destination.content.signals);
  const rows = results.map((result) => compareRow(result, destination, signals));
  return { ...destination, columns, setting, signals, rows };
}

export function toFigure(row: ComparedRow, code: string, digits: string): Figure {
  const { expected: past, nature } = row;
  const isAlike = past && !past.relative && !nature.relative && (isSetUp(code) || past.kind === nature.kind);
  const isComparable = Boolean(isAlike && past.values.has(code));
  const [found, expected] = [Number(digits), isComparable ? Number(past?.values.get(code)) : undefined];
  const gap = found - (expected ?? Number.NaN);
  const [isSuspect, isFar] = [Math.abs(gap) > SUSPECT_NS, Math.abs(gap) > FAR_NS];
  return { row, code, digits, found, expected, gap, isComparable, isSuspect, isFar };
}

export function listFigures(rows: readonly ComparedRow[], codes: readonly string[]): Figure[] {
  return rows.flatMap((row) =>
    [...row.values].flatMap(([code, digits]) => (codes.includes(code) ? toFigure(row, code, digits) : [])),
  );
}
