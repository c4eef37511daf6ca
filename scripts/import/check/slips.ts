import { groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { listSome } from "../read/grid.ts";
import { type ComparedRow, type ComparedTable, FAR_NS, type Figure, NEAR_NS, toFigure } from "./compare.ts";
import { type Finding, findMedian, findRepeated, fitsValue, giveExample, nameFigures } from "./fit.ts";

// Finds figures that no flag can mend: old, mistyped, or another receiver's.

/** Two rows have to be this far off before an exchange of their names can be told from real changes. */
const EXCHANGE_NS = 1;
/** An antenna cable delays a signal by between these many ns for each metre. */
const LEAST_NS_PER_M = 3.6;
const MOST_NS_PER_M = 5.2;

/** Returns a finding for each pair of rows for which `test` holds both ways. */
function findPairs(figures: Figure[], words: string, test: (one: Figure[], other: Figure[]) => boolean): Finding[] {
  const known = figures.filter(({ row }) => row.expected && !row.nature.relative);
  const rows = [...groupBy(known, ({ row }) => row)];
  return rows.flatMap(([first, one], index) =>
    rows.slice(index + 1).flatMap(([second, other]) => {
      if (!test(one, other) || !test(other, one)) return [];
      const example = giveExample(one);
      const message = `The rows of ${first.reportedAs} and ${second.reportedAs} ${words}.${example}`;
      return { figures: [...other, ...one], message };
    }),
  );
}

/** Tells how far a row's figures lie from the record, as the median of their gaps. */
function measure(own: Figure[]): number {
  return findMedian(own.map(({ gap }) => Math.abs(gap)));
}

/** Holds a figure against another row's receiver. */
function moveTo(target: Figure | undefined, { row, code, digits }: Figure): Figure {
  return toFigure({ ...row, expected: target?.row.expected }, code, digits);
}

export function findExchanges(figures: Figure[]): Finding[] {
  return findPairs(figures, "fit each other's names", (own, [target]) => {
    const moved = own.map((figure) => moveTo(target, figure));
    const fits = moved.some(({ isComparable }) => isComparable) && !moved.some(({ isSuspect }) => isSuspect);
    return fits && measure(own) > Math.max(EXCHANGE_NS, 3 * measure(moved));
  });
}

/** Receivers whose delays are alike still differ in their cables. */
export function findExchangedCables(cables: Figure[]): Finding[] {
  return findPairs(cables, "have each other's cables", ([own], [target]) =>
    Boolean(own?.isSuspect && Math.abs(moveTo(target, own).gap) <= EXCHANGE_NS),
  );
}

/** It takes three figures, since two receivers may share fewer by chance. */
export function findCopies(figures: Figure[]): Finding[] {
  return findPairs(figures, "have the same figures, so one may be a copy", (one, other) => {
    const twins = one.flatMap(({ code, found }) =>
      other.flatMap((each) => (each.code === code ? each.found === found : [])),
    );
    return twins.length > 2 && !twins.includes(false);
  });
}

export function findOldFigures(figures: Figure[]): Finding[] {
  const findOld = (key: "code" | "row"): Figure[] =>
    [...groupBy(figures, (each) => each[key]).values()].filter((own) => findRepeated(own, 4)).flat();
  const columns = findOld("code");
  const old = findRepeated(figures, 3) ? figures : columns[0] ? columns : findOld("row");
  const calIds = findRepeated(old, 1);
  const same = old.filter((figure) => calIds?.includes(findRepeated([figure], 1) ?? "?"));
  // Naming codes and receivers would take in these figures too, although they differ.
  const isNamed = ({ code, row }: Figure) =>
    same.some((each) => each.code === code) && same.some((each) => each.row === row);
  const others = old.filter((figure) => !same.includes(figure) && isNamed(figure));
  const but = others[0] ? `, but for ${listSome(others.map((each) => nameFigures([each])))},` : "";
  const message = `${nameFigures(same)}${but} are the values of ${calIds}, which the record already has, and no new results.`;
  return old[0] ? [{ isOld: true, figures: old, message, isOfColumns: columns.length > 0 }] : [];
}

/** Returns what a row has moved by as a whole, as it may with a new antenna. */
function findShift(own: Figure[]): number {
  const steady = own.filter(({ isSuspect }) => !isSuspect);
  return findMedian((steady.length === 1 && own.length === 2 ? steady : own).map(({ gap }) => gap));
}

/** Returns the figures of a row that only a slip explains. */
function findMistyped(row: ComparedRow, own: Figure[], { setting }: ComparedTable): Figure[] {
  const standsApart = (figure: Figure): boolean => Math.abs(figure.gap - findShift(own)) > NEAR_NS;
  const suspects = own.filter((figure) => figure.isSuspect || standsApart(figure));
  const known = setting.codes.map((code) => Number(row.expected?.values.get(code)));
  const slips: ((figure: Figure) => boolean)[] = [
    (figure) => fitsValue(figure, -Number(figure.expected)),
    (figure) => suspects.some((other) => other !== figure && fitsValue(figure, other.expected)),
    (figure) => standsApart(figure) && known.some((value) => fitsValue(figure, value)),
    ({ found, expected = 0 }) =>
      [0.1, 10, 100, 1000].some(
        (factor) => Math.abs(found / factor - expected) < Math.min(NEAR_NS, Math.abs(expected) / 10),
      ),
  ];
  return slips.some((slip) => suspects.every(slip)) ? suspects : [];
}

/** Returns the receiver, of the same laboratory or table, whose values a row that is far off has. */
function findNeighbour(row: ComparedRow, own: Figure[], { rows, record, setting }: ComparedTable): string | undefined {
  if (own.length < 2 || !own.every((each) => each.isFar)) return undefined;
  const home = findReceiver(setting.network, row.receiver)?.laboratory.name;
  const atHome = setting.network.receivers.filter(({ laboratory }) => laboratory.name === home).map(({ name }) => name);
  const fits = (name: string) => (figure: Figure) =>
    fitsValue(figure, Number(record(name).expected?.values.get(figure.code)), NEAR_NS / 2);
  return [...atHome, ...rows.map(({ receiver }) => receiver)].find((name) => own.every(fits(name)));
}

function listComparedRows(figures: Figure[]): [ComparedRow, Figure[]][] {
  const tested = figures.filter(({ isComparable }) => isComparable);
  return [...groupBy(tested, ({ row }) => row)];
}

function setBesideRecord(row: ComparedRow, wrong: Figure[], more = ""): Finding[] {
  const typed = formatList(wrong.map(({ code, digits }) => `${digits} in ${code}`));
  const known = formatList(wrong.map(({ code }) => row.expected?.values.get(code) ?? ""));
  const message = `${row.reportedAs} has ${typed}, where the record has ${known}.${more}`;
  return wrong[0] ? [{ figures: wrong, message }] : [];
}

export function findRowSlips(figures: Figure[], table: ComparedTable): Finding[] {
  return listComparedRows(figures).flatMap(([row, own]) => {
    const other = findNeighbour(row, own, table);
    return setBesideRecord(row, other ? own : findMistyped(row, own, table), other && ` These figures fit ${other}.`);
  });
}

/** Finds figures that have moved far from the rest of their row. */
export function findLoneFigures(figures: Figure[]): Finding[] {
  return listComparedRows(figures).flatMap(([row, own]) => {
    const apart = own.filter(({ gap }) => Math.abs(gap - findShift(own)) > NEAR_NS);
    return setBesideRecord(row, apart);
  });
}

export function findCableLengths(cables: Figure[]): Finding[] {
  const isLength = ({ found, expected = 0 }: Figure) =>
    expected > LEAST_NS_PER_M * found && expected < MOST_NS_PER_M * found;
  const lengths = cables.filter(isLength);
  const message = `${nameFigures(lengths)} may be the cable's length in metres.${giveExample(lengths)}`;
  const isMost = lengths.length > cables.filter(({ isComparable }) => isComparable).length / 2;
  return isMost ? [{ figures: cables, message, isOfColumns: true, advice: "Ask for the cables' delays in ns." }] : [];
}

export function findFarColumns(figures: Figure[]): Finding[] {
  const tested = figures.filter(({ isComparable }) => isComparable);
  const far = [...groupBy(tested, ({ code }) => code)].flatMap(([code, own]) => {
    const off = own.filter(({ isFar }) => isFar);
    const isEnough = isSetUp(code)
      ? off.length > 2 && off.length === own.length
      : off.length > Math.max(1, own.length / 2);
    return isEnough ? off : [];
  });
  const message = `${nameFigures(far)} are over ${FAR_NS} ns from the record.${giveExample(far)}`;
  return far[0] ? [{ figures: far, message, isOfColumns: true }] : [];
}
