import type { Leg } from "../content/formats/leg.ts";
import { findIgnoringCase } from "../content/yaml/shape.ts";
import { error } from "../diagnostics/diagnostic.ts";
import { choicesHint } from "../diagnostics/suggest.ts";
import { distinct } from "../diagnostics/words.ts";
import { changedSignals, ensembleOf, sampleOf } from "./ensemble.ts";
import { whoIs } from "./entries.ts";
import type { ComputedLeg, Entry, FinalRow, Workspace } from "./model.ts";
import { difference, rounded, typed, type Values, zero } from "./quantity.ts";
import { estimate } from "./statistics.ts";

export function estimatorOf({ adjust }: Leg) {
  return adjust && adjust !== "none" ? adjust.estimator : undefined;
}

function basisOf(leg: Leg, { trip, report }: Workspace): Leg[] {
  const named = leg.adjust === "none" ? undefined : leg.adjust?.legs;
  if (!named) return [leg];
  if (named.length === 0)
    report(error("unknown-leg", leg.places.adjust, "No leg is named.", 'Name some, or remove "legs".'));
  const names = trip.legs.map((each) => each.leg);
  const found = named.flatMap(({ text, place }) => {
    const match = trip.legs.find((each) => each.leg === findIgnoringCase(text, names));
    if (!match) report(error("unknown-leg", place, `${trip.id} has no leg "${text}".`, choicesHint(text, names)));
    return match ?? [];
  });
  return distinct(found);
}

/** Rule 9. */
function finalRow(entry: Entry, corrections: Values, { trip, isFirst }: Workspace): FinalRow {
  const { receiver, reportedAs, kind, relative, result } = entry;
  const who = whoIs(receiver.name, entry.leg, trip.id);
  const values: Values = new Map();
  for (const [code, intermediate] of entry.intermediate) {
    const correction = corrections.get(code);
    const exact =
      correction && difference(`corrected ${code} of ${who}`, "intermediate − correction", intermediate, correction);
    values.set(code, isFirst ? intermediate : rounded(`final ${code} of ${who}`, exact ?? intermediate));
  }
  const { date, REFDLY, CABDLY } = result?.value ?? {};
  return {
    ...{ receiver, reportedAs, kind, relative, trip: trip.id, values, entry, added: new Map(), date },
    REFDLY: REFDLY && typed(`REFDLY of ${who}`, REFDLY),
    CABDLY: CABDLY && typed(`CABDLY of ${who}`, CABDLY),
  };
}

/** Rule 8. `all` holds the entries of every leg of the trip. */
export function adjustLeg(leg: Leg, all: readonly Entry[], work: Workspace): ComputedLeg {
  const entries = all.filter((entry) => entry.leg === leg);
  const basis = basisOf(leg, work);
  const ensemble = ensembleOf(work.trip.id, basis, all);
  const estimator = estimatorOf(leg);
  const changed = changedSignals(work.signals, ensemble.members, ["code"]);
  const corrections: Values = new Map();
  const uncorrected: string[] = [];
  for (const signal of work.signals.filter(({ name }) => entries.some((entry) => entry.intermediate.has(name)))) {
    const label = `correction in ${signal.name} for ${leg.leg} in ${work.trip.id}`;
    const average = estimator && changed.includes(signal) && estimate(estimator, sampleOf(ensemble, signal.name));
    const why = estimator ? "as no member but the reference has a change" : "as the leg is not adjusted";
    corrections.set(signal.name, average ? rounded(label, average) : zero(label, why));
    if (estimator && !average) uncorrected.push(signal.name);
  }
  const finals = entries.map((entry) => finalRow(entry, corrections, work));
  return { leg, entries, basis, corrections, uncorrected, finals };
}
