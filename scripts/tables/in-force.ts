import { formatList } from "../common/text.ts";
import { findLatestSource, type LedgerRow, listRowsInForce, type PastValue } from "../metrology/ledger.ts";
import { derived } from "../metrology/quantity.ts";
import { typedEntries } from "../metrology/record-rows.ts";
import { SET_UP_COLUMNS } from "./annex.ts";
import { codeColumns, DATE_COLUMN } from "./finals.ts";
import { CAL_ID_COLUMN } from "./interim.ts";
import { describeKind, isPlain, KIND_COLUMN, planKindColumn } from "./kinds.ts";
import type { Cell, DraftRow, Table } from "./model.ts";
import { finishTable } from "./model.ts";
import { listCorrectedValues, markCorrected } from "./notes/corrected.ts";
import { findRecordEnd, noteOtherSources, noteState } from "./notes/in-force.ts";
import type { TableRequest } from "./request.ts";
import { fullName, RECEIVER_STUB } from "./rows.ts";

export const IN_FORCE_ID = "in-force";

/** It has this number wherever it stands, so that placing it renumbers no other table. */
export const IN_FORCE_NUMBER = "1";

function valueCell({ key, value, digits, row, shifts }: PastValue, name: string): Cell {
  const stepped = shifts.length > 0 ? `stepped in ${formatList(shifts.map((shift) => shift.row.calId))}` : "";
  const operation = `given in ${row.calId}, and ${stepped || "not replaced since"}`;
  return { text: digits, values: [derived(`${key} in force of ${name}`, operation, value.value, [value])] };
}

/** Makes the table of each receiver's values in force, after the last trip and its interim files. */
export function inForceTable({ computation, history }: TableRequest): Table {
  const { ledger, signals, trips, latestNetwork } = computation;
  const authorsNotes = new Map<LedgerRow, readonly (string | undefined)[]>(
    trips.flatMap(({ annex, interims }) => [
      ...[...annex.values()].map((row) => [row.ledgerRow, typedEntries(row).map(({ value }) => value.note)] as const),
      ...interims.flatMap(({ rows }) => rows.map((row) => [row.ledgerRow, [row.result.value.note]] as const)),
    ]),
  );
  const states = latestNetwork.receivers
    .map((receiver) => ({ receiver, state: ledger.state(receiver.id) }))
    .filter(({ state }) => state.row);
  const sources = states.flatMap(({ state }) => {
    const source = findLatestSource(state);
    return source ? [{ ...source, values: state.inForce }] : [];
  });
  const kinds = planKindColumn(sources);
  const rows = states.map(({ receiver, state }): DraftRow => {
    const { name, id, laboratory } = receiver;
    const head = { key: name, label: fullName(receiver), group: laboratory.name };
    const source = findLatestSource(state);
    if (!source) return { ...head, notes: noteState(ledger, id, state), cells: {}, remark: "no value in force" };
    const values = [...state.inForce.values()];
    const corrected = values.flatMap(({ key, row, shifts }) =>
      listCorrectedValues(history, shifts.at(-1)?.row ?? row).filter(({ code }) => code === key),
    );
    const draft = {
      ...head,
      notes: [
        ...noteOtherSources(state),
        ...listRowsInForce(state).flatMap((row) => authorsNotes.get(row) ?? []),
        ...noteState(ledger, id, state),
      ],
      cells: {
        Cal_Id: { text: source.calId, words: true },
        date: source.date ? { text: source.date } : undefined,
        kind: { text: describeKind(source), words: true, stressed: !isPlain(source) || undefined },
        ...Object.fromEntries(values.map((past) => [past.key, valueCell(past, name)])),
      },
    };
    return markCorrected(draft, corrected);
  });
  return finishTable({
    id: IN_FORCE_ID,
    caption: "Values in force (ns).",
    stub: RECEIVER_STUB,
    columns: [CAL_ID_COLUMN, DATE_COLUMN, KIND_COLUMN, ...codeColumns(signals, sources), ...SET_UP_COLUMNS],
    rows,
    legend: [findRecordEnd(ledger).text, ...kinds.legend],
  });
}
