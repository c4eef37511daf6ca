import { findIgnoringCase } from "../content/yaml/shape.ts";
import { error, fail, startOf } from "../diagnostics/diagnostic.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import { studyId } from "../tables/rows.ts";
import type { TableName } from "./exhibits.ts";
import { type DraftSection, type Outline, sectionId } from "./outline.ts";
import { allowOnly, dangling, type Query, type Scope } from "./scope.ts";
import { ANNEX_TEXT, isComparable, legText, PART_TEXT, standard, TITLES, transferText } from "./standard-texts.ts";

/** A leg or a transfer: each has a section, and tables that must appear somewhere. */
interface Study {
  name: string;
  scope: Scope;
  title: string;
  text: string;
  tables: TableName[];
  section?: DraftSection;
}

function studiesOf(trip: ComputedTrip, { computation }: Outline): Study[] {
  const legs = trip.legs.map((computed): Study => {
    const { leg } = computed;
    const tables: TableName[] = isComparable(computed, computation) ? ["changes"] : [];
    if (estimatorOf(leg)) tables.push("finals");
    return { name: leg.leg, scope: { trip, leg }, title: TITLES.leg, text: legText(computed, computation), tables };
  });
  const transfers = trip.transfers.map(
    (transfer): Study => ({
      name: transfer.transfer.transfer,
      scope: { trip, transfer },
      title: TITLES.transfer,
      text: transferText(transfer),
      tables: ["periods", "transfer"],
    }),
  );
  return [...legs, ...transfers];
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
  const placeSection = (query: Query): void => {
    allowOnly(query, 2);
    const [typed, names] = [query.words[1] ?? "", studies.map(({ name }) => name)];
    const study = studies.find(({ name }) => name === findIgnoringCase(typed, names));
    if (!study) dangling(typed, `${id} has no leg or transfer "${typed}".`, names, query.place);
    if (study.section)
      fail("duplicate-key", `${study.name} is already placed.`, "Place each section once.", query.place);
    open(study);
  };
  const narrative = part ?? standard(PART_TEXT);
  const top = outline.open({
    id: `${id}/part`,
    depth: 1,
    series: "part",
    scope: { trip },
    title: TITLES.part,
    narrative,
    placeSection,
  });
  for (const study of studies) if (!study.section) open(study);

  // Only now is it known which tables the author's texts have left out.
  for (const { name, section, scope, tables } of studies) {
    for (const kind of tables) {
      if (section && !outline.shows(studyId(trip, kind), name)) outline.write(section, `{{table ${kind}}}`, scope);
    }
  }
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
}
