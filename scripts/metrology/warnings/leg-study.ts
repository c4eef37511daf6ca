import { averagedSignals, ensembleIn } from "../ensemble.ts";
import type { Computation, ComputedLeg, ComputedTrip, Ensemble } from "../model.ts";
import type { Signal } from "../signals.ts";

/** A change or a correction larger than this is suspect. */
export const OUTLIER_NS = 2;

export interface LegStudy extends ComputedLeg, Pick<Computation, "signals" | "ledger"> {
  trip: ComputedTrip;
  ensemble: Ensemble;
  /** The codes in which the ensemble has changes. */
  codes: Signal[];
}

export function studyOf(leg: ComputedLeg, trip: ComputedTrip, { signals, ledger }: Computation): LegStudy {
  const ensemble = ensembleIn(trip, leg.basis);
  return { ...leg, signals, ledger, trip, ensemble, codes: averagedSignals(signals, ensemble.members, ["code"]) };
}
