import type { Leg, Result } from "../content/formats/leg.ts";
import type { Network, Receiver } from "../content/formats/network.ts";
import type { Absolute, Transfer } from "../content/formats/transfer.ts";
import type { Kind } from "../content/formats/vocabulary.ts";
import type { Trip } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Quantity, Values } from "./quantity.ts";
import type { Signal } from "./signals.ts";
import type { Sample } from "./statistics.ts";

interface Measured {
  receiver: Receiver;
  /** The name under which the leg reports it. */
  reportedAs: string;
  kind: Kind;
  relative: boolean;
}

/** One receiver in one leg, compared with its previous values. */
export interface Entry extends Measured {
  leg: Leg;
  /** Missing for a reference that the leg does not list. */
  result?: Result;
  isReference: boolean;
  intermediate: Values;
  /** These two cover combinations and differences too. */
  previous: Values;
  changes: Values;
  /** The trip whose annex row gave previous values. */
  previousTrip?: string;
}

/** A receiver's final values, from one leg or for a whole trip. */
export interface FinalRow extends Measured {
  trip: string;
  values: Values;
  entry?: Entry;
  absolute?: Absolute;
  /** For each code that no leg gave, the transfer that did, and whether by absolute calibration. */
  added: Map<string, { transfer: Transfer; absolute: boolean }>;
  date?: string;
  REFDLY?: Quantity;
  CABDLY?: Quantity;
}

export interface Ensemble {
  /** The names of its legs, joined by +. */
  name: string;
  trip: string;
  members: Entry[];
  /** Receivers with a change that are not members. */
  outsiders: Entry[];
}

export interface ComputedLeg {
  leg: Leg;
  /** In the order of network.yaml. */
  entries: Entry[];
  /** The legs whose ensemble sets the correction; this leg alone where none is applied. */
  basis: Leg[];
  corrections: Values;
  /** Codes left uncorrected because only the reference has a change in them. */
  uncorrected: string[];
  finals: FinalRow[];
}

export interface ComputedTransfer {
  transfer: Transfer;
  samples: Map<string, Sample>;
  /** By code, the receiver whose value was carried to the other. */
  sources: Map<string, string>;
}

export interface ComputedTrip {
  trip: Trip;
  before?: ComputedTrip;
  legs: ComputedLeg[];
  transfers: ComputedTransfer[];
  /** By receiver, in the order of network.yaml. */
  annex: Map<string, FinalRow>;
}

export interface Computation {
  network: Network;
  signals: Signal[];
  trips: ComputedTrip[];
}

/** What each step needs while a trip is computed. */
export interface Workspace {
  trip: Trip;
  isFirst: boolean;
  network: Network;
  signals: Signal[];
  /** Each receiver's row in the latest earlier trip that lists it. */
  latest: ReadonlyMap<string, FinalRow>;
  /** Records an error, unless it only follows from an unreadable entry of one of `receivers`. */
  report(diagnostic: Diagnostic, ...receivers: string[]): void;
}

export function byRank(a: Measured, b: Measured): number {
  return a.receiver.rank - b.receiver.rank;
}

/** Latest first. */
export function tripsBefore({ before }: ComputedTrip): ComputedTrip[] {
  return before ? [before, ...tripsBefore(before)] : [];
}
