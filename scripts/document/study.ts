import { distinct, dropEmpty } from "../common/lists.ts";
import type { Leg } from "../content/formats/leg.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { averagedSignals, getEnsemble, membersWith, narrowEnsemble } from "../metrology/ensemble.ts";
import type { ComputedTrip } from "../metrology/model.ts";
import type { Signal } from "../metrology/signals.ts";
import { findBaseline } from "../tables/notes/changes.ts";
import { restOnDifferentCounts } from "../tables/rows.ts";
import { resolveSubject } from "./exhibits.ts";
import { type DraftSection, type Outline, sectionId } from "./outline.ts";
import { allowOnly, type Query, resolveLegs, resolveSignals, resolveTrip } from "./query.ts";

/** Writes the opening. It names the previous trip only if every member is compared with that trip's final values. */
function writeOpening(
  trip: ComputedTrip,
  legs: readonly Leg[],
  signals: readonly Signal[],
): { title: string; text: string } {
  const { members } = narrowEnsemble(getEnsemble(trip, legs), signals);
  const span = findBaseline(trip, members, signals) ? "from {{previous-trip}} to {{trip}}" : undefined;
  const text = dropEmpty([
    `This study takes {{legs}} ${legs.length > 1 ? "as one ensemble" : "alone"}, to see how stable the delays were ${span ?? "up to {{trip}}"}.`,
    "It uses the changes before any correction, and alters no final value.",
    !span && "Not all the previous values date from {{previous-trip}}.",
  ]);
  return { title: `Stability of the delays ${span ?? "up to {{trip}}"}`, text: text.join("\n") };
}

/** Writes the passage on one constellation. It draws no conclusion, so that it is true of any data. */
function describeConstellation(trip: ComputedTrip, legs: readonly Leg[], signals: readonly Signal[]): string {
  const ensemble = narrowEnsemble(getEnsemble(trip, legs), signals);
  const changed = averagedSignals(signals, ensemble.members, ["code", "combination"]);
  const legsWithChanges = legs.filter(
    (leg) => averagedSignals(signals, getEnsemble(trip, [leg]).members, ["code"]).length > 0,
  );
  const hasScatter = ({ name }: Signal): boolean => membersWith(ensemble, name).length > 1;
  const scatters = dropEmpty(
    (["code", "combination"] as const).map((role) => {
      const own = changed.filter((signal) => signal.role === role && hasScatter(signal));
      return (
        own.length > 0 &&
        `{{stddev ${role}s}} ns in ${role === "code" && own.length > 1 ? "a code" : own.map(({ name }) => name).join(" or ")}`
      );
    }),
  );
  return dropEmpty([
    `**{{constellations}}.** The ensemble has {{count members}} member${ensemble.members.length === 1 ? "" : "s"}, at {{member-laboratories}} ({{ref table statistics}}).`,
    restOnDifferentCounts(ensemble, changed) &&
      "Not every member counts in every code, so the table gives the number in each.",
    `Over the codes${changed.some(({ terms }) => terms) ? " and combinations" : ""}, the mean change is {{mean decimals 2}} ns.`,
    scatters.length > 0 && `The standard deviation among receivers is ${scatters.join(", and ")}.`,
    legsWithChanges.length > 1 &&
      "Taken one at a time, the legs give means that differ by up to {{spread mean of legs decimals 2}} ns.",
  ]).join("\n");
}

/** Lays out a trip's closing study: for each constellation, the statistics of its legs taken together. */
export function layOutStudy(query: Query, outline: Outline): DraftSection {
  allowOnly(query, query.words.length, "of");
  const [trip, legs] = [resolveTrip(query), resolveLegs(query)];
  const { signals } = resolveSignals(query, 1);
  const studied = distinct(
    averagedSignals(signals, getEnsemble(trip, legs).members, ["code"]).map(({ constellation }) => constellation),
  );
  if (studied.length === 0) {
    const message = "No member but the reference has a change, so there is nothing to study.";
    fail("no-value", message, "Remove it.", query.place);
  }
  const id = sectionId({ trip }, "study");
  if (outline.sections.some(({ ids }) => ids.includes(id))) {
    const hint = "Keep one, or give the other another label.";
    fail("duplicate-key", 'This trip already has a section called "study".', hint, query.place);
  }
  const studiedSignals = query.computation.signals.filter(({ constellation }) => studied.includes(constellation));
  const { title, text } = writeOpening(trip, legs, studiedSignals);
  const section = outline.open({ id, depth: 2, series: "part", scope: { trip, legs }, title });
  outline.write(section, text);
  for (const constellation of studied) {
    const scope = { trip, legs, constellation };
    const ownSignals = studiedSignals.filter((signal) => signal.constellation === constellation);
    outline.write(section, describeConstellation(trip, legs, ownSignals), scope);
    const table = resolveSubject({ ...query, words: ["table", "statistics"], of: [], scope });
    if (!outline.findPlacement(table)) outline.write(section, "{{table statistics}}", scope);
  }
  return section;
}
