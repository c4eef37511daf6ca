import type { Nature } from "../../content/formats/shared-keys.ts";
import type { Place } from "../../diagnostics/diagnostic.ts";
import type { LedgerRow } from "../ledger.ts";
import type { ComputedTrip, Entry } from "../model.ts";
import { typedEntries } from "../record-rows.ts";
import type { Holder } from "./finding.ts";

/** A row of the ledger, with where it was typed and where its doubts are settled. */
export interface TypedRow {
  row: LedgerRow;
  trip: ComputedTrip;
  holder?: Holder;
  place?: Place;
  datePlace?: Place;
  /** Its comparison, if it is from a leg. */
  entry?: Entry;
  /** Missing where no file has an entry for it, as for a reference that its leg does not list. */
  keys?: Partial<Nature> & { ends?: string[]; keeps?: string[] };
}

/** Returns the rows of a trip and of its interim files, but for those that were never in force. */
export function listTypedRows(trip: ComputedTrip): TypedRow[] {
  const ofAnnex = [...trip.annex.values()].map((final): TypedRow => {
    const { ledgerRow, entry, added } = final;
    const [typed] = typedEntries(final);
    return {
      row: ledgerRow,
      trip,
      holder: typed?.value,
      place: typed?.place ?? entry?.leg.places.reference ?? [...added.values()][0]?.transfer.places.between,
      datePlace: typedEntries(final).find(({ value }) => value.date)?.value.places.date,
      entry,
      keys: typed?.value,
    };
  });
  const ofInterims = trip.interims.flatMap(({ interim, rows }) =>
    rows.map(({ ledgerRow, result }) => ({
      row: ledgerRow,
      trip,
      holder: interim,
      place: result.place,
      datePlace: interim.places.date,
      keys: result.value,
    })),
  );
  return [...ofAnnex, ...ofInterims].filter(({ row }) => !row.setAside);
}
