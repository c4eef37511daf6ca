import { dropEmpty } from "../common/lists.ts";
import { endSentence, formatList } from "../common/text.ts";
import type { LedgerEvent, LedgerRow } from "../metrology/ledger.ts";
import { findEvents, listCodes, listKeys } from "../metrology/ledger.ts";
import type { Computation, ComputedInterim, InterimRow } from "../metrology/model.ts";
import { SET_UP_COLUMNS } from "./annex.ts";
import { makeCell } from "./cells.ts";
import { codeColumns, DATE_COLUMN } from "./finals.ts";
import { planKindColumn } from "./kinds.ts";
import type { Cell, Column, DraftRow, Note, Table } from "./model.ts";
import { finishTable } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { listCorrectedValues, markCorrected } from "./notes/corrected.ts";
import { noteEvents } from "./notes/events.ts";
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
  const words = row.setAside
    ? ["withdrawn"]
    : dropEmpty([
        listKeys(row, "ends").length > 0 && (listCodes(row, "gives").length > 0 ? "replaces" : "ends"),
        listKeys(row, "shifts").length > 0 && "steps",
        row.move && "moves",
        row.absolute && "absolute",
      ]);
  return words.length > 0 ? { text: words.join(", "), words: true, stressed: true } : undefined;
}

export function interimNotes(
  { result, ledgerRow }: InterimRow,
  { interim, keptCorrections }: ComputedInterim,
  computation: Computation,
): Note[] {
  const kept = keptCorrections.map(
    ({ trip, leg, codes }) =>
      `The correction of ${leg} in ${trip} still rests on these values in ${formatList(codes)}, where it is fixed at what they gave.`,
  );
  return [
    ...dropEmpty([endSentence(interim.why), result.value.note]),
    ...noteEvents(computation.ledger, ledgerRow),
    ...kept,
    ...settledNotes(computation, interim, "interim", ledgerRow),
  ];
}

/** A withdrawn step has no value to show. */
function listShownValues(row: LedgerRow): LedgerEvent[] {
  return row.setAside ? findEvents(row, "gives") : findEvents(row, "gives", "shifts");
}

/** Makes the table of what happened to receivers after a trip and before the next. */
export function interimTable({ computation, history, trip }: TableRequest): Table {
  const all = trip.interims.flatMap((each) => each.rows);
  const measured = all.filter(({ ledgerRow }) => listShownValues(ledgerRow).length > 0);
  const kinds = planKindColumn(measured);
  const rows = trip.interims.flatMap((computed) => {
    const { interim } = computed;
    const own = computed.rows.map((row): DraftRow => {
      const { receiver, ledgerRow } = row;
      const isFirst = all.find((other) => other.receiver.id === receiver.id) === row;
      const values = listShownValues(ledgerRow).map(({ key, value, digits }): [string, Cell] => [
        key,
        { text: digits, values: [value], aside: Boolean(interim.withdrawn) || undefined },
      ]);
      const draft = {
        ...receiverRow(row),
        key: isFirst ? receiver.name : `${receiver.name}:${interim.interim}`,
        name: receiver.name,
        notes: interimNotes(row, computed, computation),
        cells: {
          Cal_Id: { text: interim.interim, words: true, place: interim.places.interim },
          date: interim.date ? { text: interim.date, place: interim.places.date } : undefined,
          status: statusCell(ledgerRow),
          kind: measured.includes(row) ? kinds.cell(row) : undefined,
          ...Object.fromEntries(values),
        },
      };
      return markCorrected(draft, listCorrectedValues(history, ledgerRow));
    });
    return [...own, ...stepRows(computed)];
  });
  const codes = codeColumns(
    computation.signals,
    measured.map((row) => ({ ...row, values: new Map(listShownValues(row.ledgerRow).map(({ key }) => [key, true])) })),
  );
  const areCalibrations = all.every(({ ledgerRow }) => listCodes(ledgerRow, "gives").length > 0);
  const name: Column = areCalibrations ? CAL_ID_COLUMN : { ...CAL_ID_COLUMN, label: "Cal_Id or event" };
  const hasEnds = all.some(({ ledgerRow }) => listKeys(ledgerRow, "ends", "lapses").length > 0);
  const status: Column = { key: "status", label: "Status", holds: "words" };
  return finishTable({
    id: makeTableId(trip, "interim"),
    caption: `${areCalibrations ? "Interim values" : "Interim values and events"} after ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [name, DATE_COLUMN, status, ...kinds.columns, ...codes, ...SET_UP_COLUMNS].filter(({ key }) =>
      rows.some(({ cells }) => cells[key]),
    ),
    rows,
    legend: dropEmpty([
      `Values not given here are unchanged${hasEnds ? ", unless a note says otherwise" : ""}.`,
      measured.some(({ ledgerRow }) => ledgerRow.setAside) &&
        "Values in parentheses are withdrawn, and must not be used.",
      ...kinds.legend,
    ]),
  });
}
