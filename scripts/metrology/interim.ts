import type { Interim, InterimResult } from "../content/formats/interim.ts";
import { needReceiver, spelling } from "../content/formats/network.ts";
import { natureOf, SET_UP } from "../content/formats/vocabulary.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { afterSteps, previousValues, withStandings } from "./ledger.ts";
import {
  byRank,
  type ComputedInterim,
  type ComputedTrip,
  type Held,
  type InterimRow,
  type Ledger,
  type Step,
  type Workspace,
} from "./model.ts";
import { difference, rounded, typed } from "./quantity.ts";

function rowOf(result: InterimResult, interim: Interim, ledger: Ledger, { network, trip }: Workspace): InterimRow {
  const { name, typedName, place, value } = result;
  const receiver = needReceiver(network, name, place);
  const before = ledger.standings.get(name);
  // A new cable alone says nothing on what the codes' values are.
  const unsaid = (value.values.size === 0 && before) || { kind: "INTDLY" as const, relative: false };
  const nature = { kind: value.kind ?? unsaid.kind, relative: value.relative ?? unsaid.relative };
  const held = new Map<string, Held>(before && natureOf(before) === natureOf(nature) ? before.held : []);
  const who = `${name} (${interim.interim})`;
  const origin = { trip: trip.id, interim, steps: [] };
  for (const [code, number] of value.values) {
    const final = rounded(`final ${code} of ${who}`, typed(`${code} of ${who}`, number));
    held.set(code, { ...origin, value: final, isAbsolute: Boolean(interim.rebase) });
  }
  for (const key of SET_UP)
    if (value[key]) held.set(key, { ...origin, value: typed(`${key} of ${who}`, value[key]), isAbsolute: false });
  const after = { receiver, ...nature, calId: interim.interim, trip: before?.trip, held };
  return { receiver, reportedAs: spelling(receiver, typedName), ...nature, result, before, after };
}

function stepsOf({ result, before, after }: InterimRow, rebase: Interim, work: Workspace): Step[] {
  const { name, place, value } = result;
  if (after.relative || (before && natureOf(before) !== natureOf(after))) {
    const message = after.relative
      ? `The new values of ${name} are offsets, and a re-base needs absolute ones.`
      : `${name} is ${natureOf(after)} here, but its values in force are ${natureOf(before ?? after)}, so they give no step.`;
    work.report(error("bad-rebase", place, message, 'Correct "kind" or "relative", or remove "rebase".'), name);
    return [];
  }
  const previous = before && previousValues(before);
  return work.signals.flatMap(({ name: code }) => {
    const number = value.values.get(code);
    if (!number) return [];
    const [now, then] = [after.held.get(code)?.value, previous?.get(code)];
    if (now && then)
      return [
        {
          code,
          rebase,
          value: difference(`step in ${code} of ${rebase.interim}`, "new value − value in force", now, then),
        },
      ];
    const hint = 'Give a first value in an interim file without "rebase".';
    work.report(
      error("bad-rebase", number.place, `${name} has no ${code} in force, so this gives no step.`, hint),
      name,
    );
    return [];
  });
}

/** Rules 14 and 15. `start` is what the trip itself has left. */
export function applyInterims(start: Ledger, work: Workspace): { interims: ComputedInterim[]; ledger: Ledger } {
  let ledger = start;
  const interims = work.trip.interims.map((interim) => {
    const rows = interim.receivers.map((result) => rowOf(result, interim, ledger, work)).sort(byRank);
    const steps = interim.rebase ? rows.flatMap((row) => stepsOf(row, interim, work)) : [];
    ledger = withStandings(
      afterSteps(ledger, steps),
      rows.map(({ after }) => after),
    );
    return { interim, rows, steps };
  });
  return { interims, ledger };
}

/** A header names only a Cal_Id, so that must lead to one set of values for each receiver. */
export function repeatedCalIds(trips: readonly ComputedTrip[]): Diagnostic[] {
  const keyOf = (calId: string, receiver: string): string => JSON.stringify([calId.toLowerCase(), receiver]);
  const given = new Map(
    trips.flatMap(({ trip, annex }) => [...annex.keys()].map((name) => [keyOf(trip.id, name), "that trip"])),
  );
  return trips
    .flatMap(({ interims }) => interims)
    .flatMap(({ interim: { interim, place, places }, rows }) =>
      rows.flatMap(({ receiver: { name } }) => {
        const twin = given.get(keyOf(interim, name));
        given.set(keyOf(interim, name), place.file);
        const hint = "Give this calibration its own Cal_Id, or correct the values where they stand.";
        return twin
          ? [error("duplicate-key", places.interim, `${name} already has values under ${interim}, from ${twin}.`, hint)]
          : [];
      }),
    );
}
