import { distinct, dropEmpty } from "../../common/lists.ts";
import { getYear, TRIP_YEARS } from "../../content/dates.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp, SET_UP } from "../../content/formats/shared-keys.ts";
import { attempt } from "../../diagnostics/diagnostic.ts";
import type { Signal } from "../../metrology/signals.ts";
import { makeDateReader } from "../../sheets/dates.ts";
import type { SheetCell } from "../../sheets/grid.ts";
import { type Column, listDelayRoles, OTHER_QUANTITY } from "../../sheets/header.ts";
import { readHeading, readSpanner, SIGNAL, simplifyHeading } from "../../sheets/headings.ts";
import { splitMarks } from "../../sheets/marks.ts";
import { makeNumberReader, removeUncertainty, toNanoseconds } from "../../sheets/numbers.ts";
import { UNITS } from "../../sheets/setting.ts";
import { splitWords } from "../../sheets/wording.ts";
import {
  type ComparedTable,
  combineCodes,
  FAR_NS,
  type Figure,
  findMedian,
  findRepeated,
  holdsForMost,
  isComparable,
  isEarlierDate,
  isFar,
  listFigures,
  measureGap,
  NEAR_NS,
  toFigure,
} from "./compare.ts";

// Works out what each column that is not read may hold, by holding its cells against the record.

/** A set-up delay that has not changed is copied to within this many ns. */
const SAME_NS = 0.5;
/** An interim calibration may come this many years after the latest trip. */
const INTERIM_YEARS = 10;
/** The changes, in ns, that all of a table's delays may share. */
const STEPS = [0, 0.5, 1, 1.5, 2, 3, -0.5, -1, -1.5, -2, -3];
/** A date such as 59410 or 2021.3 may as well be a count or a delay. */
const BARE_NUMBER = /^\d{4,5}([.,]\d+)?$/;
const RECORD = "the record";

/** A column that is not read, and what it fits. */
export interface Offer {
  column: Column;
  role: string;
  /** The Cal_Id whose values it repeats. */
  repeats?: string;
  /** How far it lies from the record in that role. The nearest column is offered first. */
  distance: number;
  /** Whether it may be read without a question, if no other column competes with it. */
  isClear?: boolean;
  /** What else its figures may be. A few figures can equal a combination or the old values by chance. */
  mayBe?: string;
}

/** Returns the one role that the words of a heading name, as "new REF DLY" and "P1内部时延" do. */
function findNamedRole({ heading }: Column, { setting }: ComparedTable): string | undefined {
  const words = heading.text.normalize("NFKC").match(/[a-z\d]+/gi) ?? [];
  const phrases = words.flatMap((word, index) => [word, `${word} ${words[index + 1] ?? ""}`]);
  const roles = [...listDelayRoles(setting.codes), "date"];
  const named = distinct(phrases.flatMap((phrase) => readHeading(phrase, setting.codes).meant));
  const [role, other] = named.filter((each) => roles.includes(each));
  return other ? undefined : role;
}

export function readFigures(column: Column, code: string, { rows, setting }: ComparedTable): Figure[] {
  const alone = (cell: SheetCell): SheetCell => ({
    ...cell,
    text: removeUncertainty(cell.text) ?? splitMarks(cell.text).text,
  });
  const read = makeNumberReader([], setting.decimal);
  const unit = column.unit ?? setting.units.get("") ?? "ns";
  return rows.flatMap((row) => {
    const cell = row.result.unread.get(column.name);
    const digits = cell && attempt([], () => toNanoseconds(read(alone(cell)), unit));
    return digits ? toFigure(row, code, digits) : [];
  });
}

/**
 * Returns how far a column lies from the record, once each row's own change is taken out, or nothing if it does not
 * fit.
 */
function measureDistance(figures: readonly Figure[], { setting, step = 0 }: ComparedTable): number | undefined {
  const tested = figures.filter(({ expected }) => expected);
  const distances = tested.map((figure) => {
    const changes = listFigures([figure.row], setting.codes)
      .map(measureGap)
      .filter((each) => Math.abs(each) <= FAR_NS);
    const shift = changes.length > 0 ? findMedian(changes) : step;
    return Math.min(Math.abs(measureGap(figure) - (isSetUp(figure.code) ? 0 : shift)), FAR_NS);
  });
  // An uncertainty lies near zero, which proves nothing where the delay does too.
  const near = tested.filter(
    ({ expected = 0 }, index) => (distances[index] ?? 0) <= Math.min(NEAR_NS, Math.abs(expected) / 4),
  );
  const unknown = figures.filter(({ row, expected }) => row.expected && !expected).length;
  return near.length > 0 && near.length >= tested.length / 2
    ? (distances.reduce((sum, each) => sum + each, 0) + unknown) / tested.length
    : undefined;
}

