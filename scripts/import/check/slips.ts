import { groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { listSome } from "../read/grid.ts";
import {
  type ComparedRow,
  type ComparedTable,
  FAR_NS,
  type Figure,
  listFigures,
  NEAR_NS,
  SUSPECT_NS,
  toFigure,
} from "./compare.ts";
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
      const example = giveExample([...one, ...listFigures([first], ["CABDLY"])]);
      const message = `The rows of ${first.reportedAs} and ${second.reportedAs} ${words}.${example}`;
      return { figures: [...other, ...one], message };
    }),
  );
}

export function findExchanges(figures: Figure[]): Finding[] {
  const measure = (own: Figure[]): number => findMedian(own.map(({ gap }) => Math.abs(gap)));
  return findPairs(figures, "fit each other's names", (own, [target]) => {
    const move = ({ row, code, digits }: Figure) => toFigure({ ...row, expected: target?.row.expected }, code, digits);
    const moved = own.map(move);
    // Receivers whose delays are alike still differ in their cables.
    const [cable] = listFigures(own[0] ? [own[0].row] : [], ["CABDLY"]);
    const hasItsCable = cable?.isSuspect && Math.abs(move(cable).gap) <= EXCHANGE_NS && measure(moved) <= EXCHANGE_NS;
    const fits = moved.some(({ isComparable }) => isComparable) && !moved.some(({ isSuspect }) => isSuspect);
    return fits && (hasItsCable || measure(own) > Math.max(EXCHANGE_NS, 3 * measure(moved)));
  });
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

/** Tells whether two neighbouring digits, once exchanged, give the record's value. */
function hasExchangedDigits({ digits, expected = Number.NaN }: Figure, shift: number): boolean {
  return [...digits.matchAll(/(?=(\d)(\.?)(\d))/g)].some(({ index, 1: one, 2: point = "", 3: other }) => {
    const mended = digits.slice(0, index) + other + point + one + digits.slice(index + 2 + point.length);
    return Math.abs(Number(mended) - expected - shift) <= EXCHANGE_NS;
  });
}

/** Returns the figures of a row that only a slip explains. A row that moves as a whole may have a new antenna. */
function findMistyped(row: ComparedRow, own: Figure[], { setting, content }: ComparedTable): Figure[] {
  const steady = own.filter(({ isSuspect }) => !isSuspect);
  const shift = findMedian((steady.length === 1 && own.length === 2 ? steady : own).map(({ gap }) => gap));
  const standsApart = (figure: Figure): boolean => Math.abs(figure.gap - shift) > NEAR_NS;
  const suspects = own.filter((figure) => figure.isSuspect || standsApart(figure));
  const known = setting.codes.map((code) => Number(row.expected?.values.get(code)));
  const slips: ((figure: Figure) => boolean)[] = [
    (figure) => fitsValue(figure, -Number(figure.expected)),
    (figure) => suspects.some((other) => other !== figure && fitsValue(figure, other.expected)),
    (figure) => standsApart(figure) && known.some((value) => fitsValue(figure, value)),
    (figure) => standsApart(figure) && hasExchangedDigits(figure, shift),
    ({ found, expected = 0 }) =>
      [0.1, 10, 100, 1000].some(
        (factor) => Math.abs(found / factor - expected) < Math.min(NEAR_NS, Math.abs(expected) / 10),
      ),
  ];
  if (slips.some((slip) => suspects.every(slip))) return suspects;
  // An antenna or a cable delays all codes of one frequency alike.
  const getFrequency = ({ code }: Figure): number =>
    Number(content.signals.codes.find(({ name }) => name === code)?.frequency.digits);
  const hasSteadyTwin = (figure: Figure): boolean =>
    own.some(
      (other) =>
        getFrequency(other) === getFrequency(figure) &&
        !other.isSuspect &&
        Math.abs(figure.gap - other.gap) > SUSPECT_NS,
    );
  return suspects.filter(hasSteadyTwin);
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

export function findRowSlips(figures: Figure[], table: ComparedTable): Finding[] {
  const tested = figures.filter(({ isComparable }) => isComparable);
  return [...groupBy(tested, ({ row }) => row)].flatMap(([row, own]) => {
    const other = findNeighbour(row, own, table);
    const wrong = other ? own : findMistyped(row, own, table);
    const typed = formatList(wrong.map(({ code, digits }) => `${digits} in ${code}`));
    const known = formatList(wrong.map(({ code }) => row.expected?.values.get(code) ?? ""));
    const message = `${row.reportedAs} has ${typed}, where the record has ${known}.${other ? ` These figures fit ${other}.` : ""}`;
    return wrong[0] ? { figures: wrong, message } : [];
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
