import { distinct } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import type { Interim, InterimResult } from "../content/formats/interim.ts";
import type { Leg, Result } from "../content/formats/leg.ts";
import type { Network, Receiver } from "../content/formats/network.ts";
import { findLaboratoryByName, requireReceiver, spellReceiverName } from "../content/formats/network.ts";
import type { Nature } from "../content/formats/shared-keys.ts";
import { ALL, describeNature, isSetUp, SET_UP } from "../content/formats/shared-keys.ts";
import type { Absolute } from "../content/formats/transfer.ts";
import { formatYamlList } from "../content/yaml/edit.ts";
import type { Diagnostic, Place } from "../diagnostics/diagnostic.ts";
import { error } from "../diagnostics/diagnostic.ts";
import type { LedgerRow, ReceiverState, RowValues } from "./ledger.ts";
import { previousValues } from "./ledger.ts";
import type {
  ComputedInterim,
  ComputedLeg,
  ComputedTrip,
  FinalRow,
  InterimRow,
  RecordedRow,
  TripContext,
} from "./model.ts";
import type { Quantity, Values } from "./quantity.ts";
import { difference, rounded, toValues, typed } from "./quantity.ts";
import { isNamed } from "./signals.ts";

// Enters a trip's rows and its interim files in the ledger, and refuses what contradicts the values in force.

/** The keys of a receiver in a leg, under "absolute" or in an interim file. */
type Continuity = Pick<InterimResult["value"], "ends" | "keeps"> & { places: { ends?: Place; keeps?: Place } };

/** Returns the codes that a row's `ends` and `keeps` stand for. `values` holds the values that the row gives. */
function resolveContinuity(
  all: readonly Continuity[],
  { receiver, ...nature }: Nature & { receiver: Receiver },
  values: Values,
  work: TripContext,
): Pick<RowValues, "ends" | "keeps"> {
  if (!all.some(({ ends, keeps }) => ends || keeps)) return {};
  const { name } = receiver;
  const { row: last, inForce, ended } = work.ledger.state(receiver.id);
  const refuse = (key: "ends" | "keeps", message: string, hint: string): void =>
    work.report(error("contradiction", all.find((each) => each[key])?.places[key], message, hint), name);
  const resolve = (key: "ends" | "keeps"): string[] =>
    all
      .flatMap((each) => each[key] ?? [])
      .flatMap((word) => {
        const codes = isSetUp(word)
          ? [word]
          : work.signals.flatMap((signal) => (word === ALL || isNamed(signal, [word]) ? [signal.name] : []));
        // A set-up is never kept unless it is named, since it belongs to the day of its calibration.
        if (word === ALL && key === "ends") codes.push(...SET_UP);
        const found = codes.filter((code) => inForce.has(code) && (key === "ends" || !values.has(code)));
        const remove = `Remove ${word} from "${key}", or the key if nothing is left.`;
        if (key === "keeps" && values.has(word))
          refuse(key, `${name} keeps ${word}, yet has a new value for it.`, remove);
        else if (found.length === 0 && (key === "ends" || !codes.some((code) => values.has(code)))) {
          const end = codes.map((code) => ended.get(code)?.end?.row.calId).find(Boolean);
          const cause = end ? `that ended with ${end}` : "it has had none so far";
          refuse(
            key,
            `${name} has no value in force${word === ALL ? "" : ` in ${word}`} to ${key.slice(0, -1)}: ${cause}.`,
            remove,
          );
        }
        return found;
      });
  const [ends, keeps] = [resolve("ends"), resolve("keeps")];
  const both = distinct(keeps.filter((code) => ends.includes(code)));
  if (both.length > 0)
    refuse(
      "keeps",
      `${name} both keeps and ends ${formatList(both)}.`,
      'Name each code under only one of "keeps" and "ends".',
    );
  else if (keeps.length > 0 && last && describeNature(last) !== describeNature(nature)) {
    const message = `${name} is ${describeNature(nature)} here, so it cannot keep ${formatList(keeps)}, which ${last.calId} left as ${describeNature(last)}.`;
    refuse("keeps", message, 'Write "ends" in place of "keeps", or correct "kind" or "relative".');
  }
  // The set-up delays mean nothing once every code that they went with has ended.
  const endsAll = !ends.every(isSetUp) && [...inForce.keys()].every((key) => isSetUp(key) || ends.includes(key));
  return { ends: endsAll ? [...ends, ...SET_UP.filter((key) => !keeps.includes(key))] : ends, keeps };
}

