import { totalDelay } from "../metrology/annex.ts";
import { cellOf } from "./cells.ts";
import { codeColumns, DATE_COLUMN, finalCell, finalRow } from "./finals.ts";
import { finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { legendFor, RECEIVER_STUB, studyId } from "./rows.ts";

const SET_UP = ["REFDLY", "CABDLY"] as const;

/** The values that a trip leaves to the laboratories. */
export function annexTable({ computation, trip, totals }: TableRequest): Table {
  const finals = [...trip.annex.values()];
  const rows = finals.map((row) => {
    const draft = finalRow(row, trip);
    for (const key of SET_UP) draft.cells[key] = finalCell(row[key], trip);
    for (const signal of totals) draft.cells[`TOTDLY(${signal.name})`] = cellOf(totalDelay(row, signal));
    return draft;
  });
  return finishTable({
    id: studyId(trip, "annex"),
    caption: `Final values of ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [
      DATE_COLUMN,
      ...codeColumns(computation.signals, finals),
      ...SET_UP.map((key) => ({ key, label: key, group: "Set-up" })),
      ...totals.map(({ name }) => ({ key: `TOTDLY(${name})`, label: name, group: "TOTDLY" })),
    ],
    rows,
    legend: legendFor(rows),
  });
}
