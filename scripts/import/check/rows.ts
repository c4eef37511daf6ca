import { distinct, groupBy } from "../../common/lists.ts";
import { error, notice, startOfFile } from "../../diagnostics/diagnostic.ts";
import type { Reading } from "../find/results.ts";
import { listSheets } from "../find/search.ts";
import { findDoubtfulCells, type Problem, type Way } from "../problem.ts";
import { listSome } from "../read/grid.ts";
import type { Setting } from "../setting.ts";
import { type ComparedRow, type ComparedTable, compareTable, type Destination, listFigures } from "./compare.ts";
import { findRepeated } from "./fit.ts";

// Each receiver needs one row of new results. The record shows which of several rows or sheets are old.

/** Returns the sheets to read, and a problem if the user has to choose. Old ones are left out with a notice. */
export function chooseSheets(sheets: Map<string, Reading>, setting: Setting, destination: Destination) {
  const isOld = (sheet: Reading) =>
    findRepeated(listFigures(compareTable(sheet, setting, destination).rows, setting.codes), 3);
  if (sheets.size === 1 || setting.sheet) return { chosen: [...sheets.values()], problems: [] };
  const fresh = new Map([...sheets].filter(([, sheet]) => !isOld(sheet)));
  const [names, chosen] = [[...(fresh.size ? fresh : sheets).keys()], [...(fresh.size ? fresh : sheets).values()]];
  const message = `Only ${listSheets(names)} is read. The record already has the figures on the other sheets.`;
  if (fresh.size === 1) return { chosen, problems: [notice("other-sheets", undefined, message)] };

  const keys = chosen.flatMap((sheet) =>
    distinct(sheet.results.flatMap(({ receiver, columns }) => columns.map(({ role }) => `${receiver} ${role}`))),
  );
  const isOpen = distinct(keys).length < keys.length;
  const ways = (isOpen ? names.map((name) => [name]) : [names]).map((some) => ({
    when: `To read ${listSheets(some)}`,
    flags: some.flatMap((name) => ["--sheet", name]),
  }));
  const question = `Several sheets hold results: ${listSheets([...sheets.keys()])}.`;
  const problem = error("ambiguous-sheet", startOfFile(setting.table.name), question);
  return { chosen, problems: [{ ...problem, ways, isOpen, cells: [] }] };
}

/** Says which of a receiver's rows the record already has, and offers the others. */
function checkTwins({ rows, setting }: ComparedTable): Problem[] {
  const sets = [...groupBy(rows, (row) => row.receiver).values()];
  const twins = sets.filter((own) => own.length > 1);
  const second = twins[0]?.[1];
  if (!second) return [];
  const repeats = (own: ComparedRow[]): string | undefined => findRepeated(listFigures(own, setting.codes), 1);
  const pick = (when: string, choose: (own: ComparedRow[]) => ComparedRow | undefined): Way => {
    const labels = sets.flatMap((own) => (own.length > 1 ? choose(own) : own[0])?.label ?? []);
    return { when, flags: ["--rows", labels.join(",")] };
  };

  // A receiver that the record cannot settle follows the others, where they all have the new row in one position.
  const positions = twins.map((own) => own.flatMap((row, index) => (repeats([row]) ? [] : index)));
  const [usual, ...unusual] = distinct(positions.filter(({ length }) => length === 1).flat());
  const findFresh = ([only, other]: number[] = []) =>
    (other === undefined ? only : undefined) ?? (unusual.length ? -1 : usual);
  const fresh = new Map(twins.map((own, at) => [own, own[findFresh(positions[at]) ?? -1]]));
  const old = twins.flatMap((own) => own.filter((row) => row !== fresh.get(own) && repeats([row])));
  const isOpen = [...fresh.values()].includes(undefined);
  const message = [
    `There are several rows for ${listSome(twins.map((own) => own[0]?.reportedAs ?? ""))}`,
    second.isUnnamed ? ", if a row without a name belongs to the receiver above." : ".",
    isOpen ? "" : ` The record already has those of ${repeats(old)}.`,
  ].join("");
  const ways = isOpen
    ? [pick("To read the first row of each", (own) => own[0]), pick("To read the last", (own) => own.at(-1))]
    : [pick("To read the others", (own) => fresh.get(own))];
  const cells = twins.flat().map(({ name }) => name);
  return [{ ...error("duplicate-receiver", second.name.place, message), ways, isOpen, cells }];
}

/** `known` are the problems found so far, which may be why a row has no value. */
export function checkRows(table: ComparedTable, known: readonly Problem[]): Problem[] {
  const { rows, setting, needsCodes, isInterim } = table;
  const doubtful = findDoubtfulCells(known);
  const blank = rows.flatMap(({ receiver, reportedAs, name, place, values, cells }) => {
    const lacksCodes = needsCodes?.(receiver) && !setting.codes.some((code) => values.has(code));
    if (!(isInterim ? values.size === 0 : lacksCodes) || [...cells.values()].some((cell) => doubtful.has(cell)))
      return [];
    return { ...error("empty-value", place, `${reportedAs} has no value for any code.`), cells: [name] };
  });
  return [...checkTwins(table), ...blank];
}
