import { findReceiverById, type Receiver } from "../content/formats/network.ts";
import { countedChange } from "./ensemble.ts";
import { type Fraction, ZERO } from "./exact.ts";
import type { LedgerRow } from "./ledger.ts";
import { isEnd } from "./ledger.ts";
import type { Computation, ComputedTrip, FinalRow } from "./model.ts";

/** A receiver is long-lived once it is in this many annexes. */
export const LONG_LIVED_TRIPS = 3;

interface Point {
  trip: string;
  total: Fraction;
}

interface AnnexRow {
  trip: ComputedTrip;
  row: FinalRow;
}

interface Drift {
  receiver: Receiver;
  /** Per code, the unbroken runs of trips. Each starts from zero. */
  runs: Map<string, Point[][]>;
}

/** Returns how far the final value moved, where it continues the receiver's own previous one. */
function measureMovement({ entry }: FinalRow, code: string, trip: ComputedTrip): Fraction | undefined {
  if (typeof entry?.result?.value.exclude === "string" || entry?.borrowed.has(code)) return undefined;
  const correction = trip.legs.find(({ leg }) => leg === entry?.leg)?.corrections.get(code);
  return entry && countedChange(entry, code)?.value.sub(correction?.value ?? ZERO);
}

/** Returns the unbroken runs of one receiver's annex values in one code. A kept value carries its run over a trip. */
function traceRuns(
  history: readonly LedgerRow[],
  code: string,
  annexRows: ReadonlyMap<LedgerRow, AnnexRow>,
): Point[][] {
  const runs: Point[][] = [];
  let total: Fraction | undefined;
  for (const event of history.flatMap(({ events }) => events.filter(({ key }) => key === code))) {
    const found = annexRows.get(event.row);
    // A leg that ends a value and gives a new one still compares the two.
    if (isEnd(event) && !found?.row.values.has(code)) total = undefined;
    if (!found || event.action !== "gives") continue;
    const moved = total && measureMovement(found.row, code, found.trip);
    total = moved?.add(total ?? ZERO) ?? ZERO;
    if (!moved) runs.push([]);
    runs.at(-1)?.push({ trip: event.row.trip, total });
  }
  return runs;
}

export function computeDrifts({ trips, signals, network, latestNetwork, ledger }: Computation): Drift[] {
  const annexRows = new Map(
    trips.flatMap((trip) => [...trip.annex.values()].map((row) => [row.ledgerRow, { trip, row }])),
  );
  return network.receivers.flatMap(({ id }): Drift[] => {
    const history = ledger.history(id).filter(({ setAside }) => !setAside);
    if (history.filter((row) => annexRows.has(row)).length < LONG_LIVED_TRIPS) return [];
    const runs = signals
      .map(({ name }) => [name, traceRuns(history, name, annexRows)] as const)
      .filter(([, found]) => found.some((run) => run.length > 1));
    const receiver = findReceiverById(latestNetwork, id);
    return receiver && runs.length > 0 ? [{ receiver, runs: new Map(runs) }] : [];
  });
}
