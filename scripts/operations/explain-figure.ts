import { findReceiver } from "../content/formats/network.ts";
import { choose } from "../content/yaml/shape.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { tableLabel } from "../document/labels.ts";
import { blocksOf } from "../document/model.ts";
import type { Compilation } from "../pipeline/compile.ts";
import { explanationLines } from "../render/explanation.ts";

/** How one figure came about. The three keys are those of cells.tsv, in any case. */
export function explain(
  { memorandum, content }: Compilation,
  typedTable: string,
  typedRow: string,
  typedColumn: string,
): string {
  const tables = blocksOf(memorandum, "table");
  const number = choose(
    typedTable.replace(/^table\s*/i, "").replace(/^annex[\s-]*/i, "Annex "),
    tables.map((block) => block.number),
    "a table",
  );
  const { rows = [], columns = [] } = tables.find((block) => block.number === number)?.table ?? {};
  const label = tableLabel(number);
  const receiver = findReceiver(content.network, typedRow)?.name;
  const keys = rows.map(({ key }) => key);
  const rowKey = choose(receiver && keys.includes(receiver) ? receiver : typedRow, keys, `a row of ${label}`);
  const column = choose(
    typedColumn.replace("−", "-"),
    columns.map(({ key }) => key),
    `a column of ${label}`,
  );
  const { cells = {} } = rows.find(({ key }) => key === rowKey) ?? {};
  const cell =
    cells[column] ??
    fail(
      "no-value",
      `${label} has no figure for ${rowKey} under ${column}.`,
      `That row has: ${Object.keys(cells).join(", ") || "none"}.`,
    );
  const head = `${label}, row ${rowKey}, column ${column}: ${cell.text}`;
  if (!cell.values) return `${head}\n\nAs typed${cell.place ? `  [${cell.place.file}:${cell.place.line}]` : ""}`;
  const seen = new Set<(typeof cell.values)[number]>();
  const steps = cell.values.flatMap((value) => explanationLines(value, "", seen));
  return [head, "Values are exact, and are rounded half away from zero for print.", "", ...steps].join("\n");
}
