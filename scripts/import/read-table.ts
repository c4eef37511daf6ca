import { distinct } from "../common/lists.ts";
import { findIgnoringCase, formatList } from "../common/text.ts";
import { attempt, Failure, fail, hasErrors, startOfFile } from "../diagnostics/diagnostic.ts";
import { suggestChoices } from "../diagnostics/suggest.ts";
import { checkColumns } from "./check/columns.ts";
import { addReference, compareTable, type Destination } from "./check/compare.ts";
import { checkFigures } from "./check/figures.ts";
import { checkRows, chooseSheets } from "./check/rows.ts";
import { namesDelay } from "./find/headings.ts";
import { isRowNamed, joinSheets, type Reading, readResults } from "./find/results.ts";
import { searchFile } from "./find/search.ts";
import { describeUnread } from "./find/unread.ts";
import type { Problem } from "./problem.ts";
import { findMarkup, type OpenFile, openFile } from "./read/file.ts";
import { quoteShort } from "./read/grid.ts";
import type { TableRequest } from "./request.ts";
import { makeSetting, type Setting } from "./setting.ts";
import { arrangeProblems, describeStop, type Read, type Trial } from "./stop.ts";

// The steps of an import: read/ opens the file, find/ finds its table, and check/ holds that against the record.
// Then write/ plans the files, or stop.ts says why not.

/** The errors that text in another format gives, where it is read as a table. */
const GARBLED = ["no-header", "table-syntax", "not-a-number", "unread-column", "empty-value"];

/** Fails on a flag that names a column, a row or a receiver which the table does not have. */
function checkFlags({ results, omitted, columns }: Reading, setting: Setting): void {
  const column = [...setting.meanings.keys()].find((name) => !columns.some(({ answer }) => answer === name));
  const all = formatList(distinct(columns.map(({ name }) => quoteShort(name))));
  if (column) fail("unknown-value", `This table has no column "${column}".`, `Its columns are ${all}.`);
  const item = setting.rows?.find((each) => !results.some((row) => isRowNamed(each, row, setting)));
  const hint = "Give the numbers of rows, as in 3,5-8, or the text of a cell in them.";
  if (item) fail("unknown-value", `"${item}" in --rows is no row of results.`, hint);
  const names = [...results, ...omitted].map(({ receiver }) => receiver);
  const name = [...setting.natures.keys()].find((each) => each && !findIgnoringCase(each, names));
  if (name)
    fail("unknown-receiver", `--kind names ${name}, which has no row in this table.`, suggestChoices(name, names));
}

/** Fails with the reason why a file shows no results. */
function refuseEmpty(file: OpenFile, { columns, problems }: Omit<Trial, "results">, setting: Setting): never {
  const { codes, delays } = setting;
  const ofCodes = columns.filter(({ role = "", heading }) => delays.includes(role) || namesDelay(heading, setting));
  const start = columns[0]?.heading.place;
  if (ofCodes[0] && ofCodes.every(({ role, heading }) => !role && heading.inHiddenColumn))
    fail("hidden-column", "The columns of all codes are hidden.", "Unhide those that hold the results.", start);
  if (ofCodes[0]) fail("empty-value", "No results follow this header.", "Put one receiver on each row.", start);
  const message = "No table was found: no rows of a receiver's name and figures, under headings that name the codes.";
  const hasRows = columns[0] && !hasErrors(problems);
  const hint = hasRows ? `Say what the columns hold, as in --column A=Receiver --column B=${codes[0]}.` : undefined;
  return fail("no-header", message, hint, startOfFile(file.name));
}

function tryTable(file: OpenFile, setting: Setting, destination: Destination): Trial {
  const problems: Problem[] = [...file.notices];
  const tables = searchFile(file, setting, problems);
  if (tables.length === 0) refuseEmpty(file, { columns: [], problems }, setting);
  const bySheet = new Map(
    tables.map((each) => [each.grid.sheet?.name ?? "", readResults(each, setting, tables.length > 1)]),
  );
  const { chosen, problems: ofSheets } = chooseSheets(bySheet, setting, destination);
  const reading = joinSheets(chosen, setting);
  checkFlags(reading, setting);
  if (setting.isDifference) problems.push(addReference(reading.results, destination));

  const table = compareTable(reading, setting, destination);
  const { inferred, problems: ofColumns } = checkColumns(table);
  if (inferred.length > 0)
    return tryTable(file, { ...setting, inferred: new Map([...setting.inferred, ...inferred]) }, destination);
  problems.push(...ofSheets, ...reading.problems, ...ofColumns);
  const hasDelays = reading.columns.some(({ role = "" }) => setting.delays.includes(role));
  // A question that is still open would mislead the later checks.
  const isSettled = (): boolean => !problems.some(({ ways }) => ways);
  if (isSettled() && (!hasDelays || reading.results.length === 0)) refuseEmpty(file, reading, setting);
  if (isSettled()) problems.push(...checkRows(table, problems));
  if (isSettled()) problems.push(...checkFigures(table, problems));

  const sheets = Array.isArray(file.source) && !setting.sheet ? file.source : [];
  const others = sheets.filter(({ sheet }) => !sheet?.hidden && tables.every(({ grid }) => grid.sheet !== sheet));
  return { ...reading, problems: [...problems, ...describeUnread(reading, others)] };
}

/** Returns a function that reads the file under any flags. A file that shows no table gives only that problem. */
export async function openTable(request: TableRequest, destination: Destination): Promise<Read> {
  const file = await openFile(request).catch((cause: unknown) => {
    if (cause instanceof Failure) return cause;
    throw cause;
  });
  return (answered) => {
    if (file instanceof Failure) return { results: [], columns: [], problems: file.diagnostics };
    const problems: Problem[] = [];
    const trial = attempt(problems, () => tryTable(file, makeSetting(answered, destination), destination));
    const isGarbled = (trial ?? { problems }).problems.some(({ rule }) => GARBLED.includes(rule));
    const markup = isGarbled && findMarkup(file);
    return (!markup && trial) || { results: [], columns: [], problems: markup ? [markup] : problems };
  };
}

/** Reads a table that fits the record. Otherwise it fails with every cause, and with the commands to go on with. */
export async function readTable(request: TableRequest, destination: Destination) {
  const read = await openTable(request, destination);
  const trial = read(request);
  if (hasErrors(trial.problems)) throw new Failure(describeStop(request, trial, read));
  return { results: trial.results, notices: arrangeProblems(trial.problems) };
}