function identify({
  id,
  name,
  otherNames,
  laboratory,
}: Receiver): Pick<LedgerRow, "id" | "name" | "otherNames" | "laboratory"> {
  return { id, name, otherNames, laboratory: laboratory.name };
}

/** Puts values in the order of the tables, whatever the order in which they were typed. */
function inOrder(
  codes: Values,
  setUp: Partial<Record<"REFDLY" | "CABDLY", Quantity>>,
  { signals }: TripContext,
): Values {
  return toValues([
    ...signals.map(({ name }) => [name, codes.get(name)] as const),
    ...SET_UP.map((key) => [key, setUp[key]] as const),
  ]);
}

/** A reference's value stays absolute until something moves it. */
function isAbsolute({ added, entry, values }: FinalRow, code: string): boolean {
  const origin = entry?.isReference ? entry.origins.get(code) : undefined;
  return added.get(code)?.absolute ?? Boolean(origin?.isAbsolute && values.get(code)?.value.equals(origin.value.value));
}

/** Returns what was typed for a row: in its leg, and under "absolute" in transfers. */
export function typedEntries({ entry, absolutes }: FinalRow): (Result | Absolute)[] {
  return [...(entry?.result ? [entry.result] : []), ...absolutes];
}

function recordRow(row: FinalRow, annexLeg: Leg | undefined, work: TripContext): RecordedRow {
  const { receiver, kind, relative, trip, date, entry, added } = row;
  const values = inOrder(row.values, row, work);
  const typed = typedEntries(row).map(({ value }) => value);
  const idle = typed[0]?.places.ends ?? typed[0]?.places.keeps;
  if (annexLeg && idle) {
    const message = `This key has no effect, as the annex takes the values of ${receiver.name} from the ${annexLeg.leg} leg.`;
    work.report(error("contradiction", idle, message, `Remove it here. It may belong in ${annexLeg.place.file}.`));
  }
  const transfers = [...values.keys()].flatMap((code) => {
    const transfer = added.get(code)?.transfer.transfer;
    return transfer ? [[code, transfer]] : [];
  });
  const ledgerRow = work.ledger.add(
    {
      ...identify(receiver),
      ...{ kind, relative, calId: trip, trip, date, leg: entry?.leg.leg, isReference: entry?.isReference },
      transfers: transfers.length > 0 ? Object.fromEntries(transfers) : undefined,
      setAside: annexLeg && { annexLeg: annexLeg.leg },
    },
    {
      values,
      absolute: [...row.values.keys()].filter((code) => isAbsolute(row, code)),
      ...(annexLeg ? {} : resolveContinuity(typed, row, values, work)),
    },
  );
  return { ...row, ledgerRow };
}

/**
 * Enters the annex's `rows`, after the results that it passes over, so that a receiver's last row is the one in force.
 */
export function recordTrip(
  rows: readonly FinalRow[],
  legs: readonly ComputedLeg[],
  work: TripContext,
): Pick<ComputedTrip, "annex" | "otherVisits"> {
  const otherVisits = legs
    // A reference has a row in each of its legs, but nothing of its own there unless the leg lists it.
    .flatMap(({ finals }) => finals.filter(({ entry }) => entry?.result))
    .flatMap((visit) => {
      const chosen = rows.find(({ receiver }) => receiver === visit.receiver)?.entry;
      return chosen === visit.entry ? [] : [recordRow(visit, chosen?.leg, work)];
    });
  return { otherVisits, annex: new Map(rows.map((row) => [row.receiver.name, recordRow(row, undefined, work)])) };
}

