import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { type Diagnostic, hasErrors, isError, startOfFile } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics, foldRepeats } from "../diagnostics/format.ts";
import type { Result } from "./find/cells.ts";
import type { Reading } from "./find/results.ts";
import { AS_IS, type Problem, type Way } from "./problem.ts";
import { type Cell, formatCellAddress, listSome } from "./read/grid.ts";
import type { TableRequest } from "./request.ts";

// Turns the problems of a table into one stop. It tries each command before it prints it.

/** A table as it was read under some flags. */
export type Trial = Pick<Reading, "results" | "columns" | "problems">;

export type Read = (request: TableRequest) => Trial;

const MOST_QUESTIONS = 8;
/** The rules whose place is a whole file or a line of it, and no cell. */
const OF_FILES = ["no-header", "ambiguous-sheet", "hidden-sheet", "encoding", "merge-conflict"];
/** The notices that say the same of many cells. */
const REPEATING = ["uncertainty", "short-row", "no-figure"];
/** The notices that matter only once a table is read. */
const OF_SUCCESS = ["column-read-as", "ignored-column", "assumed", "uncertainty", "words-read", "hidden-sheet"];

function addCellAddress({ severity, rule, message, hint, place }: Problem): Diagnostic {
  const plain = { severity, rule, message, hint, place };
  if (!place || OF_FILES.includes(rule) || /^This (is|workbook|table) /.test(message)) return plain;
  if (place.column === 0) return { ...plain, place: startOfFile(place.file), message: `Beside the cells: ${message}` };
  return { ...plain, message: `Cell ${formatCellAddress(place)}: ${message}` };
}

/** Returns problems as they are printed: in order, with their cells' addresses, and each said once. */
export function arrangeProblems(problems: readonly Problem[]): Diagnostic[] {
  const groups = groupBy(problems, (problem) => (REPEATING.includes(problem.rule) ? problem.rule : problem));
  const once = [...groups.values()].flatMap((same) => {
    const more = same[1] ? ` The same holds for ${same.length - 1} more.` : "";
    return same.slice(0, 1).map((first) => ({ ...first, message: first.message + more }));
  });
  return arrangeDiagnostics(once.map(addCellAddress), new Map());
}

/** Pairs each flag with its value, and drops those that a later one repeats or replaces. */
function pairFlags(flags: readonly string[]): string[][] {
  const pairs = flags.flatMap((flag, at) => {
    const value = flags[at + 1];
    return flag.startsWith("--") ? [value === undefined || value.startsWith("--") ? [flag] : [flag, value]] : [];
  });
  const getKey = ([flag = "", value = ""]: string[]): string =>
    ["--rows", "--kind", "--column"].includes(flag) ? flag + value.replace(/[^=]*$/, "") : flag + value;
  return pairs.filter((pair, at) => pairs.findLastIndex((other) => getKey(other) === getKey(pair)) === at);
}

/** Returns the request that the command would make with the flags of these ways. */
function addWays(request: TableRequest, ways: readonly Way[]): TableRequest {
  const answered: Record<string, unknown> & TableRequest = { ...request };
  for (const [flag = "", value] of pairFlags(ways.flatMap(({ flags }) => flags))) {
    const key = flag.slice(2).replace(/-(.)/g, (_, letter) => letter.toUpperCase());
    if (value === undefined || ["decimal", "dateOrder"].includes(key)) answered[key] = value ?? true;
    else answered[key] = key === "rows" ? value.split(",") : [answered[key] ?? [], value].flat();
  }
  return answered;
}

