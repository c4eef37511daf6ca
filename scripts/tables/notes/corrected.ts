// Marks the values that one version released and a later one corrected.
import { distinct } from "../../common/lists.ts";
import type { LedgerRow } from "../../metrology/ledger.ts";
import type { DraftRow } from "../model.ts";

/** The part of the version history that says which values moved. */
export type History = readonly {
  version: string;
  corrections: {
    reason: string;
    moved: { trip: string; interim?: string; receiver: string; code: string; old?: string; difference?: string }[];
  }[];
}[];

export interface CorrectedValue {
  code: string;
  old: string;
  version: string;
  reason: string;
}

/** Returns the values of a row that were released with other digits. */
export function listCorrectedValues(history: History, { calId, name }: LedgerRow): CorrectedValue[] {
  return history.flatMap(({ version, corrections }) =>
    corrections.flatMap(({ moved, reason }) =>
      moved.flatMap(({ trip, interim = trip, receiver, code, old, difference }) =>
        interim === calId && receiver === name && old && difference ? [{ code, old, version, reason }] : [],
      ),
    ),
  );
}

/** Sets a table row's corrected values in bold, with a note for each version that corrected some. */
export function markCorrected(row: DraftRow, all: readonly CorrectedValue[]): DraftRow {
  const shown = all.flatMap((value) => {
    const cell = row.cells[value.code];
    return cell ? [{ ...value, cell: { ...cell, stressed: true } }] : [];
  });
  const notes = distinct(shown.map(({ version }) => version)).map(
    (version) => `Bold figures were corrected in ${version}; the version history gives the earlier ones.`,
  );
  return {
    ...row,
    cells: { ...row.cells, ...Object.fromEntries(shown.map(({ code, cell }) => [code, cell])) },
    notes: [...(row.notes ?? []), ...notes],
  };
}
