import type { Content } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { adjustLeg } from "./adjust.ts";
import { startAnnex } from "./annex.ts";
import { entriesOf } from "./entries.ts";
import { byRank, type Computation, type ComputedTrip, type FinalRow, type Workspace } from "./model.ts";
import { listSignals } from "./signals.ts";
import { applyTransfers } from "./transfer.ts";

function computeTrip(work: Workspace, before: ComputedTrip | undefined): ComputedTrip {
  const { trip } = work;
  // All changes first: a leg's correction may draw on legs that follow it.
  const entries = trip.legs.flatMap((leg) => entriesOf(leg, work));
  const legs = trip.legs.map((leg) => adjustLeg(leg, entries, work));
  const rows = startAnnex(legs, work);
  const transfers = applyTransfers(rows, entries, work);
  const annex = new Map([...rows].sort(([, a], [, b]) => byRank(a, b)));
  return { trip, before, legs, transfers, annex };
}

/** Applies the method to every trip, oldest first. */
export function computeTrips(content: Content, diagnostics: Diagnostic[]): Computation {
  const { network, damage } = content;
  const signals = listSignals(content.signals);
  const latest = new Map<string, FinalRow>();
  const trips: ComputedTrip[] = [];
  let trusted = true;
  for (const trip of content.trips) {
    trusted &&= !damage.trips.has(trip.id);
    const report = (diagnostic: Diagnostic, ...receivers: string[]): void => {
      if (trusted && !receivers.some((name) => damage.receivers.has(name))) diagnostics.push(diagnostic);
    };
    const computed = computeTrip({ trip, isFirst: trips.length === 0, network, signals, latest, report }, trips.at(-1));
    for (const [name, row] of computed.annex) latest.set(name, row);
    trips.push(computed);
  }
  return { network, signals, trips };
}
