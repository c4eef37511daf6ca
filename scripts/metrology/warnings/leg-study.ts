import { changedSignals, ensembleIn } from "../ensemble.ts";
import type { ComputedLeg, ComputedTrip, Ensemble } from "../model.ts";
import type { Signal } from "../signals.ts";

/** A change or a correction larger than this is suspect. */
export const OUTLIER_NS = 2;

export interface LegStudy extends ComputedLeg {
  trip: ComputedTrip;
  ensemble: Ensemble;
  /** The codes in which the ensemble has changes. */
  codes: Signal[];
}

export function studyOf(leg: ComputedLeg, trip: ComputedTrip, signals: readonly Signal[]): LegStudy {
  const ensemble = ensembleIn(trip, leg.basis);
  return { ...leg, trip, ensemble, codes: changedSignals(signals, ensemble.members, ["code"]) };
}
