import { distinct, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { SET_UP } from "../content/formats/shared-keys.ts";
import { totalDelay } from "../metrology/annex.ts";
import type { Ledger } from "../metrology/ledger.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import { makeCell } from "./cells.ts";
import { codeColumns, DATE_COLUMN, finalCell, finalNotes, finalRows } from "./finals.ts";
import { OFFSET, planKindColumn } from "./kinds.ts";
import { CONVENTIONS, type Column, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { listCorrectedValues, markCorrected } from "./notes/corrected.ts";
import type { TableRequest } from "./request.ts";
import { explainSigns, makeTableId, RECEIVER_STUB } from "./rows.ts";

export const SET_UP_COLUMNS: Column[] = SET_UP.map((key) => ({ key, label: key, group: "Set-up" }));

function describeNewBases({ before, annex }: ComputedTrip, { steps }: Ledger): string[] {
  const since = steps.filter(
    ({ row, key }) => row.trip === before?.trip.id && [...annex.values()].some(({ values }) => values.has(key)),
  );
  return [...groupBy(since, ({ row }) => row.calId)].map(
    ([name, own]) =>
      `Values in ${formatList(own.map(({ key }) => key))} include the re-base ${name}, unlike those of earlier trips.`,
  );
}

/** Makes the table of the values that a trip leaves to the laboratories. */
export function annexTable({ computation, history, trip, totals }: TableRequest): Table {
  const finals = [...trip.annex.values()];
  const kinds = planKindColumn(finals);
  const rows = finalRows(
    finals,
    trip,
    trip.trip.legs.map(({ reference }) => reference),
    (row) => {
      const style = { qualifier: row.relative ? OFFSET : undefined };
      const cells = [
        ["kind", kinds.cell(row)],
        ...SET_UP.map((key) => [key, finalCell(row[key], trip)]),
        ...totals.map((signal) => [`TOTDLY(${signal.name})`, makeCell(totalDelay(row, signal), 1, style)]),
      ];
      return { notes: finalNotes(row, trip, computation), cells: Object.fromEntries(cells) };
    },
  );
  const marked = rows.map((row) => {
    const ledgerRow = trip.annex.get(row.key)?.ledgerRow;
    return ledgerRow ? markCorrected(row, listCorrectedValues(history, ledgerRow)) : row;
  });
  const doubts = trip.trip.legs.flatMap((leg) => settledNotes(computation, leg, "annex"));
  return finishTable({
    id: makeTableId(trip, "annex"),
    caption: `Final values of ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [
      DATE_COLUMN,
      ...kinds.columns,
      ...codeColumns(computation.signals, finals),
      ...SET_UP_COLUMNS,
      ...totals.map(({ name }) => ({ key: `TOTDLY(${name})`, label: name, group: "TOTDLY" })),
    ],
    rows: marked,
    legend: [
      ...explainSigns(rows),
      CONVENTIONS.setUp,
      ...kinds.legend,
      ...describeNewBases(trip, computation.ledger),
      ...distinct(doubts),
    ],
  });
}
