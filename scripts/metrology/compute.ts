import type { NetworkChange } from "../content/formats/network.ts";
import { getNetworkAtTrip, listNameChanges } from "../content/formats/network-changes.ts";
import type { Content } from "../content/model.ts";
import { compareTrips } from "../content/names.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { adjustLeg } from "./adjust.ts";
import { chooseAnnexRows, startAnnex } from "./annex.ts";
import { makeEntries, takeEarlierLeg } from "./entries.ts";
import { Ledger } from "./ledger.ts";
import type { ComputedLeg } from "./model.ts";
import { byRank, type Computation, type ComputedTrip, type TripContext } from "./model.ts";
import { recordInterim, recordTrip, repeatedCalIds } from "./record-rows.ts";
import { listSignals } from "./signals.ts";
import { applyTransfers } from "./transfer.ts";

function computeTrip(work: TripContext, before: ComputedTrip | undefined): ComputedTrip {
  const { trip, network, ledger } = work;
  const start = ledger.rows.length;
  // All changes come first, because a leg's correction may draw on legs that follow it.
  const entries = trip.legs.flatMap((leg) => makeEntries(leg, work));
  const legs: ComputedLeg[] = [];
  for (const leg of trip.legs) {
    const successor = entries.find((entry) => entry.leg === leg && entry.isReference && entry.previous.size === 0);
    if (successor) takeEarlierLeg(successor, chooseAnnexRows(legs), work);
    legs.push(adjustLeg(leg, entries, work));
  }
  const rows = startAnnex(legs, work);
  const transfers = applyTransfers(rows, entries, work);
  const recorded = recordTrip([...rows.values()].sort(byRank), legs, work);
  const interims = trip.interims.map((interim) => recordInterim(interim, work));
  return { trip, network, before, legs, transfers, ...recorded, interims, start };
}

/** Applies the method to every trip, oldest first. */
export function computeTrips(content: Content, diagnostics: Diagnostic[]): Computation {
  const { network, damage } = content;
  const signals = listSignals(content.signals);
  const trips: ComputedTrip[] = [];
  const hasBegun = ({ from }: NetworkChange): boolean => content.trips.some(({ id }) => compareTrips(from, id) <= 0);
  const ledger = new Ledger(listNameChanges(network, network.changes.filter(hasBegun)));
  let trusted = true;
  for (const trip of content.trips) {
    trusted &&= !damage.trips.has(trip.id);
    const report = (diagnostic: Diagnostic, ...receivers: string[]): void => {
      if (trusted && !receivers.some((name) => damage.receivers.has(name))) diagnostics.push(diagnostic);
    };
    const before = trips.at(-1);
    trips.push(
      computeTrip(
        {
          trip,
          isFirst: !before,
          before: before?.trip.id,
          network: getNetworkAtTrip(network, trip.id),
          signals,
          ledger,
          report,
        },
        before,
      ),
    );
  }
  if (trusted) diagnostics.push(...repeatedCalIds(trips));
  return { network, signals, trips, ledger };
}
