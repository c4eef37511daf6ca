import { LIMITS } from "../../content/limits.ts";
import { choose } from "../../content/yaml/shape.ts";
import { type Diagnostic, fail, notice, startOf } from "../../diagnostics/diagnostic.ts";
import { listed } from "../../diagnostics/words.ts";
import { type Grid, quoted } from "../grid.ts";
import { findTable, type Table } from "../header/table.ts";
import type { Setting } from "../results.ts";
import { isTelling, sentencesOf, wordingOf } from "../words/wording.ts";

function namesOf(grids: readonly Grid[]): string {
  return listed(grids.map(({ sheet }) => `"${sheet?.name}"`));
}

/** A sheet of notes may say what the values of another sheet are. Once the user has named the sheet, that stops nothing. */
function checkOtherSheets(file: string, others: readonly Grid[], isChosen: boolean, diagnostics: Diagnostic[]): void {
  for (const grid of others) {
    const texts = grid.rows
      .flat()
      .filter(({ text, isNumber }) => text && !isNumber && text.length <= LIMITS.cellCharacters);
    const telling = texts.flatMap(({ text }) => sentencesOf(text)).filter((text) => isTelling(wordingOf(text)));
    const sentence = telling.find((text) => /\b(is|are|est|sont|all)\b/i.test(text));
    const message = `The sheet ${namesOf([grid])} says ${quoted(sentence ?? telling[0] ?? "")}`;
    if (sentence && !isChosen) {
      const hint =
        "If it does, say so above the table too, or in a Kind or Relative column. Then name the table's sheet with --sheet.";
      fail("ambiguous-kind", `${message}, which may or may not be about the results.`, hint, startOf(file));
    }
    if (telling[0])
      diagnostics.push(notice("words-read", undefined, `${message}, which is not applied to the results.`));
  }
}

/** The table of the sheet that was asked for, or else of the one visible sheet that holds any. */
export function chooseSheet(
  file: string,
  grids: Grid[],
  { sheet, codes }: Setting,
  diagnostics: Diagnostic[],
): Table | undefined {
  const names = grids.map((grid) => grid.sheet?.name ?? "");
  const wanted = sheet && choose(sheet, names, "a sheet of this workbook", startOf(file));
  const tables = grids.flatMap((grid) => ((!wanted || grid.sheet?.name === wanted) && findTable(grid, codes)) || []);
  const hidden = tables.map(({ grid }) => grid).filter((grid) => !wanted && grid.sheet?.hidden);
  const [table, ...more] = tables.filter(({ grid }) => !hidden.includes(grid));
  if (table && more.length > 0) {
    const message = `Several sheets hold results: ${namesOf([table, ...more].map(({ grid }) => grid))}.`;
    fail("ambiguous-sheet", message, "Choose one with --sheet.", startOf(file));
  }
  if (hidden[0]) {
    const hint = `To read it, add --sheet ${namesOf(hidden.slice(0, 1))}.`;
    if (!table) fail("hidden-sheet", `Only a hidden sheet holds results: ${namesOf(hidden)}.`, hint, startOf(file));
    diagnostics.push(
      notice("hidden-sheet", undefined, `The results in a hidden sheet are left out: ${namesOf(hidden)}.`, hint),
    );
  }
  const overflow = (table?.grid ?? grids.find((grid) => grid.sheet?.overflow))?.sheet?.overflow;
  if (overflow) {
    const message = `This is past the limit of ${LIMITS.sheetRows} rows and ${LIMITS.sheetColumns} columns.`;
    fail("limit", message, "Copy the table of results into a workbook of its own.", overflow);
  }
  if (table)
    checkOtherSheets(
      file,
      grids.filter((grid) => grid !== table.grid && !grid.sheet?.hidden && !findTable(grid, codes)),
      Boolean(wanted),
      diagnostics,
    );
  return table;
}
