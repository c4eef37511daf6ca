import { findReceiver, type Receiver } from "../content/formats/network.ts";
import { groupBy } from "../diagnostics/words.ts";
import { type Fraction, ZERO } from "./exact.ts";
import type { Computation, ComputedTrip, FinalRow } from "./model.ts";

/** A receiver is long-lived once it is in this many annexes. */
export const LONG_LIVED_TRIPS = 3;

export interface Drift {
  receiver: Receiver;
  /** Per code, the unbroken runs of trips. Each starts from zero. */
  runs: Map<string, { trip: string; total: Fraction }[][]>;
}

/** How far the final value moved, where it continues the receiver's own previous one. */
function movement({ entry }: FinalRow, code: string, trip: ComputedTrip): Fraction | undefined {
  if (entry?.result?.value.exclude || entry?.borrowed.has(code)) return undefined;
  const correction = trip.legs.find(({ leg }) => leg === entry?.leg)?.corrections.get(code);
  return entry?.changes.get(code)?.value.sub(correction?.value ?? ZERO);
}

export function driftsOf({ trips, signals, network }: Computation): Drift[] {
  const visits = trips.flatMap((trip) => [...trip.annex.values()].map((row) => ({ trip, row })));
  const drifts = [...groupBy(visits, ({ row }) => row.receiver.name).values()].flatMap((history): Drift[] => {
    const receiver = history.at(-1)?.row.receiver;
    if (!receiver || history.length < LONG_LIVED_TRIPS) return [];
    const runs: Drift["runs"] = new Map();
    for (const { name: code } of signals) {
      const found: { trip: string; total: Fraction }[][] = [];
      let last: Fraction | undefined;
      for (const { trip, row } of history) {
        const moved = last && movement(row, code, trip);
        last = row.values.has(code) ? (moved?.add(last ?? ZERO) ?? ZERO) : undefined;
        if (last && !moved) found.push([]);
        if (last) found.at(-1)?.push({ trip: row.trip, total: last });
      }
      if (found.some((run) => run.length > 1)) runs.set(code, found);
    }
    return runs.size > 0 ? [{ receiver, runs }] : [];
  });
  const rank = ({ receiver }: Drift): number => findReceiver(network, receiver.name)?.rank ?? 0;
  return drifts.sort((a, b) => rank(a) - rank(b));
}
