import { type Adjustment, adjustmentOf } from "../content/formats/adjust.ts";
import type { Leg } from "../content/formats/leg.ts";
import type { Content, Files } from "../content/model.ts";
import { readContent } from "../content/read.ts";
import { present, sentence } from "../diagnostics/words.ts";
import { computeTrips } from "../metrology/compute.ts";
import { toDigits } from "../metrology/exact.ts";
import type { ComputedLeg } from "../metrology/model.ts";
import { type Results, resultsOf } from "../render/results.ts";
import { same } from "./corrections.ts";

/** Legs with their released corrections fixed, and the final values that the content would then give. */
export interface Kept {
  legs: Leg[];
  results: Results;
}

/** The leg with the corrections that it had when released, if any has changed. */
function withReleasedCorrections(now: ComputedLeg, then: ComputedLeg | undefined, version: string): Leg | undefined {
  const { leg } = now;
  const changed = [...(then?.corrections ?? [])].filter(
    ([code, { value }]) => now.corrections.get(code)?.value.equals(value) === false,
  );
  const base = adjustmentOf(leg) ?? (then && adjustmentOf(then.leg));
  if (changed.length === 0 || !base) return undefined;
  const { place } = leg;
  const released = changed.map(
    ([code, { value, decimals = 1 }]) => [code, { digits: toDigits(value, decimals), place }] as const,
  );
  const adjust: Adjustment = {
    ...base,
    fixed: { place, places: {}, values: new Map([...(base.fixed?.values ?? []), ...released]) },
    why: present([base.why && sentence(base.why), `Kept as released in ${version}.`]).join(" "),
  };
  return { ...leg, adjust };
}

/** Trip by trip, since fixing one correction may bring later ones back by itself. `frozen` are the files of the release. */
export function keepCorrections(content: Content, frozen: Files, version: string): Kept {
  const releasedContent = readContent(frozen).content;
  const released = releasedContent ? computeTrips(releasedContent, []).trips : [];
  const trips = [...content.trips];
  const legs: Leg[] = [];
  let computation = computeTrips(content, []);
  trips.forEach((trip, index) => {
    const then = released.find((each) => each.trip.id === trip.id)?.legs;
    const kept = computation.trips[index]?.legs.map((now) =>
      withReleasedCorrections(
        now,
        then?.find(({ leg }) => same(leg.leg, now.leg.leg)),
        version,
      ),
    );
    if (!kept?.some(Boolean)) return;
    legs.push(...kept.flatMap((leg) => leg ?? []));
    trips[index] = { ...trip, legs: trip.legs.map((leg, at) => kept[at] ?? leg) };
    computation = computeTrips({ ...content, trips }, []);
  });
  return { legs, results: resultsOf(content.memo, computation) };
}
