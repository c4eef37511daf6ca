import { dropEmpty } from "../common/lists.ts";
import { endSentence } from "../common/text.ts";
import type { Interim } from "../content/formats/interim.ts";
import type { LedgerRow } from "../metrology/ledger.ts";
import { findEvents, listCodes } from "../metrology/ledger.ts";
import type { Computation, ComputedInterim, InterimRow } from "../metrology/model.ts";
import { SET_UP_COLUMNS } from "./annex.ts";
import { makeCell } from "./cells.ts";
import { codeColumns, DATE_COLUMN } from "./finals.ts";
import { planKindColumn } from "./kinds.ts";
import type { Cell, Column, DraftRow, Table } from "./model.ts";
import { finishTable } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { describeEvents } from "./notes/ledger.ts";
import type { TableRequest } from "./request.ts";
import { makeTableId, RECEIVER_STUB, receiverRow } from "./rows.ts";

export const CAL_ID_COLUMN: Column = { key: "Cal_Id", label: "Cal_Id", holds: "words" };

function stepRows({ interim, rows }: ComputedInterim): DraftRow[] {
  const steps = rows.flatMap(({ ledgerRow }) => findEvents(ledgerRow, "steps"));
  const cells = Object.fromEntries(steps.map(({ key, value }) => [key, makeCell(value, 1, { signed: true })]));
  return steps.length > 0
    ? [{ key: `step:${interim.interim}`, label: "Step of this re-base", role: "statistic", cells }]
    : [];
}

function statusCell(row: LedgerRow): Cell | undefined {
  const text = row.setAside
    ? "withdrawn"
    : findEvents(row, "ends").length > 0 && (listCodes(row, "gives").length > 0 ? "replaces" : "ends");
  return text ? { text, words: true, stressed: true } : undefined;
}

export function interimNotes({ result, ledgerRow }: InterimRow, interim: Interim, computation: Computation): string[] {
  return dropEmpty([
    endSentence(interim.why),
    result.value.note,
    ...describeEvents(computation.ledger, ledgerRow),
    ...settledNotes(computation, interim, "interim", ledgerRow),
  ]);
}

/** Makes the table of what happened to receivers' values after a trip and before the next. */
export function interimTable({ computation, trip }: TableRequest): Table {
  const all = trip.interims.flatMap((each) => each.rows);
  const measured = all.filter(({ ledgerRow }) => findEvents(ledgerRow, "gives").length > 0);
  const kinds = planKindColumn(measured);
  const rows = trip.interims.flatMap((computed) => {
    const { interim } = computed;
    const own = computed.rows.map((row): DraftRow => {
      const { receiver, ledgerRow } = row;
      const isFirst = all.find((other) => other.receiver === receiver) === row;
      const style = interim.withdrawn ? { aside: true } : undefined;
      return {
        ...receiverRow(row),
        key: isFirst ? receiver.name : `${receiver.name}:${interim.interim}`,
        notes: interimNotes(row, interim, computation),
        cells: {
          Cal_Id: { text: interim.interim, words: true, place: interim.places.interim },
          date: interim.date ? { text: interim.date, place: interim.places.date } : undefined,
          status: statusCell(ledgerRow),
          kind: measured.includes(row) ? kinds.cell(row) : undefined,
          ...Object.fromEntries(
            findEvents(ledgerRow, "gives").map(({ key, value }) => [key, makeCell(value, 1, style)]),
          ),
        },
      };
    });
    return [...own, ...stepRows(computed)];
  });
  const codes = codeColumns(
    computation.signals,
    measured.map((row) => ({ ...row, values: row.result.value.values })),
  );
  const status: Column = { key: "status", label: "Status", holds: "words" };
  const hasEvents = all.some(({ ledgerRow }) => describeEvents(computation.ledger, ledgerRow).length > 0);
  return finishTable({
    id: makeTableId(trip, "interim"),
    caption: `Interim values, given after ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [CAL_ID_COLUMN, DATE_COLUMN, status, ...kinds.columns, ...codes, ...SET_UP_COLUMNS].filter(({ key }) =>
      rows.some(({ cells }) => cells[key]),
    ),
    rows,
    legend: dropEmpty([
      `A value that is not given here stays as it was${hasEvents ? ", unless a note says otherwise" : ""}.`,
      measured.some(({ ledgerRow }) => ledgerRow.setAside) &&
        "Values in parentheses are withdrawn, and must not be used.",
      ...kinds.legend,
    ]),
  });
}
