import { distinct } from "../common/lists.ts";
import { averagedSignals, collectChanges, getEnsemble, listEntries, narrowEnsemble } from "../metrology/ensemble.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import { tripsBefore } from "../metrology/model.ts";
import { statisticCell } from "./cells.ts";
import { type Column, type DraftRow, finishTable, type Table } from "./model.ts";
import { captionSpan } from "./notes/changes.ts";
import { selectedId, selectionWords, type TableRequest } from "./request.ts";
import { makeTableId, planCountColumns, signalColumn, sizeCell } from "./rows.ts";

const COUNT_COLUMN: Column = { key: "count", label: "Receivers" };

/** Returns the regions of Group 1 that an earlier trip visited and this one did not. */
export function unvisitedRegions(trip: ComputedTrip): string[] {
  const listRegions = (each: ComputedTrip) =>
    listEntries(each)
      .map(({ receiver }) => receiver.laboratory)
      .filter(({ group }) => group === 1)
      .map(({ region }) => region);
  const earlier = new Set(tripsBefore(trip).flatMap(listRegions));
  const visited = listRegions(trip);
  return distinct(
    trip.network.laboratories.flatMap(({ region, group }) => (region && group !== "none" ? [region] : [])),
  ).filter((region) => earlier.has(region) && !visited.includes(region));
}

/** Makes the table of the size and mean change of several ensembles. */
export function ensemblesTable(request: TableRequest): Table {
  const { trip, decimals = 1 } = request;
  const ensembles = request.ensembles.map((legs) => narrowEnsemble(getEnsemble(trip, legs), request.signals));
  const signals = averagedSignals(
    request.signals,
    ensembles.flatMap(({ members }) => members),
    ["code", "combination"],
  );
  const studies = ensembles.map((ensemble) => ({
    ensemble,
    shown: averagedSignals(signals, ensemble.members, ["code", "combination"]).map(({ name }) => name),
  }));
  const counts = planCountColumns(studies);
  const rows: DraftRow[] = studies.map(({ ensemble, shown }) => {
    const means = shown.map((name) => [
      `DID${name}`,
      statisticCell("mean", collectChanges(ensemble, name), decimals, true),
    ]);
    return {
      key: ensemble.name,
      label: ensemble.name,
      cells: { count: sizeCell(ensemble), ...Object.fromEntries(means), ...counts.cells(ensemble, shown) },
    };
  });
  const unvisited = unvisitedRegions(trip).map((key) => ({
    key,
    label: key,
    cells: {},
    remark: "not visited",
  }));
  return finishTable({
    id: selectedId(makeTableId(trip, "ensembles"), request.selection),
    caption: `Mean change${selectionWords(request)} of each ensemble${captionSpan(
      trip,
      ensembles.flatMap(({ members }) => members),
      signals,
    )}`,
    stub: { row: "Ensemble" },
    columns: [
      COUNT_COLUMN,
      ...signals.flatMap((signal) => [
        signalColumn("DID", signal, signal.constellation),
        ...counts.columns(signal, signal.constellation),
      ]),
    ],
    rows: [...rows, ...unvisited],
    legend: counts.legend,
  });
}
