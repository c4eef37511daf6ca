import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { endSentence, formatList } from "../common/text.ts";
import { getAdjustment } from "../content/formats/leg.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import { describeAbsoluteMove, listMovedAbsolutes, nameEstimator } from "../metrology/adjust.ts";
import { chooseAnnexRows } from "../metrology/annex.ts";
import { listSettled } from "../metrology/checks/all.ts";
import { listEntries } from "../metrology/ensemble.ts";
import { byRank, type Computation, type ComputedLeg, type ComputedTrip, type FinalRow } from "../metrology/model.ts";
import { type Quantity, toValues } from "../metrology/quantity.ts";
import { typedEntries } from "../metrology/record-rows.ts";
import type { Signal } from "../metrology/signals.ts";
import { formatAmounts, makeCell } from "./cells.ts";
import { isPlain, planKindColumn } from "./kinds.ts";
import { type Cell, CONVENTIONS, type Column, type DraftRow, finishTable, type Note, type Table } from "./model.ts";
import { isNoteRelevant, settledNotes } from "./notes/authors.ts";
import { describeOrigin, noteEvents } from "./notes/events.ts";
import type { TableRequest } from "./request.ts";
import { explainSigns, legNames, makeTableId, RECEIVER_STUB, receiverRow } from "./rows.ts";

function absoluteNote({ entry }: FinalRow, trip: ComputedTrip, computation: Computation): string | undefined {
  const leg = entry?.isReference ? trip.legs.find((each) => each.leg === entry.leg) : undefined;
  const moved = leg ? listMovedAbsolutes(leg) : [];
  // A settled one prints under the whole table, with its reason.
  const isSettled = listSettled(computation, leg?.leg).some(({ diagnostic }) => diagnostic.rule === "absolute-moved");
  return leg && moved.length > 0 && !isSettled ? describeAbsoluteMove(leg, trip, moved) : undefined;
}

/**
 * Returns the notes on a row of final values.
 * `shown` names the table's columns; without it the table is the annex, which has every note.
 */
export function finalNotes(
  row: FinalRow,
  trip: ComputedTrip,
  computation: Computation,
  shown?: readonly string[],
): Note[] {
  const { entry, receiver } = row;
  const origins = groupBy(row.added, ([code, { transfer, absolute }]) => {
    if (!absolute) return `the ${transfer.transfer} transfer between ${formatList(transfer.between)}`;
    const date = row.absolutes.find(({ value }) => value.values.has(code))?.value.date;
    return `an absolute calibration${date && date !== row.date ? ` of ${date}` : ""}`;
  });
  const annexRow = trip.annex.get(receiver.name);
  const isChosen = annexRow?.entry === entry;
  const holders = typedEntries(row).map(({ value }) => value);
  const others = shown ? [] : listEntries(trip).filter((other) => other.receiver === receiver && other !== entry);
  const visits = others.filter(({ isReference }) => !isReference).map(({ leg }) => leg.leg);
  const isAdopted = entry?.result?.value.adopt;
  const notes = [
    ...[...origins].map(([origin, codes]) =>
      describeOrigin(
        codes.map(([code]) => code),
        origin,
      ),
    ),
    isAdopted && `The values of the ${entry.leg.leg} leg are adopted.`,
    !isAdopted &&
      visits.length > 0 &&
      `These values are from the ${entry?.leg.leg} leg; it was also measured in ${formatList(visits)}.`,
    // One receiver has one value in the annex, so say when this is not it.
    annexRow?.entry && !isChosen && `Its values in the annex are those of the ${annexRow.entry.leg.leg} leg.`,
    shown &&
      entry?.measuredIn &&
      `Having no previous values, it starts from its final values of the ${entry.measuredIn.leg} leg.`,
    absoluteNote(row, trip, computation),
    ...(annexRow && isChosen ? noteEvents(computation.ledger, annexRow.ledgerRow) : []),
    ...holders.map(({ note }) => note && (!shown || !isChosen || isNoteRelevant(note, shown, computation)) && note),
    ...holders.flatMap((holder) => settledNotes(computation, holder, shown ? "finals" : "annex")),
    ...others.flatMap(({ result, leg }) =>
      settledNotes(computation, result?.value, "annex").map((note) => `On its result in the ${leg.leg} leg: ${note}`),
    ),
  ];
  return notes.flatMap((note) => note || []);
}

function correctionSentences({ leg, basis, corrections, uncorrected, fixed }: ComputedLeg): string[] {
  const { estimator, why = "" } = getAdjustment(leg) ?? {};
  if (!estimator) return [`No correction is applied to ${leg.leg}.`];
  const method = `${nameEstimator(leg)} of ${legNames(basis).join("+")}`;
  const estimated = [...corrections].filter(([code]) => !uncorrected.includes(code) && !fixed.has(code));
  const passedOver = toValues(fixed);
  return dropEmpty([
    estimated.length > 0 && `The correction subtracted is the ${method}, which is ${formatAmounts(estimated)}.`,
    fixed.size > 0 &&
      `For ${leg.leg} the correction is fixed at ${formatAmounts([...corrections].filter(([code]) => fixed.has(code)))}. ${endSentence(why)}`,
    passedOver.size > 0 && `The ${method} would have given ${formatAmounts(passedOver)}.`,
    uncorrected.length > 0 &&
      `No correction is applied in ${formatList(uncorrected)}, where the ensemble holds only the reference.`,
  ]);
}

/** Says which correction these legs take. What they have in common is said once. */
export function correctionNote(...legs: ComputedLeg[]): string {
  return distinct(legs.flatMap(correctionSentences)).join(" ");
}

export const DATE_COLUMN: Column = { key: "date", label: "Date", holds: "date" };

/** Returns a column for each code that some row has. The heading says INTDLY only if that is true of every row. */
export function codeColumns(
  signals: readonly Signal[],
  rows: readonly (Nature & { values: ReadonlyMap<string, unknown> })[],
): Column[] {
  const held = signals.filter(({ name }) => rows.some((row) => row.values.has(name)));
  const kind = rows.every(isPlain) ? " INTDLY" : "";
  return held.map(({ name, constellation }) => ({ key: name, label: name, group: constellation + kind }));
}

/** Makes the cell of a final value. The first trip keeps the digits typed. */
export function finalCell(quantity: Quantity | undefined, trip: ComputedTrip): Cell | undefined {
  return makeCell(quantity, trip.before ? 1 : quantity?.decimals);
}

/**
 * Makes the rows of a table of final values, with the reference first.
 * `more` gives each row's notes and further cells.
 */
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

/** Makes the table of the final values of one or more legs. */
export function finalsTable({ computation, trip, ensembles }: TableRequest): Table {
  const legs = trip.legs.filter(({ leg }) => ensembles.flat().includes(leg));
  const names = legs.map(({ leg }) => leg.leg);
  const finals = chooseAnnexRows(legs);
  const [kinds, codes] = [planKindColumn(finals), codeColumns(computation.signals, finals)];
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
    id: makeTableId(trip, "finals", names),
    caption: `Final values for ${formatList(names)} in ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [DATE_COLUMN, ...kinds.columns, ...codes],
    rows,
    legend: [...explainSigns(rows), ...kinds.columns.map(() => CONVENTIONS.kind), ...distinct(onCorrections)],
  });
}
