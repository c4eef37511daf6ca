import type { Nature } from "../content/formats/vocabulary.ts";
import { distinct, groupBy, listed } from "../diagnostics/words.ts";
import { chosenRows } from "../metrology/annex.ts";
import { byRank, type ComputedTrip, type FinalRow } from "../metrology/model.ts";
import type { Quantity } from "../metrology/quantity.ts";
import type { Signal } from "../metrology/signals.ts";
import { cellOf } from "./cells.ts";
import { isPlain, kindsOf } from "./kinds.ts";
import { type Cell, CONVENTIONS, type Column, type DraftRow, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { correctionNote, finalNotes } from "./notes/finals.ts";
import type { TableRequest } from "./request.ts";
import { legendFor, legNames, RECEIVER_STUB, receiverRow, studyId } from "./rows.ts";

export const DATE_COLUMN: Column = { key: "date", label: "Date", holds: "date" };

/** The heading says INTDLY only where that is true of every row. */
export function codeColumns(
  signals: readonly Signal[],
  rows: readonly (Nature & { values: ReadonlyMap<string, unknown> })[],
): Column[] {
  const held = signals.filter(({ name }) => rows.some((row) => row.values.has(name)));
  const kind = rows.every(isPlain) ? " INTDLY" : "";
  return held.map(({ name, constellation }) => ({ key: name, label: name, group: constellation + kind }));
}

/** The first trip keeps the digits typed. */
export function finalCell(quantity: Quantity | undefined, trip: ComputedTrip): Cell | undefined {
  return cellOf(quantity, trip.before ? 1 : quantity?.decimals);
}

/** The reference comes first. `more` gives each row's notes and further cells. */
export function finalRows(
  finals: readonly FinalRow[],
  trip: ComputedTrip,
  references: readonly (string | undefined)[],
  more: (row: FinalRow) => Pick<DraftRow, "notes" | "cells">,
): DraftRow[] {
  const isReference = ({ receiver }: FinalRow): boolean => references.includes(receiver.name);
  const ordered = finals.toSorted((a, b) => Number(isReference(b)) - Number(isReference(a)) || byRank(a, b));
  return ordered.map((row) => {
    const dated = [row.entry?.result, ...row.absolutes].find((each) => each?.value.date);
    const date = row.date ? { text: row.date, place: dated?.value.places.date } : undefined;
    const values = [...row.values].map(([code, quantity]) => [code, finalCell(quantity, trip)]);
    const { notes, cells } = more(row);
    return { ...receiverRow(row, isReference(row)), notes, cells: { date, ...Object.fromEntries(values), ...cells } };
  });
}

/** The final values of one or more legs. */
export function finalsTable({ computation, trip, ensembles }: TableRequest): Table {
  const legs = trip.legs.filter(({ leg }) => ensembles.flat().includes(leg));
  const names = legs.map(({ leg }) => leg.leg);
  const finals = chosenRows(legs);
  const [kinds, codes] = [kindsOf(finals), codeColumns(computation.signals, finals)];
  const rows = finalRows(
    finals,
    trip,
    legs.map(({ leg }) => leg.reference),
    (row) => ({
      notes: finalNotes(
        row,
        trip,
        computation,
        codes.map(({ key }) => key),
      ),
      cells: { kind: kinds.cell(row) },
    }),
  );
  const onCorrections = [
    ...[...groupBy(legs, ({ basis }) => legNames(basis).join()).values()].map((alike) => correctionNote(...alike)),
    ...legs.flatMap(({ leg }) => settledNotes(computation, leg, "finals")),
  ];
  return finishTable({
    id: studyId(trip, "finals", names),
    caption: `Final values for ${listed(names)} in ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [DATE_COLUMN, ...kinds.columns, ...codes],
    rows,
    legend: [...legendFor(rows), ...kinds.columns.map(() => CONVENTIONS.kind), ...distinct(onCorrections)],
  });
}
