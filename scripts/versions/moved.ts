import { natureOf } from "../content/formats/vocabulary.ts";
import { decimalsOf } from "../content/numbers.ts";
import { distinct } from "../diagnostics/words.ts";
import type { MovedValue } from "../document/history.ts";
import { fromDigits, toDigits } from "../metrology/exact.ts";
import type { ReceiverResult, Results } from "../render/results.ts";
import { renaming } from "./identity.ts";

function movesOf(trip: string, receiver: string, then: ReceiverResult, now: ReceiverResult | undefined): MovedValue[] {
  const move = (code: string, values: Partial<MovedValue>): MovedValue[] => {
    const origins = distinct([then, now].flatMap((side) => [side?.transfers?.[code] ?? side?.leg ?? []].flat()));
    return [{ trip, receiver, code, ...values, origins }];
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
  return now && natureOf(now) !== natureOf(then)
    ? [...moved, ...move("kind", { old: natureOf(then), new: natureOf(now) })]
    : moved;
}

/** The final values of `older` that `newer` moves or drops. */
export function movedValues(older: Results, newer: Results): MovedValue[] {
  const rename = renaming(older, newer);
  return older.trips.flatMap(({ id, receivers }) => {
    const current = newer.trips.find((trip) => trip.id === id)?.receivers;
    return receivers.flatMap((then) =>
      movesOf(
        id,
        rename(then.name),
        then,
        current?.find(({ name }) => name === rename(then.name)),
      ),
    );
  });
}
