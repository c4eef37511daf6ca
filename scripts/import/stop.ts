import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { type Diagnostic, startOfFile } from "../diagnostics/diagnostic.ts";
import { arrangeDiagnostics, foldRepeats } from "../diagnostics/format.ts";
import type { Reading } from "./find/results.ts";
import { AS_IS, isError, type Problem, type Way } from "./problem.ts";
import { formatCellAddress, listSome } from "./read/grid.ts";
import type { TableRequest } from "./request.ts";

// Turns the problems of a table into one stop. It tries each command before it prints it.

/** A table as it was read under some flags. */
export type Trial = Pick<Reading, "results" | "columns" | "problems">;

export type Read = (request: TableRequest) => Trial;

const MOST_QUESTIONS = 8;
/** The rules whose place is a whole file or a line of it, and no cell. */
const OF_FILES = ["no-header", "ambiguous-sheet", "hidden-sheet", "encoding", "merge-conflict"];
/** The notices that say the same of many cells. */
const REPEATING = ["uncertainty", "short-row"];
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
  const once = [...groups.values()].flatMap(([first, ...others]) =>
    first
      ? { ...first, message: others[0] ? `${first.message} The same holds for ${others.length} more.` : first.message }
      : [],
  );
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

/** Lists the ways to go on without the cells in doubt: by their rows, or by their columns. */
function listOmissions(errors: readonly Problem[], { results, columns }: Trial): Way[] {
  if (errors.some(({ cells }) => !cells)) return [];
  const omit = (inRows: readonly Problem[], inColumns: readonly Problem[]): Way[] => {
    const [ofRows, ofColumns] = [inRows, inColumns].map((some) => new Set(some.flatMap(({ cells = [] }) => cells)));
    const kept = results.filter(({ cells }) => ![...cells.values()].some((cell) => ofRows?.has(cell)));
    const roles = new Set(
      results.flatMap(({ cells }) => [...cells].flatMap(([role, cell]) => (ofColumns?.has(cell) ? role : []))),
    );
    const names = distinct(columns.filter(({ role = "" }) => roles.has(role)).map(({ name }) => name));
    // Without its Kind or its Note, a row might be taken for something else.
    if (kept.length === 0 || [...roles].some((role) => /^[a-z]+$/.test(role) && role !== "date")) return [];
    const left = distinct(results.filter((result) => !kept.includes(result)).map(({ reportedAs }) => reportedAs));
    const flags = [
      ...names.flatMap((name) => ["--column", `${name}=none`]),
      ...(left.length > 0 ? ["--rows", kept.map(({ label }) => label).join(",")] : []),
    ];
    return flags[0] ? [{ when: `To go on without ${listSome([...names, ...left])}`, flags }] : [];
  };
  const [inRows, inColumns] = [errors.filter((each) => !each.isOfColumns), errors.filter((each) => each.isOfColumns)];
  return [...omit(inRows, inColumns), ...omit(errors, []), ...omit([], errors)];
}

/** Follows the likeliest answer to each question, so that the user meets no second stop by doing the same. */
function followWays(
  request: TableRequest,
  first: Trial,
  read: Read,
): { asked: Problem[]; questions: Way[][]; last: Trial } {
  const asked: Problem[] = [];
  const questions: Way[][] = [];
  let last = first;
  while (questions.length < MOST_QUESTIONS) {
    const { ways, isOpen } = last.problems.find((problem) => problem.ways) ?? {};
    if (!ways || questions.some(([way]) => String(way?.flags) === String(ways[0]?.flags))) break;
    asked.push(...last.problems.filter((problem) => problem.ways === ways));
    questions.push(ways);
    if (isOpen) break;
    last = read(
      addWays(
        request,
        questions.flatMap((each) => each.slice(0, 1)),
      ),
    );
  }
  return { asked, questions, last };
}

/** Returns every cause of a stop. The last one's hint has the commands to go on with. */
export function describeStop(request: TableRequest, first: Trial, read: Read): Diagnostic[] {
  const { asked, questions, last } = followWays(request, first, read);
  const isOpen = asked.at(-1)?.isOpen;
  const works = (ways: Way[]): boolean => ways.length > 0 && !read(addWays(request, ways)).problems.some(isError);
  // A wrong guess at a flag may leave no table, which is no cause of its own.
  const left = (last.results[0] || asked.length === 0 ? last : first).problems.filter(
    (problem) => isError(problem) && !problem.ways,
  );
  const likeliest = questions.flatMap((ways) => ways.slice(0, 1));
  const omission = listOmissions(left, last).find((way) => works([...likeliest, way]));
  const main = omission ? [...likeliest, omission] : likeliest;
  const others = questions.flatMap((ways, at) => ways.slice(1).map((way) => main.with(at, way)));
  const asIs = left[0] ? [...likeliest, AS_IS] : others.findLast((ways) => ways.includes(AS_IS));
  const commands = isOpen
    ? (questions.at(-1) ?? []).map((way) => [...likeliest.slice(0, -1), way])
    : [main, ...others.filter((ways) => !ways.includes(AS_IS)), asIs ?? []].filter(works);

  const { freeName } = request;
  const isAnswered = (left.length === 0 && commands.length > 0) || left.some(({ place }) => !place);
  const purpose = first.results[0] ? "To mend it in a spreadsheet" : "To get a plain table to fill in";
  if (freeName && !isAnswered) commands.push([{ when: purpose, flags: ["--save-table", freeName] }]);
  const notices = last.problems.filter((problem) => !isError(problem) && !OF_SUCCESS.includes(problem.rule));
  const causes = foldRepeats(arrangeProblems([...asked, ...left]));
  const hint = dropEmpty([causes.at(-1)?.hint, ...commands.map((ways) => formatWays(ways, request))]).join("\n  ");
  return [
    ...arrangeProblems(notices),
    ...causes.map((cause) => (cause === causes.at(-1) && hint ? { ...cause, hint } : cause)),
  ];
}