/** Returns the step of a re-base in each code, which is the new value minus the previous one. */
function measureSteps(
  { name, place, value }: InterimResult,
  rebase: Interim,
  nature: Nature,
  { values, ends }: RowValues,
  state: ReceiverState,
  work: TripContext,
): Values {
  const refuse = (at: Place, message: string, hint: string): void =>
    work.report(error("bad-rebase", at, message, hint), name);
  if (nature.relative || (state.row && describeNature(state.row) !== describeNature(nature))) {
    const message = nature.relative
      ? `The new values of ${name} are offsets, and a re-base needs absolute ones.`
      : `${name} is ${describeNature(nature)} here, but its values in force are ${describeNature(state.row ?? nature)}, so they give no step.`;
    refuse(place, message, 'Correct "kind" or "relative", or remove "rebase".');
    return new Map();
  }
  const previous = previousValues(state);
  const steps: Values = new Map();
  for (const [code, now] of values) {
    const [number, then] = [value.values.get(code), previous.get(code)];
    if (!number) continue;
    if (ends?.includes(code))
      refuse(number.place, `The ${code} of ${name} ends here, so this gives no step.`, 'Remove "ends" or "rebase".');
    else if (then)
      steps.set(code, difference(`step in ${code} of ${rebase.interim}`, "new value − value in force", now, then));
    else
      refuse(
        number.place,
        `${name} has no ${code} in force, so this gives no step.`,
        'Give a first value in an interim file without "rebase".',
      );
  }
  return steps;
}

/** Returns the sizes of a receiver's own steps. Each needs a value that is in force, and stays so. */
function readShifts(
  { name, value }: InterimResult,
  { interim, withdrawn }: Interim,
  nature: Nature,
  { ends = [] }: RowValues,
  { row: last, inForce, ended }: ReceiverState,
  work: TripContext,
): Values {
  const findObstacle = (code: string): [cause: string, hint: string] | undefined => {
    const end = ended.get(code)?.end?.row.calId;
    if (!inForce.has(code))
      return [
        `it has no value in force in that code${end ? ` since ${end}` : ""}`,
        `Remove the step. If the delay is known, give it as a value of ${code}.`,
      ];
    if (ends.includes(code)) return ["that value ends here", 'Remove the step, or take that code out of "ends".'];
    if (last && describeNature(last) !== describeNature(nature))
      return [
        `its value is ${describeNature(last)}, and this entry is ${describeNature(nature)}`,
        'Remove "kind" and "relative", since a step keeps the kind. New values of another kind need a file of their own.',
      ];
    return undefined;
  };
  const sizes: Values = new Map();
  for (const [code, size] of value.step?.values ?? []) {
    const [cause, hint] = (!withdrawn && findObstacle(code)) || [];
    if (cause) work.report(error("contradiction", size.place, `${name} cannot step in ${code}: ${cause}.`, hint), name);
    else sizes.set(code, typed(`step in ${code} of ${name} (${interim})`, size));
  }
  return inOrder(sizes, {}, work);
}

/** Other receivers were measured against the reference, so a new absolute value of it bears on them all. */
function refuseHiddenRebase(
  { name, value }: InterimResult,
  { ends }: RowValues,
  state: ReceiverState,
  work: TripContext,
): void {
  const codes = [...value.values.keys()].filter((code) => state.inForce.has(code) && !ends?.includes(code));
  if (codes.length === 0 || work.trip.legs.at(-1)?.reference !== name) return;
  const message = `${name} is the reference, and already has ${formatList(codes)}, so new absolute values are a re-base.`;
  const hint = `For every receiver to follow, write "rebase: true" at the top of a file for these codes. If none should, add "ends: ${formatYamlList(codes)}".`;
  work.report(error("bad-rebase", value.places.absolute, message, hint), name);
}

