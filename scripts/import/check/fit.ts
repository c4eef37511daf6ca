import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import type { Kind } from "../../content/formats/shared-keys.ts";
import { matches } from "../../laboratories/verify/slips.ts";
import { fromDigits } from "../../metrology/exact.ts";
import { convertKind } from "../../metrology/kinds.ts";
import { listSome } from "../read/grid.ts";
import { type ComparedRow, type ComparedTable, type Figure, NEAR_NS } from "./compare.ts";

// What the checks share, to tell whether figures fit and to say so.

/** Figures that are no new results as they stand. */
export interface Finding {
  figures: Figure[];
  message: string;
  /** The flags that read them rightly, if any can. */
  mend?: string[];
  advice?: string;
  /** They repeat an earlier calibration. */
  isOld?: boolean;
  isOfColumns?: boolean;
}

/** Tells whether the record has this day for an earlier calibration of the row's receiver. */
export function isEarlierDate({ given }: ComparedRow, date: string, { setting, isInterim }: ComparedTable): boolean {
  return given.some((past) => past.date === date && (isInterim || past.calId !== setting.trip));
}

/** Returns the record's value as a delay of that kind. The table's own set-up counts before the record's. */
export function convertExpected({ expected, values }: ComparedRow, code: string, kind: Kind): number | undefined {
  const digits = expected?.values.get(code);
  if (!expected || !digits || expected.relative) return undefined;
  const setUp = Object.fromEntries([...expected.values, ...values].map(([key, each]) => [key, fromDigits(each)]));
  const converted = convertKind(fromDigits(digits), expected.kind, kind, setUp);
  return typeof converted === "string" ? undefined : Number(converted);
}

/** Tells whether a slip that predicts `value` leaves only a few ns, and explains most of the gap. */
export function fitsValue(figure: Figure, value: number | undefined, tolerance = NEAR_NS): boolean {
  const most = Math.min(tolerance, Math.abs(figure.gap) / 4 || tolerance);
  return Math.abs(figure.found - (value ?? Number.NaN)) <= most;
}

export function nameFigures(figures: readonly Figure[]): string {
  return `${formatList(distinct(figures.map(({ code }) => code)))} of ${listSome(figures.map(({ row }) => row.reportedAs))}`;
}

/** Returns a sentence with one of these figures beside the record's, after a space. */
export function giveExample(figures: readonly Figure[]): string {
  const figure = figures.find((each) => each.isFar) ?? figures.find((each) => each.isComparable);
  const known = figure?.row.expected?.values.get(figure.code);
  return figure ? ` ${figure.row.reportedAs} has ${figure.digits} in ${figure.code}, and ${known} in the record.` : "";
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
