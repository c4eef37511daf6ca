// Lays out a trip's part and its annex, and adds whatever the author's texts leave out.
import { dropEmpty } from "../common/lists.ts";
import { findIgnoringCase } from "../common/text.ts";
import { error, fail, startOfFile } from "../diagnostics/diagnostic.ts";
import { getEstimator } from "../metrology/adjust.ts";
import { changedSignals } from "../metrology/ensemble.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { legNames, makeTableId } from "../tables/rows.ts";
import type { TableName } from "./exhibits.ts";
import { type DraftSection, findBlockDirectives, type Outline, sectionId } from "./outline.ts";
import { allowOnly, failDangling, type Query, type Scope } from "./query.ts";
import {
  ANNEX_TEXT,
  describeRepeatVisits,
  hasJointEnsemble,
  isComparable,
  parseStandardText,
  TITLES,
  writeFixedText,
  writeInterimText,
  writeLegText,
  writeNetworkText,
  writePartText,
  writeTransferText,
} from "./standard-texts.ts";
import { layOutStudy } from "./study.ts";

/** Each leg and transfer has a subsection, and tables that must appear somewhere. */
interface Subsection {
  name: string;
  scope: Scope;
  title: string;
  text: string;
  tables: TableName[];
  /** Its tables must show all of these signals between them. */
  signals: Signal[];
  section?: DraftSection;
}

function listSubsections(trip: ComputedTrip, { computation }: Outline): Subsection[] {
  const legs = trip.legs.map((computed): Subsection => {
    const { leg } = computed;
    const tables: TableName[] = isComparable(computed, computation) ? ["changes"] : [];
    if (getEstimator(leg)) tables.push("finals");
    return {
      name: leg.leg,
      scope: { trip, leg },
      title: TITLES.leg,
      text: writeLegText(computed, trip, computation),
      tables,
      signals: changedSignals(computation.signals, computed.entries, ["code"]),
    };
  });
  const transfers = trip.transfers.map(
    (transfer): Subsection => ({
      name: transfer.transfer.transfer,
      scope: { trip, transfer },
      title: TITLES.transfer,
      text: writeTransferText(transfer),
      tables: ["periods", "transfer"],
      signals: computation.signals.filter(({ name }) => transfer.samples.has(name)),
    }),
  );
  return [...legs, ...transfers];
}

/** Places the table of each joint ensemble in the last leg whose standard text refers to it. */
function showJointEnsembles(trip: ComputedTrip, subsections: readonly Subsection[], outline: Outline): void {
  for (const { name, section, scope } of subsections.toReversed()) {
    const computed = trip.legs.find(({ leg }) => leg === scope.leg);
    if (!computed || !section || trip.trip.texts.has(name) || !hasJointEnsemble(computed)) continue;
    const subject = { family: makeTableId(trip, "statistics"), names: legNames(computed.basis) };
    if (!outline.findPlacement(subject)) outline.write(section, "{{table statistics of basis}}", scope);
  }
}

export function layOutPart(trip: ComputedTrip, outline: Outline): void {
  const { id, part, texts } = trip.trip;
  const subsections = listSubsections(trip, outline);
  const open = (subsection: Subsection): void => {
    const { name, scope, title, text } = subsection;
    const narrative = texts.get(name) ?? parseStandardText(text);
    outline.open({ id: sectionId(scope, name), depth: 2, series: "part", scope, title, narrative });
    subsection.section = outline.sections.at(-1);
  };
  let closing: DraftSection | undefined;
  const placeSection = (query: Query): void => {
    if (query.words[0]?.toLowerCase() === "study") {
      closing = layOutStudy(query, outline);
      return;
    }
    allowOnly(query, 2);
    const [typed, names] = [query.words[1] ?? "", subsections.map(({ name }) => name)];
    const subsection = subsections.find(({ name }) => name === findIgnoringCase(typed, names));
    if (!subsection) failDangling(typed, `${id} has no leg or transfer "${typed}".`, names, query.place);
    if (subsection.section)
      fail("duplicate-key", `${subsection.name} is already placed.`, "Place each section once.", query.place);
    open(subsection);
  };
  const top = outline.open({
    id: `${id}/part`,
    depth: 1,
    series: "part",
    scope: { trip },
    title: TITLES.part,
    narrative: part ?? parseStandardText(writePartText(trip, outline.computation)),
    placeSection,
  });
  // A part.md that only asks for the study keeps the standard text.
  const changes = writeNetworkText(trip);
  if (closing && part?.tree.children.length === 1 && part.tree.children.every(findBlockDirectives))
    outline.write(top, writePartText(trip, outline.computation));
  else if (part && changes && !/\bnetwork-changes\b/i.test(part.text)) outline.write(top, changes);
  const { sections } = outline;
  const placed = sections.length;
  for (const subsection of subsections) if (!subsection.section) open(subsection);
  // The closing study comes after all the legs, even those that part.md does not place.
  if (closing) sections.splice(sections.indexOf(closing), 0, ...sections.splice(placed));

  // These facts are always added: an author's text may be older than the data, and its words cannot be checked.
  for (const { name, section, scope } of subsections) {
    const computed = trip.legs.find(({ leg }) => leg === scope.leg);
    if (!section || !computed || !texts.has(name)) continue;
    const added = dropEmpty([
      computed.fixed.size > 0 && writeFixedText(computed),
      ...describeRepeatVisits(computed, trip, true),
    ]);
    if (added.length > 0) outline.write(section, added.join("\n"), scope);
  }

  // Only now is it known which tables the author's texts have left out.
  for (const { name, section, scope, tables, signals } of subsections) {
    for (const kind of tables) {
      if (section && !outline.shows(makeTableId(trip, kind), name, signals))
        outline.write(section, `{{table ${kind}}}`, scope);
    }
  }
  showJointEnsembles(trip, subsections, outline);
  const hasChanges = subsections.some(({ tables }) => tables.includes("changes"));
  if (hasChanges && !outline.shows(makeTableId(trip, "figure"))) outline.write(top, "{{figure changes}}");
}

export function refusePartTexts({ trip }: ComputedTrip, outline: Outline): void {
  for (const { file } of [...trip.texts.values(), ...(trip.part ? [trip.part] : [])]) {
    const message = "The first trip has no part, so this text would not appear.";
    outline.diagnostics.push(error("stray-file", startOfFile(file), message, "Move it into this trip's annex.md."));
  }
}

export function layOutAnnex(trip: ComputedTrip, outline: Outline): void {
  const narrative = trip.trip.annex ?? parseStandardText(ANNEX_TEXT);
  const top = outline.open({
    id: makeTableId(trip, "annex"),
    depth: 1,
    series: "annex",
    scope: { trip },
    title: TITLES.annex,
    narrative,
  });
  if (!outline.shows(makeTableId(trip, "annex"))) outline.write(top, "{{table annex}}");
  if (trip.interims.length > 0 && !outline.shows(makeTableId(trip, "interim")))
    outline.write(outline.sections.at(-1) ?? top, writeInterimText(trip));
}
