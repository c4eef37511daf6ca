import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { isSetUp, KINDS } from "../../content/formats/shared-keys.ts";
import { findUnit } from "../find/columns.ts";
import { UNITS } from "../setting.ts";
import { type ComparedRow, type ComparedTable, FAR_NS, type Figure, NEAR_NS, SUSPECT_NS, toFigure } from "./compare.ts";
import { convertExpected, type Finding, findMedian, fitsValue, giveExample, holdsForMost, nameFigures } from "./fit.ts";

// Finds figures that fit the record once a flag reads them otherwise: in another unit, kind or column.

const KIND_WORDS = { INTDLY: "internal delays", SYSDLY: "system delays", TOTDLY: "total delays" };

export function findOtherUnits(figures: readonly Figure[], { columns, setting }: ComparedTable): Finding[] {
  const unitNow = (code: string): string => {
    const column = columns.find(({ role }) => role === code);
    return column ? findUnit(column, columns, setting) : "ns";
  };
  const byCode = groupBy(
    figures.filter(({ expected }) => expected),
    ({ code }) => code,
  );
  const fitting = [...byCode].flatMap(([code, own]) => {
    const unit = Object.keys(UNITS).find((each) => {
      const factor = 10 ** ((UNITS[each] ?? 0) - (UNITS[unitNow(code)] ?? 0));
      return holdsForMost(own, ({ found, expected = 0 }) => {
        // Tenths of a ns are whole numbers, which keeps a delay that is ten times another by chance apart.
        const isPossible = each !== "0.1ns" || Number.isInteger(found);
        const fits = Math.abs(found * factor - expected) < Math.min(FAR_NS, Math.abs(expected) / 5);
        return factor !== 1 && isPossible && fits;
      });
    });
    return unit ? [{ code, own, unit }] : [];
  });
  return [...groupBy(fitting, ({ unit }) => unit)].map(([unit, found]) => {
    const own = found.flatMap((each) => each.own);
    const isAll =
      found.length === byCode.size &&
      !setting.units.size &&
      !columns.some(({ heading }) => /\bns\b/.test(heading.text));
    const mend = isAll ? ["--unit", unit] : found.flatMap(({ code }) => ["--unit", `${code}=${unit}`]);
    return {
      figures: own,
      message: `${nameFigures(own)} fit the record as figures in ${unit}.${giveExample(own)}`,
      mend,
    };
  });
}

/** Lists each other kind that a row may hold, with the value that a figure would then have. */
function listNatures({
  reference,
  isInterim,
}: ComparedTable): { flag: string; words: string; predict(figure: Figure): number | undefined }[] {
  return [
    ...KINDS.map((kind) => ({
      flag: kind,
      words: `${KIND_WORDS[kind]} (${kind})`,
      predict: ({ row, code }: Figure) =>
        row.nature.kind === kind && !row.nature.relative ? undefined : convertExpected(row, code, kind),
    })),
    {
      flag: "difference",
      words: `differences from the reference, ${reference?.name}`,
      predict: ({ expected = Number.NaN, code }) => expected - Number(reference?.values.get(code)),
    },
    {
      flag: "offset",
      words: "offsets from the values entered in the receiver, or changes",
      // A leg's result after an offset needs a line in its file, and that error asks for both.
      predict: ({ row, expected }) =>
        !row.nature.relative && (expected || (isInterim && row.expected?.relative)) ? 0 : undefined,
    },
  ];
}

