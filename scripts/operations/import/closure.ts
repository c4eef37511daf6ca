import { adjustmentOf, wordsOfAdjustment } from "../../content/formats/adjust.ts";
import type { Leg } from "../../content/formats/leg.ts";
import { needReceiver } from "../../content/formats/network.ts";
import { networkAt } from "../../content/formats/network-changes.ts";
import type { Content } from "../../content/model.ts";
import { compareTrips } from "../../content/trip-id.ts";
import { choose } from "../../content/yaml/shape.ts";
import { type Diagnostic, fail, notice } from "../../diagnostics/diagnostic.ts";
import { listed, present, sentence } from "../../diagnostics/words.ts";
import type { SheetResult } from "../../sheets/results.ts";
import type { Closure } from "./leg-file.ts";
import type { Past } from "./past.ts";
import type { Destination } from "./read-table.ts";
import type { LegRequest } from "./request.ts";

/** What the options say, or else what the leg had, or else the mean. */
function chooseAdjustment(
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

/** The receiver that closes the leg, and the values that its results rest on. The first trip has none. */
export function findReference(
  request: LegRequest,
  content: Content,
  replaced: Leg | undefined,
  record: (receiver: string) => Past,
): Destination["reference"] {
  const trips = content.trips.filter(({ id }) => compareTrips(id, request.trip) <= 0);
  if (trips.every(({ id }) => id === request.trip)) {
    if (request.hold) fail("first-trip", "The first trip has no correction to hold.", "Leave out --hold.");
    return undefined;
  }
  const typed = request.reference ?? replaced?.reference ?? trips.flatMap(({ legs }) => legs).at(-1)?.reference;
  if (!typed) fail("missing-key", "No earlier leg has a reference to take.", "Name one with --reference.");
  const { name } = needReceiver(networkAt(content.network, request.trip), typed, undefined);
  // The rest of an updated leg was reduced against what it says already.
  if (request.update && replaced?.reference === name)
    return { name, values: new Map([...(replaced.against?.values ?? [])].map(([code, { digits }]) => [code, digits])) };
  return { name, values: record(name).expected?.values ?? new Map() };
}

/** How the leg is closed. It moves the reference's own values out of `results`. */
export function closeLeg(
  request: LegRequest,
  content: Content,
  { name: reference, values }: NonNullable<Destination["reference"]>,
  { results, notices }: { results: SheetResult[]; notices: Diagnostic[] },
  replaced: Leg | undefined,
): Closure {
  const against = new Map<string, string>();
  const row = results.find(({ receiver }) => receiver === reference);
  for (const { name: code } of content.signals.codes) {
    const digits = row?.values.get(code) ?? values.get(code);
    if (digits) against.set(code, digits);
    const message = `${reference} is the reference, so its values in the table are recorded under "against".`;
    if (row?.values.delete(code)) notices.push(notice("reference-values", undefined, message));
  }
  if (row) Object.assign(row, { kind: undefined, relative: false, entered: undefined });
  return { reference, against, adjust: chooseAdjustment(request, content, replaced) };
}
