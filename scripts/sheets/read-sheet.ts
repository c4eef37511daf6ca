import { LIMITS } from "../content/limits.ts";
import { choose } from "../content/yaml/shape.ts";
import { type Diagnostic, error, Failure, fail, hasErrors, startOf } from "../diagnostics/diagnostic.ts";
import { arrange } from "../diagnostics/format.ts";
import { listed } from "../diagnostics/words.ts";
import { delimitedGrids } from "./delimited.ts";
import { addressOf, type Grid } from "./grid.ts";
import { findHeader, type Header } from "./header.ts";
import { readResults, type Setting, type SheetResult } from "./results.ts";

function startsWith(bytes: Uint8Array, ...magic: number[]): boolean {
  return magic.every((byte, index) => bytes[index] === byte);
}

async function findTable(
  file: string,
  bytes: Uint8Array,
  setting: Setting,
  diagnostics: Diagnostic[],
): Promise<{ grid: Grid; header: Header; separator: string }> {
  const { codes, sheet } = setting;
  if (startsWith(bytes, 0xd0, 0xcf, 0x11, 0xe0)) {
    fail(
      "table-syntax",
      "This is an old .xls workbook, or one with a password.",
      "Save it as .xlsx or .csv.",
      startOf(file),
    );
  }
  if (startsWith(bytes, 0x50, 0x4b, 3, 4)) {
    const grids = (await import("./workbook.ts")).workbookGrids(file, bytes, diagnostics);
    const wanted =
      sheet &&
      choose(
        sheet,
        grids.map(({ name }) => name),
        "a sheet of this workbook",
        startOf(file),
      );
    const tables = grids.flatMap((grid) => {
      const header = (!wanted || grid.name === wanted) && findHeader(grid, codes);
      return header ? [{ grid, header, separator: "" }] : [];
    });
    const message = `Several sheets hold results: ${listed(tables.map(({ grid }) => `"${grid.name}"`))}.`;
    if (tables.length > 1) fail("ambiguous-sheet", message, "Choose one with --sheet.", startOf(file));
    if (tables[0]) return tables[0];
  } else {
    for (const grid of delimitedGrids(file, bytes, setting.encoding, diagnostics)) {
      if (grid.rows.length > LIMITS.sheetRows || grid.rows.some((row) => row.length > LIMITS.sheetColumns)) {
        fail(
          "limit",
          `This table is past the limit of ${LIMITS.sheetRows} rows and ${LIMITS.sheetColumns} columns.`,
          "Keep the leg's results alone.",
          startOf(file),
        );
      }
      const header = findHeader(grid, codes);
      if (header) return { grid, header, separator: grid.name };
    }
  }
  const hint = `One row must name a "System" or "Receiver" column and at least one of ${listed(codes, "or")}.`;
  return fail("no-header", "No header was found in this table.", hint, startOf(file));
}

/** Reads a table of results from text or a workbook. It throws a Failure with every problem, if any is an error. */
export async function readSheet(
  file: string,
  bytes: Uint8Array,
  setting: Setting,
): Promise<{ results: SheetResult[]; notices: Diagnostic[] }> {
  const ofFile: Diagnostic[] = [];
  const { header, separator } = await findTable(file, bytes, setting, ofFile);
  const long = header.body.flat().find(({ text }) => text.length > LIMITS.cellCharacters);
  if (long)
    fail("limit", `This cell is over the limit of ${LIMITS.cellCharacters} characters.`, "Shorten it.", long.place);
  const ofCells = [...header.diagnostics];
  const results = readResults(header, separator, setting, ofCells);
  if (results.length === 0 && !hasErrors(ofCells))
    ofFile.push(
      error("empty-value", header.cells[0]?.place, "No results follow this header.", "Put one receiver on each row."),
    );
  const named = ofCells.map((each) => ({
    ...each,
    message: `${each.place ? `Cell ${addressOf(each.place)}: ` : ""}${each.message}`,
  }));
  const diagnostics = arrange([...ofFile, ...named], new Map());
  if (hasErrors(diagnostics)) throw new Failure(diagnostics);
  return { results, notices: diagnostics };
}
