import { tableLabel } from "../document/labels.ts";
import type { TableBlock } from "../document/model.ts";
import { formatCell } from "../tables/cells.ts";
import { formatRowNotes } from "./table-view.ts";

/** Pads the columns for a terminal. Those from `firstFigureColumn` on are aligned to the right. */
export function alignColumns(rows: readonly string[][], firstFigureColumn = Number.POSITIVE_INFINITY): string[] {
  const widths = (rows[0] ?? []).map((_, index) =>
    rows.reduce((widest, row) => Math.max(widest, row[index]?.length ?? 0), 0),
  );
  const pad = (text: string, index: number): string =>
    index < firstFigureColumn ? text.padEnd(widths[index] ?? 0) : text.padStart(widths[index] ?? 0);
  return rows.map((row) => `  ${row.map(pad).join("  ")}`.trimEnd());
}

export function formatPlainTable({ number, table: { caption, stub, columns, rows, footnotes } }: TableBlock): string {
  const body = rows.map((row) => [
    row.label,
    formatRowNotes(row),
    ...columns.map(({ key }) => (row.cells[key] ? formatCell(row.cells[key]) : "")),
  ]);
  return [
    `${tableLabel(number)}. ${caption}`,
    ...alignColumns([[stub.row, "Notes", ...columns.map(({ label }) => label)], ...body], 2),
    ...footnotes.map((text, index) => `  ${index + 1}. ${text}`),
  ].join("\n");
}
