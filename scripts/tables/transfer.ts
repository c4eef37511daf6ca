import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import { ESTIMATOR_WORDS } from "../content/formats/shared-keys.ts";
import { periodName } from "../metrology/transfer.ts";
import { countCell, makeCell, statisticCell } from "./cells.ts";
import { codeColumns, finalCell } from "./finals.ts";
import { type DraftRow, finishTable, type Table } from "./model.ts";
import { requireTransfer, selectedId, type TableRequest } from "./request.ts";
import { explainSigns, makeTableId, RECEIVER_STUB, receiverRow, STATISTIC_LABELS } from "./rows.ts";

/** Makes the table of a transfer's common-clock differences, with their statistics. */
export function periodsTable(request: TableRequest): Table {
  const { trip, statistics = ["mean", "stddev", "median"], decimals = 2 } = request;
  const { transfer, samples } = requireTransfer(request);
  const rows: DraftRow[] = transfer.periods.map((period) => {
    const cells = [...period.values].map(([code, { place }]) => [
      code,
      makeCell(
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
    id: selectedId(makeTableId(trip, "periods", [transfer.transfer]), request.selection),
    caption: `Differences in INTDLY, ${transfer.between.join(" minus ")}, in common clock (ns).`,
    stub: { row: "Period (MJD)" },
    columns: signals.map(({ name, constellation }) => ({ key: name, label: name, group: `${constellation} ΔINTDLY` })),
    rows,
    legend: explainSigns(rows),
  });
}

/** Makes the table of both receivers' values after a transfer. */
export function transferTable(request: TableRequest): Table {
  const { computation, trip } = request;
  const { transfer, sources } = requireTransfer(request);
  const finals = transfer.between.flatMap((name) => trip.annex.get(name) ?? []);
  const rows = finals.map((row) => {
    const values = [...row.values].map(([code, quantity]) => {
      const cell = finalCell(quantity, trip);
      return [code, cell && sources.get(code) === row.receiver.name ? { ...cell, source: true } : cell];
    });
    const note = transfer.absolute?.find(({ name }) => name === row.receiver.name)?.value.note;
    const cells = { ...Object.fromEntries(values), CABDLY: finalCell(row.CABDLY, trip) };
    return { ...receiverRow(row), notes: note ? [note] : [], cells };
  });
  const carried = finals.flatMap(({ receiver: { name } }) => {
    const codes = [...sources].flatMap(([code, source]) => (source === name ? [] : [code]));
    return codes.length > 0 ? [`${formatList(codes)} to ${name}`] : [];
  });
  return finishTable({
    id: makeTableId(trip, "transfer", [transfer.transfer]),
    caption: `Values of ${formatList(transfer.between)} in ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [...codeColumns(computation.signals, finals), { key: "CABDLY", label: "CABDLY" }],
    rows,
    legend: [
      `The values in bold were known. The ${ESTIMATOR_WORDS[transfer.estimator]} difference, rounded to 0.1 ns, carries ${carried.join(", and ")}.`,
    ],
  });
}
