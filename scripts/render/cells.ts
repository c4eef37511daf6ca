import { blocksOf, type Memorandum } from "../document/model.ts";

/** A spreadsheet would run a name that starts like a formula. */
function asText(name: string): string {
  return /^[=+\-@"]/.test(name) ? `'${name}` : name;
}

/** Every figure of every table, one a line. */
export function renderCells(memorandum: Memorandum): string {
  const lines = blocksOf(memorandum, "table").flatMap(({ number, table }) =>
    table.rows.flatMap((row) =>
      table.columns.flatMap(({ key }) =>
        row.cells[key] ? [`${number}\t${asText(row.key)}\t${key}\t${row.cells[key].text}\n`] : [],
      ),
    ),
  );
  return `table\trow\tcolumn\tvalue\n${lines.join("")}`;
}
