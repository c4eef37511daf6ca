import { groupBy, listed } from "../diagnostics/words.ts";
import { changedSignals, ensembleIn, entriesIn, exclusionOf } from "../metrology/ensemble.ts";
import { suffixOf } from "../metrology/signals.ts";
import { cellOf } from "./cells.ts";
import { sentence } from "./footnotes.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { legendFor, legNames, RECEIVER_STUB, receiverRow, signalColumn, statisticRow, studyId } from "./rows.ts";

/** The changes of an ensemble's members, and their statistics. */
export function statisticsTable(request: TableRequest): Table {
  const { computation, trip, statistics = ["mean", "uncertainty", "stddev", "median"], decimals = 1 } = request;
  const legs = request.ensembles.flat();
  const ensemble = ensembleIn(trip, legs);
  const signals = changedSignals(computation.signals, ensemble.members, ["code", "difference", "combination"]);
  const rows: DraftRow[] = ensemble.members.map((entry) => {
    const cells = signals.map((signal) => [
      `dID${suffixOf(signal)}`,
      cellOf(entry.changes.get(signal.name), 1, { signed: true }),
    ]);
    const repeated =
      !entry.isReference &&
      entriesIn(trip).some((other) => other !== entry && other.receiver === entry.receiver && legs.includes(other.leg));
    const notes = repeated ? [`In several legs; it counts once, with ${entry.leg.leg}.`] : [];
    return { ...receiverRow(entry, entry.isReference), notes, cells: Object.fromEntries(cells) };
  });
  rows.push(...statistics.map((key) => statisticRow(key, ensemble, signals, decimals)));
  const exclusions = [...groupBy(ensemble.outsiders, (entry) => exclusionOf(entry) ?? "")].map(
    ([why, entries]) => `Excluded: ${listed(entries.map(({ receiver }) => receiver.name))}. ${sentence(why)}`,
  );
  return finishTable({
    id: studyId(trip, "statistics", legNames(legs)),
    caption: `Changes and their statistics for ${ensemble.name}, ${trip.trip.id} minus ${trip.before?.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: signals.map((signal) => signalColumn("dID", signal, signal.constellation)),
    rows,
    legend: [...legendFor(rows), ...exclusions],
  });
}