/** Fits a code that the record lacks by whether it lies near the row's other codes, as an uncertainty does not. */
function measureWithinRows(figures: readonly Figure[], { setting }: ComparedTable): number | undefined {
  const isNear = ({ row, code, found }: Figure): boolean => {
    const others = listFigures([row], isSetUp(code) ? [code] : setting.codes).map((figure) => figure.found);
    return others.some((other) => Math.abs(found - other) < Math.min(2 * FAR_NS, Math.abs(other) / 2));
  };
  return holdsForMost(figures, isNear) ? NEAR_NS : undefined;
}

function findCombination(figures: readonly Figure[], signals: readonly Signal[]): string | undefined {
  return signals.find((signal) => {
    const gaps = figures.map(({ row, found }) => Math.abs(combineCodes(signal, row.result.values) - found));
    return (
      holdsForMost(gaps.filter(Number.isFinite), (each) => each < 0.3) && !holdsForMost(gaps, (each) => each >= 0.3)
    );
  })?.name;
}

/** Tells whether a column holds counts or is headed as a combination. Either may lie near a delay by chance. */
function isOtherQuantity(column: Column, scene: ComparedTable): boolean {
  const { signals, rows, setting } = scene;
  const words = splitWords(column.heading.text.toLowerCase());
  const own = readFigures(column, "", scene);
  const isCount =
    own.length < 3 &&
    own.every(({ digits }) => !digits.includes(".")) &&
    listFigures(rows, listDelayRoles(setting.codes)).some(({ digits }) => digits.includes("."));
  const isNamed = signals.some(({ name, role }) => role !== "code" && words.includes(name.toLowerCase()));
  return isCount || isNamed;
}

/** Returns every code or set-up delay that a column's figures fit, the nearest first. */
function fitDelays(column: Column, scene: ComparedTable, wanted: readonly string[]): Offer[] {
  const named = column.doubt?.roles ?? dropEmpty([findNamedRole(column, scene)]);
  if (named.length === 0 && isOtherQuantity(column, scene)) return [];
  const mayBe = named[0] ? undefined : findCombination(readFigures(column, "", scene), scene.signals);
  const offers = listDelayRoles(scene.setting.codes).flatMap((role) => {
    const [isNamed, isWanted] = [named.includes(role), wanted.includes(role)];
    const figures = readFigures(column, role, scene);
    const tested = figures.filter(isComparable);
    const distance =
      isNamed && tested.length === 0 ? measureWithinRows(figures, scene) : measureDistance(figures, scene);
    if (distance === undefined) return [];
    const repeats = isSetUp(role) ? undefined : findRepeated(figures, isWanted && !isNamed ? 2 : 1);
    // Codes lie close together, so the heading's word counts most, and a code that is still wanted breaks a tie.
    const credit = (isNamed ? FAR_NS : 0) + (isWanted ? 0.5 : 0) + (repeats ? 1 : 0);
    const isSameSetUp = isSetUp(role) && holdsForMost(tested, (figure) => Math.abs(measureGap(figure)) <= SAME_NS);
    const isClear = isSameSetUp || (isNamed && (isSetUp(role) || tested.length > 0));
    return [{ column, role, repeats, mayBe, isClear, distance: distance - credit }];
  });
  const [best] = offers.sort((a, b) => a.distance - b.distance);
  if (!best || best.repeats || named.includes(best.role)) return offers.slice(0, 1);
  return offers.filter(({ role, repeats }) => role === best.role || (wanted.includes(role) && !repeats));
}

/**
 * Returns what a column that fits nothing may still be: the delay that its heading names, or a changed set-up beside
 * a column that has the record's. Uncertainties are too small to be either.
 */
