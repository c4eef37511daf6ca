import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { compareText } from "../diagnostics/words.ts";
import { compareDates, isBefore } from "./dates.ts";
import type { Interim } from "./formats/interim.ts";

/** What both files touch, in words. */
function sharedBy(a: Interim, b: Interim): string | undefined {
  if (a.withdrawn || b.withdrawn) return undefined;
  if (a.rebase || b.rebase) return "a re-base touches every receiver";
  const shared = a.receivers.find(({ name }) => b.receivers.some((other) => other.name === name));
  return shared && `both give values for ${shared.name}`;
}

function faultOf(interim: Interim, other: Interim): Diagnostic[] {
  const shared = sharedBy(interim, other);
  const { date, places } = interim;
  if (!shared) return [];
  if (!date) {
    const message = `Nothing says whether ${interim.interim} comes before or after ${other.interim}, and ${shared}.`;
    return [error("missing-key", places.interim, message, 'Add "date:" to this file.')];
  }
  if (!other.date || isBefore(date, other.date) || isBefore(other.date, date)) return [];
  const message = `This date does not tell whether ${interim.interim} comes before or after ${other.interim} (${other.date}), and ${shared}.`;
  return [error("bad-date", places.date, message, "Give each its own day.")];
}

/** The order in which one trip's interim files apply. It never rests on the files' names where it matters. */
export function orderInterims(interims: readonly Interim[], diagnostics: Diagnostic[]): Interim[] {
  for (const interim of interims)
    diagnostics.push(...interims.flatMap((other) => (other === interim ? [] : faultOf(interim, other))).slice(0, 1));
  return interims.toSorted(
    (a, b) => compareDates(a.date ?? "1900", b.date ?? "1900") || compareText(a.interim, b.interim),
  );
}
