import { formatList } from "../common/text.ts";
import { computeDrifts, LONG_LIVED_TRIPS } from "../metrology/drift.ts";
import { changedSignals, collectChanges, getEnsemble } from "../metrology/ensemble.ts";
import { type Fraction, toDigits } from "../metrology/exact.ts";
import { type Computation, type ComputedTrip, referenceFirst } from "../metrology/model.ts";
import { mean, stddev } from "../metrology/statistics.ts";
import { typeset } from "./cells.ts";
import { makeTableId } from "./rows.ts";

interface Described {
  id: string;
  caption: string;
  /** A description for readers who cannot see the chart. */
  alt: string;
}

export interface ChangesChart extends Described {
  kind: "changes";
  receivers: { name: string; laboratory: string; excluded: boolean }[];
  /**
   * `changes` follows the order of `receivers`, and `excluded` has the indexes of those left out in this signal alone.
   */
  panels: { signal: string; changes: (number | null)[]; excluded?: number[]; mean?: number; stddev?: number }[];
}

export interface DriftChart extends Described {
  kind: "drift";
  years: number[];
  codes: string[];
  panels: { receiver: string; runs: { code: string; points: [year: number, total: number][] }[] }[];
}

export type Chart = ChangesChart | DriftChart;

export const DRIFT_ID = "drift";

/** With a panel for each receiver, more codes than this would hide each other, and more receivers would crowd a page. */
const MOST_CODES = 4;
const MOST_RECEIVERS = 30;

export function isDrawnByCode({ codes, panels }: Pick<DriftChart, "codes" | "panels">): boolean {
  return codes.length > MOST_CODES || panels.length > MOST_RECEIVERS;
}

/** Rounds a value to three decimals, which is finer than any drawing shows. */
function plotted(value: Fraction): number {
  return Number(toDigits(value, 3));
}

export function changesChart({ signals }: Computation, trip: ComputedTrip): ChangesChart | undefined {
  const ensemble = getEnsemble(trip);
  const entries = [...ensemble.members, ...ensemble.outsiders].sort(referenceFirst);
  const studies = changedSignals(signals, entries, ["code", "combination"]).map(({ name }) => {
    const sample = collectChanges(ensemble, name);
    return { name, centre: mean(sample)?.value, spread: stddev(sample)?.value };
  });
  if (studies.length === 0) return undefined;
  const summaries = studies.flatMap(({ name, centre, spread }) =>
    centre && spread ? [`${typeset(toDigits(centre, 1), true)} ± ${toDigits(spread, 1)} ns in ${name}`] : [],
  );
  const excluded = ensemble.outsiders.map(({ receiver }) => receiver.name);
  const partly = ensemble.members.filter((entry) => entry.excluded.size > 0);
  return {
    kind: "changes",
    id: makeTableId(trip, "figure"),
    caption:
      `Change of each receiver in ${trip.trip.id} (ns). The line marks the mean of the whole trip, and the band one standard deviation.` +
      (partly.length > 0
        ? " Crosses mark excluded changes."
        : excluded.length > 0
          ? " Crosses mark excluded receivers."
          : ""),
    alt:
      `Dot plot of the changes of ${entries.length} receivers in ${trip.trip.id}.` +
      (summaries.length > 0 ? ` Mean and standard deviation: ${formatList(summaries)}.` : "") +
      (excluded.length > 0 ? ` Excluded: ${formatList(excluded)}.` : ""),
    receivers: entries.map(({ receiver }) => ({
      name: receiver.name,
      laboratory: receiver.laboratory.name,
      excluded: excluded.includes(receiver.name),
    })),
    panels: studies.map(({ name, centre, spread }) => ({
      signal: name,
      changes: entries.map(({ changes }) => changes.get(name)).map((change) => (change ? plotted(change.value) : null)),
      ...(partly.length > 0 && {
        excluded: entries.flatMap((entry, index) => (entry.excluded.has(name) ? [index] : [])),
      }),
      mean: centre && plotted(centre),
      stddev: spread && plotted(spread),
    })),
  };
}

export function driftChart(computation: Computation): DriftChart | undefined {
  const drifts = computeDrifts(computation);
  if (drifts.length === 0) return undefined;
  const years = new Map(computation.trips.map(({ trip }) => [trip.id, trip.year]));
  const names = drifts.map(({ receiver }) => receiver.name);
  const codes = computation.signals.map(({ name }) => name).filter((code) => drifts.some(({ runs }) => runs.has(code)));
  const panels = drifts.map(({ receiver, runs }) => ({
    receiver: receiver.name,
    runs: [...runs].flatMap(([code, all]) =>
      all.map((run) => ({
        code,
        points: run.map(({ trip, total }): [number, number] => [years.get(trip) ?? 0, plotted(total)]),
      })),
    ),
  }));
  const byCode = isDrawnByCode({ codes, panels });
  return {
    kind: "drift",
    id: DRIFT_ID,
    caption:
      `Accumulated change in the final values of receivers present in at least ${LONG_LIVED_TRIPS} trips (ns). ` +
      (byCode
        ? "Each line is a receiver. Of those measured in the last two trips, the furthest from zero are named. "
        : "") +
      "Known steps, such as those of new firmware or of a re-base, are removed. A line stops where continuity breaks, and starts again from zero.",
    alt: byCode
      ? `Line plots of the accumulated change of ${formatList(names)} over the trips, one for each of ${formatList(codes)}.`
      : `Line plots of the accumulated change per code over the trips, one for each of ${formatList(names)}.`,
    years: [...years.values()],
    codes,
    panels,
  };
}
