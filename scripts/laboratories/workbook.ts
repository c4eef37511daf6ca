import { present } from "../diagnostics/words.ts";
import { blocksOf } from "../document/model.ts";
import { kindWords } from "../tables/kinds.ts";
import type { Table } from "../tables/model.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import { standingCautions } from "./cautions.ts";
import { recordIn } from "./commentary.ts";
import { calIdsOf, keysIn } from "./receiver-text.ts";
import { type Calibration, type DelayRecord, delaysOf, type ReceiverRecord } from "./record.ts";
import { type Sheet, type SheetValue, xlsxOf } from "./xlsx.ts";

interface Line {
  receiver: ReceiverRecord;
  calibration: Calibration;
  /** The annex's further figures, such as a total delay. */
  totals?: Record<string, string>;
  cautions?: string[];
}

const LEGEND =
  "All values are in ns. Read Kind first: an offset is a change from the values entered in the receiver, and no delay.";

function rowsOf(record: DelayRecord, lines: readonly Line[]): SheetValue[][] {
  const keys = [
    ...keysIn(
      record,
      lines.map(({ calibration }) => calibration),
    ),
    ...new Set(lines.flatMap(({ totals = {} }) => Object.keys(totals))),
  ];
  const rows = lines.map(({ receiver, calibration, totals, cautions = [] }) => {
    const { laboratory, date, notes, calId, calIds } = calibration;
    const figures = { ...delaysOf(calibration), ...totals };
    const kept = Object.entries(calIds).flatMap(([key, from]) => (from === calId ? [] : [`${key} is from ${from}.`]));
    const numbers = keys.map((key) => (figures[key] ? { digits: figures[key] } : undefined));
    return [
      laboratory,
      receiver.name,
      receiver.otherNames.join(", "),
      calIdsOf(calibration),
      date,
      kindWords(calibration),
      ...numbers,
      [...notes, ...kept, ...cautions].join(" "),
    ];
  });
  return [["Lab", "Receiver", "Other names", "Cal_Id", "Date", "Kind", ...keys, "Notes"], ...rows];
}

function annexLines({ id, rows }: Table, { receivers }: DelayRecord): Line[] {
  return rows.flatMap(({ key, cells }) => {
    const calId = cells.Cal_Id?.text ?? id.split("/")[0];
    const receiver = receivers.find(({ name }) => [name, `${name}:${calId}`].includes(key));
    const calibration = receiver?.history.find((each) => each.calId === calId);
    const totals = Object.entries(cells).flatMap(([column, { text }]) =>
      column.startsWith("TOTDLY(") ? [[column, text]] : [],
    );
    return receiver && calibration ? [{ receiver, calibration, totals: Object.fromEntries(totals) }] : [];
  });
}

/** One sheet of the values in force, and one for each annex. */
export function workbookOf(snapshot: Snapshot, draft = false): Uint8Array {
  const { title, version, notice } = snapshot.memorandum;
  const record = recordIn(snapshot);
  const source = present([`${title}, ${version}${draft ? " (draft, not released)" : ""}.`, notice]);
  const inForce = record.receivers.flatMap((receiver) =>
    receiver.inForce ? [{ receiver, calibration: receiver.inForce, cautions: standingCautions(receiver) }] : [],
  );
  const annexes = blocksOf(snapshot.memorandum, "table")
    .filter(({ table }) => /\/(annex|interim)$/.test(table.id))
    .map(
      ({ number, table }): Sheet => ({
        name: number,
        rows: rowsOf(record, annexLines(table, record)),
        below: [table.caption, LEGEND, ...source],
      }),
    );
  return xlsxOf([
    { name: "In force", rows: rowsOf(record, inForce), below: ["Each receiver’s latest values.", LEGEND, ...source] },
    ...annexes,
  ]);
}
