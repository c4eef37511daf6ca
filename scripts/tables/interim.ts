import { natureOf } from "../content/formats/vocabulary.ts";
import { present, sentence } from "../diagnostics/words.ts";
import type { ComputedInterim, InterimRow } from "../metrology/model.ts";
import { SET_UP_COLUMNS } from "./annex.ts";
import { cellOf } from "./cells.ts";
import { codeColumns, DATE_COLUMN } from "./finals.ts";
import { kindsOf } from "./kinds.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import type { TableRequest } from "./request.ts";
import { RECEIVER_STUB, receiverRow, studyId } from "./rows.ts";

function keepsEarlier({ before, after }: InterimRow): boolean {
  return !before || natureOf(before) === natureOf(after);
}

function stepRows({ interim, steps }: ComputedInterim): DraftRow[] {
  const cells = Object.fromEntries(steps.map(({ code, value }) => [code, cellOf(value, 1, { signed: true })]));
  return steps.length > 0
    ? [{ key: `step:${interim.interim}`, label: "Step of this re-base", role: "statistic", cells }]
    : [];
}

/** What receivers were given after a trip and before the next, in order. */
export function interimTable({ computation, trip }: TableRequest): Table {
  const all = trip.interims.flatMap((each) => each.rows);
  const kinds = kindsOf(all);
  const rows = trip.interims.flatMap((computed) => {
    const { interim } = computed;
    const own = computed.rows.map((row): DraftRow => {
      const given = [...row.after.held].filter(([, held]) => held.interim === interim);
      const isFirst = all.find(({ receiver }) => receiver === row.receiver) === row;
      return {
        ...receiverRow(row),
        key: isFirst ? row.receiver.name : `${row.receiver.name}:${interim.interim}`,
        notes: present([
          sentence(interim.why),
          row.result.value.note,
          !keepsEarlier(row) && "Its earlier values were of another kind, and none of them still holds.",
          ...settledNotes(computation, interim, "interim-order", "large-step"),
        ]),
        cells: {
          Cal_Id: { text: interim.interim, words: true, place: interim.places.interim },
          date: interim.date ? { text: interim.date, place: interim.places.date } : undefined,
          kind: kinds.cell(row),
          ...Object.fromEntries(given.map(([key, { value }]) => [key, cellOf(value)])),
        },
      };
    });
    return [...own, ...stepRows(computed)];
  });
  const codes = codeColumns(
    computation.signals,
    all.map((row) => ({ ...row, values: row.result.value.values })),
  );
  const isUsed = ({ key }: { key: string }): boolean => rows.some(({ cells }) => cells[key]);
  return finishTable({
    id: studyId(trip, "interim"),
    caption: `Interim values, given after ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [
      { key: "Cal_Id", label: "Cal_Id", holds: "words" } as const,
      DATE_COLUMN,
      ...kinds.columns,
      ...codes,
      ...SET_UP_COLUMNS,
    ].filter(isUsed),
    rows,
    legend: [
      `A value that is not given here stays as it was${all.every(keepsEarlier) ? "" : ", unless a note says otherwise"}.`,
      ...kinds.legend,
    ],
  });
}
