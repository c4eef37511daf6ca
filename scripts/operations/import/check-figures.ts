import { distinct, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { getYear, TRIP_YEARS } from "../../content/dates.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp, KINDS, SET_UP } from "../../content/formats/shared-keys.ts";
import { error } from "../../diagnostics/diagnostic.ts";
import { findLostSign, findOtherCodes, findSwap, type WrongFigure } from "../../laboratories/verify/slips.ts";
import { fromDigits } from "../../metrology/exact.ts";
import { formatCellAddress, listSome } from "../../sheets/grid.ts";
import { listDelayRoles } from "../../sheets/header.ts";
import { findUnit } from "../../sheets/rows.ts";
import { UNITS } from "../../sheets/setting.ts";
import {
  type ComparedRow,
  type ComparedTable,
  chooseRowsFlag,
  convertExpected,
  FAR_NS,
  type Figure,
  findMedian,
  findRepeated,
  holdsForMost,
  IF_MEANT,
  isComparable,
  isEarlierDate,
  isFar,
  listFigures,
  measureGap,
  NEAR_NS,
  type Stop,
  toFigure,
} from "./compare.ts";

// Holds the figures that are read against the record, and says what they fit where they are not new results.

interface Finding {
  /** The figures repeat an earlier calibration. */
  isOld?: boolean;
  figures: Figure[];
  message: string;
  /** The flags that read these figures rightly, if any can. */
  mend?: string[];
  advice?: string;
}

/** From this gap on, a slip is looked for. */
const SUSPECT_NS = 5;
/** Two rows have to be this far off before an exchange of their names can be told from real changes. */
const EXCHANGE_NS = 1;
/** An antenna cable delays a signal by between these many ns for each metre. */
const [LEAST_NS_PER_M, MOST_NS_PER_M] = [3.6, 5.2];
const KIND_WORDS = { INTDLY: "internal delays", SYSDLY: "system delays", TOTDLY: "total delays" };

/** Tells whether a slip that predicts `value` leaves only a few ns, and explains most of the gap. */
function fitsValue(figure: Figure, value: number | undefined, tolerance = NEAR_NS): boolean {
  return (
    Math.abs(figure.found - (value ?? Number.NaN)) <= Math.min(tolerance, Math.abs(measureGap(figure)) / 4 || tolerance)
  );
}

function isSuspect(figure: Figure): boolean {
  return Math.abs(measureGap(figure)) > SUSPECT_NS;
}

function nameFigures(figures: readonly Figure[]): string {
  return `${formatList(distinct(figures.map(({ code }) => code)))} of ${listSome(figures.map(({ row }) => row.name))}`;
}

function giveExample(figures: readonly Figure[]): string {
  const figure = figures.find(isFar) ?? figures.find(isComparable);
  return figure
    ? ` ${figure.row.name} has ${figure.digits} in ${figure.code}, and ${figure.row.expected?.values.get(figure.code)} in the record.`
    : "";
}

function findOtherUnits(figures: readonly Figure[], { columns, setting }: ComparedTable): Finding[] {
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
      predict: ({ row, expected }) => (!row.nature.relative && (row.expected?.relative || expected) ? 0 : undefined),
    },
  ];
}

