import { periodName } from "../metrology/transfer.ts";
import { cellOf, statisticCell } from "./cells.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { needTransfer, type TableRequest } from "./request.ts";
import { legendFor, STATISTIC_LABELS, studyId } from "./rows.ts";

/** A transfer's common-clock differences, and their statistics. */
export function periodsTable(request: TableRequest): Table {
  const { computation, trip, statistics = ["mean", "stddev", "median"], decimals = 2 } = request;
  const { transfer, samples } = needTransfer(request);
  const rows: DraftRow[] = transfer.periods.map((period) => {
    const cells = [...period.values].map(([code, { place }]) => [
      code,
      cellOf(
        samples.get(code)?.values.find((value) => value.place === place),
        decimals,
      ),
    ]);
    return { key: periodName(period), label: periodName(period).replace("-", "–"), cells: Object.fromEntries(cells) };
  });
  for (const key of statistics.filter((each) => each !== "mean-all")) {
    const cells = [...samples].map(([code, sample]) => [code, statisticCell(key, sample, decimals, false)]);
    rows.push({ key, label: STATISTIC_LABELS[key], role: "statistic", cells: Object.fromEntries(cells) });
  }
  const signals = computation.signals.filter(({ name }) => samples.has(name));
  return finishTable({
    id: studyId(trip, "periods", [transfer.transfer]),
    caption: `Differences in INTDLY, ${transfer.between.join(" minus ")}, in common clock (ns).`,
    stub: { row: "Period (MJD)" },
    columns: signals.map(({ name, constellation }) => ({ key: name, label: name, group: `${constellation} ΔINTDLY` })),
    rows,
    legend: legendFor(rows),
  });
}
