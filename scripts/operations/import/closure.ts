import { adjustmentOf, wordsOfAdjustment } from "../../content/formats/adjust.ts";
import type { Leg } from "../../content/formats/leg.ts";
import { needReceiver } from "../../content/formats/network.ts";
import type { Content } from "../../content/model.ts";
import { compareTrips } from "../../content/trip-id.ts";
import { choose } from "../../content/yaml/shape.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { listed, present, sentence } from "../../diagnostics/words.ts";
import { computeTrips } from "../../metrology/compute.ts";
import { toDigits } from "../../metrology/exact.ts";
import { previousValues } from "../../metrology/ledger.ts";
import type { Quantity } from "../../metrology/quantity.ts";
import type { Closure } from "../../sheets/leg-file.ts";
import type { SheetResult } from "../../sheets/results.ts";
import type { LegRequest } from "./request.ts";

/** What the options say, or else what the leg had, or else the mean. */
function adjustmentFor(
  { adjust, adjustLegs, hold = [] }: LegRequest,
  { signals }: Content,
  replaced: Leg | undefined,
): Closure["adjust"] {
  if (adjust === "none" || (replaced?.adjust === "none" && !adjust && !adjustLegs && hold.length === 0)) return "none";
  const had = replaced && adjustmentOf(replaced);
  const { estimator = "mean", legs, fixed = new Map<string, string>(), why } = had ? wordsOfAdjustment(had) : {};
  const held = hold
    .map((name) => choose(name, signals.constellations, "a constellation"))
    .filter((name) => Number(fixed.get(name)) !== 0);
  const isHeld = (key: string): boolean =>
    signals.codes.some(({ name, constellation }) => name === key && held.includes(constellation));
  const all = new Map([...[...fixed].filter(([key]) => !isHeld(key)), ...held.map((name) => [name, "0"] as const)]);
  const reasons = present([
    why,
    held.length > 0 && `${listed(held)} ${held.length > 1 ? "are" : "is"} held at the reference’s values.`,
  ]);
  return {
    estimator: adjust ?? estimator,
    legs: adjustLegs ?? legs,
    fixed: all.size > 0 ? all : undefined,
    why: reasons.length > 1 ? reasons.map(sentence).join(" ") : reasons[0],
  };
}

function digitsOf({ value, decimals, inputs }: Quantity): string {
  return toDigits(value, decimals ?? Math.max(1, ...inputs.map((input) => input.decimals ?? 1)));
}

/** How the leg is closed. It moves the reference's own values out of `results`. Nothing in the first trip. */
export function closureOf(
  request: LegRequest,
  content: Content,
  results: SheetResult[],
  replaced: Leg | undefined,
  notices: Diagnostic[],
): Closure | undefined {
  const { trips, ledger } = computeTrips(content, []);
  const earlier = trips.filter(({ trip }) => compareTrips(trip.id, request.trip) < 0);
  const before = earlier.at(-1);
  if (!before) {
    if (request.hold) fail("first-trip", "The first trip has no correction to hold.", "Leave out --hold.");
    return undefined;
  }
  const own = trips.find(({ trip }) => trip.id === request.trip);
  const typed =
    request.reference ??
    replaced?.reference ??
    [...earlier, own].flatMap((each) => each?.trip.legs ?? []).at(-1)?.reference;
  if (!typed) fail("missing-key", "No earlier leg has a reference to take.", "Name one with --reference.");
  const reference = needReceiver(content.network, typed, undefined).name;
  const start = trips.find(({ trip }) => compareTrips(trip.id, request.trip) >= 0)?.start;
  const previous = previousValues(ledger.state(needReceiver(content.network, typed, undefined).id, start));
  // The rest of an updated leg was reduced against what it says already.
  const recorded =
    request.update && replaced?.reference === reference ? (replaced.against?.values ?? new Map()) : undefined;
  const against = new Map<string, string>();
  const row = results.find(({ receiver }) => receiver === reference);
  for (const { name: code } of content.signals.codes) {
    const known = previous.get(code) ?? own?.annex.get(reference)?.values.get(code);
    const digits = row?.values.get(code) ?? (recorded ? recorded.get(code)?.digits : known && digitsOf(known));
    if (digits) against.set(code, digits);
    if (row?.values.delete(code))
      notices.push(
        notice(
          "reference-values",
          undefined,
          `${reference} is the reference, so its values in the table are recorded under "against".`,
        ),
      );
  }
  if (row) Object.assign(row, { kind: undefined, relative: false, entered: undefined });
  return { reference, against, adjust: adjustmentFor(request, content, replaced) };
}
