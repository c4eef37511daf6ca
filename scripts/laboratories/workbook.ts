import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import type { Names } from "../content/formats/network-changes.ts";
import { isSetUp, SET_UP } from "../content/formats/shared-keys.ts";
import { listBlocks } from "../document/model.ts";
import { digitsByKey, findEvents, isOtherVisit, type LedgerRow, listCodes } from "../metrology/ledger.ts";
import { describeKind } from "../tables/kinds.ts";
import { joinNotes, type Table, wordsOf } from "../tables/model.ts";
import { noteOtherSources } from "../tables/notes/in-force.ts";
import { findFinalTableId } from "../tables/rows.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import type { ReceiverRecord } from "./record.ts";
import { DelayRecord, describeSources, listDelays } from "./record.ts";
import type { Sheet, SheetValue } from "./xlsx.ts";
import { writeXlsx } from "./xlsx.ts";

interface Line {
  receiver: Names & { laboratory: string };
  calId: string;
  date?: string;
  kind: string;
  /** By code, set-up delay or total delay. */
  figures: Record<string, string>;
  notes: string[];
}

const LEGEND =
  "All values are in ns. Read Kind first: an offset is a change from the values entered in the receiver, and no delay.";

function toRows(record: DelayRecord, lines: readonly Line[]): SheetValue[][] {
  const used = lines.flatMap(({ figures }) => Object.keys(figures));
  const keys = distinct([...record.constellations.keys(), ...SET_UP, ...used]).filter((key) => used.includes(key));
  const rows = lines.map(({ receiver: { laboratory, name, otherNames }, calId, date, kind, figures, notes }) => {
    const numbers = keys.map((key) => (figures[key] ? { digits: figures[key] } : undefined));
    return [laboratory, name, otherNames.join(", "), calId, date, kind, ...numbers, joinNotes(notes)];
  });
  return [["Lab", "Receiver", "Other names", "Cal_Id", "Date", "Kind", ...keys, "Notes"], ...rows];
}

function inForceLine(record: DelayRecord, receiver: ReceiverRecord): Line {
  const { id, inForce, remarks } = receiver;
  return {
    receiver,
    ...describeSources(receiver),
    kind: inForce ? describeKind(inForce) : "none in force",
    figures: inForce ? listDelays(inForce) : {},
    notes: [...(inForce?.notes ?? []), ...noteOtherSources(record.ledger.state(id)).map(wordsOf), ...remarks],
  };
}

/**
 * Returns the lines of an annex's sheet.
 * An annex row has only its own values, and an interim row all that is in force after it.
 */
function annexLines(record: DelayRecord, table: Table, ledgerRows: readonly LedgerRow[]): Line[] {
  return table.rows.flatMap(({ key, cells }) => {
    // A receiver's first row in a table goes by its name, and any later one by its name and Cal_Id.
    const row =
      ledgerRows.find(({ name, calId }) => key === `${name}:${calId}`) ?? ledgerRows.find(({ name }) => key === name);
    if (!row) return [];
    const { calId } = row;
    const calibration = record.calibration(row);
    const totals = Object.entries(cells).flatMap(([column, { text }]) =>
      column.startsWith("TOTDLY(") ? [[column, text]] : [],
    );
    const delays = row.interim ? listDelays(calibration) : digitsByKey(findEvents(row, "gives"));
    const kept = Object.entries(calibration.calIds).filter(([code, from]) => from !== calId && code in delays);
    // A step or a move is no calibration, so its name must not pass for a Cal_Id.
    const isMereEvent = (calibration.step || row.move) && !row.setAside && listCodes(row, "gives").length === 0;
    return {
      receiver: row,
      calId: distinct([
        ...(isMereEvent ? [] : [calId]),
        ...kept.flatMap(([code, from]) => (isSetUp(code) ? [] : from)),
      ]).join(", "),
      date: row.date,
      kind: row.setAside ? "withdrawn" : Object.keys(delays).length > 0 ? describeKind(row) : "none in force",
      figures: { ...delays, ...Object.fromEntries(totals) },
      notes: [
        ...(isMereEvent ? [`This is the entry ${calId}.`] : []),
        ...calibration.notes,
        ...[...groupBy(kept, ([, from]) => from)].map(
          ([from, own]) => `${formatList(own.map(([code]) => code))} ${own.length > 1 ? "are" : "is"} from ${from}.`,
        ),
      ],
    };
  });
}

/** Returns values.xlsx, which has one sheet of the values in force and one for each annex. */
export function makeWorkbook(snapshot: Snapshot, draft = false): Uint8Array {
  const { title, version, notice } = snapshot.memorandum;
  const record = new DelayRecord(snapshot);
  const below = dropEmpty([`${title}, ${version}${draft ? " (draft, not released)" : ""}.`, notice]);
  const inForce = record.receivers.map((receiver) => inForceLine(record, receiver));
  const rowsByTable = groupBy(
    record.ledger.rows.filter((row) => !isOtherVisit(row)),
    findFinalTableId,
  );
  const annexes = listBlocks(snapshot.memorandum, "table").flatMap(({ number, table }): Sheet[] => {
    const own = rowsByTable.get(table.id);
    const above = [table.caption, LEGEND];
    return own ? [{ name: number, above, rows: toRows(record, annexLines(record, table, own)), below }] : [];
  });
  const above = [`Values in force (ns). ${record.end.text}`, LEGEND];
  return writeXlsx([{ name: "In force", above, rows: toRows(record, inForce), below }, ...annexes]);
}
