import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import { averagedSignals, changedSignals, getEnsemble, listEntries, narrowEnsemble } from "../metrology/ensemble.ts";
import { type Entry, referenceFirst } from "../metrology/model.ts";
import { makeCell } from "./cells.ts";
import { planKindColumn } from "./kinds.ts";
import { CONVENTIONS, type DraftRow, finishTable, type Table } from "./model.ts";
import { settledNotes } from "./notes/authors.ts";
import { captionSpan, changeNotes, successorNotes, unrelatedNotes } from "./notes/changes.ts";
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

/** Returns the kind of an entry's previous values. Those that are given outright for entered codes are whole delays. */
export function getPreviousKind({ kind, relative, result, previous, intermediate }: Entry): Nature {
  const given = result?.value.previous;
  const codes = [...intermediate.keys()].filter((code) => previous.has(code));
  const isWhole = codes.length > 0 && codes.every((code) => given?.entered?.includes(code) && given.values.has(code));
  return { kind, relative: relative && !isWhole };
}

/** Makes the table of each receiver's previous values and changes. The request's `decimals` applies to the means. */
export function changesTable(request: TableRequest): Table {
  const { computation, trip, statistics = ["mean", "median"], decimals = 2 } = request;
  const legs = request.ensembles.flat();
  const ensemble = narrowEnsemble(getEnsemble(trip, legs), request.signals);
  const entries = [...ensemble.members, ...ensemble.outsiders].sort(referenceFirst);
  const signals = changedSignals(request.signals, entries, ["code", "combination"]);
  const kinds = planKindColumn(signals.length > 0 ? entries.map(getPreviousKind) : []);
  const listNotes = changeNotes(
    entries,
    signals.map(({ name }) => name),
    trip,
    computation,
  );
  const rows: DraftRow[] = entries.map((entry) => {
    const isOutsider = ensemble.outsiders.includes(entry);
    const cells = signals.flatMap(({ name }) => [
      [`ID${name}p`, makeCell(entry.previous.get(name))],
      [
        `dID${name}`,
        makeCell(entry.changes.get(name), 1, {
          signed: true,
          aside: isOutsider || entry.excluded.has(name) || undefined,
        }),
      ],
    ]);
    return {
      ...receiverRow(entry, entry.isReference),
      notes: listNotes(entry),
      cells: { kind: kinds.cell(getPreviousKind(entry)), ...Object.fromEntries(cells) },
    };
  });
  if (signals.length > 0)
    rows.push(...statisticRows(statistics, ensemble, signals, (key) => (key.startsWith("mean") ? decimals : 1)));
  const shared = averagedSignals(signals, ensemble.members, ["code", "combination"]);
  const alone = signals.filter((signal) => !shared.includes(signal)).map(({ name }) => name);
  const caution =
    alone.length > 0
      ? [`In ${formatList(alone)} the ensemble holds only the reference, so the statistics have no meaning.`]
      : [];
  const visited = listEntries(trip).filter((entry) => legs.includes(entry.leg));
  return finishTable({
    id: selectedId(makeTableId(trip, "changes", legNames(legs)), request.selection),
    caption: `Previous values and changes${selectionWords(request)} for ${formatList(legNames(legs))}${captionSpan(trip, entries, signals)}`,
    stub: RECEIVER_STUB,
    columns: [
      ...kinds.columns,
      ...signals.flatMap((signal) =>
        [
          { key: `ID${signal.name}p`, label: `ID${signal.name}p`, group: signal.name },
          signalColumn("dID", signal, signal.name),
        ].map((column) => ({ ...column, band: signal.constellation })),
      ),
    ],
    rows,
    legend: [
      ...explainSigns(rows),
      CONVENTIONS.rounding,
      ...kinds.columns.map(() => CONVENTIONS.kind),
      ...caution,
      ...unrelatedNotes(visited),
      ...successorNotes(visited),
      ...distinct(legs.flatMap((leg) => settledNotes(computation, leg, "changes"))),
    ],
  });
}