function findOtherKinds(figures: readonly Figure[], scene: ComparedTable): Finding[] {
  const byRow = [...groupBy(figures, ({ row }) => row)];
  // Where the record has another kind for a row, it has to be converted first.
  const isConverted = (figure: Figure): boolean =>
    figure.row.nature.relative
      ? Math.abs(figure.found) < 2 * FAR_NS
      : fitsValue(figure, convertExpected(figure.row, figure.code, figure.row.nature.kind), SUSPECT_NS);
  const doubtful = byRow.filter(([{ expected }, own]) =>
    own.some(isComparable) ? own.some(isSuspect) : expected && !own.some(isConverted),
  );
  let left = doubtful;
  return listNatures(scene).flatMap(({ flag, words, predict }) => {
    const fits = (own: Figure[], tolerance: number): boolean => {
      const tested = own.filter((figure) => Number.isFinite(predict(figure)));
      return tested.length > 0 && tested.every((figure) => fitsValue(figure, predict(figure), tolerance));
    };
    // Where most rows fit and none speaks against it, the whole table is of that kind. A row alone has to fit closely.
    const agreeing = left.filter(([, own]) => fits(own, FAR_NS));
    const speaksAgainst = (own: Figure[]): boolean =>
      !own.some(isSuspect) &&
      own.filter(isComparable).some((figure) => Math.abs(figure.found - (predict(figure) ?? figure.found)) > NEAR_NS);
    const isWhole =
      agreeing.length > byRow.filter(([{ expected }]) => expected).length / 2 &&
      !byRow.some(([, own]) => speaksAgainst(own));
    const alone =
      flag === "difference" && byRow.length > 1
        ? []
        : left.filter(([, own]) => fits(own, own.some(isComparable) ? NEAR_NS : FAR_NS));
    const found = isWhole && agreeing.length > 1 ? agreeing : alone;
    if (found.length === 0) return [];
    left = left.filter((each) => !found.includes(each));
    const own = found.flatMap(([, each]) => each);
    const isUnsaid = byRow.every(([{ result }]) => !result.kind && !result.relative);
    // Where the record has several kinds, the rows that fit as they stand keep theirs.
    const isForAll =
      flag === "difference" || (isWhole && isUnsaid && found.every(([, each]) => each.some(isComparable)));
    const value = (row?: ComparedRow): string =>
      flag === "offset" && row?.expected && row.expected.kind !== "INTDLY" ? `${row.expected.kind} offset` : flag;
    const mend = isForAll ? ["--kind", flag] : found.flatMap(([row]) => ["--kind", `${row.name}=${value(row)}`]);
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
  return [...groupBy(figures.filter(isComparable), ({ row }) => row).values()]
    .flatMap((own) => {
      const shift = findMedian(own.filter(({ code }) => !isSetUp(code)).map(measureGap));
      return own.map((figure) => Math.abs(measureGap(figure) - shift) + Math.abs(shift) / 10);
    })
    .reduce((sum, each) => sum + each, 0);
}

/** Tries the columns under other codes, one exchange at a time, for as long as that fits clearly better. */
function findSwappedColumns(
  figures: readonly Figure[],
  codes: readonly string[],
  { columns, setting }: ComparedTable,
): Finding[] {
  const tested = figures.filter(isComparable);
  const read = distinct(figures.map(({ code }) => code));
  const relabel = (as: string[]): Figure[] =>
    tested.map(({ row, code, digits }) => toFigure(row, as[read.indexOf(code)] ?? code, digits));
  const measure = (as: string[]): number => {
    const moved = relabel(as);
    // Neither a column nor a figure that is far off is explained by a code that its receivers never had.
    return [...groupBy(moved, ({ code }) => code).values()].every((own) => holdsForMost(own, isComparable)) &&
      moved.every((figure, index) => isComparable(figure) || !isFar(tested[index] ?? figure))
      ? (measureScatter(moved) * tested.length) / moved.filter(isComparable).length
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
  const rowsMoved = distinct(own.filter(isComparable).map(({ row }) => row));
  const gains = (row: ComparedRow): number => {
    const scatter = (all: readonly Figure[]): number => measureScatter(all.filter((figure) => figure.row === row));
    return scatter(tested) - scatter(relabel(best));
  };
  const isClear = measure(best) < measure(read) / 2 && measure(read) - measure(best) > NEAR_NS;
  if (!isClear || !holdsForMost(rowsMoved, (row) => gains(row) > 0) || holdsForMost(relabel(best), isFar)) return [];
  const message = `The columns fit the record under other headings: ${formatList(moves.map(({ code, to }) => `${code} holds ${to}`))}.${giveExample(own)}`;
  const mend = moves.flatMap(({ code, to }) => [
    "--column",
    `${columns.find(({ role }) => role === code)?.name}=${listDelayRoles(setting.codes).includes(to) ? to : "none"}`,
  ]);
  const lost = read.filter((code) => !best.includes(code));
  return [{ figures: own, message, mend, advice: lost[0] && `Ask for the real ${formatList(lost)}.` }];
}

/** Returns a finding for each pair of rows that `explain` has words for. */
function findPairs(figures: readonly Figure[], explain: (one: Figure[], other: Figure[]) => string | false): Finding[] {
  const rows = [
    ...groupBy(
      figures.filter(({ row }) => row.expected && !row.nature.relative),
      ({ row }) => row,
    ),
  ];
  return rows.flatMap(([{ name }, one], index) =>
    rows.slice(index + 1).flatMap(([row, other]) => {
      const words = explain(one, other);
      return words ? [{ figures: [...other, ...one], message: `The rows of ${name} and ${row.name} ${words}` }] : [];
    }),
  );
}

function explainExchange(one: Figure[], other: Figure[]): string | false {
  const moveTo = (own: Figure[], [target]: Figure[]): Figure[] =>
    own.map(({ row, code, digits }) => toFigure({ ...row, expected: target?.row.expected }, code, digits));
  const measure = (own: Figure[]): number => findMedian(own.map((figure) => Math.abs(measureGap(figure))));
  const fitsBetter = (own: Figure[], moved: Figure[]): boolean =>
    moved.some(isComparable) && !moved.some(isSuspect) && measure(own) > Math.max(EXCHANGE_NS, 3 * measure(moved));
  return (
    fitsBetter(one, moveTo(one, other)) &&
    fitsBetter(other, moveTo(other, one)) &&
    `fit each other's names.${giveExample(one)}`
  );
}

/** Says that two rows are the same. It takes three figures, since two receivers may share fewer by chance. */
function explainCopy(one: Figure[], other: Figure[]): string | false {
  const shared = one.filter(({ code }) => other.some((figure) => figure.code === code));
  const isCopy = shared.every(({ code, found }) => other.some((each) => each.code === code && each.found === found));
  return shared.length > 2 && isCopy && "have the same figures, so one may be a copy of the other.";
}

/** Finds dates that are old, or far from the trip. An interim calibration may come at any time after its trip. */
function findWrongDates(scene: ComparedTable): Finding[] {
  const { rows, setting, isInterim } = scene;
  return rows.flatMap((row) => {
    const { date, values } = row.result;
    if (!date) return [];
    const years = getYear(date) - setting.tripYear;
    const isFarOff = years < -TRIP_YEARS || (years > TRIP_YEARS && !isInterim);
    const isOld = date.includes("-") && !row.isReference && isEarlierDate(row, date, scene);
    const fault = isFarOff ? `more than ${TRIP_YEARS} years from ${setting.tripYear}` : "as an earlier calibration is";
    const finding = {
      figures: listFigures([row], [...values.keys()]),
      message: `${row.name} is dated ${date}, ${fault}.`,
    };
    return isFarOff || isOld ? [{ ...finding, advice: "Ask for the right date." }] : [];
  });
}

function findOldFigures(figures: readonly Figure[]): Finding[] {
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
  const but = others[0] ? `, but for ${listSome(others.map(({ code, row }) => `${code} of ${row.name}`))},` : "";
  const message = `${nameFigures(same)}${but} are the values of ${calIds}, which the record already has, and no new results.`;
  return old.length > 0 ? [{ isOld: true, figures: old, message }] : [];
}

/** Names the slip in one row. A row far off for no known reason may have a new antenna, and is warned of later. */
function explainRow(
  row: ComparedRow,
  own: Figure[],
  { rows, record, setting }: ComparedTable,
): string | false | undefined {
  const shift = findMedian(own.map(measureGap));
  const suspects = own.filter((figure) => isSuspect(figure) || Math.abs(measureGap(figure) - shift) > NEAR_NS);
  if (suspects.length === 0) return undefined;
  const wrong = suspects.map(
    (figure): WrongFigure => ({
      code: figure.code,
      inRecord: fromDigits(row.expected?.values.get(figure.code) ?? "0"),
      passesFor: (value) => fitsValue(figure, Number(value)),
    }),
  );
  const values = [...(row.expected?.values ?? [])].filter(([code]) => setting.codes.includes(code));
  const { receivers } = setting.network;
  const home = findReceiver(setting.network, row.name)?.laboratory.name;
  const neighbours = receivers.filter(
    ({ name, laboratory }) => laboratory.name === home || rows.some(({ result }) => result.receiver === name),
  );
  const tested = own.filter(isComparable);
  const other =
    tested.length > 1 &&
    tested.every(isFar) &&
    neighbours.find(({ name }) => {
      const { expected } = record(name);
      return tested.every((figure) => fitsValue(figure, Number(expected?.values.get(figure.code)), NEAR_NS / 2));
    });
  const isScaled = ({ found, expected = 0 }: Figure): boolean =>
    [0.1, 10, 100, 1000].some(
      (factor) => Math.abs(found / factor - expected) < Math.min(NEAR_NS, Math.abs(expected) / 10),
    );
  return (
    findLostSign(wrong) ||
    findSwap(wrong) ||
    (other && `These figures fit ${other.name}.`) ||
    (suspects.every(isScaled) && "The decimal sign is lost or misplaced, or the unit is another.") ||
    (suspects.every((figure) => Math.abs(measureGap(figure) - shift) > NEAR_NS) &&
      findOtherCodes(
        wrong,
        values.map(([code, digits]) => [code, fromDigits(digits)]),
      ))
  );
}

function findRowSlips(figures: readonly Figure[], scene: ComparedTable): Finding[] {
  return [...groupBy(figures, ({ row }) => row)].flatMap(([row, own]) => {
    const slip = explainRow(row, own, scene);
    const example = giveExample(own.toSorted((a, b) => Math.abs(measureGap(b) || 0) - Math.abs(measureGap(a) || 0)));
    return slip ? [{ figures: own, message: `${row.name} does not fit the record. ${slip}${example}` }] : [];
  });
}

/** Programs write 0 or 999.9 where they have no value. */
function findPlaceholders(figures: readonly Figure[]): Finding[] {
  const found = figures.filter((figure) => {
    const { found, digits, row, expected } = figure;
    const others = figures.filter((other) => other.row === row && other !== figure);
    const isOdd = expected === undefined ? figures.some((other) => other.row.expected) : isSuspect(figure);
    const isZero =
      found === 0 && isOdd && !row.nature.relative && others.some((other) => Math.abs(other.found) > FAR_NS);
    return isZero || (/^-?9{3,}(\.9*0*)?$/.test(digits) && !(Math.abs(measureGap(figure)) < FAR_NS));
  });
  const message = `${nameFigures(found)}: ${found[0]?.digits} may stand for a missing value.`;
  return found[0] ? [{ figures: found, message, mend: ["--missing", found[0].digits] }] : [];
}

/** Even a new receiver has no delay of tens of µs, or of a millionth of a ns. */
function findImpossible(figures: readonly Figure[]): Finding[] {
  const odd = figures.filter(
    ({ found, expected }) => !expected && found && (Math.abs(found) > 5000 || Math.abs(found) < 1e-5),
  );
  const mend = odd.length === figures.length ? ["--unit", Math.abs(odd[0]?.found ?? 0) > 1 ? "ps" : "s"] : undefined;
  const message = `${nameFigures(odd)}: ${odd[0]?.digits} is unlike any delay in ns.${mend ? ` The unit may be ${mend[1]}.` : ""}`;
  return odd[0] ? [{ figures: odd, message, mend }] : [];
}

/** Returns the flags that leave out these figures, if they fill only some of the columns or some of the rows. */
function leaveOut(figures: readonly Figure[], { rows, columns, setting }: ComparedTable): string[] {
  const bad = columns.filter(({ role }) => figures.some(({ code }) => code === role));
  const good = rows.filter((row) => !figures.some((figure) => figure.row === row));
  const others = setting.codes.filter((code) => !bad.some(({ role }) => role === code));
  const keepsEveryRow = rows.every(({ result }) => others.some((code) => result.values.has(code)));
  if (keepsEveryRow && good.length <= rows.length / 2)
    return distinct(bad.map(({ name }) => name)).flatMap((name) => ["--column", `${name}=none`]);
  return good.length > 0 ? chooseRowsFlag(good, rows) : [];
}

function findCableLengths(cables: readonly Figure[]): Finding[] {
  const lengths = cables.filter(
    ({ found, expected = 0 }) => expected > LEAST_NS_PER_M * found && expected < MOST_NS_PER_M * found,
  );
  const message = `${nameFigures(lengths)} may be the cable's length in metres.${giveExample(lengths)}`;
  const isMost = lengths.length > cables.filter(isComparable).length / 2;
  return isMost ? [{ figures: [...cables], message, advice: "Ask for the cables' delays in ns." }] : [];
}

function findFarColumns(figures: readonly Figure[]): Finding[] {
  const far = [...groupBy(figures.filter(isComparable), ({ code }) => code)]
    .filter(([code, own]) =>
      isSetUp(code) ? own.length > 2 && own.every(isFar) : own.length > 1 && holdsForMost(own, isFar),
    )
    .flatMap(([, own]) => own.filter(isFar));
  const message = `${nameFigures(far)} are over ${FAR_NS} ns from the record.${giveExample(far)}`;
  return far.length > 0 ? [{ figures: far, message }] : [];
}

export function checkFigures(scene: ComparedTable): Stop | undefined {
  const { rows, setting, signals } = scene;
  const combinations = signals.filter(({ role }) => role === "combination").map(({ name }) => name);
  const [results, setUp] = [listFigures(rows, setting.codes), listFigures(rows, SET_UP)];
  const cables = listFigures(rows, ["CABDLY"]);
  const all = [
    findPlaceholders(results),
    findOtherUnits([...results, ...setUp], scene),
    findImpossible([...results, ...setUp]),
    findPairs(results, explainExchange),
    findSwappedColumns(setUp, SET_UP, scene),
    findOtherKinds(results, scene),
    findOldFigures(results),
    findSwappedColumns(results, [...setting.codes, ...combinations], scene),
    findRowSlips(results, scene),
    findPairs(results, explainCopy),
    findCableLengths(cables),
    // A laboratory often changes its REFDLY, but seldom all of its cables.
    findFarColumns([...results, ...cables]),
    findWrongDates(scene),
  ].filter(({ length }) => length > 0);
  // A fault misleads the later checks, so they speak only once it is mended. --as-is passes them all.
  const findings = setting.asIs ? all.flat() : (all[0] ?? []);
  if (findings.length === 0) return undefined;
  const mend = findings.flatMap((finding) => finding.mend ?? []);
  const advice = distinct(findings.flatMap((finding) => finding.advice ?? [])).join(" ");
  const faulty = findings.flatMap(({ figures }) => figures);
  const without = leaveOut(faulty, scene);
  const ways: Stop["ways"] = [
    mend.length > 0 ? [IF_MEANT, mend] : ["To go on without them", without],
    ["Only if these very figures are the new results", ["--as-is"]],
  ];
  return {
    diagnostics: findings.map(({ isOld, figures, message }) => {
      const place = figures[0]?.row.result.namePlace;
      return isOld ? error("old-figures", place, message) : error("unfit-figures", place, message);
    }),
    advice:
      advice ||
      (mend[0] ? undefined : "Ask for the right figures, or say what these are with --kind, --unit or --column."),
    isOpen: mend.length + without.length === 0,
    ways: ways.filter(([, flags]) => flags.length > 0),
  };
}

/** Says which of a receiver's rows the record already has, and offers the others. */
export function checkRows({ rows, setting }: ComparedTable): Stop | undefined {
  const sets = [...groupBy(rows, ({ result }) => result.receiver).values()];
  const twins = sets.filter((own) => own.length > 1);
  const second = twins[0]?.[1]?.result;
  if (!second) return undefined;
  const repeats = (own: ComparedRow[]): string | undefined => findRepeated(listFigures(own, setting.codes), 1);
  const pick = (choose: (own: ComparedRow[]) => ComparedRow | undefined): string[] =>
    chooseRowsFlag(
      sets.flatMap((own) => (own.length > 1 ? choose(own) : own[0]) ?? []),
      rows,
    );

  // A receiver that the record cannot settle follows the others, where they all have the new row in one position.
  const positions = twins.map((own) => own.flatMap((row, index) => (repeats([row]) ? [] : index)));
  const [usual, ...unusual] = distinct(positions.filter(({ length }) => length === 1).flat());
  const fresh = positions.map((own) => (own.length === 1 ? own[0] : unusual.length === 0 ? usual : undefined));
  const old = twins.flatMap((own, at) => own.filter((row, index) => index !== fresh[at] && repeats([row])));
  const names = listSome(twins.map((own) => own[0]?.name ?? ""));
  const intro = `There are several rows for ${names}${second.isUnnamed ? ", if a row without a name belongs to the receiver above" : ""}.`;
  const isSettled = !fresh.includes(undefined);
  const known = isSettled
    ? ` The record already has those of ${repeats(old)}, at ${listSome(old.map((row) => formatCellAddress(row.result.place)))}.`
    : "";
  return {
    diagnostics: [error("duplicate-receiver", second.namePlace, intro + known)],
    isOpen: !isSettled,
    ways: isSettled
      ? [["To read the others", pick((own) => own[fresh[twins.indexOf(own)] ?? 0])]]
      : [
          ["To read the first row of each", pick((own) => own[0])],
          ["To read the last", pick((own) => own.at(-1))],
        ],
  };
}
