import { distinct } from "../diagnostics/words.ts";
import { blocksOf } from "../document/model.ts";
import type { Snapshot } from "../versions/snapshot.ts";
import { type Commentary, type DelayRecord, recordOf } from "./record.ts";

/** The first format said in footnotes what a row's kind now says. */
const KIND_NOTE = /^((Total|System) delays \(\w+\), not INTDLY|Offsets from the values entered in the receiver)\.$/;

/** Taken from the annexes as printed, so that a frozen release serves as well as a fresh build. */
function commentaryOf({ memorandum, results, inputs }: Snapshot): Commentary {
  const tables = new Map(blocksOf(memorandum, "table").map(({ table }) => [table.id, table]));
  const columns = [...tables].flatMap(([id, table]) => (/\/(annex|interim)$/.test(id) ? table.columns : []));
  const groups = new Map(columns.map(({ key, group = "" }) => [key, group.replace(/ INTDLY$/, "")]));
  const codes = distinct(inputs.flatMap(({ key }) => /^frequency of (.*)/.exec(key)?.[1] ?? []));
  const unrelated = inputs.filter(({ key }) => key === "unrelated");
  return {
    constellations: new Map(codes.flatMap((code) => (groups.has(code) ? [[code, groups.get(code) ?? ""]] : []))),
    notesOn(calId, receiver) {
      const trip = results.trips.find(({ interims }) => interims?.some(({ id }) => id === calId));
      const table = tables.get(trip ? `${trip.id}/interim` : `${calId}/annex`);
      const row =
        table?.rows.find(({ key }) => key === `${receiver}:${calId}`) ??
        table?.rows.find(({ key }) => key === receiver);
      const notes = (row?.marks ?? []).flatMap((mark) => table?.footnotes[mark - 1] ?? []);
      return notes.filter((note) => !KIND_NOTE.test(note));
    },
    isUnrelated: (trip, receiver) => unrelated.some((input) => input.trip === trip && input.receiver === receiver),
  };
}

export function recordIn(snapshot: Snapshot): DelayRecord {
  return recordOf(snapshot.results, commentaryOf(snapshot));
}