/** `formerly` is the receiver's laboratory before this file. */
function recordInterimRow(
  result: InterimResult,
  receiver: Receiver,
  formerly: string,
  interim: Interim,
  work: TripContext,
): InterimRow {
  const { name, typedName, value } = result;
  const { interim: calId, date, why, rebase = false, withdrawn } = interim;
  const state = work.ledger.state(receiver.id);
  // A new cable alone, a step, a move or an end says nothing on what the codes' values are.
  const unsaid = (value.values.size === 0 && state.row) || { kind: "INTDLY" as const, relative: false };
  const nature = { kind: value.kind ?? unsaid.kind, relative: value.relative ?? unsaid.relative };
  const who = `${name} (${value.absolute ? "absolute, " : ""}${calId})`;
  const codes = [...value.values].map(
    ([code, number]) => [code, rounded(`final ${code} of ${who}`, typed(`${code} of ${who}`, number))] as const,
  );
  const setUp = SET_UP.map((key) => [key, value[key] && typed(`${key} of ${name} (${calId})`, value[key])]);
  const values = inOrder(new Map(codes), Object.fromEntries(setUp), work);
  const given: RowValues = { values, absolute: rebase || value.absolute ? [...value.values.keys()] : [] };
  if (!withdrawn) Object.assign(given, resolveContinuity([value], { receiver, ...nature }, values, work));
  given.shifts = readShifts(result, interim, nature, given, state, work);
  if (rebase && !withdrawn) given.steps = measureSteps(result, interim, nature, given, state, work);
  else if (value.absolute && !withdrawn) refuseHiddenRebase(result, given, state, work);
  const to = value.laboratory && findLaboratoryByName(work.network, value.laboratory)?.name;
  const ledgerRow = work.ledger.add(
    {
      ...identify(receiver),
      ...{ ...nature, calId, trip: work.trip.id, date },
      interim: { why, isRebase: rebase },
      absolute: value.absolute || undefined,
      move: to ? { from: formerly, to } : undefined,
      setAside: withdrawn ? { withdrawn } : undefined,
    },
    given,
  );
  return { receiver, reportedAs: spellReceiverName(receiver, typedName), ...nature, result, ledgerRow };
}

/** Enters an interim file. `work.network` is the network before it, and `after` has its moves too. */
export function recordInterim(interim: Interim, after: Network, work: TripContext): ComputedInterim {
  const rows = interim.receivers
    .map((result) => ({ result, receiver: requireReceiver(after, result.name, result.place) }))
    .sort((a, b) => a.receiver.rank - b.receiver.rank)
    .map(({ result, receiver }) => {
      const formerly = requireReceiver(work.network, result.name, result.place).laboratory.name;
      return recordInterimRow(result, receiver, formerly, interim, work);
    });
  return { interim, rows, keptCorrections: [] };
}

/** A header names only a Cal_Id, so that must lead to one set of values for each receiver. */
export function repeatedCalIds(trips: readonly ComputedTrip[]): Diagnostic[] {
  const makeKey = (calId: string, { id }: Receiver): string => JSON.stringify([calId.toLowerCase(), id]);
  const given = new Map(
    trips.flatMap(({ trip, annex }) =>
      [...annex.values()].map(({ receiver }) => [makeKey(trip.id, receiver), "that trip"]),
    ),
  );
  return trips
    .flatMap(({ interims }) => interims)
    .flatMap(({ interim: { interim, place, places }, rows }) =>
      rows.flatMap(({ receiver }) => {
        const twin = given.get(makeKey(interim, receiver));
        given.set(makeKey(interim, receiver), place.file);
        const message = `${receiver.name} already has values under ${interim}, from ${twin}.`;
        const hint = "Give this calibration its own Cal_Id, or correct the values where they stand.";
        return twin ? [error("duplicate-key", places.interim, message, hint)] : [];
      }),
    );
}
