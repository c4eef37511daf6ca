import { dropEmpty } from "../../common/lists.ts";
import { capitalise, formatList } from "../../common/text.ts";
import { isSetUp } from "../../content/formats/shared-keys.ts";
import { error } from "../../diagnostics/diagnostic.ts";
import type { Column } from "../find/columns.ts";
import { OTHER_QUANTITY, readSpanner, SIGNAL, simplifyHeading } from "../find/headings.ts";
import { nameColumn } from "../find/unread.ts";
import { IF_MEANT, type Problem, type Way } from "../problem.ts";
import { UNITS } from "../setting.ts";
import { type ComparedTable, FAR_NS, listFigures, NEAR_NS } from "./compare.ts";
import { findRepeated, holdsForMost } from "./fit.ts";
import { chooseOffers, listOffers, type Offer, readFigures } from "./offers.ts";

// Asks about the columns that are not read, so that none which fits the record is dropped.

/** Says why the column that is read for a code holds no new results, or nothing if it holds some. */
function describeFault(role: string, { rows, setting }: ComparedTable): string | undefined {
  const all = listFigures(rows, setting.codes);
  const own = all.filter(({ code }) => code === role);
  const old = findRepeated(own, findRepeated(all, 2) ? 1 : 3);
  if (old) return `holds the values of ${old}`;
  const tested = own.filter(({ isComparable }) => isComparable);
  return holdsForMost(tested, ({ isFar }) => isFar) ? "is far from the record" : undefined;
}

function describeOffer(offer: Offer, offers: readonly Offer[], table: ComparedTable): string {
  const { column, role, repeats, distance } = offer;
  if (repeats) return `It holds the values of ${repeats}.`;
  const fit = `${distance < FAR_NS ? "fits" : "may be"} ${{ date: "the dates", receiver: "the receivers' names" }[role] ?? role}`;
  const others = offers.filter((other) => other.column === column && other !== offer);
  const near = others.filter((other) => other.distance < distance + NEAR_NS / 2).map((other) => other.role);
  const isSignal = !column.doubt && SIGNAL.test(column.heading.text);
  const rival = table.columns.find((each) => each.role === role);
  const old = offers.find((other) => other.role === role && other.repeats);
  const sentences = [
    column.doubt ? `It ${fit}.` : `${nameColumn(column)} is not read, but ${fit}.`,
    near[0] && `The figures cannot tell that from ${formatList(near, "or")}, so check it against the heading.`,
    isSignal && `If it is another signal than ${role}, leave it out, or first add it to signals.yaml.`,
    rival && `${nameColumn(rival)} ${describeFault(role, table) ?? "would be read in its place"}.`,
    old && !rival && `${nameColumn(old.column)} holds the values of ${old.repeats}.`,
  ];
  return dropEmpty(sentences).map(capitalise).join(" ");
}

/** Returns the flags that read a column in the role that was chosen for it, or else leave it out. */
function answerColumn(column: Column, chosen: Offer[], offers: readonly Offer[], table: ComparedTable): string[] {
  const [role, hasOffer] = [chosen, offers].map((some) => some.find((offer) => offer.column === column)?.role);
  const { name, doubt, unit = "" } = column;
  if (doubt && unit in UNITS) return ["--unit", unit];
  // With no record to go by, the heading's word is all there is.
  const [headed = ""] = doubt?.roles ?? [];
  const isUnknown = !hasOffer && !unit && !readFigures(column, headed, table).some((each) => each.isComparable);
  const meaning = ["--column", `${name}=${role ?? (isUnknown ? headed : "none")}`];
  return role && unit in UNITS ? [...meaning, "--unit", `${role}=${unit}`] : meaning;
}

/**
 * Returns the sets of columns that may hold the results. Old values that differ a little from the record lie nearest
 * to it, so where a second column fits as well, that one is offered first.
 */
