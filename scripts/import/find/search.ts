import { formatList } from "../../common/text.ts";
import { LIMITS } from "../../content/limits.ts";
import { choose } from "../../content/yaml/shapes.ts";
import { attempt, type Diagnostic, error, Failure, fail, notice, startOfFile } from "../../diagnostics/diagnostic.ts";
import { ask } from "../problem.ts";
import type { OpenFile } from "../read/file.ts";
import { ANY_GAP, type Grid, isSpaced, SHEET_LIMIT } from "../read/grid.ts";
import { listSeparators, splitText } from "../read/text.ts";
import type { Setting } from "../setting.ts";
import type { Heading } from "./header.ts";
import { namesDelay, REMARKS, readRole } from "./headings.ts";
import { findTable, type Table } from "./table.ts";

// Searches a file for its tables: a text under each separator, and a workbook on each sheet.

export function listSheets(names: readonly string[]): string {
  return formatList(names.map((name) => `"${name}"`));
}

function hasDelays({ blocks }: Table, setting: Setting): boolean {
  return Boolean(blocks[0]?.headings.some(({ cell }) => namesDelay(cell, setting)));
}

/** Counts the rows that fit the header under this separator. */
function countRows({ blocks, grid: { separator } }: Table, setting: Setting): number {
  return blocks.flatMap(({ rows, stub, headings }) => {
    const isWord = ({ cell }: Heading): boolean => !readRole(cell, setting) && !REMARKS.test(cell.text);
    const unknown = separator === ANY_GAP ? headings.map(isWord) : [];
    return rows.filter(({ line, cells, problem }) => {
      // A wrong split leaves a figure in a name, a row in one cell, or a word of a heading over nothing.
      const isWhole = line.length < 2 && !isSpaced(separator);
      const isSplit = / \W?\d+$/.test(cells[stub]?.text ?? "") || unknown.some((is, at) => is && !cells[at]);
      return problem?.severity !== "error" && !isWhole && !isSplit;
    });
  }).length;
}

/** The right separator is the first that shows the most rows under a header. */
function searchText(file: string, text: string, setting: Setting): Table[] {
  const errors: Diagnostic[] = [];
  const tries: { table: Table; score: number }[] = [];
  for (const separator of listSeparators(text)) {
    const table = attempt(errors, () => findTable(splitText(file, text, separator), setting));
    if (!table) continue;
    const [rows, isKnown] = [countRows(table, setting), hasDelays(table, setting)];
    // Cells that are already apart would only be misread if split again.
    if (rows > 0 && isKnown && !isSpaced(separator)) return [table];
    const isHeaded = isKnown || (rows > 0 && table.blocks[0]?.headings.some(({ cell }) => cell.text));
    tries.push({ table, score: rows + (isHeaded ? 0.5 : 0) });
  }
  const [best] = tries.sort((a, b) => b.score - a.score);
  if (errors[0] && (best?.score ?? 0) < 1) throw new Failure(errors.slice(0, 1));
  return best ? [best.table] : [];
}

/** Returns the tables of the sheets that --sheet names, or else of all that are visible. */
function searchBook(file: string, grids: Grid[], setting: Setting, notices: Diagnostic[]): Table[] {
  const getName = ({ sheet }: Grid): string => sheet?.name ?? "";
  const wanted = setting.sheet?.map((name) => choose(name, grids.map(getName), "a sheet of this workbook"));
  const chosen = grids.filter((grid) => wanted?.includes(getName(grid)) ?? !grid.sheet?.hidden);
  const found = chosen.flatMap((grid) => findTable(grid, setting) ?? []);
  const named = found.filter((table) => wanted || hasDelays(table, setting));
  const tables = named[0] ? named : found;
  const [overflow] = (tables[0] ? tables.map(({ grid }) => grid) : chosen).flatMap(
    ({ sheet }) => sheet?.overflow ?? [],
  );
  if (overflow)
    fail("limit", `This is past ${SHEET_LIMIT}.`, "Copy the results into a workbook of their own.", overflow);

  const rest = grids.filter((grid) => !chosen.includes(grid) && !(wanted && grid.sheet?.hidden));
  const others = rest.filter((grid) => attempt([], () => findTable(grid, setting))).map(getName);
  const [first] = others;
  if (!first) return tables;
  const message = `The results in ${wanted ? "other sheets" : "a hidden sheet"} are left out: ${listSheets(others)}.`;
  if (!wanted && !tables[0])
    ask(error("hidden-sheet", startOfFile(file), message), { when: "To read it", flags: ["--sheet", first] });
  notices.push(notice(wanted ? "other-sheets" : "hidden-sheet", undefined, message, "--sheet names each one to read."));
  return tables;
}

function refuseLongCell({ grid, blocks }: Table): void {
  const ofRows = new Set(blocks.flatMap(({ rows }) => rows.flatMap(({ line }) => line)));
  for (const cell of [...grid.rows.flat(), ...(grid.margins ?? [])]) {
    const limit = ofRows.has(cell) ? LIMITS.cellCharacters : LIMITS.paragraphCharacters;
    if (Math.max(cell.text.length, cell.comment?.length ?? 0) > limit)
      fail("limit", `This cell is over the limit of ${limit} characters.`, "Shorten it.", cell.place);
  }
}

export function searchFile({ name, source }: OpenFile, setting: Setting, notices: Diagnostic[]): Table[] {
  const tables = Array.isArray(source) ? searchBook(name, source, setting, notices) : searchText(name, source, setting);
  for (const table of tables) refuseLongCell(table);
  return tables;
}
