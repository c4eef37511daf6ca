import type { Interim, InterimResult } from "../content/formats/interim.ts";
import type { Leg, Result } from "../content/formats/leg.ts";
import type { Network, Receiver } from "../content/formats/network.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import type { Absolute, Transfer } from "../content/formats/transfer.ts";
import type { Trip } from "../content/model.ts";
import type { Diagnostic } from "../diagnostics/diagnostic.ts";
import type { Ledger, LedgerEvent, LedgerRow, PastValue } from "./ledger.ts";
import type { Quantity, Values } from "./quantity.ts";
import type { Signal } from "./signals.ts";
import type { Sample } from "./statistics.ts";

interface MeasuredReceiver extends Nature {
  receiver: Receiver;
  /** The name under which the leg reports it. */
  reportedAs: string;
}

/** One receiver in one leg, compared with its previous values. */
export interface Entry extends MeasuredReceiver {
  leg: Leg;
  /** Missing for a reference that the leg does not list. */
  result?: Result;
  isReference: boolean;
  intermediate: Values;
  /** Like `changes`, it has combinations and differences too. */
  previous: Values;
  changes: Values;
  /** By signal, the reason why `exclude` leaves that one change out of the ensemble. */
  excluded: Map<string, string>;
  /** By code, the value in force that its previous value rests on. */
  origins: Map<string, PastValue>;
  /** The re-base steps that its changes allow for. */
  steps: LedgerEvent[];
  /** For a reference with no previous values, the earlier leg whose final values serve as its intermediate ones. */
  measuredIn?: Leg;
  /** The signals whose change is measured from another receiver's calibration. */
  borrowed: Set<string>;
  /** Where its previous values were measured, if it has since moved. */
  formerLaboratory?: string;
}

/** A receiver's final values, from one leg or for a whole trip. */
export interface FinalRow extends MeasuredReceiver {
  trip: string;
  values: Values;
  entry?: Entry;
  /** What transfers give for it under "absolute". */
  absolutes: Absolute[];
  /** For each code that no leg gave, the transfer that did, and whether by absolute calibration. */
  added: Map<string, { transfer: Transfer; absolute: boolean }>;
  date?: string;
  REFDLY?: Quantity;
  CABDLY?: Quantity;
}

/** A row of final values, with what it put into the ledger. */
export interface RecordedRow extends FinalRow {
  ledgerRow: LedgerRow;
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
  /** The leg's receivers, in the order of network.yaml. */
  entries: Entry[];
  /** The legs whose ensemble sets the correction; this leg alone where none is applied. */
  basis: Leg[];
  corrections: Values;
  /** Codes left uncorrected because only the reference has a change in them. */
  uncorrected: string[];
  /** For each code whose correction is fixed, the one that the estimator would have given, if any. */
  fixed: Map<string, Quantity | undefined>;
  finals: FinalRow[];
}

export interface ComputedTransfer {
  transfer: Transfer;
  samples: Map<string, Sample>;
  /** By code, the receiver whose value was carried to the other. */
  sources: Map<string, string>;
}

export interface InterimRow extends MeasuredReceiver {
  result: InterimResult;
  ledgerRow: LedgerRow;
}

export interface ComputedInterim {
  interim: Interim;
  rows: InterimRow[];
  /** For a withdrawn file, the later corrections that are fixed at what they were with its values. */
  keptCorrections: { trip: string; leg: string; codes: string[] }[];
}

export interface ComputedTrip {
  trip: Trip;
  /** The network as it stood during this trip. */
  network: Network;
  before?: ComputedTrip;
  legs: ComputedLeg[];
  transfers: ComputedTransfer[];
  /** The annex's rows by receiver, in the order of network.yaml. */
  annex: Map<string, RecordedRow>;
  /** The results of receivers whose annex row is from another leg. */
  otherVisits: RecordedRow[];
  interims: ComputedInterim[];
  /** The position in the ledger at which its rows start. */
  start: number;
}

export interface Computation {
  /** The network at the first trip. */
  network: Network;
  /** The network after the last trip and its interim files. */
  latestNetwork: Network;
  signals: Signal[];
  trips: ComputedTrip[];
  ledger: Ledger;
}

/** What each step needs while a trip is computed. */
export interface TripContext {
  trip: Trip;
  isFirst: boolean;
  /** The id of the trip before. */
  before?: string;
  network: Network;
  signals: Signal[];
  /** Holds the earlier trips, and grows as this one is computed. */
  ledger: Ledger;
  /** Records an error, unless it only follows from an unreadable entry of one of `receivers`. */
  report(diagnostic: Diagnostic, ...receivers: string[]): void;
}

export function byRank(a: MeasuredReceiver, b: MeasuredReceiver): number {
  return a.receiver.rank - b.receiver.rank;
}

/** Orders the rows of every table: the reference comes first, and the others follow as in network.yaml. */
export function referenceFirst(a: Entry, b: Entry): number {
  return Number(b.isReference) - Number(a.isReference) || byRank(a, b);
}

/** Returns the trips before this one, latest first. */
export function tripsBefore({ before }: ComputedTrip): ComputedTrip[] {
  return before ? [before, ...tripsBefore(before)] : [];
}
