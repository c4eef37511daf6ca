import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { isSetUp, KINDS } from "../../content/formats/shared-keys.ts";
import { findUnit } from "../find/columns.ts";
import { UNITS } from "../setting.ts";
import { type ComparedRow, type ComparedTable, FAR_NS, type Figure, NEAR_NS, SUSPECT_NS, toFigure } from "./compare.ts";
import { convertExpected, type Finding, findMedian, fitsValue, giveExample, holdsForMost, nameFigures } from "./fit.ts";

// Finds figures that fit the record once a flag reads them otherwise: in another unit, kind or column.

/** What --kind can say that a row holds. */
const KIND_WORDS = {
  INTDLY: "internal delays (INTDLY)",
  SYSDLY: "system delays (SYSDLY)",
  TOTDLY: "total delays (TOTDLY)",
  difference: "differences from the reference",
  offset: "offsets from the values entered in the receiver, or changes",
};

export function findOtherUnits(figures: readonly Figure[], { columns, setting }: ComparedTable): Finding[] {
  const tested = figures.filter(({ expected }) => expected);
  const byCode = [...groupBy(tested, ({ code }) => code)];
  const fitsIn = (unit: string, code: string, own: Figure[]): boolean => {
    const column = columns.find(({ role }) => role === code);
    const power = (UNITS[unit] ?? 0) - (UNITS[column ? findUnit(column, columns, setting) : "ns"] ?? 0);
    return holdsForMost(own, ({ found, expected = 0 }) => {
      // Tenths of a ns are whole numbers, which keeps a delay that is ten times another by chance apart.
      const isPossible = power !== 0 && (unit !== "0.1ns" || Number.isInteger(found));
      return isPossible && Math.abs(found * 10 ** power - expected) < Math.min(FAR_NS, Math.abs(expected) / 5);
    });
  };
  const isUnsaid = !setting.units.size && !columns.some(({ heading }) => /\bns\b/.test(heading.text));
  return Object.keys(UNITS).flatMap((unit) => {
    const found = byCode.filter(([code, own]) => fitsIn(unit, code, own));
    const own = found.flatMap(([, each]) => each);
    const answers = isUnsaid && found.length === byCode.length ? [unit] : found.map(([code]) => `${code}=${unit}`);
    const message = `${nameFigures(own)} fit the record as figures in ${unit}.${giveExample(own)}`;
    return own[0] ? { figures: own, message, mend: answers.flatMap((answer) => ["--unit", answer]) } : [];
  });
}

/** Returns the value that a figure would have if its row held this kind. */
function predict({ row, code, expected }: Figure, kind: keyof typeof KIND_WORDS, table: ComparedTable): number {
  const [{ nature }, { reference, isInterim }] = [row, table];
  if (kind === "difference") return Number(expected) - Number(reference?.values.get(code));
  // A leg's result after an offset needs a line in its file, and that error asks for both.
  if (kind === "offset")
    return !nature.relative && (expected || (isInterim && row.expected?.relative)) ? 0 : Number.NaN;
  return nature.kind === kind && !nature.relative ? Number.NaN : Number(convertExpected(row, code, kind));
}

/** Tells whether a row is off as it stands. Where the record has another kind for it, that is converted first. */
function isDoubtful({ expected, nature }: ComparedRow, own: Figure[]): boolean {
  if (own.some(({ isComparable }) => isComparable)) return own.some(({ isSuspect }) => isSuspect);
  const fits = (each: Figure): boolean =>
    fitsValue(each, convertExpected(each.row, each.code, nature.kind), SUSPECT_NS);
  return Boolean(expected) && !own.some((each) => (nature.relative ? Math.abs(each.found) < 2 * FAR_NS : fits(each)));
}

export function findOtherKinds(figures: readonly Figure[], table: ComparedTable): Finding[] {
  const byRow = [...groupBy(figures, ({ row }) => row)];
  const left = new Set(byRow.filter(([row, own]) => isDoubtful(row, own)));
  const isKnown = (own: Figure[]): boolean => own.some(({ isComparable }) => isComparable);
  return [...KINDS, "difference" as const, "offset" as const].flatMap((kind) => {
    const fits = (own: Figure[], tolerance: number): boolean => {
      const tested = own.filter((figure) => Number.isFinite(predict(figure, kind, table)));
      return tested.length > 0 && tested.every((figure) => fitsValue(figure, predict(figure, kind, table), tolerance));
    };
    // Where most rows fit and none speaks against it, the whole table is of that kind. A row alone has to fit closely.
    const agreeing = [...left].filter(([, own]) => fits(own, FAR_NS));
    const differs = (each: Figure) => each.isComparable && Math.abs(each.found - predict(each, kind, table)) > NEAR_NS;
    const isOpposed = byRow.some(([, own]) => !own.some(({ isSuspect }) => isSuspect) && own.some(differs));
    const isWhole = !isOpposed && agreeing.length > byRow.filter(([{ expected }]) => expected).length / 2;
    const alone = agreeing.filter(([, own]) => fits(own, isKnown(own) ? NEAR_NS : FAR_NS));
    const found = isWhole && agreeing.length > 1 ? agreeing : kind === "difference" && byRow.length > 1 ? [] : alone;
    for (const each of found) left.delete(each);
    const own = found.flatMap(([, each]) => each);
    // Where the table or the record has several kinds, the rows that fit as they stand keep theirs.
    const isUniform = byRow.every(([row]) => !row.kind && !row.relative) && found.every(([, each]) => isKnown(each));
    const answerRow = ({ reportedAs, expected }: ComparedRow): string =>
      `${reportedAs}=${kind === "offset" && expected?.kind !== "INTDLY" ? `${expected?.kind} ` : ""}${kind}`;
    const answers = kind === "difference" || (isWhole && isUniform) ? [kind] : found.map(([row]) => answerRow(row));
    const words = KIND_WORDS[kind] + (kind === "difference" ? `, ${table.reference?.name}` : "");
    const message = `${nameFigures(own)} fit the record as ${words}.${giveExample(own)}`;
    const advice = kind === "offset" ? "If they are changes from the last values, ask for the delays themselves." : "";
    return own[0] ? { figures: own, message, advice, mend: answers.flatMap((answer) => ["--kind", answer]) } : [];
  });
}