/** Double quotes serve every shell, unless the word has a sign that a Unix shell would expand in them. */
export function formatCommand(words: readonly string[]): string {
  const quote = (word: string): string => (/["$`!]/.test(word) ? `'${word.replaceAll("'", "'\\''")}'` : `"${word}"`);
  return words.map((word) => (/^[\p{L}\d_=,./:+-]+$/u.test(word) ? word : quote(word))).join(" ");
}

function formatWays(ways: readonly Way[], { command = [] }: TableRequest): string {
  const [first = "", ...others] = distinct(ways.map(({ when }) => when));
  const conditions = [first, ...others.map((other) => other.charAt(0).toLowerCase() + other.slice(1))];
  const flags = pairFlags(ways.flatMap((way) => way.flags)).flat();
  return `${conditions.join(", and ")}:\n    ${formatCommand([...command, ...flags])}`;
}

/** Returns what --rows has to say to leave out all but `kept`. Runs of numbered rows become ranges. */
function formatRows(all: readonly Result[], kept: ReadonlySet<Result>): string {
  const labels = all.map((row) => (kept.has(row) ? row.label : "|")).join(",");
  const areNumbered = all.every(({ label }) => /^\d+$/.test(label));
  const runs = labels.split(/,?\|,?/).filter(Boolean);
  return runs.map((run) => (areNumbered ? run.replace(/,.*,/, "-") : run)).join(",");
}

/** Returns the way to go on without the rows of some errors and the columns of others, if anything is left. */
function omitCells(inRows: Problem[], inColumns: Problem[], { results, columns }: Trial): Way[] {
  const [ofRows, ofColumns] = [inRows, inColumns].map((some) => new Set(some.flatMap(({ cells = [] }) => cells)));
  const kept = new Set(results.filter(({ cells }) => ![...cells.values()].some((cell) => ofRows?.has(cell))));
  const bad = columns.filter(({ role = "" }) => results.some(({ cells }) => ofColumns?.has(cells.get(role) as Cell)));
  // Without its Kind or its Note, a row might be taken for something else.
  if (kept.size === 0 || bad.some(({ role = "" }) => /^[a-z]+$/.test(role) && role !== "date")) return [];
  const names = distinct(bad.map(({ name }) => name));
  const left = results.filter((row) => !kept.has(row)).map(({ reportedAs }) => reportedAs);
  const flags = names.flatMap((name) => ["--column", `${name}=none`]);
  if (left.length > 0) flags.push("--rows", formatRows(results, kept));
  return flags[0] ? [{ when: `To go on without ${listSome([...names, ...left])}`, flags }] : [];
}

/** Lists the ways to go on without the cells in doubt, the likeliest first. */
function listOmissions(errors: Problem[], trial: Trial): Way[] {
  if (errors.some(({ cells }) => !cells)) return [];
  const [inRows, inColumns] = [errors.filter((each) => !each.isOfColumns), errors.filter((each) => each.isOfColumns)];
  return [omitCells(inRows, inColumns, trial), omitCells(errors, [], trial), omitCells([], errors, trial)].flat();
}

/** Follows the likeliest answer to each question, so that the user meets no second stop by doing the same. */
function followWays(request: TableRequest, first: Trial, read: Read) {
  const [asked, likeliest]: [Problem[], Way[]] = [[], []];
  let last = first;
  while (likeliest.length < MOST_QUESTIONS) {
    const { ways, isOpen } = last.problems.find((problem) => problem.ways) ?? {};
    const way = ways?.[0];
    if (!way || likeliest.some(({ flags }) => String(flags) === String(way.flags))) break;
    asked.push(...last.problems.filter((problem) => problem.ways === ways));
    likeliest.push(way);
    if (isOpen) break;
    last = read(addWays(request, likeliest));
  }
  return { asked, likeliest, last };
}

/** Returns every cause of a stop. The last one's hint has the commands to go on with. */
export function describeStop(request: TableRequest, first: Trial, read: Read): Diagnostic[] {
  const { asked, likeliest, last } = followWays(request, first, read);
  const questions = distinct(asked.map(({ ways = [] }) => ways));
  const { isOpen, rule } = asked.at(-1) ?? {};
  const works = (ways: Way[]): boolean => ways.length > 0 && !hasErrors(read(addWays(request, ways)).problems);
  // A wrong guess at a flag may leave no table, and a sheet may be the wrong one. Neither is a cause.
  const { problems } = isOpen && rule === "ambiguous-sheet" ? { problems: [] } : last.results[0] ? last : first;
  const left = problems.filter((problem) => isError(problem) && !problem.ways);
  const omission = listOmissions(left, last).find((way) => works([...likeliest, way]));
  const main = omission ? [...likeliest, omission] : likeliest;
  const others = questions.flatMap((ways, at) => ways.slice(1).map((way) => main.with(at, way)));
  const asIs = left[0] ? [...likeliest, AS_IS] : others.findLast((ways) => ways.includes(AS_IS));
  const commands = isOpen
    ? (questions.at(-1) ?? []).map((way) => likeliest.with(-1, way))
    : [main, ...others.filter((ways) => !ways.includes(AS_IS)), asIs ?? []].filter(works);

  // An error with no place is in a flag, and not in the table.
  const isAnswered = (left.length === 0 && commands.length > 0) || left.some(({ place }) => !place);
  const when = first.results[0] ? "To mend it in a spreadsheet" : "To get a plain table to fill in";
  if (request.freeName && !isAnswered) commands.push([{ when, flags: ["--save-table", request.freeName] }]);
  const notices = arrangeProblems(problems.filter((each) => !isError(each) && !OF_SUCCESS.includes(each.rule)));
  const causes = foldRepeats(arrangeProblems([...asked, ...left]));
  const hint = dropEmpty([causes.at(-1)?.hint, ...commands.map((ways) => formatWays(ways, request))]).join("\n  ");
  return [...notices, ...causes.map((cause) => (cause === causes.at(-1) && hint ? { ...cause, hint } : cause))];
}
