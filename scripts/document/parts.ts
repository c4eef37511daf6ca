import { present } from "../common/lists.ts";
import { findIgnoringCase } from "../common/text.ts";
import { error, fail, startOf } from "../diagnostics/diagnostic.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import { changedSignals } from "../metrology/ensemble.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { legNames, studyId } from "../tables/rows.ts";
import type { TableName } from "./exhibits.ts";
import { blockBraces, type DraftSection, type Outline, sectionId } from "./outline.ts";
import { allowOnly, dangling, type Query, type Scope } from "./query.ts";
import {
  ANNEX_TEXT,
  fixedText,
  interimText,
  isComparable,
  isJoint,
  legText,
  networkChangesText,
  partText,
  standard,
  TITLES,
  transferText,
  visitSentences,
} from "./standard-texts.ts";
import { layOutStudy } from "./study.ts";

/** A leg or a transfer: each has a section, and tables that must appear somewhere. */
interface Study {
  name: string;
  scope: Scope;
  title: string;
  text: string;
  tables: TableName[];
  /** Those that its tables of figures by signal must show between them. */
  signals: Signal[];
  section?: DraftSection;
}

function studiesOf(trip: ComputedTrip, { computation }: Outline): Study[] {
  const legs = trip.legs.map((computed): Study => {
    const { leg } = computed;
    const tables: TableName[] = isComparable(computed, computation) ? ["changes"] : [];
    if (estimatorOf(leg)) tables.push("finals");
    return {
      name: leg.leg,
      scope: { trip, leg },
      title: TITLES.leg,
      text: legText(computed, trip, computation),
      tables,
      signals: changedSignals(computation.signals, computed.entries, ["code"]),
    };
  });
  const transfers = trip.transfers.map(
    (transfer): Study => ({
      name: transfer.transfer.transfer,
      scope: { trip, transfer },
      title: TITLES.transfer,
      text: transferText(transfer),
      tables: ["periods", "transfer"],
      signals: computation.signals.filter(({ name }) => transfer.samples.has(name)),
    }),
  );
  return [...legs, ...transfers];
}

/** A standard text refers to the table of its leg's joint ensemble. It stands with the last leg that does. */
function showJointEnsembles(trip: ComputedTrip, studies: readonly Study[], outline: Outline): void {
  for (const { name, section, scope } of studies.toReversed()) {
    const computed = trip.legs.find(({ leg }) => leg === scope.leg);
    if (!computed || !section || trip.trip.texts.has(name) || !isJoint(computed)) continue;
    const subject = { family: studyId(trip, "statistics"), names: legNames(computed.basis) };
    if (!outline.placeOf(subject)) outline.write(section, "{{table statistics of basis}}", scope);
  }
}

export function layOutPart(trip: ComputedTrip, outline: Outline): void {
  const { id, part, texts } = trip.trip;
  const studies = studiesOf(trip, outline);
  const open = (study: Study): void => {
    const { name, scope, title, text } = study;
    const narrative = texts.get(name) ?? standard(text);
    outline.open({ id: sectionId(scope, name), depth: 2, series: "part", scope, title, narrative });
    study.section = outline.sections.at(-1);
  };
  let closing: DraftSection | undefined;
  const placeSection = (query: Query): void => {
    if (query.words[0]?.toLowerCase() === "study") {
      closing = layOutStudy(query, outline);
      return;
    }
    allowOnly(query, 2);
    const [typed, names] = [query.words[1] ?? "", studies.map(({ name }) => name)];
    const study = studies.find(({ name }) => name === findIgnoringCase(typed, names));
    if (!study) dangling(typed, `${id} has no leg or transfer "${typed}".`, names, query.place);
    if (study.section)
      fail("duplicate-key", `${study.name} is already placed.`, "Place each section once.", query.place);
    open(study);
  };
  const top = outline.open({
    id: `${id}/part`,
    depth: 1,
    series: "part",
    scope: { trip },
    title: TITLES.part,
    narrative: part ?? standard(partText(trip)),
    placeSection,
  });
  // A part.md that only asks for the study keeps the standard text.
  const changes = networkChangesText(trip);
  if (closing && part?.tree.children.length === 1 && part.tree.children.every(blockBraces))
    outline.write(top, partText(trip));
  else if (part && changes && !/\bnetwork-changes\b/i.test(part.text)) outline.write(top, changes);
  const { sections } = outline;
  const placed = sections.length;
  for (const study of studies) if (!study.section) open(study);
  // The study closes the legs, even those that no line places.
  if (closing) sections.splice(sections.indexOf(closing), 0, ...sections.splice(placed));

  // An author's text may be older than a line of the data, and no search of its words could tell what it says.
  for (const { name, section, scope } of studies) {
    const computed = trip.legs.find(({ leg }) => leg === scope.leg);
    if (!section || !computed || !texts.has(name)) continue;
    const added = present([computed.fixed.size > 0 && fixedText(computed), ...visitSentences(computed, trip, true)]);
    if (added.length > 0) outline.write(section, added.join("\n"), scope);
  }

  // Only now is it known which tables the author's texts have left out.
  for (const { name, section, scope, tables, signals } of studies) {
    for (const kind of tables) {
      if (section && !outline.shows(studyId(trip, kind), name, signals))
        outline.write(section, `{{table ${kind}}}`, scope);
    }
  }
  showJointEnsembles(trip, studies, outline);
  const hasChanges = studies.some(({ tables }) => tables.includes("changes"));
  if (hasChanges && !outline.shows(studyId(trip, "figure"))) outline.write(top, "{{figure changes}}");
}

export function refusePartTexts({ trip }: ComputedTrip, outline: Outline): void {
  for (const { file } of [...trip.texts.values(), ...(trip.part ? [trip.part] : [])]) {
    const message = "The first trip has no part, so this text would not appear.";
    outline.diagnostics.push(error("stray-file", startOf(file), message, "Move it into this trip's annex.md."));
  }
}

export function layOutAnnex(trip: ComputedTrip, outline: Outline): void {
  const narrative = trip.trip.annex ?? standard(ANNEX_TEXT);
  const top = outline.open({
    id: studyId(trip, "annex"),
    depth: 1,
    series: "annex",
    scope: { trip },
    title: TITLES.annex,
    narrative,
  });
  if (!outline.shows(studyId(trip, "annex"))) outline.write(top, "{{table annex}}");
  if (trip.interims.length > 0 && !outline.shows(studyId(trip, "interim")))
    outline.write(outline.sections.at(-1) ?? top, interimText(trip));
}
