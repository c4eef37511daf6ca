import { listed } from "../diagnostics/words.ts";
import { codeColumns, finalCell } from "./finals.ts";
import { finishTable, type Table } from "./model.ts";
import { needTransfer, type TableRequest } from "./request.ts";
import { RECEIVER_STUB, receiverRow, studyId } from "./rows.ts";

/** Both receivers' values after a transfer. */
export function transferTable(request: TableRequest): Table {
  const { computation, trip } = request;
  const { transfer, sources } = needTransfer(request);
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
    return codes.length > 0 ? [`${listed(codes)} to ${name}`] : [];
  });
  return finishTable({
    id: studyId(trip, "transfer", [transfer.transfer]),
    caption: `Values of ${listed(transfer.between)} in ${trip.trip.id} (ns).`,
    stub: RECEIVER_STUB,
    columns: [...codeColumns(computation.signals, finals), { key: "CABDLY", label: "CABDLY" }],
    rows,
    legend: [
      `Source values are in bold. The ${transfer.estimator} of the periods, rounded to 0.1 ns, carries ${carried.join(", and ")}.`,
    ],
  });
}
