import { formatList } from "../common/text.ts";
import type { Leg, Result } from "../content/formats/leg.ts";
import { requireReceiver, spellReceiverName } from "../content/formats/network.ts";
import { isSetUp } from "../content/formats/shared-keys.ts";
import { compareTrips } from "../content/names.ts";
import { quoteYaml } from "../content/yaml/edit.ts";
import type { Named } from "../content/yaml/shapes.ts";
import { error, type Place } from "../diagnostics/diagnostic.ts";
import type { Rule } from "../diagnostics/rules.ts";
import { computeChanges } from "./changes.ts";
import { codesInForce, previousValues } from "./ledger.ts";
import type { FinalRow } from "./model.ts";
import { byRank, type Entry, type TripContext } from "./model.ts";
import { isTransferred } from "./previous.ts";
import { typed, zero } from "./quantity.ts";
import { computeSignal, isNamed } from "./signals.ts";

export function describeEntry(name: string, leg: Leg, trip: string): string {
  return `${name} (${leg.leg}, ${trip})`;
}

function blankEntry(name: string, leg: Leg, result: Result | undefined, work: TripContext): Entry {
  const receiver = requireReceiver(work.network, name, leg.place);
  return {
    receiver,
    reportedAs: spellReceiverName(receiver, result?.typedName ?? name),
    kind: result?.value.kind ?? "INTDLY",
    relative: result?.value.relative ?? false,
    leg,
    result,
    isReference: name === leg.reference,
    intermediate: new Map(),
    previous: new Map(),
    changes: new Map(),
    excluded: new Map(),
    origins: new Map(),
    steps: [],
    borrowed: new Set(),
  };
}

/** Returns the reference's entry, whose intermediate values are its previous ones. */
function referenceEntry(name: string, leg: Leg, work: TripContext): Entry {
  const entry = blankEntry(
    name,
    leg,
    leg.receivers.find((result) => result.name === name),
    work,
  );
  const { values: given, places } = entry.result?.value ?? {};
  const keys = ["kind", "relative", "previous", "stated", "exclude", "unrelated"] as const;
  const misplaced = [
    ...(given?.keys() ?? []),
    ...keys.filter((key) => places?.[key]),
    ...(["ends", "keeps"] as const).filter((key) => entry.result?.value[key]?.some((word) => !isSetUp(word))),
  ];
  if (misplaced.length > 0) {
    const message = `${name} is the reference, which keeps its previous values, so it takes no ${formatList(misplaced, "or")}.`;
    const hint = 'List it only for a date, a note or its set-up. The values that the report used go under "against".';
    work.report(error("reference-values", entry.result?.place, message, hint));
  }
  const state = work.ledger.state(entry.receiver.id);
  const values = previousValues(state);
  if (!state.row || values.size === 0) return entry;
  const who = describeEntry(name, leg, work.trip.id);
  for (const signal of work.signals) {
    const previous = computeSignal(signal, values, `previous ${signal.name} of ${who}`);
    if (!previous) continue;
    entry.previous.set(signal.name, previous);
    entry.changes.set(
      signal.name,
      zero(`change in ${signal.name} of ${who}`, "as the reference keeps its previous value"),
    );
  }
  for (const past of codesInForce(state)) {
    entry.origins.set(past.key, past);
    entry.steps.push(...past.steps);
    if (isTransferred(past)) entry.borrowed.add(past.key);
  }
  return { ...entry, kind: state.row.kind, relative: state.row.relative, intermediate: values };
}

/** A reference with no previous values takes its final ones from an earlier leg of the trip. It then has no change. */
export function takeEarlierLeg(reference: Entry, earlier: readonly FinalRow[], work: TripContext): void {
  const { receiver, leg } = reference;
  const measured = earlier.find((row) => row.receiver === receiver && row.values.size > 0);
  if (measured) {
    const { kind, relative, values, entry } = measured;
    Object.assign(reference, { kind, relative, intermediate: values, measuredIn: entry?.leg });
    return;
  }
  const { row } = work.ledger.state(receiver.id);
  const cause = row ? `it has none in force after ${row.calId}` : "no earlier trip or leg lists it";
  const message = `The reference ${receiver.name} has no previous value: ${cause}.`;
  const hint =
    "Name a receiver that has values in force. Or give this one values: in an earlier leg of this trip, or in an interim file in the folder of an earlier trip.";
  work.report(error("no-previous", leg.places.reference, message, hint), receiver.name);
}