function listReadings(offers: readonly Offer[], { setting }: ComparedTable): Offer[][] {
  const nearest = chooseOffers(offers);
  const seconds = chooseOffers(offers.filter(({ column }) => nearest.every((offer) => offer.column !== column)));
  const isRival = (offer: Offer) => (second: Offer) =>
    second.role === offer.role && second.distance < offer.distance + NEAR_NS;
  const farther = nearest.map((offer) => seconds.find(isRival(offer)) ?? offer);
  const changed = farther.filter((offer) => !nearest.includes(offer));
  if (changed.length === 0) return [nearest];
  return changed.some(({ role }) => setting.codes.includes(role)) ? [farther, nearest] : [nearest, farther];
}

function listWays(asked: readonly Column[], offers: readonly Offer[], table: ComparedTable): Way[] {
  const readings = listReadings(offers, table);
  const takes = readings.map((reading): Way => {
    const own = reading.filter((offer) => !readings.every((other) => other.includes(offer)));
    const when = own[0] ? `To read ${formatList(own.map(({ column }) => nameColumn(column)))}` : IF_MEANT;
    return { when, flags: asked.flatMap((column) => answerColumn(column, reading, offers, table)) };
  });
  const flags = asked.flatMap(({ name }) => ["--column", `${name}=none`]);
  const leave = { when: `To leave ${asked.length > 1 ? "these columns" : "this column"} out`, flags };
  return [...takes.filter((way) => String(way.flags) !== String(flags)), leave];
}

/** Tells whether nothing else could be this column, and no other column could take its role. */
function isCertain(offer: Offer, offers: readonly Offer[], { columns, setting }: ComparedTable): boolean {
  const { column, role, isClear, repeats } = offer;
  const { name, doubt, unit, heading, spanners } = column;
  // Old figures are no rival, but a set-up may well be the old one, or have changed.
  const isRival = (other: Offer): boolean =>
    other.column === column ||
    (other.role === role && (!other.repeats || isSetUp(role))) ||
    (isSetUp(role) && isSetUp(other.role) && other.distance === FAR_NS);
  const isFree = !columns.some((each) => each.role === role) && !offers.some((each) => each !== offer && isRival(each));
  const isPlain = !doubt && !unit && !OTHER_QUANTITY.test(simplifyHeading(heading.text));
  const standsAlone = role === "date" || spanners.every(({ text }) => readSpanner(text));
  return Boolean(isClear) && !repeats && isFree && isPlain && standsAlone && !setting.inferred.has(name);
}

/** Returns the meanings of unread columns that are beyond doubt, and a problem for each other one that fits. */
export function checkColumns(table: ComparedTable): { inferred: [string, string][]; problems: Problem[] } {
  const { rows, columns, setting } = table;
  const open = columns
    .filter(({ role, answer, heading }) => !role && answer === undefined && !heading.inHiddenColumn)
    .filter((column, index, all) => all.findIndex(({ name }) => name === column.name) === index);
  if (open.length === 0) return { inferred: [], problems: [] };
  const wanted = setting.delays.filter(
    (role) => !columns.some((column) => column.role === role) || describeFault(role, table),
  );
  const offers = listOffers(open, table, wanted);
  const certain = offers.filter((offer) => isCertain(offer, offers, table));
  const preferred = [...listReadings(offers, table).flat(), ...offers];
  const findOffer = (column: Column): Offer | undefined => preferred.find((offer) => offer.column === column);
  // Figures that only nearly repeat the record, under the one heading that names their code, may be new after all.
  const isSoleColumn = ({ role, column }: Offer): boolean =>
    column.heading.text.includes(role) &&
    !columns.some((other) => other !== column && (other.role === role || other.heading.text.includes(role)));
  const isAsked = (offer: Offer | undefined): boolean => Boolean(offer && (!offer.repeats || isSoleColumn(offer)));
  const asked = open.filter((column) => column.doubt || isAsked(findOffer(column)));
  const ways = listWays(asked, offers, table);
  const problems = asked.map((column) => {
    const { name, heading, doubt } = column;
    const offer = findOffer(column);
    const message = dropEmpty([doubt?.diagnostic.message, offer && describeOffer(offer, offers, table)]).join(" ");
    const cells = rows.flatMap((row) => row.unread.get(name) ?? []);
    const place = heading.text ? heading.place : cells[0]?.place;
    return { ...(doubt?.diagnostic ?? error("unread-column", place, message)), message, ways, cells };
  });
  return { inferred: certain.map(({ column, role }) => [column.name, role]), problems };
}
