import { natureOf, SET_UP } from "../content/formats/vocabulary.ts";
import { distinct, groupBy } from "../diagnostics/words.ts";
import type { MovedValue } from "../document/history.ts";
import { digitsMinus } from "../metrology/exact.ts";
import type { ReceiverResult, Results } from "../render/results.ts";
import { type Rename, renaming } from "./identity.ts";

/** One receiver's row of an annex or of an interim file. */
export interface Issue {
  trip: string;
  interim?: string;
  row: ReceiverResult;
  /** All that a laboratory enters from it. Values that an interim file only keeps are not its own. */
  values: Record<string, string>;
}

/** By an identity that survives a new name of the receiver, and an interim file's move to another folder. */
function issuesOf({ trips }: Results, rename: Rename = (name) => name): Map<string, Issue> {
  const issue = (trip: string, interim: string | undefined, row: ReceiverResult): [string, Issue] => {
    const all = [...Object.entries(row.values), ...SET_UP.map((key) => [key, row[key]] as const)];
    const own = all.filter(
      (pair): pair is [string, string] => pair[1] !== undefined && row.calIds?.[pair[0]] === interim,
    );
    const name = rename(row.name);
    return [
      JSON.stringify([interim ? [interim.toLowerCase()] : trip, name]),
      { trip, interim, row: { ...row, name }, values: Object.fromEntries(own) },
    ];
  };
  return new Map(
    trips.flatMap(({ id, receivers, interims = [] }) => [
      ...receivers.map((row) => issue(id, undefined, row)),
      ...interims.flatMap((interim) => interim.receivers.map((row) => issue(id, interim.id, row))),
    ]),
  );
}

function movesOf(then: Issue, now: Issue | undefined): MovedValue[] {
  const { trip, interim, row } = then;
  const move = (code: string, values: Partial<MovedValue>): MovedValue[] => {
    const sources = [row, now?.row].flatMap(
      (side) => side?.transfers?.[code] ?? side?.leg ?? Object.values(side?.transfers ?? {}),
    );
    return [
      {
        trip,
        ...(interim && { interim }),
        receiver: row.name,
        code,
        ...values,
        origins: interim ? [interim] : distinct(sources),
      },
    ];
  };
  const moved = Object.entries(then.values).flatMap(([code, old]) => {
    const current = now?.values[code];
    if (current === undefined) return move(code, { old });
    const difference = digitsMinus(current, old);
    return Number(difference) === 0 ? [] : move(code, { old, new: current, difference });
  });
  // The same digits as another kind of delay are another value.
  return now && natureOf(now.row) !== natureOf(row)
    ? [...moved, ...move("kind", { old: natureOf(row), new: natureOf(now.row) })]
    : moved;
}

/** By receiver and code, the identity of the issue that gave the value in force. */
function sourcesInForce(issues: ReadonlyMap<string, Issue>): Map<string, Map<string, string | undefined>> {
  return new Map(
    [...groupBy(issues, ([, { row }]) => row.name)].map(([name, own]) => {
      const row = own.at(-1)?.[1].row;
      const codes = [...Object.keys(row?.values ?? {}), ...SET_UP.filter((key) => row?.[key])];
      return [name, new Map(codes.map((code) => [code, own.findLast(([, { values }]) => code in values)?.[0]]))];
    }),
  );
}

/** Values in force that move only because released calibrations now apply in another order. */
function reordered(older: ReadonlyMap<string, Issue>, newer: ReadonlyMap<string, Issue>): MovedValue[] {
  const inForce = sourcesInForce(newer);
  const calibratedAgain = new Set([...newer].flatMap(([key, { row }]) => (older.has(key) ? [] : [row.name])));
  return [...sourcesInForce(older)].flatMap(([name, sources]) =>
    [...sources].flatMap(([code, key = ""]) => {
      const [then, source = ""] = [older.get(key), inForce.get(name)?.get(code)];
      const isExplained = source ? !older.get(source)?.values[code] : calibratedAgain.has(name);
      if (!then || source === key || isExplained || !newer.get(key)?.values[code]) return [];
      const only = { ...then, values: { [code]: then.values[code] ?? "" } };
      const moves = movesOf(only, newer.get(source)).filter((value) => value.code === code);
      return moves.map((value) => ({ ...value, code: inForceName(code) }));
    }),
  );
}

export function inForceName(code: string): string {
  return `${code} in force`;
}

/** The final values of `older` that `newer` moves or drops. */
export function movedValues(older: Results, newer: Results): MovedValue[] {
  const [released, current] = [issuesOf(older, renaming(older, newer)), issuesOf(newer)];
  return [...[...released].flatMap(([key, then]) => movesOf(then, current.get(key))), ...reordered(released, current)];
}

/** The rows of `newer`, each with only the values that `older` lacks. */
export function addedValues(older: Results, newer: Results): Issue[] {
  const known = issuesOf(older, renaming(older, newer));
  return [...issuesOf(newer)].flatMap(([key, now]) => {
    const values = Object.entries(now.values).filter(([code]) => known.get(key)?.values[code] === undefined);
    return values.length > 0 ? [{ ...now, values: Object.fromEntries(values) }] : [];
  });
}
