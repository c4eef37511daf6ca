import { groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { listSome } from "../read/grid.ts";
import { type ComparedRow, type ComparedTable, FAR_NS, type Figure, NEAR_NS, SUSPECT_NS, toFigure } from "./compare.ts";
import { type Finding, findMedian, findRepeated, fitsValue, giveExample, holdsForMost, nameFigures } from "./fit.ts";

// Finds figures that no flag can mend: old, mistyped, or another receiver's.

/** Two rows have to be this far off before an exchange of their names can be told from real changes. */
const EXCHANGE_NS = 1;
/** An antenna cable delays a signal by between these many ns for each metre. */
const LEAST_NS_PER_M = 3.6;
const MOST_NS_PER_M = 5.2;

/** Returns a finding for each pair of rows that `explain` has words for. */
export function findPairs(
  figures: readonly Figure[],
  explain: (one: Figure[], other: Figure[]) => string | false,
): Finding[] {
  const rows = [
    ...groupBy(
      figures.filter(({ row }) => row.expected && !row.nature.relative),
      ({ row }) => row,
    ),
  ];
  return rows.flatMap(([{ reportedAs: name }, one], index) =>
    rows.slice(index + 1).flatMap(([row, other]) => {
      const words = explain(one, other);
      return words
        ? [{ figures: [...other, ...one], message: `The rows of ${name} and ${row.reportedAs} ${words}` }]
        : [];
    }),
  );
}

export function explainExchange(one: Figure[], other: Figure[]): string | false {
  const moveTo = (own: Figure[], [target]: Figure[]): Figure[] =>
    own.map(({ row, code, digits }) => toFigure({ ...row, expected: target?.row.expected }, code, digits));
  const measure = (own: Figure[]): number => findMedian(own.map((figure) => Math.abs(figure.gap)));
  const fitsBetter = (own: Figure[], moved: Figure[]): boolean =>
    moved.some((each) => each.isComparable) &&
    !moved.some((each) => each.isSuspect) &&
    measure(own) > Math.max(EXCHANGE_NS, 3 * measure(moved));
  return (
    fitsBetter(one, moveTo(one, other)) &&
    fitsBetter(other, moveTo(other, one)) &&
    `fit each other's names.${giveExample(one)}`
  );
}

/** Says that two rows are the same. It takes three figures, since two receivers may share fewer by chance. */
export function explainCopy(one: Figure[], other: Figure[]): string | false {
  const shared = one.filter(({ code }) => other.some((figure) => figure.code === code));
  const isCopy = shared.every(({ code, found }) => other.some((each) => each.code === code && each.found === found));
  return shared.length > 2 && isCopy && "have the same figures, so one may be a copy of the other.";
}

export function findOldFigures(figures: readonly Figure[]): Finding[] {
  const byCode = [...groupBy(figures, ({ code }) => code).values()];
  const byRow = [...groupBy(figures, ({ row }) => row).values()];
  const oldColumns = byCode.filter((own) => findRepeated(own, 4)).flat();
  const old = findRepeated(figures, 3)
    ? [...figures]
    : oldColumns.length > 0
      ? oldColumns
      : byRow.filter((own) => findRepeated(own, 4)).flat();
  const calIds = findRepeated(old, 1);
  const same = old.filter((figure) => calIds?.includes(findRepeated([figure], 1) ?? "?"));
  // Naming codes and receivers would take in these figures too, although they differ.
  const others = old.filter(
    (figure) =>
      !same.includes(figure) &&
      same.some(({ code }) => code === figure.code) &&
      same.some(({ row }) => row === figure.row),
  );
  const but = others[0] ? `, but for ${listSome(others.map(({ code, row }) => `${code} of ${row.reportedAs}`))},` : "";
  const message = `${nameFigures(same)}${but} are the values of ${calIds}, which the record already has, and no new results.`;
  return old.length > 0 ? [{ isOld: true, figures: old, message, isOfColumns: oldColumns.length > 0 }] : [];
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
function findNeighbour(
  row: ComparedRow,
  own: Figure[],
  { rows, record, setting: { network } }: ComparedTable,
): string | undefined {
  if (own.length < 2 || !own.every((each) => each.isFar)) return undefined;
  const home = findReceiver(network, row.reportedAs)?.laboratory.name;
  return network.receivers
    .filter(({ name, laboratory }) => laboratory.name === home || rows.some((row) => row.receiver === name))
    .find(({ name }) =>
      own.every((figure) => fitsValue(figure, Number(record(name).expected?.values.get(figure.code)), NEAR_NS / 2)),
    )?.name;
}

export function findRowSlips(figures: readonly Figure[], table: ComparedTable): Finding[] {
  return [
    ...groupBy(
      figures.filter((each) => each.isComparable),
      ({ row }) => row,
    ),
  ].flatMap(([row, own]) => {
    const other = findNeighbour(row, own, table);
    const wrong = other ? own : findMistyped(row, own, table);
    const typed = formatList(wrong.map(({ code, digits }) => `${digits} in ${code}`));
    const known = formatList(wrong.map(({ code }) => row.expected?.values.get(code) ?? ""));
    const message = `${row.reportedAs} has ${typed}, where the record has ${known}.${other ? ` These figures fit ${other}.` : ""}`;
    return wrong[0] ? { figures: wrong, message } : [];
  });
}

export function findCableLengths(cables: readonly Figure[]): Finding[] {
  const lengths = cables.filter(
    ({ found, expected = 0 }) => expected > LEAST_NS_PER_M * found && expected < MOST_NS_PER_M * found,
  );
  const message = `${nameFigures(lengths)} may be the cable's length in metres.${giveExample(lengths)}`;
  const isMost = lengths.length > cables.filter((each) => each.isComparable).length / 2;
  return isMost
    ? [{ figures: [...cables], message, isOfColumns: true, advice: "Ask for the cables' delays in ns." }]
    : [];
}

export function findFarColumns(figures: readonly Figure[]): Finding[] {
  const far = [
    ...groupBy(
      figures.filter((each) => each.isComparable),
      ({ code }) => code,
    ),
  ]
    .filter(([code, own]) =>
      isSetUp(code)
        ? own.length > 2 && own.every((each) => each.isFar)
        : own.length > 1 && holdsForMost(own, (each) => each.isFar),
    )
    .flatMap(([, own]) => own.filter((each) => each.isFar));
  const message = `${nameFigures(far)} are over ${FAR_NS} ns from the record.${giveExample(far)}`;
  return far.length > 0 ? [{ figures: far, message, isOfColumns: true }] : [];
}
