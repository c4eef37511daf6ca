import { distinct, dropEmpty } from "../../common/lists.ts";
import { getYear, TRIP_YEARS } from "../../content/dates.ts";
import { isSetUp, SET_UP } from "../../content/formats/shared-keys.ts";
import { attempt } from "../../diagnostics/diagnostic.ts";
import type { Column } from "../find/columns.ts";
import { makeDateReader } from "../find/dates.ts";
import { readHeading, readSpanner, SIGNAL, simplifyHeading } from "../find/headings.ts";
import { findLaboratory, findNamed } from "../find/names.ts";
import { makeNumberReader, removeUncertainty, toNanoseconds } from "../find/numbers.ts";
import { splitWords } from "../find/wording.ts";
import { splitMarks } from "../read/marks.ts";
import { type ComparedTable, combineCodes, FAR_NS, type Figure, listFigures, NEAR_NS, toFigure } from "./compare.ts";
import { findMedian, findRepeated, holdsForMost, isEarlierDate } from "./fit.ts";

// Works out what each column that is not read may hold, by holding its cells against the record.

/** A set-up delay that has not changed is copied to within this many ns. */
const SAME_NS = 0.5;
/** An interim calibration may come this many years after the latest trip. */
const INTERIM_YEARS = 10;
/** A change of 1.5 ns in all delays makes P1 look like C1, so these are tried while no code is read. */
const STEPS = [0, 0.5, 1, 1.5, 2, 3, -0.5, -1, -1.5, -2, -3];
/** A date such as 59410 or 2021.3 may as well be a count or a delay. */
const BARE_NUMBER = /^\d{4,5}([.,]\d+)?$/;

/** A column that is not read, and one thing that it may be. */
export interface Offer {
  column: Column;
  role: string;
  /** How far it lies from the record in that role. It is FAR_NS for a mere guess. */
  distance: number;
  /** The calibration whose values it repeats. */
  repeats?: string;
  /** It may be read without a question, if no other column competes with it. */
  isClear?: boolean;
}

/** Returns the roles that the words of a heading name, as "new REF DLY" and "P1内部时延" do. */
function listNamedRoles({ heading, doubt }: Column, { setting }: ComparedTable): string[] {
  const words = heading.text.normalize("NFKC").match(/[a-z\d]+/gi) ?? [];
  const phrases = words.flatMap((word, index) => [word, `${word} ${words[index + 1] ?? ""}`]);
  const named = distinct(phrases.flatMap((phrase) => readHeading(phrase, setting).meant));
  const roles = named.filter((each) => each === "date" || setting.delays.includes(each));
  return doubt?.roles ?? (roles.length === 1 ? roles : []);
}

export function readFigures(column: Column, role: string, { rows, setting }: ComparedTable): Figure[] {
  const read = makeNumberReader([], setting.decimal);
  const unit = column.unit ?? setting.units.get("") ?? "ns";
  return rows.flatMap((row) => {
    const cell = row.unread.get(column.name);
    const text = cell && (removeUncertainty(cell.text) ?? splitMarks(cell.text).text);
    const digits = text && /^\W*\d/.test(text) && attempt([], () => toNanoseconds(read({ ...cell, text }), unit));
    return digits ? toFigure(row, role, digits) : [];
  });
}

function fitDates(column: Column, isNamed: boolean, table: ComparedTable): Offer | undefined {
  const { rows, setting, isInterim } = table;
  const lastYear = setting.tripYear + (isInterim ? INTERIM_YEARS : TRIP_YEARS);
  const isInTrip = (date: string): boolean => getYear(date) >= setting.tripYear && getYear(date) <= lastYear;
  const found = rows.flatMap((row) => {
    const cell = row.unread.get(column.name);
    if (!cell) return [];
    const orders = /\d{4}|\d\W\w+\W\d/.test(cell.text) ? (["dmy", "mdy"] as const) : [];
    const dates = orders.flatMap((order) => attempt([], () => makeDateReader([], setting.tripYear, order)(cell)) ?? []);
    // A day in a form that cannot be read still shows its year beside a short number.
    const years = /^\d\d?\D/.test(cell.text) ? (cell.text.match(/(?<![\d.,])\d{4}\b/g) ?? []) : [];
    const isDay = dates[0] && !BARE_NUMBER.test(cell.text);
    const isOld = dates.some((date) => isEarlierDate(row, date, table));
    return { isDay, isOld, isPlain: isDay || (dates[0] && isNamed), isOfTrip: [...dates, ...years].some(isInTrip) };
  });
  const inTrip = found.filter(({ isOfTrip }) => isOfTrip).length;
  if (!inTrip || !holdsForMost(found, ({ isOfTrip, isDay }) => isOfTrip || isDay)) return undefined;
  const isClear = found.every(({ isPlain, isOld }) => isPlain && !isOld) && inTrip > rows.length / 2;
  return { column, role: "date", distance: 0, isClear, repeats: found.every(({ isOld }) => isOld) ? "the record" : "" };
}

