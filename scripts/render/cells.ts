import { listBlocks, type Memorandum } from "../document/model.ts";

export interface Figure {
  table: string;
  row: string;
  column: string;
  value: string;
}

/** A spreadsheet would run a name that starts like a formula. */
function escapeFormula(name: string): string {
  return /^[=+\-@"]/.test(name) ? `'${name}` : name;
}

export function listTableFigures(memorandum: Memorandum): Figure[] {
  return listBlocks(memorandum, "table").flatMap(({ number, table }) =>
    table.rows.flatMap(({ key: row, cells }) =>
      table.columns.flatMap(({ key }) =>
        cells[key] ? [{ table: number, row, column: key, value: cells[key].text }] : [],
      ),
    ),
  );
}

/** Writes cells.tsv, which has every figure of every table on a line of its own. */
export function renderCells(memorandum: Memorandum): string {
  const lines = listTableFigures(memorandum).map(
    ({ table, row, column, value }) =>
      `${table}\t${escapeFormula(row)}\t${escapeFormula(column)}\t${/^-[\d.]+$/.test(value) ? value : escapeFormula(value)}\n`,
  );
  return `table\trow\tcolumn\tvalue\n${lines.join("")}`;
}
