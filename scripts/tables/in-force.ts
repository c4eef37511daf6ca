import { distinct, dropEmpty } from "../common/lists.ts";
import type { LedgerRow, PastValue } from "../metrology/ledger.ts";
import { derived } from "../metrology/quantity.ts";
import { typedEntries } from "../metrology/record-rows.ts";
import { SET_UP_COLUMNS } from "./annex.ts";
import { codeColumns, DATE_COLUMN } from "./finals.ts";
import { CAL_ID_COLUMN } from "./interim.ts";
import { describeKind, isPlain, KIND_COLUMN, planKindColumn } from "./kinds.ts";
import type { Cell, DraftRow, Table } from "./model.ts";
import { finishTable } from "./model.ts";
import { describeOtherSources, describeState, findLatestSource, findRecordEnd } from "./notes/ledger.ts";
import type { TableRequest } from "./request.ts";
import { fullName, RECEIVER_STUB } from "./rows.ts";

export const IN_FORCE_ID = "in-force";

/** It has this number wherever it stands, so that placing it renumbers no other table. */
export const IN_FORCE_NUMBER = "1";

function valueCell({ key, value, digits, row }: PastValue, name: string): Cell {
  const label = `${key} in force of ${name}`;
  return {
    text: digits,
    values: [derived(label, `given in ${row.calId}, and not replaced since`, value.value, [value])],
  };
}

/** Makes the table of each receiver's values in force, after the last trip and its interim files. */
export function inForceTable({ computation: { ledger, signals, trips }, trip }: TableRequest): Table {
  const authorsNotes = new Map<LedgerRow, readonly (string | undefined)[]>(
    trips.flatMap(({ annex, interims }) => [
      ...[...annex.values()].map((row) => [row.ledgerRow, typedEntries(row).map(({ value }) => value.note)] as const),
      ...interims.flatMap(({ rows }) => rows.map((row) => [row.ledgerRow, [row.result.value.note]] as const)),
    ]),
  );
  const states = trip.network.receivers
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
    if (!source) return { ...head, notes: describeState(ledger, id, state), cells: {}, remark: "no value in force" };
    const values = [...state.inForce.values()];
    return {
      ...head,
      notes: dropEmpty([
        ...describeOtherSources(state),
        ...distinct(values.map(({ row }) => row)).flatMap((row) => authorsNotes.get(row) ?? []),
        ...describeState(ledger, id, state),
      ]),
      cells: {
        Cal_Id: { text: source.calId, words: true },
        date: source.date ? { text: source.date } : undefined,
        kind: { text: describeKind(source), words: true, stressed: !isPlain(source) || undefined },
        ...Object.fromEntries(values.map((past) => [past.key, valueCell(past, name)])),
      },
    };
  });
  return finishTable({
    id: IN_FORCE_ID,
    caption: `Values in force (ns). ${findRecordEnd(ledger).text}`,
    stub: RECEIVER_STUB,
    columns: [CAL_ID_COLUMN, DATE_COLUMN, KIND_COLUMN, ...codeColumns(signals, sources), ...SET_UP_COLUMNS],
    rows,
    legend: kinds.legend,
  });
}
