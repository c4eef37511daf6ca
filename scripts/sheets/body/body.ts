import { attempt, type Diagnostic, error, notice } from "../../diagnostics/diagnostic.ts";
import { filledCells, isBlank, isSpaced, quoted, type SheetCell } from "../grid.ts";
import { type Column, cellFor } from "../header/header.ts";
import type { Block, Table } from "../header/table.ts";
import { splitMarks } from "../marks.ts";
import { type Line, linesOf, type Passage } from "./lines.ts";
import { laboratoryIn, type Sort, sortOf, type Vocabulary } from "./row-sorts.ts";
import { rowFitter, withLabCell } from "./row-width.ts";

/** A receiver's row, with a cell for each column of its block. */
export interface DataRow {
  block: number;
  columns: Column[];
  cells: (SheetCell | undefined)[];
  first: SheetCell;
  /** The last laboratory named, as under a merged cell. */
  labAbove?: SheetCell;
}

/** The sort of each row. One without figures still counts where the next band of a wide table has them. */
function sortsOf(blocks: readonly Block[], spaced: boolean, vocabulary: Vocabulary): Map<SheetCell[], Sort> {
  const nameIn = (row: SheetCell[], { columns }: Block): string =>
    splitMarks(cellFor("receiver", row, columns)?.text ?? "").text;
  const all = blocks.flatMap((block) =>
    block.rows.map((row) => ({ row, block, sort: sortOf(row, block.columns, vocabulary, spaced) })),
  );
  const homes = new Map(
    all.filter(({ sort }) => sort === "results").map((each) => [nameIn(each.row, each.block), each.block]),
  );
  return new Map(
    all.map(({ row, block, sort }) => {
      const home = sort === "other" && nameIn(row, block) ? homes.get(nameIn(row, block)) : undefined;
      return [row, home && home !== block ? "results" : sort];
    }),
  );
}

function struckNotices(row: readonly SheetCell[]): Diagnostic[] {
  return row.flatMap(({ struck, place }) =>
    struck ? [notice("struck-out", place, `${quoted(struck)} is struck out, and is left out.`)] : [],
  );
}

/** Tells the receivers' rows from the words around them. */
export function readBody(
  table: Table,
  vocabulary: Vocabulary,
  diagnostics: Diagnostic[],
): { rows: DataRow[]; lines: Line[] } {
  const { separator } = table.grid;
  const blocks = table.blocks.map((block) =>
    separator === "\t"
      ? { ...block, rows: block.rows.map((row) => withLabCell(row, block, vocabulary.network)) }
      : block,
  );
  const sorts = sortsOf(blocks, isSpaced(separator), vocabulary);
  const rows: DataRow[] = [];
  const passages: Passage[] = table.titles.map((cells) => ({ cells, block: -1, rowsBefore: 0, sort: "prose" }));
  let labAbove: SheetCell | undefined;
  diagnostics.push(...table.titles.flatMap(struckNotices));

  for (const [index, block] of blocks.entries()) {
    const { columns } = block;
    const results = block.rows.filter((row) => sorts.get(row) === "results");
    const cellsOf = rowFitter(block, results, separator, vocabulary, diagnostics);
    diagnostics.push(...struckNotices(columns.map(({ heading }) => heading)));
    for (const row of block.rows) {
      const [name, lab] = [cellFor("receiver", row, columns), cellFor("lab", row, columns)];
      const [sort = "empty", [first]] = [sorts.get(row), filledCells(row)];
      if (name?.struck && !name.text) {
        diagnostics.push(
          notice("struck-out", name.place, `${quoted(name.struck)} is struck out, so its row is left out.`),
        );
        if (lab?.text || lab?.struck) labAbove = { ...lab, text: lab.text || (lab.struck ?? "") };
        continue;
      }
      diagnostics.push(...struckNotices(row));
      if (!first || sort !== "results") {
        const named = laboratoryIn(sort === "other" && lab ? [lab] : row, vocabulary.network);
        if (first && named && columns.some(({ role }) => role === "lab")) labAbove = { ...first, text: named };
        passages.push({ cells: row, block: index, rowsBefore: rows.length, sort });
        continue;
      }
      const cells = attempt(diagnostics, () => cellsOf(row));
      if (!cells) continue;
      if (!isBlank(cellFor("lab", cells, columns))) labAbove = cellFor("lab", cells, columns);
      if (isBlank(cellFor("receiver", cells, columns)))
        diagnostics.push(
          error(
            "empty-value",
            first.place,
            "This row has figures but names no receiver.",
            "Name it, or remove the row.",
          ),
        );
      else rows.push({ block: index, columns, cells, first, labAbove });
    }
  }
  return { rows, lines: linesOf(table.grid, passages, rows.length) };
}
