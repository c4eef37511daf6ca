import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { isSetUp, type Kind, type Nature } from "../../content/formats/shared-keys.ts";
import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import { matches } from "../../laboratories/verify/slips.ts";
import { fromDigits } from "../../metrology/exact.ts";
import { convertKind } from "../../metrology/kinds.ts";
import type { Signal } from "../../metrology/signals.ts";
import { formatCellAddress } from "../../sheets/grid.ts";
import type { Column } from "../../sheets/header.ts";
import type { SheetResult } from "../../sheets/results.ts";
import type { Setting } from "../../sheets/setting.ts";
import type { Past } from "./past.ts";

/** Real changes reach 3.7 ns, so a figure is far off from this many ns on. */
export const FAR_NS = 10;
export const NEAR_NS = 4;

export const IF_MEANT = "If that is what the table means";

/** A row of a table beside the record. All delays are in ns. */
export interface ComparedRow extends Past {
  result: SheetResult;
  name: string;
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
}

/** A table beside the record. */
export interface ComparedTable {
  rows: ComparedRow[];
  columns: Column[];
  setting: Setting;
  signals: readonly Signal[];
  record: (receiver: string) => Past;
  isInterim?: boolean;
  /** The change of all delays that is supposed while no code is read to show it. */
  step?: number;
  /** The reference's name and values, which a table of differences has had subtracted. */
  reference?: { name: string; values: ReadonlyMap<string, string> };
}

/** Why an import stops, and the flags with which it may go on. */
export interface Stop {
  diagnostics: Diagnostic[];
  advice?: string;
  ways: [condition: string, flags: string[]][];
  /** The first way is no likelier than the others, so it is not followed in search of further causes. */
  isOpen?: boolean;
  /**
   * The meanings, as HEADING=MEANING, that are beyond doubt.
   * The table is read again with them, and nothing is asked.
   */
  inferred?: string[];
}

/** Tells whether the record has this day for an earlier calibration of the row's receiver. */
export function isEarlierDate({ given }: ComparedRow, date: string, { setting, isInterim }: ComparedTable): boolean {
  return given.some((past) => past.date === date && (isInterim || past.calId !== setting.trip));
}

/** Returns the record's value as a delay of that kind. The table's own set-up counts before the record's. */
export function convertExpected({ expected, result }: ComparedRow, code: string, kind: Kind): number | undefined {
  const digits = expected?.values.get(code);
  if (!expected || !digits || expected.relative) return undefined;
  const setUp = Object.fromEntries(
    [...expected.values, ...result.values].map(([key, each]) => [key, fromDigits(each)]),
  );
  const converted = convertKind(fromDigits(digits), expected.kind, kind, setUp);
  return typeof converted === "string" ? undefined : Number(converted);
}

export function toFigure(row: ComparedRow, code: string, digits: string): Figure {
  const { expected, nature } = row;
  const isAlike =
    expected && !expected.relative && !nature.relative && (isSetUp(code) || expected.kind === nature.kind);
  const known = isAlike ? expected.values.get(code) : undefined;
  return { row, code, digits, found: Number(digits), expected: known === undefined ? undefined : Number(known) };
}

export function listFigures(rows: readonly ComparedRow[], codes: readonly string[]): Figure[] {
  return rows.flatMap((row) =>
    [...row.result.values].flatMap(([code, digits]) => (codes.includes(code) ? toFigure(row, code, digits) : [])),
  );
}

/** Returns a figure minus the record's value, or NaN if there is none, which is then neither near nor far. */
export function measureGap({ found, expected = Number.NaN }: Figure): number {
  return found - expected;
}

export function isComparable({ expected }: Figure): boolean {
  return expected !== undefined;
}

export function isFar(figure: Figure): boolean {
  return Math.abs(measureGap(figure)) > FAR_NS;
}

export function holdsForMost<T>(items: readonly T[], test: (item: T) => unknown): boolean {
  return items.filter(test).length > items.length / 2;
}

/** Returns the median, or zero if there are no numbers. */
export function findMedian(numbers: readonly number[]): number {
  const sorted = numbers.filter(Number.isFinite).sort((a, b) => a - b);
  return ((sorted[Math.floor((sorted.length - 1) / 2)] ?? 0) + (sorted[Math.floor(sorted.length / 2)] ?? 0)) / 2;
}

/**
 * Names the earlier calibrations that these figures repeat. One new result in six equals the last
 * by chance, so it takes `least` figures. One in five may differ, as after a slip in copying.
 */
export function findRepeated(figures: readonly Figure[], least: number): string | undefined {
  const tested = figures.filter(
    ({ row, code }) => !row.isReference && !row.nature.relative && row.given.some(({ values }) => values.has(code)),
  );
  const repeated = [...groupBy(tested, ({ row }) => row)].flatMap(([{ given }, own]) => {
    const matching = given.map(({ calId, values }) =>
      own.flatMap(({ code, digits }) => {
        const old = values.get(code);
        return old && matches(fromDigits(digits), fromDigits(old), digits) ? calId : [];
      }),
    );
    return matching.sort((a, b) => a.length - b.length).at(-1) ?? [];
  });
  return repeated.length >= Math.max(least, 0.8 * tested.length) ? formatList(distinct(repeated)) : undefined;
}

/** Returns a row's number, or the address of its name in a table that has one column for each receiver. */
function labelRow({ result: { place, namePlace } }: ComparedRow, all: readonly ComparedRow[]): string {
  return all.every(({ result }) => result.namePlace.line === namePlace.line)
    ? formatCellAddress(namePlace)
    : String(place.line);
}

export function chooseRowsFlag(chosen: readonly ComparedRow[], all: readonly ComparedRow[]): string[] {
  return ["--rows", chosen.map((row) => labelRow(row, all)).join(",")];
}

/** Works out a combination or a difference of these values. It is NaN where one of its codes is missing. */
export function combineCodes({ terms }: Signal, values: ReadonlyMap<string, string>): number {
  return (
    terms?.codes.reduce((sum, code, index) => sum + Number(values.get(code)) * Number(terms.weights[index]), 0) ??
    Number.NaN
  );
}