function fitNames(column: Column, { rows, setting: { network } }: ComparedTable): Offer | undefined {
  // The reference, or a travelling receiver, is the same for many rows.
  const names = rows.map(({ unread, receiver }) => findNamed(unread.get(column.name), network)?.replace(receiver, ""));
  const others = distinct(dropEmpty(names)).filter((name) => !findLaboratory(name, network));
  return others.length > Math.max(1, rows.length / 2) ? { column, role: "receiver", distance: 0 } : undefined;
}

/** Tells whether a column holds counts or a combination. Either may lie near a delay by chance. */
function isOtherQuantity(column: Column, own: readonly Figure[], { signals, rows, setting }: ComparedTable): boolean {
  const words = splitWords(column.heading.text.toLowerCase());
  const isWhole = ({ digits }: Figure): boolean => !digits.includes(".");
  if (own.length < 3 && own.every(isWhole) && !listFigures(rows, setting.delays).every(isWhole)) return true;
  return signals.some((signal) => {
    const gaps = own.map(({ row, found }) => Math.abs(combineCodes(signal, row.values) - found));
    const isEqual = holdsForMost(gaps.filter(Number.isFinite), (gap) => gap < 0.3);
    return signal.terms && (words.includes(signal.name.toLowerCase()) || isEqual);
  });
}

/** Returns how far figures lie from the record, less each row's own change, or nothing if they do not fit. */
function measureDistance(figures: readonly Figure[], { setting }: ComparedTable, step: number): number | undefined {
  const tested = figures.filter(({ expected }) => expected);
  const distances = tested.map(({ row, code, gap }) => {
    const changes = listFigures([row], setting.codes).filter((other) => Math.abs(other.gap) <= FAR_NS);
    const shift = changes[0] ? findMedian(changes.map((other) => other.gap)) : step;
    return Math.min(Math.abs(gap - (isSetUp(code) ? 0 : shift)), FAR_NS);
  });
  // An uncertainty lies near zero, which proves nothing where the delay does too.
  const near = distances.filter((each, at) => each <= Math.min(NEAR_NS, Math.abs(tested[at]?.expected ?? 0) / 4));
  const unknown = figures.filter(({ row, expected }) => row.expected && !expected).length;
  const total = distances.reduce((sum, each) => sum + each, unknown);
  return near.length > 0 && near.length >= tested.length / 2 ? total / tested.length : undefined;
}

/** Returns the delays that a column may be, the nearest first. `wanted` are those that the table lacks. */
function fitDelays(column: Column, own: Figure[], table: ComparedTable, wanted: string[], step: number): Offer[] {
  const named = listNamedRoles(column, table);
  const offers = table.setting.delays.flatMap((role) => {
    const figures = own.map(({ row, digits }) => toFigure(row, role, digits));
    const tested = figures.filter(({ isComparable }) => isComparable);
    const [isNamed, isWanted] = [named.includes(role), wanted.includes(role)];
    const distance = measureDistance(figures, table, step);
    if (distance === undefined) return [];
    const isSame = tested.every(({ gap }) => gap === 0) ? "the record" : undefined;
    const repeats = isSetUp(role) ? isSame : findRepeated(figures, isWanted && !isNamed ? 2 : 1);
    // Codes lie close together, so the heading's word counts most, and a code that is still wanted breaks a tie.
    const credit = (isNamed ? FAR_NS : 0) + (isWanted ? 0.5 : 0) + (repeats ? 1 : 0);
    const isClear = isNamed || (isSetUp(role) && holdsForMost(tested, ({ gap }) => Math.abs(gap) <= SAME_NS));
    return { column, role, repeats, isClear, distance: distance - credit };
  });
  const [best, ...others] = offers.sort((a, b) => a.distance - b.distance);
  // An uncertainty or a change is too small to be a delay that the record lacks, or a set-up that has changed.
  const isDelay = holdsForMost(own, ({ found }) => Math.abs(found) > NEAR_NS) && !column.doubt;
  const isUntested = named[0] && own.every(({ row }) => !row.expected?.values.has(named[0] ?? ""));
  if (!best || isUntested) return isDelay ? [{ column, role: named[0] ?? "", distance: FAR_NS }] : [];
  const isCopy = own.every(({ row, found }) => Number(row.values.get(best.role)) === found);
  const isSignal = SIGNAL.test(simplifyHeading(column.heading.text).toUpperCase()) && !column.doubt;
  if (isCopy || (isSignal && !wanted.includes(best.role) && column.spanners.every(({ text }) => readSpanner(text))))
    return [];
  const isSettled = best.repeats || named.includes(best.role);
  return [best, ...others.filter(({ role, repeats }) => !isSettled && wanted.includes(role) && !repeats)];
}

