import type { Leg } from "../content/formats/leg.ts";
import { sampleOf, withExcluded } from "../metrology/ensemble.ts";
import type { ComputedTrip, Ensemble, Entry, FinalRow } from "../metrology/model.ts";
import { type Signal, suffixOf } from "../metrology/signals.ts";
import type { Statistic } from "../metrology/statistics.ts";
import { statisticCell } from "./cells.ts";
import type { Column, DraftRow } from "./model.ts";

export type StatisticRow = Statistic | "mean-all";

export const STATISTIC_LABELS: Record<StatisticRow, string> = {
  "mean-all": "Mean with the excluded",
  mean: "Mean",
  uncertainty: "Uncertainty of the mean",
  stddev: "Standard deviation",
  median: "Median",
};

export const RECEIVER_STUB = { group: "Lab", row: "Receiver" };

/** The same for any order of the legs. */
export function studyId(trip: ComputedTrip, kind: string, names: readonly string[] = []): string {
  return [trip.trip.id, kind, ...(names.length > 0 ? [names.toSorted().join("+")] : [])].join("/");
}

export function legNames(legs: readonly Leg[]): string[] {
  return legs.toSorted((a, b) => a.phase - b.phase).map(({ leg }) => leg);
}

export function receiverRow({ receiver, reportedAs }: Entry | FinalRow, isReference = false): Omit<DraftRow, "cells"> {
  return {
    key: receiver.name,
    label: reportedAs === receiver.name ? reportedAs : `${reportedAs} (${receiver.name})`,
    group: receiver.laboratory.name,
    role: isReference ? "reference" : undefined,
  };
}

export function signalColumn(prefix: string, signal: Signal, group: string): Column {
  const key = prefix + suffixOf(signal);
  return { key, label: key.replace("-", "−"), group };
}

export function statisticRow(
  key: StatisticRow,
  ensemble: Ensemble,
  signals: readonly Signal[],
  decimals: number,
): DraftRow {
  const [statistic, over] = key === "mean-all" ? (["mean", withExcluded(ensemble)] as const) : [key, ensemble];
  const cells = signals.map((signal) => [
    `dID${suffixOf(signal)}`,
    statisticCell(statistic, sampleOf(over, signal.name), decimals, true),
  ]);
  return { key, label: STATISTIC_LABELS[key], role: "statistic", cells: Object.fromEntries(cells) };
}

/** Explains the signs that these rows use. */
export function legendFor(rows: readonly DraftRow[]): string[] {
  const cells = rows.flatMap((row) => Object.values(row.cells));
  const signs = [
    rows.some((row) => row.role === "reference") && "REF marks the reference.",
    cells.some((cell) => cell?.aside) && "Changes in parentheses are not in the ensemble.",
    cells.some((cell) => cell?.text.startsWith("(")) && "A median of an even count shows its two middle values.",
  ].filter(Boolean);
  return signs.length > 0 ? [signs.join(" ")] : [];
}
