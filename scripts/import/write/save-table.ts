import { equalsIgnoringCase } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { type Diagnostic, Failure, hasErrors, isError } from "../../diagnostics/diagnostic.ts";
import type { Destination } from "../check/compare.ts";
import { formatNature } from "../find/wording.ts";
import { findDoubtfulCells } from "../problem.ts";
import { DOUBT_MARK } from "../read/grid.ts";
import { openTable } from "../read-table.ts";
import type { TableRequest } from "../request.ts";
import { makeSetting, type Setting } from "../setting.ts";
import { arrangeProblems, type Trial } from "../stop.ts";

// Writes a table in the one layout that needs no flag.

const FIRST_HEADINGS = ["Lab", "Receiver", "Date", "Kind"];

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

function mark(text = ""): string {
  return `${DOUBT_MARK} ${text.replace(DOUBT_MARK, "").trim()}`.trim();
}

/** Returns the headings and rows that were understood, with a mark before each doubtful cell. */
function listUnderstood({ results, columns, problems }: Trial, { network, delays }: Setting): string[][] {
  const errors = problems.filter(isError);
  const doubtful = findDoubtfulCells(problems);
  const isKindOpen = errors.some(({ rule }) => rule === "ambiguous-kind");
  const areFiguresOpen = errors.some(({ cells, rule }) => !cells && rule !== "ambiguous-kind");
  // A row that could not be split into cells is given whole.
  const lines = new Map(errors.filter(({ line }) => line).map(({ cells, line }) => [cells?.[0], line]));
  const asked = columns.filter(({ name }) => results.some(({ unread }) => doubtful.has(unread.get(name))));
  const extra = new Map(asked.map(({ name, heading }) => [name, mark(heading.text || `column ${name}`)]));
  const rows = results.map((result) => {
    const { name, receiver, reportedAs, newAt, date, values, entered, note, cells, unread } = result;
    const show = (role: string, understood = "", isOpen = doubtful.has(cells.get(role))): string =>
      isOpen ? mark(values.get(role) ?? cells.get(role)?.text ?? understood) : understood;
    const figures = delays.map((key) => show(key, values.get(key), (areFiguresOpen && cells.has(key)) || undefined));
    // A kind that the table does not state stays unstated, since --update would set it.
    const nature = result.kind || result.relative || isKindOpen ? formatNature(result) : "";
    return [
      show("lab", newAt ?? findReceiver(network, receiver)?.laboratory.name),
      lines.has(name) ? reportedAs : show("receiver", reportedAs),
      show("date", date),
      show("kind", nature, isKindOpen || doubtful.has(cells.get("relative")) || undefined),
      ...(lines.has(name) ? figures.with(0, mark(lines.get(name))) : figures),
      show("entered", entered && (entered.join(" ") || "no")),
      show("note", note),
      ...[...extra.keys()].map((column) => unread.get(column)?.text ?? ""),
    ];
  });
  return [[...FIRST_HEADINGS, ...delays, "Entered", "Note", ...extra.values()], ...rows];
}

/** Returns a table as it was understood, or else the receivers of the leg's region with empty cells. */
export async function tabulate(request: TableRequest, destination: Destination, leg = ""): Promise<SavedTable> {
  const setting = makeSetting(request, destination);
  const trial = (await openTable(request, destination))(request);
  const ofFlags = trial.problems.filter((problem) => isError(problem) && !problem.place);
  if (ofFlags[0]) throw new Failure(ofFlags);
  const said = request.table.bytes.length > 0 ? arrangeProblems(trial.problems) : [];
  const notices = said.map((each): Diagnostic => ({ ...each, severity: "notice" }));
  const task = hasErrors(trial.problems) ? "Mend each cell that starts with CHECK" : "Look it over";
  if (trial.results[0]) return { text: formatCsv(listUnderstood(trial, setting)), task, notices };

  const { network, delays } = setting;
  const present = network.receivers.filter(({ laboratory }) => laboratory.group !== "none");
  const ofRegion = present.filter(({ laboratory: { region } }) => region && equalsIgnoringCase(region, leg));
  const all = ofRegion[0] ? ofRegion : present;
  const inUse = all.filter(({ name }) => destination.record(name).expected);
  const empty = ["", "", ...delays.map(() => "")];
  const rows = (inUse[0] ? inUse : all).map(({ name, laboratory }) => [laboratory.name, name, ...empty]);
  return { text: formatCsv([[...FIRST_HEADINGS, ...delays], ...rows]), task: "Fill in the results, in ns", notices };
}
