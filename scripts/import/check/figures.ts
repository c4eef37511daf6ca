import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { getYear, TRIP_YEARS } from "../../content/dates.ts";
import { SET_UP } from "../../content/formats/shared-keys.ts";
import { type Diagnostic, error, hasErrors, notice } from "../../diagnostics/diagnostic.ts";
import { findUnit } from "../find/columns.ts";
import { formatNature } from "../find/wording.ts";
import { AS_IS, findDoubtfulCells, IF_MEANT, type Problem } from "../problem.ts";
import { listSome } from "../read/grid.ts";
import { type ComparedRow, type ComparedTable, FAR_NS, type Figure, listFigures } from "./compare.ts";
import { convertExpected, type Finding, findRepeated, isEarlierDate } from "./fit.ts";
import { findImpossible, findOtherKinds, findOtherUnits, findPlaceholders, findSwappedColumns } from "./misreadings.ts";
import {
  findCableLengths,
  findCopies,
  findExchangedCables,
  findExchanges,
  findFarColumns,
  findLoneFigures,
  findOldFigures,
  findRowSlips,
} from "./slips.ts";

// Holds the figures and dates that are read against the record.

type Check = [keys: readonly string[], find: (figures: Figure[], table: ComparedTable) => Finding[]];

/** Runs each check on the figures that no earlier one has explained. A doubt is what real figures may show too. */
function listFindings(table: ComparedTable): { faults: Finding[][]; doubts: Finding[] } {
  const { rows, setting, signals } = table;
  const { codes, delays } = setting;
  const combinations = signals.filter(({ role }) => role === "combination").map(({ name }) => name);
  const checks: Check[] = [
    [codes, findPlaceholders],
    [delays, findOtherUnits],
    [delays, findImpossible],
    [codes, findExchanges],
    [SET_UP, (figures) => findSwappedColumns(figures, SET_UP, table)],
    [codes, findOtherKinds],
    [codes, findOldFigures],
    [codes, (figures) => findSwappedColumns(figures, [...codes, ...combinations], table)],
    [codes, findRowSlips],
    [codes, findCopies],
    [["CABDLY"], findCableLengths],
    // A laboratory often changes its REFDLY, but seldom all of its cables.
    [[...codes, "CABDLY"], findFarColumns],
  ];
  let left = listFigures(rows, delays);
  const run = ([keys, check]: Check): Finding[] => {
    const own = left.filter(({ code }) => keys.includes(code));
    const findings = check(own, table);
    const explained = new Set(findings.flatMap(({ figures }) => figures));
    left = left.filter((figure) => !explained.has(figure));
    return findings;
  };
  const faults = checks.map(run);
  return { faults, doubts: [...run([codes, findLoneFigures]), ...run([["CABDLY"], findExchangedCables])] };
}

/** Finds dates that are old, or far from the trip. An interim calibration may come at any time after its trip. */
function checkDates(table: ComparedTable): Problem[] {
  const { rows, setting, isInterim } = table;
  return rows.flatMap((row) => {
    const { date, cells } = row;
    const cell = cells.get("date");
    if (!date || !cell) return [];
    const years = getYear(date) - setting.tripYear;
    const isFarOff = years < -TRIP_YEARS || (years > TRIP_YEARS && !isInterim);
    const isOld = date.includes("-") && !row.isReference && isEarlierDate(row, date, table);
    const fault = isFarOff ? `more than ${TRIP_YEARS} years from ${setting.tripYear}` : "as an earlier calibration is";
    // An old date casts doubt on the whole row.
    const problem = error("unfit-figures", cell.place, `${row.reportedAs} is dated ${date}, ${fault}.`);
    return isFarOff || isOld ? { ...problem, cells: isOld ? [...cells.values()] : [cell] } : [];
  });
}

/** Says what is taken on trust in figures that pass. */
function describeAssumptions({ rows, columns, setting, record, isInterim }: ComparedTable): Diagnostic[] {
  const isCompared = (row: ComparedRow): boolean => {
    const own = listFigures([{ ...row, expected: record(row.receiver).expected }], setting.codes);
    const fitsConverted = ({ row, code, found }: Figure): boolean =>
      !row.nature.relative && Math.abs(found - Number(convertExpected(row, code, row.nature.kind))) <= FAR_NS;
    return own.length === 0 || own.some((figure) => figure.isComparable || fitsConverted(figure));
  };
  const delays = columns.filter(({ role = "" }) => setting.delays.includes(role));
  const unit = formatList(distinct(delays.map((column) => findUnit(column, columns, setting))));
  const back = rows.filter(({ retirement }) => retirement);
  const unchecked = rows.filter((row) => !isCompared(row) && !back.includes(row));
  const messages = [...groupBy(unchecked, ({ nature }) => formatNature(nature))].map(([nature, own]) => {
    const names = listSome(own.map(({ reportedAs }) => reportedAs));
    return `The record cannot check ${names}: taken as ${nature}, in ${unit}.`;
  });
  // So few figures may be unchanged by chance, which is no reason to stop.
  const same = !setting.asIs && findRepeated(listFigures(rows, setting.codes), 1);
  if (same) messages.push(`These figures equal those of ${same}, and are taken as new results.`);
  for (const { row, digits, expected } of listFigures(rows, ["CABDLY"]).filter(({ isFar }) => isFar))
    messages.push(`${row.reportedAs} has ${digits} in CABDLY, and ${expected} in the record: taken as a new cable.`);
  const returns = back.map(({ receiver, retirement }) => {
    const hint = `If it is the same hardware, give it previous: { from: ${receiver}, why: "the reason" }, so that it counts in the correction.`;
    return notice(
      "assumed",
      undefined,
      `${receiver} has had no value in force since ${retirement}.`,
      isInterim ? undefined : hint,
    );
  });
  return [...messages.map((message) => notice("assumed", undefined, message)), ...returns];
}

function toProblem({ figures, message, advice, isOld, isOfColumns }: Finding): Problem {
  const cells = figures.flatMap(({ row, code }) => row.cells.get(code) ?? []);
  return {
    ...error(isOld ? "old-figures" : "unfit-figures", cells[0]?.place, message, advice || undefined),
    cells,
    isOfColumns,
  };
}

/** `known` are the problems found so far. A row whose name is in doubt is not held against the record. */
export function checkFigures(whole: ComparedTable, known: readonly Problem[]): Problem[] {
  const doubtful = findDoubtfulCells(known);
  const table = { ...whole, rows: whole.rows.filter(({ name }) => !doubtful.has(name)) };
  const { faults, doubts } = listFindings(table);
  // A misreading misleads the other checks, so they speak only once it is mended.
  const mendable = faults.find((some) => some.some(({ mend }) => mend));
  if (mendable && !table.setting.asIs) {
    const ways = [{ when: IF_MEANT, flags: mendable.flatMap(({ mend = [] }) => mend) }, AS_IS];
    return mendable.map((finding) => ({ ...toProblem(finding), ways }));
  }
  const sure = [...faults.flat().map(toProblem), ...checkDates(table)];
  // A doubt stops no import by itself, but is one more thing to mend in a table that is stopped.
  const isStopped = sure.length > 0 || hasErrors(known);
  const unsure = doubts.map(toProblem);
  const problems = isStopped ? [...sure, ...unsure] : [];
  const notices = (isStopped ? [] : unsure).map(({ place, message }) =>
    notice("assumed", place, `${message} Check that against the report.`),
  );
  const accept = ({ place, message }: Problem) => notice("as-is", place, `${message} They are read as they stand.`);
  return [...(table.setting.asIs ? problems.map(accept) : problems), ...notices, ...describeAssumptions(table)];
}
