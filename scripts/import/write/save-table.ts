import { distinct } from "../../common/lists.ts";
import { equalsIgnoringCase } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { type Diagnostic, Failure } from "../../diagnostics/diagnostic.ts";
import type { Destination } from "../check/compare.ts";
import type { Result } from "../find/cells.ts";
import { formatNature } from "../find/wording.ts";
import { isError } from "../problem.ts";
import { type Cell, DOUBT_MARK } from "../read/grid.ts";
import { openTable } from "../read-table.ts";
import type { TableRequest } from "../request.ts";
import { makeSetting, type Setting } from "../setting.ts";
import { arrangeProblems, type Trial } from "../stop.ts";

// Writes a table in the one layout that needs no flag.

export interface SavedTable {
  text: string;
  /** What the user has to do with it. */
  task: string;
  /** Why cells are marked, and what was not read. */
  notices: Diagnostic[];
}

function formatCsv(rows: readonly string[][]): string {
  const formatCell = (text: string): string => {
    // A spreadsheet would run such words as a formula. The space is dropped again on reading.
    const safe = /^[=+@-]/.test(text) && Number.isNaN(Number(text)) ? ` ${text}` : text;
    return /[",;\t|]|^ /.test(safe) ? `"${safe.replaceAll('"', '""')}"` : safe;
  };
  // Without the first character, Excel does not take the file for UTF-8.
  return `\ufeff${rows.map((row) => row.map(formatCell).join(",")).join("\n")}\n`;
}

/** Returns a table of these receivers with empty cells. */
function formatEmptyTable(receivers: readonly string[], { network, delays }: Setting): string {
  const rows = receivers.map((name) => [
    findReceiver(network, name)?.laboratory.name ?? "",
    name,
    "",
    "",
    ...delays.map(() => ""),
  ]);
  return formatCsv([["Lab", "Receiver", "Date", "Kind", ...delays], ...rows]);
}

/** Returns what was understood of a table, with a mark before each doubtful cell. */
function formatUnderstood({ results, columns, problems }: Trial, { network, codes, delays }: Setting): string {
  const errors = problems.filter(isError);
  const doubtful = new Set(errors.flatMap(({ cells = [] }) => cells));
  const isAllDoubtful = errors.some(({ cells, rule }) => !cells && rule !== "ambiguous-kind");
  const isKindDoubtful = errors.some(({ rule }) => rule === "ambiguous-kind");
  const mark = (text: string): string => `${DOUBT_MARK} ${text.replace(DOUBT_MARK, "").trim()}`.trim();
  const show = ({ cells }: Result, role: string, understood: string | undefined): string => {
    const cell = cells.get(role);
    const isDoubtful = cell && (doubtful.has(cell) || (isAllDoubtful && delays.includes(role)));
    return isDoubtful ? mark(role === "receiver" || !understood ? cell.text : understood) : (understood ?? "");
  };
  // A row that could not be split into cells is given whole.
  const wholeRows = new Map(
    errors.flatMap(({ cells: [name] = [], line }) => (line ? [[name, mark(line)] as const] : [])),
  );
  const isAsked = (cell: Cell | undefined): boolean => Boolean(cell && doubtful.has(cell));
  const asked = distinct(
    columns.filter(({ name }) => results.some(({ unread }) => isAsked(unread.get(name)))).map(({ name }) => name),
  );
  const headings = ["Lab", "Receiver", "Date", "Kind", ...delays, "Entered", "Note"];
  const rows = results.map((result) => {
    const { receiver, reportedAs, newAt, date, values, entered, note, cells, unread } = result;
    const whole = wholeRows.get(cells.get("receiver"));
    const nature = formatNature(result);
    const isOpen = isKindDoubtful || isAsked(cells.get("kind")) || isAsked(cells.get("relative"));
    return [
      show(
        result,
        "lab",
        isAsked(cells.get("lab")) ? undefined : (newAt ?? findReceiver(network, receiver)?.laboratory.name),
      ),
      whole ? reportedAs : show(result, "receiver", reportedAs),
      show(result, "date", date),
      isOpen ? mark(cells.get("kind")?.text ?? nature) : nature,
      ...delays.map((key) => (whole && key === codes[0] ? whole : show(result, key, values.get(key)))),
      show(result, "entered", entered && (entered.join(" ") || "no")),
      show(result, "note", note),
      ...asked.map((name) => unread.get(name)?.text ?? ""),
    ];
  });
  const extra = asked.map((name) =>
    mark(columns.find((column) => column.name === name)?.heading.text || `column ${name}`),
  );
  return formatCsv([[...headings, ...extra], ...rows]);
}

/** Returns a table as it was understood, or else the receivers of the leg's region with empty cells. */
export async function tabulate(request: TableRequest, destination: Destination, leg = ""): Promise<SavedTable> {
  const setting = makeSetting(request, destination);
  const trial = (await openTable(request, destination))(request);
  const ofFlags = trial.problems.filter((problem) => isError(problem) && !problem.place);
  if (ofFlags[0]) throw new Failure(ofFlags);
  const said = request.table.bytes.length > 0 ? arrangeProblems(trial.problems) : [];
  const notices = said.map((each): Diagnostic => ({ ...each, severity: "notice" }));
  const task = trial.problems.some(isError)
    ? `Mend each cell that starts with ${DOUBT_MARK.slice(0, -1)}`
    : "Look it over";
  if (trial.results[0]) return { text: formatUnderstood(trial, setting), task, notices };
  const { receivers } = setting.network;
  const ofRegion = receivers.filter(({ laboratory: { region = "" } }) => region && equalsIgnoringCase(region, leg));
  const names = (ofRegion[0] ? ofRegion : receivers).map(({ name }) => name);
  const inUse = names.filter((name) => destination.record(name).expected);
  return { text: formatEmptyTable(inUse[0] ? inUse : names, setting), task: "Fill in the results, in ns", notices };
}
