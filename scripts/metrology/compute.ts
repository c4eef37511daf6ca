import { getAdjustment } from "../content/formats/leg.ts";
import type { Network, NetworkChange } from "../content/formats/network.ts";
import { getNetworkAtTrip, listNameChanges } from "../content/formats/network-changes.ts";
import type { Content } from "../content/model.ts";
import { compareTrips } from "../content/names.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import { adjustLeg } from "./adjust.ts";
import { chooseAnnexRows, startAnnex } from "./annex.ts";
import { makeEntries, takeEarlierLeg } from "./entries.ts";
import { Ledger } from "./ledger.ts";
import type { ComputedInterim, ComputedLeg } from "./model.ts";
import { byRank, type Computation, type ComputedTrip, type TripContext } from "./model.ts";
import { recordInterim, recordTrip, repeatedCalIds } from "./record-rows.ts";
import { listSignals } from "./signals.ts";
import { applyTransfers } from "./transfer.ts";

function computeTrip(work: TripContext, first: Network, before: ComputedTrip | undefined): ComputedTrip {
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
  const names = trip.interims.map(({ interim }) => interim);
  const afterFiles = (count: number): Network => getNetworkAtTrip(first, trip.id, names.slice(0, count));
  const interims = trip.interims.map((interim, index) =>
    recordInterim(interim, afterFiles(index + 1), { ...work, network: afterFiles(index) }),
  );
  return { trip, network, before, legs, transfers, ...recorded, interims, start };
}

function applyMethod(content: Content, diagnostics: Diagnostic[]): Computation {
  const { network, damage } = content;
  const signals = listSignals(content.signals);
  const trips: ComputedTrip[] = [];
  const hasBegun = ({ from }: NetworkChange): boolean => content.trips.some(({ id }) => compareTrips(from, id) <= 0);
  const lasting = network.changes.filter(({ interim, key }) => !interim && (key === "laboratory" || key === "group"));
  const ledger = new Ledger(
    listNameChanges(network, network.changes.filter(hasBegun)),
    lasting.map(({ from, subject, key, value }) => ({ from, subject, key, value })),
  );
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
        network,
        before,
      ),
    );
  }
  if (trusted) diagnostics.push(...repeatedCalIds(trips));
  const last = content.trips.at(-1);
  const latestNetwork = last
    ? getNetworkAtTrip(
        network,
        last.id,
        last.interims.map(({ interim }) => interim),
      )
    : network;
  return { network, latestNetwork, signals, trips, ledger };
}

/**
 * Finds the corrections that still rest on a withdrawn file: without it their estimate is another, and they are fixed at
 * the estimate with it, alone or with the other withdrawn files.
 */
function noteKeptCorrections(content: Content, { trips }: Computation): void {
  const listLegs = (all: readonly ComputedTrip[]) =>
    all.flatMap(({ trip, legs }) => legs.map((leg) => ({ ...leg, trip })));
  const withdrawn = trips.flatMap(({ interims }) => interims).filter(({ interim }) => interim.withdrawn);
  const legs = listLegs(trips);
  if (withdrawn.length === 0 || legs.every(({ fixed }) => fixed.size === 0)) return;
  const restore = (some: readonly ComputedInterim[]): ComputedLeg[] => {
    const restored = content.trips.map((trip) => ({
      ...trip,
      interims: trip.interims.map((each) =>
        some.some(({ interim }) => interim === each) ? { ...each, withdrawn: undefined } : each,
      ),
    }));
    return listLegs(applyMethod({ ...content, trips: restored }, []).trips);
  };
  const withAll = restore(withdrawn);
  for (const computed of withdrawn) {
    const withOne = withdrawn.length > 1 ? restore([computed]) : withAll;
    computed.keptCorrections = legs.flatMap(({ trip, leg, fixed, corrections }, index) => {
      const estimate = (side: readonly ComputedLeg[], code: string) => side[index]?.fixed.get(code)?.value;
      const codes = [...fixed.keys()].filter(
        (code) =>
          getAdjustment(leg)?.fixed?.values.has(code) &&
          String(estimate(withOne, code)) !== String(estimate(legs, code)) &&
          [withOne, withAll].some((side) => String(estimate(side, code)) === String(corrections.get(code)?.value)),
      );
      return codes.length > 0 ? [{ trip: trip.id, leg: leg.leg, codes }] : [];
    });
  }
}

/** Applies the method to every trip, oldest first. */
export function computeTrips(content: Content, diagnostics: Diagnostic[]): Computation {
  const computation = applyMethod(content, diagnostics);
  noteKeptCorrections(content, computation);
  return computation;
}
