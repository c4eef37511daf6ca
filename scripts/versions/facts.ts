import { tableLabel } from "../document/labels.ts";
import { listBlocks, type Memorandum } from "../document/model.ts";
import { getEstimator } from "../metrology/adjust.ts";
import { exactDigits, toDigits } from "../metrology/exact.ts";
import type { LastingChange, LedgerRow } from "../metrology/ledger.ts";
import type { Computation, ComputedLeg, ComputedTrip, Entry } from "../metrology/model.ts";
import type { Quantity } from "../metrology/quantity.ts";
import { getPreviousKind } from "../tables/changes.ts";
import { correctionNote, finalNotes } from "../tables/finals.ts";
import { interimNotes } from "../tables/interim.ts";
import { type Note, wordsOf } from "../tables/model.ts";
import { describeEvents } from "../tables/notes/events.ts";
import { legNames, makeTableId } from "../tables/rows.ts";

/** What a version knows beside its ledger. A release stores it, so that no command has to read a heading or a note. */
export interface Facts {
  /** The constellation of each code, in the order of the tables. */
  constellations: Record<string, string>;
  corrections: LegCorrection[];
  rows: RowFacts[];
  networkChanges: readonly LastingChange[];
}

export interface LegCorrection {
  trip: string;
  leg: string;
  /** Missing where the leg is not adjusted. */
  estimator?: string;
  /** The legs of its ensemble. */
  basis: string[];
  /** The digits by code. A code that is missing has none. */
  amounts: Record<string, string>;
  /** The codes whose amount was typed, and not estimated. */
  fixed: string[];
  /** All this in the memorandum's words. */
  text: string;
}

/** More about one row of an annex or of an interim table. */
export interface RowFacts {
  calId: string;
  /** The receiver's id. */
  id: string;
  /** Its notes, but for those that follow from the ledger. */
  notes: string[];
  /** The whole delays that it was compared with, and the label of the table that prints them. */
  previous?: { table: string; values: Record<string, string> };
}

function describeCorrection({ trip }: ComputedTrip, computed: ComputedLeg): LegCorrection {
  const { leg, basis, corrections, fixed } = computed;
  return {
    trip: trip.id,
    leg: leg.leg,
    estimator: getEstimator(leg),
    basis: legNames(basis),
    amounts: Object.fromEntries([...corrections].map(([code, { value }]) => [code, exactDigits(value)])),
    fixed: [...fixed.keys()],
    text: correctionNote(computed),
  };
}

/** Returns the label of the first table of changes that shows each value. */
function locateChanges(trip: ComputedTrip, memorandum: Memorandum): Map<Quantity, string> {
  const tables = listBlocks(memorandum, "table").filter(({ table }) =>
    table.id.startsWith(makeTableId(trip, "changes")),
  );
  return new Map(
    tables.toReversed().flatMap(({ number, table }) => {
      const values = table.rows.flatMap(({ cells }) => Object.values(cells).flatMap((cell) => cell.values ?? []));
      return values.map((value) => [value, tableLabel(number)] as const);
    }),
  );
}

function describePrevious(entry: Entry, labels: Map<Quantity, string>, codes: string[]): RowFacts["previous"] {
  const table = [...entry.changes.values()].map((change) => labels.get(change)).find(Boolean);
  if (!table || getPreviousKind(entry).relative) return undefined;
  const values = [...entry.previous].filter(([name]) => codes.includes(name));
  return { table, values: Object.fromEntries(values.map(([code, { value }]) => [code, toDigits(value, 1)])) };
}

export function gatherFacts(computation: Computation, memorandum: Memorandum): Facts {
  const { trips, signals, ledger } = computation;
  const codes = signals.filter(({ role }) => role === "code");
  const names = codes.map(({ name }) => name);
  const describeRow = (row: LedgerRow, notes: Note[]): RowFacts => {
    const events = describeEvents(ledger, row);
    return { calId: row.calId, id: row.id, notes: notes.map(wordsOf).filter((note) => !events.includes(note)) };
  };
  const rows = trips.flatMap((trip) => {
    const labels = locateChanges(trip, memorandum);
    return [
      ...[...trip.annex.values()].map((row) => ({
        ...describeRow(row.ledgerRow, finalNotes(row, trip, computation)),
        previous: row.entry && describePrevious(row.entry, labels, names),
      })),
      ...trip.interims.flatMap((computed) =>
        computed.rows.map((row) => describeRow(row.ledgerRow, interimNotes(row, computed, computation))),
      ),
    ];
  });
  return {
    constellations: Object.fromEntries(codes.map(({ name, constellation }) => [name, constellation])),
    corrections: trips.flatMap((trip) => trip.legs.map((leg) => describeCorrection(trip, leg))),
    rows,
    networkChanges: ledger.networkChanges,
  };
}
