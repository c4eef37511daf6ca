import { distinct, dropEmpty } from "../../common/lists.ts";
import { getYear, TRIP_YEARS } from "../../content/dates.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { attempt, error } from "../../diagnostics/diagnostic.ts";
import type { Signal } from "../../metrology/signals.ts";
import { dateReader } from "../../sheets/dates.ts";
import { quoted, type SheetCell } from "../../sheets/grid.ts";
import { type Column, figureRoles } from "../../sheets/header.ts";
import { SIGNAL, simplifyHeading, spannerNature } from "../../sheets/headings.ts";
import { splitMarks } from "../../sheets/marks.ts";
import { numberReader, toNanoseconds, withoutUncertainty } from "../../sheets/numbers.ts";
import { UNITS } from "../../sheets/setting.ts";
import { splitWords } from "../../sheets/wording.ts";
import {
  combine,
  FAR_NS,
  type Figure,
  findMedian,
  findRepeated,
  gap,
  holdsForMost,
  isComparable,
  isFar,
  listFigures,
  NEAR_NS,
  type Scene,
  type Stop,
  toFigure,
} from "./compare.ts";

// Holds the columns that are not read against the record, so that none which fits it is dropped.

/** A column that is not read, and what it fits. */
interface Offer {
  column: Column;
  role: string;
  /** The Cal_Id whose values it repeats. */
  repeats?: string;
  /** How far it lies from the record in that role. The nearest column is offered first. */
  distance: number;
}

function readFigures(column: Column, code: string, { rows, setting }: Scene): Figure[] {
  const alone = (cell: SheetCell): SheetCell => ({
    ...cell,
    text: withoutUncertainty(cell.text) ?? splitMarks(cell.text).text,
  });
  const read = numberReader([], setting.decimal);
  const unit = column.unit ?? setting.units?.get("") ?? "ns";
  return rows.flatMap((row) => {
    const cell = row.result.unread.get(column.name);
    const digits = cell && attempt([], () => toNanoseconds(read(alone(cell)), unit));
    return digits ? toFigure(row, code, digits) : [];
  });
}

