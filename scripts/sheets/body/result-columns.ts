import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { groupBy, listed } from "../../diagnostics/words.ts";
import { isPlain } from "../../tables/kinds.ts";
import { isBlank, refuseCell } from "../grid.ts";
import { type Column, cellFor, natureKey } from "../header/header.ts";
import type { DataRow } from "./body.ts";

/** Where a table has columns of several natures, a receiver's results are its plain ones, or else the only ones it has. */
export function resultColumnFinder(
  rows: readonly DataRow[],
  codes: readonly string[],
  diagnostics: Diagnostic[],
): (row: DataRow) => Column[] {
  const ofCodes = ({ columns }: DataRow): Column[] => columns.filter(({ role }) => codes.includes(role ?? ""));
  const isFilled = ({ cells, columns }: DataRow, column: Column): boolean => !isBlank(cells[columns.indexOf(column)]);
  const keyOf = ({ cells, columns }: DataRow, { role }: Column): string =>
    `${role} ${cellFor("receiver", cells, columns)?.text}`;
  const plain = new Set(
    rows.flatMap((row) =>
      ofCodes(row)
        .filter((column) => isPlain(column) && isFilled(row, column))
        .map((column) => keyOf(row, column)),
    ),
  );
  return (row) => {
    const spare = ofCodes(row).filter((column) => !isPlain(column) && plain.has(keyOf(row, column)));
    for (const column of spare) {
      const message = `The ${natureKey(column)} in ${column.role} is not used where another column gives the result.`;
      diagnostics.push(notice("ignored-column", column.heading.place, message));
    }
    const kept = ofCodes(row).filter((column) => !spare.includes(column));
    const natures = groupBy(
      kept.filter((column) => isFilled(row, column)),
      natureKey,
    );
    const message = `This row has ${listed([...natures.keys()])} values, so its kind is ambiguous.`;
    if (natures.size > 1) refuseCell(row.first, "ambiguous-column", message, "Keep values of one kind in a row.");
    return kept;
  };
}