/** Returns what a column that fits nothing may still be: the delay that it names, or a set-up that has changed. */
function guessDelay(offer: Offer, fits: Offer[], table: ComparedTable, wanted: string[]): string | false | undefined {
  const [{ column, role }, { rows, setting }] = [offer, table];
  const isTaken = (key: string): boolean => fits.some((fit) => fit.role === key && (!fit.repeats || !role));
  const isFree = (key: string): boolean => wanted.includes(key) && !isTaken(key);
  const hasCodes = !setting.codes.every(isFree);
  const isBesideOld = isSetUp(role) && listFigures(rows, [role]).every(({ gap }) => !gap);
  if (role) return (isFree(role) || isBesideOld) && (hasCodes || rows.some((row) => row.expected)) && role;
  const isAlike = ({ gap, expected = 0 }: Figure): boolean => !hasCodes || Math.abs(gap) < Math.abs(expected) / 2;
  const twin = SET_UP.find((key) => isTaken(key) && holdsForMost(readFigures(column, key, table), isAlike));
  const free = SET_UP.filter(isFree);
  const partlySame = free.find((key) => readFigures(column, key, table).some(({ gap }) => gap === 0));
  // A table of results is likelier to give both delays of the set-up than one of them twice.
  return partlySame ?? (twin && ((hasCodes && free[0]) || twin));
}

/** Gives each role to the nearest column that is still free. */
export function chooseOffers(offers: readonly Offer[]): Offer[] {
  const chosen: Offer[] = [];
  for (const offer of offers.filter(({ repeats }) => !repeats))
    if (!chosen.some(({ column, role }) => column === offer.column || role === offer.role)) chosen.push(offer);
  return chosen;
}

/** Returns all that these columns may be, the nearest first. `wanted` are the delays that the table still lacks. */
export function listOffers(open: readonly Column[], table: ComparedTable, wanted: string[]): Offer[] {
  const { rows, columns, setting } = table;
  const hasDates = columns.some(({ role }) => role === "date");
  const fitters = open.map((column) => {
    const [own, [named]] = [readFigures(column, "", table), listNamedRoles(column, table)];
    const other = (!hasDates && fitDates(column, named === "date", table)) || fitNames(column, table);
    const isDelay = !other && own[0] && named !== "date" && (named || !isOtherQuantity(column, own, table));
    return (step: number): Offer[] => (isDelay ? fitDelays(column, own, table, wanted, step) : other ? [other] : []);
  });
  const tries = (listFigures(rows, setting.codes)[0] ? [0] : STEPS).map((step) => {
    const offers = fitters.flatMap((fitter) => fitter(step)).sort((a, b) => a.distance - b.distance);
    const codes = chooseOffers(offers).filter(
      ({ role, distance }) => setting.codes.includes(role) && distance < FAR_NS,
    );
    const misfit = codes.reduce((sum, { distance }) => sum + distance - NEAR_NS, Math.abs(step) / 4);
    return { offers, misfit: step && codes.length < 2 ? Number.POSITIVE_INFINITY : misfit };
  });
  const all = tries.sort((a, b) => a.misfit - b.misfit)[0]?.offers ?? [];
  const fits = all.filter(({ distance }) => distance < FAR_NS);
  const offers = all.flatMap((offer) => {
    const role = fits.includes(offer) ? offer.role : guessDelay(offer, fits, table, wanted);
    return role ? { ...offer, role } : [];
  });
  return offers.map((offer) => {
    const { column, role, repeats } = offer;
    const isOnly = offers.every((other) => other.role !== role || other.column === column || other.repeats);
    // A set-up is expected to stay as it was, and one or two figures may by chance.
    const isExpected = isSetUp(role) || (!column.doubt && readFigures(column, role, table).length < 3);
    const isNew = repeats && isOnly && isExpected && wanted.includes(role);
    return isNew ? { ...offer, repeats: "", isClear: isSetUp(role) } : offer;
  });
}
