import { distinct, dropEmpty } from "../common/lists.ts";
import type { Leg } from "../content/formats/leg.ts";
import type { Names } from "../content/formats/network-changes.ts";
import { collectChanges, includeExcluded, membersWith } from "../metrology/ensemble.ts";
import type { ComputedTrip, Ensemble, Entry } from "../metrology/model.ts";
import { formatSuffix, type Signal } from "../metrology/signals.ts";
import type { Statistic } from "../metrology/statistics.ts";
import { countCell, statisticCell } from "./cells.ts";
import { type Cell, CONVENTIONS, type Column, type DraftRow } from "./model.ts";

/** Makes the cell that counts an ensemble's members: all of them, or those with a change in one signal. */
export function sizeCell(ensemble: Ensemble, signal?: string): Cell {
  const members = signal ? membersWith(ensemble, signal) : ensemble.members;
  const label = `members of ${ensemble.name} in ${ensemble.trip}${signal ? ` with a change in ${signal}` : ""}`;
  return countCell(
    label,
    members.map(({ receiver }) => receiver.name),
  );
}

export function restOnDifferentCounts(ensemble: Ensemble, signals: readonly Signal[]): boolean {
  return distinct(signals.map(({ name }) => membersWith(ensemble, name).length)).length > 1;
}

/**
 * In a table with one ensemble to a row, a signal that rests on fewer than the row's members gets a count of its own.
 */
export function planCountColumns(rows: readonly { ensemble: Ensemble; shown: readonly string[] }[]) {
  const partial = rows.flatMap(({ ensemble, shown }) =>
    shown.filter((name) => membersWith(ensemble, name).length < ensemble.members.length),
  );
  return {
    columns: ({ name }: Signal, group: string): Column[] =>
      partial.includes(name) ? [{ key: `n(${name})`, label: group === name ? "n" : `n(${name})`, group }] : [],
    cells: (ensemble: Ensemble, shown: readonly string[]): Record<string, Cell> =>
      Object.fromEntries(
        shown.filter((name) => partial.includes(name)).map((name) => [`n(${name})`, sizeCell(ensemble, name)]),
      ),
    legend: partial.length > 0 ? [CONVENTIONS.ownCount] : [],
  };
}

export type StatisticRow = Statistic | "mean-all";

export const STATISTIC_LABELS: Record<StatisticRow, string> = {
  "mean-all": "Mean with excluded receivers",
  mean: "Mean",
  uncertainty: "Uncertainty of the mean",
  stddev: "Standard deviation",
  median: "Median",
};

export const RECEIVER_STUB = { group: "Lab", row: "Receiver" };

/** Returns the id of a trip's table or figure, which is the same for any order of the legs. */
export function makeTableId(trip: ComputedTrip, kind: string, names: readonly string[] = []): string {
  return [trip.trip.id, kind, ...(names.length > 0 ? [names.toSorted().join("+")] : [])].join("/");
}

/** Returns the id of the annex or interim table that prints a row of the ledger. */
export function findFinalTableId({ trip, interim }: { trip: string; interim?: unknown }): string {
  return `${trip}/${interim ? "interim" : "annex"}`;
}

export function legNames(legs: readonly Leg[]): string[] {
  return legs.toSorted((a, b) => a.phase - b.phase).map(({ leg }) => leg);
}

export function fullName({ name, otherNames }: Names): string {
  return otherNames.length > 0 ? `${name} (${otherNames.join(", ")})` : name;
}

export function receiverRow(
  { receiver, reportedAs }: Pick<Entry, "receiver" | "reportedAs">,
  isReference = false,
): Omit<DraftRow, "cells"> {
  return {
    key: receiver.name,
    label: reportedAs === receiver.name ? reportedAs : `${receiver.name} (${reportedAs})`,
    group: receiver.laboratory.name,
    role: isReference ? "reference" : undefined,
  };
}

export function signalColumn(prefix: string, signal: Signal, group: string): Column {
  const key = prefix + formatSuffix(signal);
  return { key, label: key.replace("-", "−"), group };
}

function summaryRow(
  key: string,
  label: string,
  signals: readonly Signal[],
  cellFor: (signal: string) => Cell | undefined,
): DraftRow {
  const cells = signals.map((signal) => [`dID${formatSuffix(signal)}`, cellFor(signal.name)]);
  return { key, label, role: "statistic", cells: Object.fromEntries(cells) };
}

/** Returns the rows asked for, and each n where the signals rest on different numbers of receivers. */
export function statisticRows(
  keys: readonly StatisticRow[],
  ensemble: Ensemble,
  signals: readonly Signal[],
  decimalsFor: (key: StatisticRow) => number,
): DraftRow[] {
  const all = includeExcluded(ensemble);
  const statistics = keys.map((key) => {
    const [statistic, over] = key === "mean-all" ? (["mean", all] as const) : [key, ensemble];
    return summaryRow(key, STATISTIC_LABELS[key], signals, (name) =>
      statisticCell(statistic, collectChanges(over, name), decimalsFor(key), true),
    );
  });
  const samples = [
    ...(keys.includes("mean-all") ? [{ key: "count-all", label: "n with excluded receivers", over: all }] : []),
    ...(keys.some((key) => key !== "mean-all") ? [{ key: "count", label: "n", over: ensemble }] : []),
  ];
  if (!samples.some(({ over }) => restOnDifferentCounts(over, signals))) return statistics;
  return [
    ...statistics,
    ...samples.map(({ key, label, over }) => summaryRow(key, label, signals, (name) => sizeCell(over, name))),
  ];
}

/** Explains the signs that these rows use. */
export function explainSigns(rows: readonly DraftRow[]): string[] {
  const cells = rows.flatMap((row) => Object.values(row.cells));
  return dropEmpty([
    rows.some((row) => row.role === "reference") && CONVENTIONS.reference,
    cells.some((cell) => cell?.aside) && CONVENTIONS.aside,
    cells.some((cell) => cell?.pair) && CONVENTIONS.median,
    rows.some(({ key, role }) => role === "statistic" && key.startsWith("count")) && CONVENTIONS.count,
  ]);
}
