import { distinct } from "../diagnostics/words.ts";
import { periodName } from "../metrology/transfer.ts";
import { cellOf, countCell, statisticCell } from "./cells.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { needTransfer, selectedId, type TableRequest } from "./request.ts";
import { legendFor, STATISTIC_LABELS, studyId } from "./rows.ts";

/** A transfer's common-clock differences, and their statistics. */
export function periodsTable(request: TableRequest): Table {
  const { trip, statistics = ["mean", "stddev", "median"], decimals = 2 } = request;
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
  const signals = request.signals.filter(({ name }) => samples.has(name));
  if (distinct(signals.map(({ name }) => samples.get(name)?.values.length)).length > 1) {
    const cells = signals.map(({ name }) => [
      name,
      countCell(`periods with ${name}`, transfer.periods.filter(({ values }) => values.has(name)).map(periodName)),
    ]);
    rows.push({ key: "count", label: "n", role: "statistic", cells: Object.fromEntries(cells) });
  }
  return finishTable({
    id: selectedId(studyId(trip, "periods", [transfer.transfer]), request.selection),
    caption: `Differences in INTDLY, ${transfer.between.join(" minus ")}, in common clock (ns).`,
    stub: { row: "Period (MJD)" },
    columns: signals.map(({ name, constellation }) => ({ key: name, label: name, group: `${constellation} ΔINTDLY` })),
    rows,
    legend: legendFor(rows),
  });
}
