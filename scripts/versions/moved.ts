import { natureOf, SET_UP } from "../content/formats/vocabulary.ts";
import { decimalsOf } from "../content/numbers.ts";
import { distinct } from "../diagnostics/words.ts";
import type { MovedValue } from "../document/history.ts";
import { fromDigits, toDigits } from "../metrology/exact.ts";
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
export function issuesOf({ trips }: Results, rename: Rename = (name) => name): Map<string, Issue> {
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
    const gap = fromDigits(current).sub(fromDigits(old));
    return gap.equals(0)
      ? []
      : move(code, { old, new: current, difference: toDigits(gap, Math.max(decimalsOf(old), decimalsOf(current))) });
  });
  // The same digits as another kind of delay are another value.
  return now && natureOf(now.row) !== natureOf(row)
    ? [...moved, ...move("kind", { old: natureOf(row), new: natureOf(now.row) })]
    : moved;
}

/** The final values of `older` that `newer` moves or drops. */
export function movedValues(older: Results, newer: Results): MovedValue[] {
  const current = issuesOf(newer);
  return [...issuesOf(older, renaming(older, newer))].flatMap(([key, then]) => movesOf(then, current.get(key)));
}

/** The rows of `newer`, each with only the values that `older` lacks. */
export function addedValues(older: Results, newer: Results): Issue[] {
  const known = issuesOf(older, renaming(older, newer));
  return [...issuesOf(newer)].flatMap(([key, now]) => {
    const values = Object.entries(now.values).filter(([code]) => known.get(key)?.values[code] === undefined);
    return values.length > 0 ? [{ ...now, values: Object.fromEntries(values) }] : [];
  });
}