function fitLoosely(column: Column, scene: ComparedTable, fits: readonly Offer[], wanted: readonly string[]): Offer[] {
  const named = findNamedRole(column, scene);
  const own = readFigures(column, "", scene);
  const isDelay = holdsForMost(own, ({ found }) => Math.abs(found) > NEAR_NS) && (column.unit ?? "ns") in UNITS;
  if (!isDelay || column.doubt || named === "date" || !own.some(({ row }) => row.expected)) return [];
  if (named) {
    const isFree = wanted.includes(named) && !fits.some(({ role, repeats }) => role === named && !repeats);
    const isBesideOld = isSetUp(named) && listFigures(scene.rows, [named]).every((figure) => !measureGap(figure));
    return isFree || isBesideOld ? [{ column, role: named, distance: FAR_NS }] : [];
  }
  if (isOtherQuantity(column, scene)) return [];
  const isTaken = (role: string): boolean => fits.some((fit) => fit.role === role);
  const free = SET_UP.filter((key) => wanted.includes(key) && !isTaken(key));
  const partlySame = free.find((key) => readFigures(column, key, scene).some((figure) => measureGap(figure) === 0));
  if (partlySame) return [{ column, role: partlySame, distance: FAR_NS }];
  const hasCodes = scene.setting.codes.some((code) => isTaken(code) || !wanted.includes(code));
  const isAlike = (figure: Figure): boolean =>
    !hasCodes || Math.abs(measureGap(figure)) < Math.abs(figure.expected ?? 0) / 2;
  const twin = SET_UP.find((key) => isTaken(key) && holdsForMost(readFigures(column, key, scene), isAlike));
  // A table of results is likelier to give both delays of the set-up than one of them twice.
  const other = hasCodes ? free[0] : undefined;
  return twin ? [{ column, role: other ?? twin, distance: FAR_NS, mayBe: other && twin }] : [];
}

/** Tells whether a column repeats one that is read, or holds a signal that signals.yaml lacks. */
function isSpare({ column, role }: Offer, scene: ComparedTable, wanted: readonly string[]): boolean {
  const { heading, doubt, spanners } = column;
  const figures = readFigures(column, role, scene);
  const isCopy = figures.length > 0 && figures.every(({ row, found }) => Number(row.result.values.get(role)) === found);
  const isOtherSignal =
    SIGNAL.test(simplifyHeading(heading.text).toUpperCase()) &&
    !wanted.includes(role) &&
    !doubt &&
    spanners.every(({ text }) => readSpanner(text));
  return isCopy || isOtherSignal;
}

function fitDates(column: Column, scene: ComparedTable): Offer[] {
  const { rows, columns, setting } = scene;
  if (columns.some(({ role }) => role === "date")) return [];
  const found = rows.flatMap((row) => {
    const cell = row.result.unread.get(column.name);
    const dates = (["dmy", "mdy"] as const).map((order) =>
      attempt([], () => cell && makeDateReader([cell], setting.tripYear, order)(cell)),
    );
    return cell ? [{ row, text: cell.text, dates: dropEmpty(dates) }] : [];
  });
  const lastYear = setting.tripYear + (scene.isInterim ? INTERIM_YEARS : TRIP_YEARS);
  const isInTrip = (date: string): boolean => getYear(date) >= setting.tripYear && getYear(date) <= lastYear;
  // A day in a form that cannot be read still shows its year beside a short number.
  const looksLikeDay = (text: string): boolean =>
    /^\d\d?\D/.test(text) && Boolean(text.match(/(?<![\d.,])\d{4}\b/g)?.some(isInTrip));
  const inTrip = found.filter(({ text, dates }) => dates.some(isInTrip) || looksLikeDay(text));
  if (
    inTrip.length === 0 ||
    !holdsForMost(found, (each) => inTrip.includes(each) || (each.dates[0] && !BARE_NUMBER.test(each.text)))
  )
    return [];
  const old = found.filter(({ row, dates }) => dates.some((date) => isEarlierDate(row, date, scene)));
  const isNamed = findNamedRole(column, scene) === "date";
  const arePlain = found.every(({ text, dates }) => dates[0] && (isNamed || !BARE_NUMBER.test(text)));
  const isClear = arePlain && old.length === 0 && inTrip.length > rows.length / 2;
  return [{ column, role: "date", distance: 0, isClear, repeats: old.length === found.length ? RECORD : undefined }];
}

function fitNames(column: Column, { rows, setting }: ComparedTable): Offer[] {
  // The reference, or a travelling receiver, is the same for many rows.
  const others = rows.flatMap(({ result }) => {
    const named = findReceiver(setting.network, result.unread.get(column.name)?.text ?? "")?.name;
    return named && named !== result.receiver ? named : [];
  });
  const isNames = distinct(others).length > Math.max(1, rows.length / 2);
  return isNames ? [{ column, role: "receiver", distance: 0 }] : [];
}