export function findOtherKinds(figures: readonly Figure[], table: ComparedTable): Finding[] {
  const byRow = [...groupBy(figures, ({ row }) => row)];
  // Where the record has another kind for a row, it has to be converted first.
  const isConverted = (figure: Figure): boolean =>
    figure.row.nature.relative
      ? Math.abs(figure.found) < 2 * FAR_NS
      : fitsValue(figure, convertExpected(figure.row, figure.code, figure.row.nature.kind), SUSPECT_NS);
  const doubtful = byRow.filter(([{ expected }, own]) =>
    own.some((each) => each.isComparable) ? own.some((each) => each.isSuspect) : expected && !own.some(isConverted),
  );
  let left = doubtful;
  return listNatures(table).flatMap(({ flag, words, predict }) => {
    const fits = (own: Figure[], tolerance: number): boolean => {
      const tested = own.filter((figure) => Number.isFinite(predict(figure)));
      return tested.length > 0 && tested.every((figure) => fitsValue(figure, predict(figure), tolerance));
    };
    // Where most rows fit and none speaks against it, the whole table is of that kind. A row alone has to fit closely.
    const agreeing = left.filter(([, own]) => fits(own, FAR_NS));
    const speaksAgainst = (own: Figure[]): boolean =>
      !own.some((each) => each.isSuspect) &&
      own
        .filter((each) => each.isComparable)
        .some((figure) => Math.abs(figure.found - (predict(figure) ?? figure.found)) > NEAR_NS);
    const isWhole =
      agreeing.length > byRow.filter(([{ expected }]) => expected).length / 2 &&
      !byRow.some(([, own]) => speaksAgainst(own));
    const alone =
      flag === "difference" && byRow.length > 1
        ? []
        : left.filter(([, own]) => fits(own, own.some((each) => each.isComparable) ? NEAR_NS : FAR_NS));
    const found = isWhole && agreeing.length > 1 ? agreeing : alone;
    if (found.length === 0) return [];
    const taken = new Set(found);
    left = left.filter((each) => !taken.has(each));
    const own = found.flatMap(([, each]) => each);
    const isUnsaid = byRow.every(([row]) => !row.kind && !row.relative);
    // Where the record has several kinds, the rows that fit as they stand keep theirs.
    const isForAll =
      flag === "difference" ||
      (isWhole && isUnsaid && found.every(([, each]) => each.some((each) => each.isComparable)));
    const value = (row?: ComparedRow): string =>
      flag === "offset" && row?.expected && row.expected.kind !== "INTDLY" ? `${row.expected.kind} offset` : flag;
    const mend = isForAll ? ["--kind", flag] : found.flatMap(([row]) => ["--kind", `${row.reportedAs}=${value(row)}`]);
    const advice =
      flag === "offset" ? "If they are changes from the last values, ask for the delays themselves." : undefined;
    return {
      figures: own,
      message: `${nameFigures(own)} fit the record as ${words}.${giveExample(own)}`,
      mend,
      advice,
    };
  });
}

/** Sums the gaps left once each row's common change is taken out, which shows swaps of codes only 1 ns apart. */
function measureScatter(figures: readonly Figure[]): number {
  return [
    ...groupBy(
      figures.filter((each) => each.isComparable),
      ({ row }) => row,
    ).values(),
  ]
    .flatMap((own) => {
      const shift = findMedian(own.filter(({ code }) => !isSetUp(code)).map(({ gap }) => gap));
      return own.map((figure) => Math.abs(figure.gap - shift) + Math.abs(shift) / 10);
    })
    .reduce((sum, each) => sum + each, 0);
}

/** Tries the columns under other codes, one exchange at a time, for as long as that fits clearly better. */
export function findSwappedColumns(
  figures: readonly Figure[],
  codes: readonly string[],
  { columns, setting }: ComparedTable,
): Finding[] {
  const tested = figures.filter((each) => each.isComparable);
  const read = distinct(figures.map(({ code }) => code));
  const relabel = (as: string[]): Figure[] =>
    tested.map(({ row, code, digits }) => toFigure(row, as[read.indexOf(code)] ?? code, digits));
  const measure = (as: string[]): number => {
    const moved = relabel(as);
    // Neither a column nor a figure that is far off is explained by a code that its receivers never had.
    return [...groupBy(moved, ({ code }) => code).values()].every((own) =>
      holdsForMost(own, (each) => each.isComparable),
    ) && moved.every((figure, index) => figure.isComparable || !tested[index]?.isFar)
      ? (measureScatter(moved) * tested.length) / moved.filter((each) => each.isComparable).length
      : Number.POSITIVE_INFINITY;
  };
  const hasOneRow = distinct(tested.map(({ row }) => row)).length < 2;
  let best = read;
  for (let last: string[] = []; last !== best; ) {
    last = best;
    const tries = last.flatMap((from) =>
      (hasOneRow ? read : codes).map((to) => last.map((code) => (code === from ? to : code === to ? from : code))),
    );
    const [next = last] = tries
      .map((as) => ({ as, scatter: measure(as) }))
      .sort((a, b) => a.scatter - b.scatter)
      .map(({ as }) => as);
    if (measure(next) < measure(last) - 1.5) best = next;
  }
  const moves = read.flatMap((code, index) => (best[index] === code ? [] : [{ code, to: best[index] ?? code }]));
  const own = figures.filter(({ code }) => moves.some((move) => move.code === code));
  const rowsMoved = distinct(own.filter((each) => each.isComparable).map(({ row }) => row));
  const gains = (row: ComparedRow): number => {
    const scatter = (all: readonly Figure[]): number => measureScatter(all.filter((figure) => figure.row === row));
    return scatter(tested) - scatter(relabel(best));
  };
  const isClear = measure(best) < measure(read) / 2 && measure(read) - measure(best) > NEAR_NS;
  if (
    !isClear ||
    !holdsForMost(rowsMoved, (row) => gains(row) > 0) ||
    holdsForMost(relabel(best), (each) => each.isFar)
  )
    return [];
  const message = `The columns fit the record under other headings: ${formatList(moves.map(({ code, to }) => `${code} holds ${to}`))}.${giveExample(own)}`;
  const mend = moves.flatMap(({ code, to }) => [
    "--column",
    `${columns.find(({ role }) => role === code)?.name}=${setting.delays.includes(to) ? to : "none"}`,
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
