import { distinct } from "../diagnostics/words.ts";
import { changedSignals, ensembleIn, entriesIn, sampleOf } from "../metrology/ensemble.ts";
import type { Computation, ComputedTrip, Ensemble } from "../metrology/model.ts";
import { tripsBefore } from "../metrology/model.ts";
import { countCell, statisticCell } from "./cells.ts";
import { type Cell, type Column, type DraftRow, finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { signalColumn, studyId } from "./rows.ts";

const COUNT_COLUMN: Column = { key: "count", label: "Receivers" };

export function sizeCell({ name, trip, members }: Ensemble): Cell {
  return countCell(
    `members of ${name} in ${trip}`,
    members.map(({ receiver }) => receiver.name),
  );
}

/** Regions of Group 1 that an earlier trip visited and this one did not. */
export function unvisitedRegions({ network }: Computation, trip: ComputedTrip): string[] {
  const regionsOf = (each: ComputedTrip) =>
    entriesIn(each)
      .map(({ receiver }) => receiver.laboratory)
      .filter(({ group }) => group === 1)
      .map(({ region }) => region);
  const earlier = new Set(tripsBefore(trip).flatMap(regionsOf));
  const visited = regionsOf(trip);
  return distinct(network.laboratories.flatMap(({ region }) => region ?? [])).filter(
    (region) => earlier.has(region) && !visited.includes(region),
  );
}

/** The size and mean change of several ensembles. */
export function ensemblesTable({ computation, trip, ensembles: chosen, decimals = 1 }: TableRequest): Table {
  const ensembles = chosen.map((legs) => ensembleIn(trip, legs));
  const signals = changedSignals(
    computation.signals,
    ensembles.flatMap(({ members }) => members),
    ["code", "combination"],
  );
  const rows: DraftRow[] = ensembles.map((ensemble) => {
    const own = changedSignals(signals, ensemble.members, ["code", "combination"]);
    const means = own.map(({ name }) => [
      `DID${name}`,
      statisticCell("mean", sampleOf(ensemble, name), decimals, true),
    ]);
    return {
      key: ensemble.name,
      label: ensemble.name,
      cells: { count: sizeCell(ensemble), ...Object.fromEntries(means) },
    };
  });
  const unvisited = unvisitedRegions(computation, trip).map((key) => ({
    key,
    label: key,
    cells: {},
    remark: "not visited",
  }));
  return finishTable({
    id: studyId(trip, "ensembles"),
    caption: `Mean change of each ensemble, ${trip.trip.id} minus ${trip.before?.trip.id} (ns).`,
    stub: { row: "Ensemble" },
    columns: [COUNT_COLUMN, ...signals.map((signal) => signalColumn("DID", signal, signal.constellation))],
    rows: [...rows, ...unvisited],
    legend: [],
  });
}
