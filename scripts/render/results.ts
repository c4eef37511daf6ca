import type { Memo } from "../content/formats/memo.ts";
import { type Kind, SET_UP } from "../content/formats/vocabulary.ts";
import { currentVersion } from "../content/model.ts";
import { toDigits } from "../metrology/exact.ts";
import { calIdOf } from "../metrology/ledger.ts";
import type { Computation, ComputedInterim, ComputedTrip, FinalRow } from "../metrology/model.ts";
import type { Quantity } from "../metrology/quantity.ts";
import { finalCell } from "../tables/finals.ts";

export const RESULTS_FORMAT = 1;

/** Delays are strings of digits, so that none is lost or added. */
export interface ReceiverResult {
  name: string;
  otherNames: string[];
  laboratory: string;
  leg?: string;
  /** For a code that a transfer gave, that transfer. */
  transfers?: Record<string, string>;
  date?: string;
  kind: Kind;
  relative: boolean;
  values: Record<string, string>;
  REFDLY?: string;
  CABDLY?: string;
  /** After an interim file, the Cal_Id of each value, since those that it did not give keep theirs. */
  calIds?: Record<string, string>;
}

export interface InterimResults {
  id: string;
  date?: string;
  why: string;
  /** Set for a re-base. */
  steps?: Record<string, string>;
  /** Each with all the values that it has in force afterwards. */
  receivers: ReceiverResult[];
}

export interface TripResults {
  id: string;
  receivers: ReceiverResult[];
  /** What follows the trip, in order. */
  interims?: InterimResults[];
}

export interface Results {
  format: number;
  id: string;
  version: string;
  units: "ns";
  trips: TripResults[];
}

function byKey(keys: readonly string[], pick: (key: string) => string | undefined): Record<string, string> {
  return Object.fromEntries(keys.map((key) => [key, pick(key)]).filter(([, value]) => value !== undefined));
}

function receiverResult(row: FinalRow, trip: ComputedTrip, codes: string[]): ReceiverResult {
  const { receiver, entry, date, kind, relative } = row;
  const digits = (quantity: Quantity | undefined): string | undefined => finalCell(quantity, trip)?.text;
  return {
    name: receiver.name,
    otherNames: receiver.otherNames,
    laboratory: receiver.laboratory.name,
    leg: entry?.leg.leg,
    transfers: row.added.size > 0 ? byKey(codes, (code) => row.added.get(code)?.transfer.transfer) : undefined,
    date,
    kind,
    relative,
    values: byKey(codes, (code) => digits(row.values.get(code))),
    REFDLY: digits(row.REFDLY),
    CABDLY: digits(row.CABDLY),
  };
}

function interimResults({ interim, rows, steps }: ComputedInterim, codes: string[]): InterimResults {
  const digits = (quantity: Quantity | undefined): string | undefined =>
    quantity && toDigits(quantity.value, Math.max(1, quantity.decimals ?? 1));
  const receivers = rows.map(({ receiver, kind, relative, after: { held } }) => ({
    name: receiver.name,
    otherNames: receiver.otherNames,
    laboratory: receiver.laboratory.name,
    date: interim.date,
    kind,
    relative,
    values: byKey(codes, (code) => digits(held.get(code)?.value)),
    REFDLY: digits(held.get("REFDLY")?.value),
    CABDLY: digits(held.get("CABDLY")?.value),
    calIds: byKey([...codes, ...SET_UP], (key) => {
      const own = held.get(key);
      return own && calIdOf(own);
    }),
  }));
  const stepOf = (code: string): string | undefined => digits(steps.find((step) => step.code === code)?.value);
  return {
    id: interim.interim,
    date: interim.date,
    why: interim.why,
    steps: interim.rebase ? byKey(codes, stepOf) : undefined,
    receivers,
  };
}

/** The rows of a trip's annex, then those of its interim files. */
export function rowsOf({ receivers, interims = [] }: TripResults): ReceiverResult[] {
  return [...receivers, ...interims.flatMap((interim) => interim.receivers)];
}

export function resultsOf(memo: Memo, { trips, signals }: Computation): Results {
  const codes = signals.map(({ name }) => name);
  return {
    format: RESULTS_FORMAT,
    id: memo.id,
    version: currentVersion(memo).version,
    units: "ns",
    trips: trips.map((trip) => ({
      id: trip.trip.id,
      receivers: [...trip.annex.values()].map((row) => receiverResult(row, trip, codes)),
      interims: trip.interims.length > 0 ? trip.interims.map((each) => interimResults(each, codes)) : undefined,
    })),
  };
}

/** A set-up delay is told from its Cal_Id, one level deeper, by its indent. */
const DELAYS = /^ *"(values|steps)": \{\r?$[^}]*\}|^( {10}| {14})"(REFDLY|CABDLY)": .*$/gm;

/** Writes the delays as JSON numbers with their printed digits, which JSON.stringify would trim. */
export function renderResults(results: Results): string {
  return `${JSON.stringify(results, null, 2).replace(DELAYS, (lines) => lines.replace(/: "(-?[\d.]+)"/g, ": $1"))}\n`;
}

/** The reverse, so that JSON.parse keeps those digits. */
export function quoteDelays(json: string): string {
  return json.replace(DELAYS, (lines) => lines.replace(/: (-?[\d.]+)/g, ': "$1"'));
}
