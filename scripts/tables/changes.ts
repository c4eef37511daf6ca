import { listed } from "../diagnostics/words.ts";
import { changedSignals, ensembleIn, entriesIn } from "../metrology/ensemble.ts";
import { byRank } from "../metrology/model.ts";
import { cellOf } from "./cells.ts";
import { changeNotes, unrelatedNotes } from "./footnotes.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { legendFor, legNames, RECEIVER_STUB, receiverRow, signalColumn, statisticRow, studyId } from "./rows.ts";

/** Each receiver's previous values and changes. `decimals` is that of the means. */
export function changesTable({
  computation,
  trip,
  ensembles,
  statistics = ["mean", "median"],
  decimals = 2,
}: TableRequest): Table {
  const legs = ensembles.flat();
  const ensemble = ensembleIn(trip, legs);
  const entries = [...ensemble.members, ...ensemble.outsiders].sort(byRank);
  const signals = changedSignals(computation.signals, entries, ["code", "combination"]);
  const rows: DraftRow[] = entries.map((entry) => {
    const style = { signed: true, aside: ensemble.outsiders.includes(entry) || undefined };
    const cells = signals.flatMap(({ name }) => [
      [`ID${name}p`, cellOf(entry.previous.get(name))],
      [`dID${name}`, cellOf(entry.changes.get(name), 1, style)],
    ]);
    return {
      ...receiverRow(entry, entry.isReference),
      notes: changeNotes(entry, trip),
      cells: Object.fromEntries(cells),
    };
  });
  if (signals.length > 0)
    rows.push(...statistics.map((key) => statisticRow(key, ensemble, signals, key.startsWith("mean") ? decimals : 1)));
  const shared = changedSignals(signals, ensemble.members, ["code", "combination"]);
  const alone = signals.filter((signal) => !shared.includes(signal)).map(({ name }) => name);
  const caution =
    alone.length > 0
      ? [`In ${listed(alone)} no member but the reference has a change, so the statistics say nothing.`]
      : [];
  return finishTable({
    id: studyId(trip, "changes", legNames(legs)),
    caption: `Previous values and changes for ${listed(legNames(legs))}, ${trip.trip.id} minus ${trip.before?.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: signals.flatMap((signal) => [
      { key: `ID${signal.name}p`, label: `ID${signal.name}p`, group: signal.name },
      signalColumn("dID", signal, signal.name),
    ]),
    rows,
    legend: [
      ...legendFor(rows),
      ...caution,
      ...unrelatedNotes(entriesIn(trip).filter((entry) => legs.includes(entry.leg))),
    ],
  });
}
