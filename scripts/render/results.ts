import type { Memo } from "../content/formats/memo.ts";
import type { Kind } from "../content/formats/vocabulary.ts";
import { currentVersion } from "../content/model.ts";
import type { Computation, ComputedTrip, FinalRow } from "../metrology/model.ts";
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
}

export interface Results {
  format: number;
  id: string;
  version: string;
  units: "ns";
  trips: { id: string; receivers: ReceiverResult[] }[];
}

function receiverResult(row: FinalRow, trip: ComputedTrip, codes: string[]): ReceiverResult {
  const { receiver, entry, date, kind, relative } = row;
  const digits = (quantity: Quantity | undefined): string | undefined => finalCell(quantity, trip)?.text;
  const byCode = (pick: (code: string) => string | undefined): Record<string, string> =>
    Object.fromEntries(codes.map((code) => [code, pick(code)]).filter(([, value]) => value !== undefined));
  return {
    name: receiver.name,
    otherNames: receiver.otherNames,
    laboratory: receiver.laboratory.name,
    leg: entry?.leg.leg,
    transfers: row.added.size > 0 ? byCode((code) => row.added.get(code)?.transfer.transfer) : undefined,
    date,
    kind,
    relative,
    values: byCode((code) => digits(row.values.get(code))),
    REFDLY: digits(row.REFDLY),
    CABDLY: digits(row.CABDLY),
  };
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
    })),
  };
}

const DELAYS = /^ *"values": \{\r?$[^}]*\}|^ *"(REFDLY|CABDLY)": .*$/gm;

/** Writes the delays as JSON numbers with their printed digits, which JSON.stringify would trim. */
export function renderResults(results: Results): string {
  return `${JSON.stringify(results, null, 2).replace(DELAYS, (lines) => lines.replace(/: "(-?[\d.]+)"/g, ": $1"))}\n`;
}

/** The reverse, so that JSON.parse keeps those digits. */
export function quoteDelays(json: string): string {
  return json.replace(DELAYS, (lines) => lines.replace(/: (-?[\d.]+)/g, ': "$1"'));
}