/** A combination or a difference is excluded with either of its codes. */
function excludeCodes(entry: Entry, reasons: readonly Named<string>[], { signals, report }: TripContext): void {
  const measured = signals.filter(({ name }) => entry.intermediate.has(name));
  for (const { name, place } of reasons) {
    if (measured.some((signal) => isNamed(signal, [name]))) continue;
    const message = `${entry.receiver.name} has no result in ${name} to exclude.`;
    report(error("contradiction", place, message, `Remove ${name} from "exclude", or add the result.`));
  }
  const reason = (key: string): string | undefined => reasons.find(({ name }) => name === key)?.value;
  for (const { name, constellation, terms } of signals) {
    const why = (terms?.codes ?? [name]).map(reason).find(Boolean) ?? reason(constellation);
    if (why && entry.changes.has(name)) entry.excluded.set(name, why);
  }
}

function measuredEntry(result: Result, leg: Leg, work: TripContext): Entry {
  const { name, place, value } = result;
  const entry = blankEntry(name, leg, result, work);
  const who = describeEntry(name, leg, work.trip.id);
  for (const [code, number] of value.values) entry.intermediate.set(code, typed(`${code} of ${who}`, number));
  const refuse = (rule: Rule<"error">, at: Place | undefined, message: string, hint: string): void =>
    work.report(error(rule, at, message, hint));
  if (value.values.size === 0) {
    refuse("empty-value", place, `${name} has no value for any code.`, "Give its results, or leave it out of the leg.");
  }
  if (value.unrelated && value.previous) {
    refuse(
      "contradiction",
      value.places.previous,
      `${name} is "unrelated", yet has "previous".`,
      "Keep one of the two.",
    );
  }
  if (value.previous?.entered?.length && !entry.relative) {
    const message = `${name} has "entered" codes, so its result is an offset, yet it is not "relative".`;
    refuse("contradiction", value.previous.places.entered, message, 'Add "relative: true", or remove "entered".');
  }
  if (!work.isFirst) computeChanges(entry, result, who, work);
  else if (value.previous || value.stated) {
    const at = value.places.previous ?? value.places.stated;
    refuse("first-trip", at, "The first trip is compared with nothing.", "Remove this key.");
  }
  if (Array.isArray(value.exclude)) excludeCodes(entry, value.exclude, work);
  return entry;
}

function checkKeys(leg: Leg, { isFirst, report }: TripContext): void {
  const { reference, adjust, against } = leg.places;
  const extra = reference ?? against ?? (leg.adjust === "none" ? undefined : adjust);
  if (isFirst && extra) {
    const message = "The first trip has no reference and no adjustment, as it has no previous values.";
    report(error("first-trip", extra, message, "Remove this key, or add the earlier trip."));
  } else if (!isFirst && !reference) {
    report(
      error("missing-key", leg.place, 'The key "reference" is missing.', "Name the receiver that closes the leg."),
    );
  } else if (!isFirst && !adjust) {
    const hint = 'Add "adjust: none", or "adjust: { estimator: mean }".';
    report(error("missing-key", reference, 'A leg with a reference needs "adjust".', hint));
  }
}

function refuseDeparted({ receivers }: Leg, { network, trip, report }: TripContext): void {
  for (const { name, place } of receivers) {
    const { laboratory } = requireReceiver(network, name, place);
    if (laboratory.group !== "none") continue;
    const left = network.changes.findLast(
      ({ subject, key, from }) => subject === laboratory.name && key === "group" && compareTrips(from, trip.id) <= 0,
    );
    const message = `${name} is measured here, but ${laboratory.name} takes no part from ${left?.from} on.`;
    const hint =
      left?.from === trip.id
        ? `Give a later trip as "from" in ${left.place.file}:${left.place.line}.`
        : `If it has come back, add to "changes" in network.yaml: - { from: ${trip.id}, laboratory: ${quoteYaml(laboratory.name)}, group: 1 }`;
    report(error("contradiction", place, message, hint));
  }
}

export function makeEntries(leg: Leg, work: TripContext): Entry[] {
  checkKeys(leg, work);
  refuseDeparted(leg, work);
  const reference = work.isFirst ? undefined : leg.reference;
  const measured = leg.receivers.filter(({ name }) => name !== reference).map((each) => measuredEntry(each, leg, work));
  return [...(reference ? [referenceEntry(reference, leg, work)] : []), ...measured].sort(byRank);
}
