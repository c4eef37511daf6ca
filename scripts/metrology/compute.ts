import { networkAt } from "../content/formats/network-changes.ts";
import type { Content } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { adjustLeg } from "./adjust.ts";
import { startAnnex } from "./annex.ts";
import { entriesOf } from "./entries.ts";
import { applyInterims, repeatedCalIds } from "./interim.ts";
import { afterTrip, EMPTY_LEDGER } from "./ledger.ts";
import { byRank, type Computation, type ComputedTrip, type Workspace } from "./model.ts";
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
  return {
    trip,
    network: work.network,
    before,
    legs,
    transfers,
    annex,
    ...applyInterims(afterTrip(work.ledger, annex), work),
  };
}

/** Applies the method to every trip, oldest first. */
export function computeTrips(content: Content, diagnostics: Diagnostic[]): Computation {
  const { network, damage } = content;
  const signals = listSignals(content.signals);
  const trips: ComputedTrip[] = [];
  let trusted = true;
  for (const trip of content.trips) {
    trusted &&= !damage.trips.has(trip.id);
    const report = (diagnostic: Diagnostic, ...receivers: string[]): void => {
      if (trusted && !receivers.some((name) => damage.receivers.has(name))) diagnostics.push(diagnostic);
    };
    const before = trips.at(-1);
    const ledger = before?.ledger ?? EMPTY_LEDGER;
    trips.push(
      computeTrip(
        {
          trip,
          isFirst: !before,
          before: before?.trip.id,
          network: networkAt(network, trip.id),
          signals,
          ledger,
          report,
        },
        before,
      ),
    );
  }
  if (trusted) diagnostics.push(...repeatedCalIds(trips));
  return { network, signals, trips };
}
