import { findReceiver } from "../content/formats/network.ts";
import { choose } from "../content/yaml/shapes.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { tableLabel } from "../document/labels.ts";
import { listBlocks } from "../document/model.ts";
import type { Quantity } from "../metrology/quantity.ts";
import type { Compilation } from "../pipeline/compile.ts";
import { explanationLines } from "../render/explanation.ts";

/** Says how one figure came about. The table, row and column are named as in cells.tsv, in any case. */
export function explain(
  { memorandum, computation }: Compilation,
  typedTable: string,
  typedRow: string,
  typedColumn: string,
): string {
  const tables = listBlocks(memorandum, "table");
  const number = choose(
    typedTable.replace(/^table\s*/i, "").replace(/^annex[\s-]*/i, "Annex "),
    tables.map((block) => block.number),
    "a table",
  );
  const {
    id = "",
    rows = [],
    columns = [],
    footnotes = [],
  } = tables.find((block) => block.number === number)?.table ?? {};
  const label = tableLabel(number);
  const { trips, network } = computation;
  const trip = trips.find((each) => id.startsWith(`${each.trip.id}/`)) ?? trips.at(-1);
  const receiver = findReceiver(trip?.network ?? network, typedRow)?.name;
  const keys = rows.map(({ key }) => key);
  const rowKey = choose(receiver && keys.includes(receiver) ? receiver : typedRow, keys, `a row of ${label}`);
  const column = choose(
    typedColumn.replace("−", "-"),
    columns.map(({ key }) => key),
    `a column of ${label}`,
  );
  const { cells = {}, marks = [] } = rows.find(({ key }) => key === rowKey) ?? {};
  const notes = marks.map((mark) => `Note on this row: ${footnotes[mark - 1]}`);
  const cell =
    cells[column] ??
    fail(
      "no-value",
      `${label} has no figure for ${rowKey} under ${column}.`,
      [`That row has: ${Object.keys(cells).join(", ") || "none"}.`, ...notes].join("\n"),
    );
  const head = `${label}, row ${rowKey}, column ${column}: ${cell.text}`;
  const seen = new Set<Quantity>();
  const steps = cell.values?.flatMap((value) => explanationLines(value, "", seen));
  const body = steps
    ? ["Values are exact, and are rounded half away from zero for print.", "", ...steps]
    : ["", `As typed${cell.place ? `  [${cell.place.file}:${cell.place.line}]` : ""}`];
  return [head, ...body, ...(notes.length > 0 ? ["", ...notes] : [])].join("\n");
}