/** How far a column lies from the record as that code, once each row's own change is taken out. Nothing if it does not fit. */
function measureDistance(figures: readonly Figure[], { setting }: Scene): number | undefined {
  const tested = figures.filter(({ expected }) => expected);
  const distances = tested.map((figure) => {
    const shift = isSetUp(figure.code)
      ? 0
      : findMedian(
          listFigures([figure.row], setting.codes)
            .map(gap)
            .filter((each) => Math.abs(each) <= FAR_NS),
        );
    return Math.min(Math.abs(gap(figure) - shift), FAR_NS);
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

/** A code that the record lacks for these receivers still lies near their other codes, as an uncertainty does not. */
function measureWithinRows(figures: readonly Figure[], { setting }: Scene): number | undefined {
  const isNear = ({ row, code, found }: Figure): boolean => {
    const others = listFigures([row], isSetUp(code) ? [code] : setting.codes).map((figure) => figure.found);
    return others.some((other) => Math.abs(found - other) < Math.min(2 * FAR_NS, Math.abs(other) / 2));
  };
  return holdsForMost(figures, isNear) ? NEAR_NS : undefined;
}

function isCombination(figures: readonly Figure[], signals: readonly Signal[]): boolean {
  return signals.some((signal) => {
    const gaps = figures.map(({ row, found }) => Math.abs(combine(signal, row.result.values) - found));
    return (
      holdsForMost(gaps.filter(Number.isFinite), (each) => each < 0.3) && !holdsForMost(gaps, (each) => each >= 0.3)
    );
  });
}

function fitDelays(column: Column, scene: Scene, isWanted: (role: string) => boolean): Offer[] {
  const { signals } = scene;
  const { heading, doubt, spanners } = column;
  const words = splitWords(heading.text.toLowerCase());
  const isNamed = (name: string): boolean => words.includes(name.toLowerCase()) || Boolean(doubt?.roles.includes(name));
  const roles = figureRoles(scene.setting.codes);
  const own = readFigures(column, "", scene);
  const isCount =
    own.every(({ digits }) => !digits.includes(".")) &&
    listFigures(scene.rows, roles).some(({ digits }) => digits.includes("."));
  const isComputed = signals.some(({ name, role }) => role !== "code" && isNamed(name)) || isCombination(own, signals);
  if (!roles.some(isNamed) && (isComputed || (isCount && own.length < 3))) return [];
  const offers = roles.flatMap((role) => {
    const figures = readFigures(column, role, scene);
    const isUnknown = isNamed(role) && !figures.some(isComparable);
    const distance = isUnknown ? measureWithinRows(figures, scene) : measureDistance(figures, scene);
    if (distance === undefined) return [];
    // A set-up is expected to stay as it was, so it is only old beside another column for it.
    const oldSetUp = !isWanted(role) && figures.every((figure) => !gap(figure)) ? "the record" : undefined;
    const repeats = isSetUp(role) ? oldSetUp : findRepeated(figures, isWanted(role) && !isNamed(role) ? 2 : 1);
    // Codes lie close together, so the heading's word counts most, and a code that is still wanted breaks a tie.
    const credit = (isNamed(role) ? FAR_NS : 0) + (isWanted(role) ? 0.5 : 0) + (repeats ? 1 : 0);
    return [{ column, role, repeats, distance: distance - credit }];
  });
  const [best] = offers.sort((a, b) => a.distance - b.distance);
  if (!best || best.repeats) return offers.slice(0, 1);
  const isCopy = readFigures(column, best.role, scene).every(
    ({ row, found }) => Number(row.result.values.get(best.role)) === found,
  );
  // Signals of one receiver lie close together, so one that signals.yaml lacks will fit a code that is read already.
  const isOtherSignal =
    SIGNAL.test(simplifyHeading(heading.text).toUpperCase()) &&
    !isWanted(best.role) &&
    !doubt &&
    spanners.every(({ text }) => spannerNature(text));
  return isCopy || isOtherSignal ? [] : offers.filter(({ distance }) => distance < best.distance + 0.5);
}

function fitDatesOrNames(column: Column, { rows, columns, setting }: Scene): Offer[] {
  const cells = rows.flatMap(({ result }) => result.unread.get(column.name) ?? []);
  const isDate = (cell: SheetCell): boolean =>
    (["dmy", "mdy"] as const).some((order) => {
      const date = attempt([], () => dateReader([cell], setting.tripYear, order)(cell));
      return date && getYear(date) >= setting.tripYear && getYear(date) <= setting.tripYear + TRIP_YEARS;
    });
  if (!columns.some(({ role }) => role === "date") && holdsForMost(cells, isDate))
    return [{ column, role: "date", distance: 0 }];
  // The reference, or a travelling receiver, is the same for many rows.
  const others = rows.flatMap(({ result }) => {
    const named = findReceiver(setting.network, result.unread.get(column.name)?.text ?? "")?.name;
    return named && named !== result.receiver ? named : [];
  });
  const isNames = distinct(others).length > Math.max(1, rows.length / 2);
  return isNames ? [{ column, role: "receiver", distance: 0 }] : [];
}

/** Why the column that is read for a code holds no new results, if it does not. */
function describeFault(role: string, { rows, setting }: Scene): string | undefined {
  const all = listFigures(rows, setting.codes);
  const own = all.filter(({ code }) => code === role);
  const old = findRepeated(own, findRepeated(all, 2) ? 1 : 3);
  if (old) return `holds the values of ${old}`;
  return holdsForMost(own.filter(isComparable), isFar) ? "is far from the record" : undefined;
}

function describeOffer({ column, role, repeats }: Offer, scene: Scene): string {
  if (repeats) return `It holds the values of ${repeats}.`;
  const title = ({ name, heading }: Column): string => (name === heading.text ? quoted(name) : `Column ${name}`);
  const fit = { date: "the dates", receiver: "the receivers' names" }[role] ?? role;
  const [rival, fault] = [scene.columns.find((each) => each.role === role), describeFault(role, scene)];
  return dropEmpty([
    column.doubt ? `It fits ${fit}.` : `${title(column)} is not read, but fits ${fit}.`,
    rival && `${title(rival)} ${fault ? `${fault}, and would` : "would"} be read in its place.`,
  ]).join(" ");
}

/** The flags that read a column in the role that was chosen for it, or else leave it out. */
function answerColumn(column: Column, role: string | undefined, hasOffer: boolean, scene: Scene): string[][] {
  const { name, doubt, unit = "" } = column;
  if (doubt && unit in UNITS) return [["--unit", unit]];
  // With no record to go by, the heading's word is all there is.
  const [headed = ""] = doubt?.roles ?? [];
  const isUnknown = !hasOffer && !unit && !readFigures(column, headed, scene).some(isComparable);
  const meaning = ["--column", `${name}=${role ?? (isUnknown ? headed : "none")}`];
  return role && unit in UNITS ? [meaning, ["--unit", `${role}=${unit}`]] : [meaning];
}

/** Stops where a column that is not read fits something, or where its heading leaves a doubt. */
export function checkColumns(scene: Scene): Stop | undefined {
  const { rows, columns, setting } = scene;
  const wanted = figureRoles(setting.codes).filter(
    (role) => !columns.some((column) => column.role === role) || describeFault(role, scene),
  );
  const open = columns
    .filter(({ role, answer, heading }) => !role && answer === undefined && !heading.inHiddenColumn)
    .filter((column, index, all) => all.findIndex(({ name }) => name === column.name) === index);
  const offers = open
    .flatMap((column) => [
      ...fitDatesOrNames(column, scene),
      ...fitDelays(column, scene, (role) => wanted.includes(role)),
    ])
    .sort((a, b) => a.distance - b.distance);
  const chosen: Offer[] = [];
  for (const offer of offers.filter(({ repeats }) => !repeats))
    if (!chosen.some(({ column, role }) => column === offer.column || role === offer.role)) chosen.push(offer);

  const questions = open.flatMap((column) => {
    const { name, heading, doubt } = column;
    const offer = [...chosen, ...offers].find((each) => each.column === column);
    if (!doubt && (!offer || offer.repeats)) return [];
    const message = dropEmpty([doubt?.diagnostic.message, offer && describeOffer(offer, scene)]).join(" ");
    const place = heading.text ? heading.place : rows[0]?.result.unread.get(name)?.place;
    return {
      diagnostic: doubt ? { ...doubt.diagnostic, message } : error("unread-column", place, message),
      take: answerColumn(column, offer && chosen.includes(offer) ? offer.role : undefined, Boolean(offer), scene),
      leave: ["--column", `${name}=none`],
    };
  });
  if (questions.length === 0) return undefined;
  const take = [...new Map(questions.flatMap((each) => each.take).map((flag) => [String(flag), flag])).values()].flat();
  const leave = questions.flatMap((each) => each.leave);
  const ways: Stop["ways"] = [
    ["If that is what the table means", take],
    [`To leave ${questions.length > 1 ? "these columns" : "this column"} out`, leave],
  ];
  return {
    diagnostics: questions.map(({ diagnostic }) => diagnostic),
    ways: String(take) === String(leave) ? ways.slice(1) : ways,
  };
}