/** Sums the gaps left once each row's common change is taken out, which shows swaps of codes only 1 ns apart. */
function measureScatter(figures: readonly Figure[]): number {
  const tested = figures.filter(({ isComparable }) => isComparable);
  const gaps = [...groupBy(tested, ({ row }) => row).values()].flatMap((own) => {
    const shift = findMedian(own.filter(({ code }) => !isSetUp(code)).map(({ gap }) => gap));
    return own.map(({ gap }) => Math.abs(gap - shift) + Math.abs(shift) / 10);
  });
  return gaps.reduce((sum, each) => sum + each, 0);
}

/** Tries the columns under other codes, one exchange at a time, for as long as that fits clearly better. */
export function findSwappedColumns(figures: Figure[], codes: readonly string[], table: ComparedTable): Finding[] {
  const tested = figures.filter(({ isComparable }) => isComparable);
  const read = distinct(figures.map(({ code }) => code));
  const relabel = (as: string[]): Figure[] =>
    tested.map(({ row, code, digits }) => toFigure(row, as[read.indexOf(code)] ?? code, digits));
  const measure = (as: string[]): number => {
    const moved = relabel(as);
    // Neither a column nor a figure that is far off is explained by a code that its receivers never had.
    const isKnown = (own: Figure[]): boolean => holdsForMost(own, ({ isComparable }) => isComparable);
    const isLost = moved.some(({ isComparable }, at) => !isComparable && tested[at]?.isFar);
    if (isLost || ![...groupBy(moved, ({ code }) => code).values()].every(isKnown)) return Number.POSITIVE_INFINITY;
    return (measureScatter(moved) * tested.length) / moved.filter(({ isComparable }) => isComparable).length;
  };
  const targets = distinct(tested.map(({ row }) => row)).length < 2 ? read : codes;
  const improve = (last: string[]): string[] => {
    const exchange = (a: string, b: string): string[] => last.map((code) => (code === a ? b : code === b ? a : code));
    const tries = last.flatMap((a) => targets.map((b) => ({ as: exchange(a, b), scatter: measure(exchange(a, b)) })));
    const [next] = tries.sort((a, b) => a.scatter - b.scatter);
    return next && next.scatter < measure(last) - 1.5 ? improve(next.as) : last;
  };
  const best = improve(read);
  const [moved, before, after] = [relabel(best), measure(read), measure(best)];
  const moves = read.flatMap((code, at) => (best[at] === code ? [] : [{ code, to: best[at] ?? code }]));
  const own = figures.filter(({ code }) => moves.some((move) => move.code === code));
  const rows = distinct(own.filter(({ isComparable }) => isComparable).map(({ row }) => row));
  const scatter = (all: Figure[], row: ComparedRow): number => measureScatter(all.filter((each) => each.row === row));
  const isClear = after < before / 2 && before - after > NEAR_NS && !holdsForMost(moved, ({ isFar }) => isFar);
  if (!isClear || !holdsForMost(rows, (row) => scatter(moved, row) < scatter(tested, row))) return [];
  const message = `The columns fit the record under other headings: ${formatList(moves.map(({ code, to }) => `${code} holds ${to}`))}.${giveExample(own)}`;
  const mend = moves.flatMap(({ code, to }) => [
    "--column",
    `${table.columns.find(({ role }) => role === code)?.name}=${table.setting.delays.includes(to) ? to : "none"}`,
  ]);
  const lost = read.filter((code) => !best.includes(code));
  return [{ figures: own, message, mend, advice: lost[0] && `Ask for the real ${formatList(lost)}.` }];
}

/** Programs write 0 or 999.9 where they have no value. */
export function findPlaceholders(figures: readonly Figure[]): Finding[] {
  const hasRecord = figures.some(({ row }) => row.expected);
  const farFromZero = new Set(figures.filter(({ found }) => Math.abs(found) > FAR_NS).map(({ row }) => row));
  const found = figures.filter((figure) => {
    const { found, digits, row, expected } = figure;
    const isOdd = expected === undefined ? hasRecord : figure.isSuspect;
    const isZero = found === 0 && isOdd && !row.nature.relative && farFromZero.has(row);
    return isZero || (/^-?9{3,}(\.9*0*)?$/.test(digits) && !(Math.abs(figure.gap) < FAR_NS));
  });
  const message = `${nameFigures(found)}: ${found[0]?.digits} may stand for a missing value.`;
  return found[0] ? [{ figures: found, message, mend: ["--missing", found[0].digits] }] : [];
}

/** Even a new receiver has no delay of tens of µs, or of a millionth of a ns. */
export function findImpossible(figures: readonly Figure[]): Finding[] {
  const odd = figures.filter(
    ({ found, expected }) => !expected && found && (Math.abs(found) > 5000 || Math.abs(found) < 1e-5),
  );
  const mend = odd.length === figures.length ? ["--unit", Math.abs(odd[0]?.found ?? 0) > 1 ? "ps" : "s"] : undefined;
  const message = `${nameFigures(odd)}: ${odd[0]?.digits} is unlike any delay in ns.${mend ? ` The unit may be ${mend[1]}.` : ""}`;
  return odd[0] ? [{ figures: odd, message, mend }] : [];
}
