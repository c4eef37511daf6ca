import { distinct, listed } from "../diagnostics/words.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import { chosenRows } from "../metrology/annex.ts";
import { toDigits } from "../metrology/exact.ts";
import { byRank, type ComputedLeg, type ComputedTrip, type FinalRow } from "../metrology/model.ts";
import type { Quantity } from "../metrology/quantity.ts";
import type { Signal } from "../metrology/signals.ts";
import { cellOf, typeset } from "./cells.ts";
import { finalNotes } from "./footnotes.ts";
import { type Cell, type Column, type DraftRow, finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { legendFor, legNames, RECEIVER_STUB, receiverRow, studyId } from "./rows.ts";

export const DATE_COLUMN: Column = { key: "date", label: "Date", holds: "date" };

export function codeColumns(signals: readonly Signal[], rows: readonly FinalRow[]): Column[] {
  const held = signals.filter(({ name }) => rows.some((row) => row.values.has(name)));
  return held.map(({ name, constellation }) => ({ key: name, label: name, group: `${constellation} INTDLY` }));
}

/** The first trip keeps the digits typed. */
export function finalCell(quantity: Quantity | undefined, trip: ComputedTrip): Cell | undefined {
  return cellOf(quantity, trip.before ? 1 : quantity?.decimals);
}

export function finalRow(row: FinalRow, trip: ComputedTrip): DraftRow {
  const isReference = trip.trip.legs.some(({ reference }) => reference === row.receiver.name);
  const values = [...row.values].map(([code, quantity]) => [code, finalCell(quantity, trip)]);
  const cells = {
    date: row.date
      ? { text: row.date, place: (row.entry?.result?.value.date ? row.entry.result : row.absolute)?.value.places.date }
      : undefined,
    ...Object.fromEntries(values),
  };
  return { ...receiverRow(row, isReference), notes: finalNotes(row), cells };
}

export function correctionNote({ leg, basis, corrections, uncorrected }: ComputedLeg): string {
  const estimator = estimatorOf(leg);
  if (!estimator) return `No correction is applied to ${leg.leg}.`;
  const applied = [...corrections].filter(([code]) => !uncorrected.includes(code));
  const amounts = applied.map(([code, { value }]) => `${typeset(toDigits(value, 1), true)} ns in ${code}`);
  return [
    ...(amounts.length > 0
      ? [`Correction subtracted (${estimator} of ${legNames(basis).join("+")}): ${listed(amounts)}.`]
      : []),
    ...(uncorrected.length > 0
      ? [`No correction in ${listed(uncorrected)}, where no member but the reference has a change.`]
      : []),
  ].join(" ");
}

/** The final values of one or more legs. */
export function finalsTable({ computation, trip, ensembles }: TableRequest): Table {
  const legs = trip.legs.filter(({ leg }) => ensembles.flat().includes(leg));
  const names = legs.map(({ leg }) => leg.leg);
  const finals = chosenRows(legs).sort(byRank);
  const rows = finals.map((row) => {
    const draft = finalRow(row, trip);
    // One receiver has one value in the annex, so say when this is not it.
    const annexLeg = trip.annex.get(row.receiver.name)?.entry?.leg;
    if (annexLeg && annexLeg !== row.entry?.leg)
      draft.notes?.push(`The annex takes its values from the ${annexLeg.leg} leg.`);
    return draft;
  });
  return finishTable({
    id: studyId(trip, "finals", names),
    caption: `Final values for ${listed(names)} in ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [DATE_COLUMN, ...codeColumns(computation.signals, finals)],
    rows,
    legend: [...legendFor(rows), ...distinct(legs.map(correctionNote))],
  });
}