/** Returns all that the columns may be, the nearest first. */
function listOffers(open: readonly Column[], scene: ComparedTable): Offer[] {
  const { columns, setting } = scene;
  const wanted = listDelayRoles(setting.codes).filter(
    (role) => !columns.some((column) => column.role === role) || describeFault(role, scene),
  );
  const fitting = open.map((column) => {
    const others = [...fitDates(column, scene), ...fitNames(column, scene)];
    return others.length > 0 ? others : fitDelays(column, scene, wanted);
  });
  const byColumn = open.map((column, at) =>
    fitting[at]?.length ? fitting[at] : fitLoosely(column, scene, fitting.flat(), wanted),
  );
  const likeliest = byColumn.flatMap((own) => own.slice(0, 1)).filter((offer) => !isSpare(offer, scene, wanted));
  // Among codes under unknown headings, what looks like a combination may be the code that is missing.
  const hasUnknownCodes = likeliest.some(
    ({ role, repeats, mayBe }) => setting.codes.includes(role) && !repeats && !mayBe,
  );
  const isOldSetUp = ({ column, role }: Offer): boolean =>
    isSetUp(role) && readFigures(column, role, scene).every((figure) => !measureGap(figure));
  const judgeAge = (offer: Offer): Offer => {
    const { column, role, repeats } = offer;
    const rivals = likeliest.filter((other) => other.role === role && other.column !== column && !isOldSetUp(other));
    const isOnly = wanted.includes(role) && rivals.length === 0;
    // A set-up is expected to stay as it was, so it is only old beside another column for it.
    if (isOldSetUp(offer) && !isOnly) return { ...offer, repeats: RECORD };
    const isChance = repeats && isOnly && !column.doubt && readFigures(column, role, scene).length < 3;
    return isChance ? { ...offer, repeats: undefined, mayBe: `the values of ${repeats}` } : offer;
  };
  return byColumn
    .filter(([best]) => best && likeliest.includes(best))
    .flat()
    .filter(({ mayBe, distance }) => !mayBe || isSetUp(mayBe) || (hasUnknownCodes && distance < 0))
    .map(judgeAge)
    .sort((a, b) => a.distance - b.distance);
}

/** Gives each role to the nearest column that is still free. */
export function chooseOffers(offers: readonly Offer[]): Offer[] {
  const chosen: Offer[] = [];
  for (const offer of offers.filter(({ repeats }) => !repeats))
    if (!chosen.some(({ column, role }) => column === offer.column || role === offer.role)) chosen.push(offer);
  return chosen;
}

/**
 * A change of 1.5 ns in all delays makes P1 look like C1, so this returns the offers under the change that fits best.
 */
export function listBestOffers(open: readonly Column[], scene: ComparedTable): Offer[] {
  const offers = listOffers(open, scene);
  const listCodes = (all: Offer[]): Offer[] =>
    chooseOffers(all).filter(({ role }) => scene.setting.codes.includes(role));
  if (listFigures(scene.rows, scene.setting.codes).length > 0 || listCodes(offers).length < 2) return offers;
  const tries = STEPS.map((step) => {
    const all = listOffers(open, { ...scene, step });
    return { all, misfit: listCodes(all).reduce((sum, { distance }) => sum + distance - NEAR_NS, Math.abs(step) / 4) };
  });
  return tries.sort((a, b) => a.misfit - b.misfit)[0]?.all ?? offers;
}

/** Tells whether nothing else could be this column, and no other column could take its role. */
export function isCertain(offer: Offer, offers: readonly Offer[], { columns }: ComparedTable): boolean {
  const { column, role, isClear, repeats, mayBe } = offer;
  // Beside old values, the user has to confirm which are the new ones.
  const isRival = (other: Offer): boolean =>
    other.column === column
      ? other !== offer
      : [other.role, other.mayBe].includes(role) && !(role === "date" && other.repeats);
  const isPlainlyHeaded =
    !column.doubt &&
    !column.unit &&
    !OTHER_QUANTITY.test(simplifyHeading(column.heading.text)) &&
    (role === "date" || column.spanners.every(({ text }) => readSpanner(text)));
  const isFree = !columns.some((each) => each.role === role) && !offers.some(isRival);
  return Boolean(isClear) && !repeats && !mayBe && isPlainlyHeaded && isFree;
}

/** Says why the column that is read for a code holds no new results, or nothing if it holds some. */
export function describeFault(role: string, { rows, setting }: ComparedTable): string | undefined {
  const all = listFigures(rows, setting.codes);
  const own = all.filter(({ code }) => code === role);
  const old = findRepeated(own, findRepeated(all, 2) ? 1 : 3);
  if (old) return `holds the values of ${old}`;
  return holdsForMost(own.filter(isComparable), isFar) ? "is far from the record" : undefined;
}
