import { dropEmpty } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { error } from "../../diagnostics/diagnostic.ts";
import { quoteShort } from "../../sheets/grid.ts";
import { type Column, listDelayRoles } from "../../sheets/header.ts";
import { SIGNAL } from "../../sheets/headings.ts";
import { UNITS } from "../../sheets/setting.ts";
import { type ComparedTable, FAR_NS, IF_MEANT, isComparable, NEAR_NS, type Stop } from "./compare.ts";
import { chooseOffers, describeFault, isCertain, listBestOffers, type Offer, readFigures } from "./fit-columns.ts";

// Asks about the columns that are not read, so that none which fits the record is dropped.

function nameColumn({ name, heading: { text } }: Column): string {
  if (name === text) return quoteShort(name);
  return text ? `Column ${name} (${quoteShort(text)})` : `Column ${name}`;
}

function describeOffer(offer: Offer, offers: readonly Offer[], scene: ComparedTable): string {
  const { column, role, repeats, distance, mayBe } = offer;
  if (repeats) return `It holds the values of ${repeats}.`;
  const fit = { date: "the dates", receiver: "the receivers' names" }[role] ?? role;
  const verb = distance < FAR_NS ? "fits" : "may be";
  const [rival, fault] = [scene.columns.find((each) => each.role === role), describeFault(role, scene)];
  const near = offers.filter((other) => other.column === column && other.distance < distance + NEAR_NS / 2);
  const others = dropEmpty([...near.map((other) => other.role), mayBe]).filter((other) => other !== role);
  const old = offers.find((other) => other.role === role && other.repeats);
  return dropEmpty([
    column.doubt ? `It ${verb} ${fit}.` : `${nameColumn(column)} is not read, but ${verb} ${fit}.`,
    others[0] && `The figures cannot tell that from ${formatList(others, "or")}, so check it against the heading.`,
    !column.doubt &&
      SIGNAL.test(column.heading.text) &&
      `If it is another signal than ${fit}, leave it out, or first add it to signals.yaml.`,
    rival && `${nameColumn(rival)} ${fault ? `${fault}, and would` : "would"} be read in its place.`,
    old && !rival && `${nameColumn(old.column)} holds the values of ${old.repeats}.`,
  ]).join(" ");
}

/** Returns the flags that read a column in the role that was chosen for it, or else leave it out. */
function answerColumn(column: Column, role: string | undefined, hasOffer: boolean, scene: ComparedTable): string[][] {
  const { name, doubt, unit = "" } = column;
  if (doubt && unit in UNITS) return [["--unit", unit]];
  // With no record to go by, the heading's word is all there is.
  const [headed = ""] = doubt?.roles ?? [];
  const isUnknown = !hasOffer && !unit && !readFigures(column, headed, scene).some(isComparable);
  const meaning = ["--column", `${name}=${role ?? (isUnknown ? headed : "none")}`];
  return role && unit in UNITS ? [meaning, ["--unit", `${role}=${unit}`]] : [meaning];
}

/**
 * Returns the sets of columns that may hold the results. Old values that differ a little from the record lie nearest
 * to it, so where a second column fits a code as well, that one is offered first.
 */
function listReadings(offers: readonly Offer[], { setting }: ComparedTable): Offer[][] {
  const nearest = chooseOffers(offers);
  const spare = offers.filter(
    ({ column, role, repeats, mayBe }) =>
      setting.codes.includes(role) && !repeats && !mayBe && nearest.every((offer) => offer.column !== column),
  );
  const seconds = chooseOffers(spare);
  const farther = nearest.map(
    (offer) =>
      seconds.find(({ role, distance }) => role === offer.role && distance < offer.distance + NEAR_NS) ?? offer,
  );
  return farther.some((offer) => !nearest.includes(offer)) ? [farther, nearest] : [nearest];
}

/** Stops where a column that is not read fits something, or where its heading leaves a doubt. */
export function checkColumns(scene: ComparedTable): Stop | undefined {
  const { rows, columns } = scene;
  const open = columns
    .filter(({ role, answer, heading }) => !role && answer === undefined && !heading.inHiddenColumn)
    .filter((column, index, all) => all.findIndex(({ name }) => name === column.name) === index);
  const offers = listBestOffers(open, scene);
  const certain = offers.filter((offer) => isCertain(offer, offers, scene));
  if (certain.length > 0)
    return { diagnostics: [], ways: [], inferred: certain.map(({ column, role }) => `${column.name}=${role}`) };
  const readings = listReadings(offers, scene);
  const questions = open.flatMap((column) => {
    const { name, heading, doubt } = column;
    const offer = [...readings.flat(), ...offers].find((each) => each.column === column);
    if (!doubt && (!offer || offer.repeats)) return [];
    const message = dropEmpty([doubt?.diagnostic.message, offer && describeOffer(offer, offers, scene)]).join(" ");
    const place = heading.text ? heading.place : rows[0]?.result.unread.get(name)?.place;
    return {
      diagnostic: doubt ? { ...doubt.diagnostic, message } : error("unread-column", place, message),
      column,
      hasOffer: Boolean(offer),
    };
  });
  if (questions.length === 0) return undefined;
  const takes = readings.map((reading): Stop["ways"][number] => {
    const flags = questions.flatMap(({ column, hasOffer }) =>
      answerColumn(column, reading.find((offer) => offer.column === column)?.role, hasOffer, scene),
    );
    const own = reading.filter((offer) => !readings.every((other) => other.includes(offer)));
    const names = formatList(own.map(({ column }) => nameColumn(column)));
    const condition = own.length > 0 ? `If the new results are in ${names}` : IF_MEANT;
    return [condition, [...new Map(flags.map((flag) => [String(flag), flag])).values()].flat()];
  });
  const leave = questions.flatMap(({ column }) => ["--column", `${column.name}=none`]);
  const ways = takes.filter(([, flags]) => String(flags) !== String(leave));
  // Leaving them out is no way on if that leaves no delay to read.
  const hasDelays = columns.some(({ role = "" }) => listDelayRoles(scene.setting.codes).includes(role));
  if (hasDelays || ways.length === 0)
    ways.push([`To leave ${questions.length > 1 ? "these columns" : "this column"} out`, leave]);
  return { diagnostics: questions.map(({ diagnostic }) => diagnostic), ways };
}
