import { groupBy, listed, sentence } from "../diagnostics/words.ts";
import { changedSignals, ensembleIn, entriesIn, exclusionOf, narrowed } from "../metrology/ensemble.ts";
import { referenceFirst } from "../metrology/model.ts";
import { suffixOf } from "../metrology/signals.ts";
import { cellOf } from "./cells.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { selectedId, selectionWords, type TableRequest } from "./request.ts";
import { legendFor, legNames, RECEIVER_STUB, receiverRow, signalColumn, statisticRows, studyId } from "./rows.ts";

/** The changes of an ensemble's members, and their statistics. */
export function statisticsTable(request: TableRequest): Table {
  const { computation, trip, statistics = ["mean", "uncertainty", "stddev", "median"], decimals = 1 } = request;
  const legs = request.ensembles.flat();
  const ensemble = narrowed(ensembleIn(trip, legs), request.signals);
  const signals = changedSignals(request.signals, ensemble.members, ["code", "difference", "combination"]);
  const rows: DraftRow[] = ensemble.members.toSorted(referenceFirst).map((entry) => {
    const cells = signals.map((signal) => [
      `dID${suffixOf(signal)}`,
      cellOf(entry.changes.get(signal.name), 1, { signed: true }),
    ]);
    const repeated =
      !entry.isReference &&
      entriesIn(trip).some((other) => other !== entry && other.receiver === entry.receiver && legs.includes(other.leg));
    const notes = [
      ...(repeated ? [`In several legs; it counts once, with ${entry.leg.leg}.`] : []),
      ...settledNotes(computation, entry.result?.value, "outlier"),
    ];
    return { ...receiverRow(entry, entry.isReference), notes, cells: Object.fromEntries(cells) };
  });
  rows.push(...statisticRows(statistics, ensemble, signals, () => decimals));
  const exclusions = [...groupBy(ensemble.outsiders, (entry) => exclusionOf(entry) ?? "")].map(
    ([why, entries]) => `Excluded: ${listed(entries.map(({ receiver }) => receiver.name))}. ${sentence(why)}`,
  );
  return finishTable({
    id: selectedId(studyId(trip, "statistics", legNames(legs)), request.selection),
    caption: `Changes${selectionWords(request)} and their statistics for ${ensemble.name}, ${trip.trip.id} minus ${trip.before?.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: signals.map((signal) => signalColumn("dID", signal, signal.constellation)),
    rows,
    legend: [...legendFor(rows), ...exclusions],
  });
}
