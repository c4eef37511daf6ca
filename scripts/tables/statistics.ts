import { distinct, groupBy } from "../common/lists.ts";
import { endSentence, formatList } from "../common/text.ts";
import { averagedSignals, getEnsemble, listEntries, listExclusions, narrowEnsemble } from "../metrology/ensemble.ts";
import { referenceFirst } from "../metrology/model.ts";
import { formatSuffix } from "../metrology/signals.ts";
import { makeCell } from "./cells.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { captionSpan, exclusionNotes } from "./notes/changes.ts";
import { selectedId, selectionWords, type TableRequest } from "./request.ts";
import {
  explainSigns,
  legNames,
  makeTableId,
  RECEIVER_STUB,
  receiverRow,
  signalColumn,
  statisticRows,
} from "./rows.ts";

/** Makes the table of the changes of an ensemble's members, with their statistics. */
export function statisticsTable(request: TableRequest): Table {
  const { computation, trip, statistics = ["mean", "uncertainty", "stddev", "median"], decimals = 1 } = request;
  const legs = request.ensembles.flat();
  const ensemble = narrowEnsemble(getEnsemble(trip, legs), request.signals);
  const signals = averagedSignals(request.signals, ensemble.members, ["code", "difference", "combination"]);
  const rows: DraftRow[] = ensemble.members.toSorted(referenceFirst).map((entry) => {
    const cells = signals.map((signal) => [
      `dID${formatSuffix(signal)}`,
      makeCell(entry.changes.get(signal.name), 1, {
        signed: true,
        aside: entry.excluded.has(signal.name) || undefined,
      }),
    ]);
    const repeated =
      !entry.isReference &&
      listEntries(trip).some(
        (other) => other !== entry && other.receiver === entry.receiver && legs.includes(other.leg),
      );
    const notes = [
      ...(repeated ? [`Measured in several legs; only its ${entry.leg.leg} result counts.`] : []),
      ...exclusionNotes(
        entry,
        signals.map(({ name }) => name),
      ),
      ...settledNotes(computation, entry.result?.value, "statistics"),
    ];
    return { ...receiverRow(entry, entry.isReference), notes, cells: Object.fromEntries(cells) };
  });
  rows.push(...statisticRows(statistics, ensemble, signals, () => decimals));
  const asked = request.signals.map(({ name }) => name);
  const reasons = ensemble.outsiders.flatMap((entry) =>
    listExclusions(entry, asked).map(([why]) => ({ why, name: entry.receiver.name })),
  );
  const exclusions = [...groupBy(reasons, ({ why }) => why)].map(
    ([why, own]) => `Excluded: ${formatList(own.map(({ name }) => name))}. ${endSentence(why)}`,
  );
  const doubts = distinct(legs.flatMap((leg) => settledNotes(computation, leg, "statistics")));
  return finishTable({
    id: selectedId(makeTableId(trip, "statistics", legNames(legs)), request.selection),
    caption: `Changes${selectionWords(request)} and their statistics for ${ensemble.name}${captionSpan(trip, ensemble.members, signals)}`,
    stub: RECEIVER_STUB,
    columns: signals.map((signal) => signalColumn("dID", signal, signal.constellation)),
    rows,
    legend: [...explainSigns(rows), ...exclusions, ...doubts],
  });
}
