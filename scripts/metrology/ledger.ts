import { SET_UP } from "../content/formats/vocabulary.ts";
import { sum } from "./exact.ts";
import type { FinalRow, Held, Ledger, Standing, Step } from "./model.ts";
import { derived, type Quantity, type Values } from "./quantity.ts";

export const EMPTY_LEDGER: Ledger = { standings: new Map(), steps: [], lastGiven: new Map() };

export function calIdOf({ trip, interim }: Held): string {
  return interim?.interim ?? trip;
}

function isSetUp(key: string): boolean {
  return SET_UP.some((each) => each === key);
}

export function codesOf({ held }: Standing): [code: string, held: Held][] {
  return [...held].filter(([key]) => !isSetUp(key));
}

export function withSteps(base: Quantity, steps: readonly Step[]): Quantity {
  if (steps.length === 0) return base;
  const inputs = [base, ...steps.map(({ value }) => value)];
  return derived(
    `${base.label}, on the new base`,
    "value + step of each later re-base",
    sum(inputs.map(({ value }) => value)),
    inputs,
  );
}

/** Rule 3: the values in force, moved by the re-bases since. */
export function previousValues(standing: Standing): Values {
  return new Map(codesOf(standing).map(([code, { value, steps }]) => [code, withSteps(value, steps)]));
}

/** A reference's value stays absolute until something moves it. */
function isAbsolute({ added, entry }: FinalRow, code: string, { value }: Quantity): boolean {
  const origin = entry?.isReference ? entry.origins.get(code) : undefined;
  return added.get(code)?.absolute ?? Boolean(origin?.isAbsolute && origin.value.value.equals(value));
}

function standingOf(row: FinalRow): Standing {
  const { receiver, kind, relative, trip } = row;
  const values = [...row.values, ...SET_UP.flatMap((key) => (row[key] ? [[key, row[key]] as const] : []))];
  const held = values.map(([key, value]): [string, Held] => [
    key,
    { value, trip, isAbsolute: isAbsolute(row, key, value), steps: [] },
  ]);
  return { receiver, kind, relative, calId: trip, trip, held: new Map(held) };
}

export function withStandings(ledger: Ledger, newer: readonly Standing[]): Ledger {
  const [standings, lastGiven] = [new Map(ledger.standings), new Map(ledger.lastGiven)];
  for (const standing of newer) {
    const { name } = standing.receiver;
    standings.set(name, standing);
    lastGiven.set(name, new Map([...(lastGiven.get(name) ?? []), ...standing.held]));
  }
  return { standings, lastGiven, steps: ledger.steps };
}

/** An annex row replaces all that was in force for its receiver. */
export function afterTrip(ledger: Ledger, annex: ReadonlyMap<string, FinalRow>): Ledger {
  return { ...withStandings(ledger, [...annex.values()].map(standingOf)), steps: [] };
}

export function afterSteps(ledger: Ledger, steps: readonly Step[]): Ledger {
  if (steps.length === 0) return ledger;
  const stepped = (all: ReadonlyMap<string, Held>): Map<string, Held> =>
    new Map(
      [...all].map(([key, held]) => [
        key,
        { ...held, steps: [...held.steps, ...steps.filter(({ code }) => code === key)] },
      ]),
    );
  return {
    standings: new Map([...ledger.standings].map(([name, each]) => [name, { ...each, held: stepped(each.held) }])),
    lastGiven: new Map([...ledger.lastGiven].map(([name, held]) => [name, stepped(held)])),
    steps: [...ledger.steps, ...steps],
  };
}
