import { distinct, groupBy, listed, present, sentence } from "../../diagnostics/words.ts";
import { exclusionOf } from "../../metrology/ensemble.ts";
import { calIdOf } from "../../metrology/ledger.ts";
import type { Computation, ComputedTrip, Entry } from "../../metrology/model.ts";
import { typed } from "../../metrology/quantity.ts";
import { amounts } from "../cells.ts";
import { bearsOn, settledNotes } from "./authors.ts";

/** Where previous values come from, unless that is simply the annex before. */
function originNotes(entry: Entry, shown: readonly string[], { before }: ComputedTrip): string[] {
  const { origins, receiver, result } = entry;
  const { from = receiver.name, values, entered = [] } = result?.value.previous ?? {};
  const used = [...origins].filter(([code]) => shown.includes(code));
  const hasOthers = [...(values?.keys() ?? []), ...entered].some((code) => shown.includes(code));
  return [...groupBy(used, ([, held]) => calIdOf(held))].flatMap(([calId, own]) => {
    const interim = own[0]?.[1].interim;
    const which =
      own.length < used.length || hasOthers
        ? `Previous values in ${listed(own.map(([code]) => code))}`
        : "Previous values";
    if (interim) return [`${which} are from ${calId}. ${sentence(interim.why)}`];
    const latest = from === receiver.name ? "its latest trip" : `the latest trip of ${from}`;
    return calId === before?.trip.id ? [] : [`${which} are from ${calId}, ${latest}.`];
  });
}

function rebaseNotes({ steps }: Entry, entries: readonly Entry[], shown: readonly string[]): string[] {
  const all = distinct(entries.flatMap((entry) => entry.steps)).filter(({ code }) => shown.includes(code));
  return distinct(steps.filter((step) => all.includes(step)).map(({ rebase }) => rebase)).map((rebase) => {
    const own = all.filter((step) => step.rebase === rebase).map(({ code, value }) => [code, value] as const);
    return `Allows for the step of the re-base ${rebase.interim}: ${amounts(own)}.`;
  });
}

function previousNote({ receiver, result, origins }: Entry, shown: readonly string[]): string {
  const { from, step, values, entered, only, why } = result?.value.previous ?? {};
  const outright = [...(values?.keys() ?? [])].filter((code) => !entered?.includes(code));
  const isPart = [...origins.keys()].some((code) => shown.includes(code));
  const steps = [...(step?.values ?? [])].flatMap(([code, size]) =>
    shown.includes(code) ? [[code, typed(code, size)] as const] : [],
  );
  return present([
    from && from !== receiver.name && !why?.includes(from) && `Previous values are those of ${from}.`,
    outright.length > 0 &&
      `Previous values${isPart ? ` in ${listed(outright)}` : ""} are given, not taken from an annex.`,
    why && sentence(why),
    steps.length > 0 && `The previous values include a step of ${amounts(steps)}.`,
    only &&
      (only.length > 0 ? `Only ${listed(only)} ${only.length > 1 ? "are" : "is"} compared.` : "No code is compared."),
    entered?.length === 0 && "The values entered in the receiver are the same as last time.",
  ]).join(" ");
}

/** One note for all the rows of which `codesOf` gives any, whichever they are. */
function commonNote(
  entries: readonly Entry[],
  codesOf: (entry: Entry) => string[],
  words: (which: string) => string,
): (entry: Entry) => string | false {
  const marked = entries.filter((entry) => codesOf(entry).length > 0);
  const groups = [...groupBy(marked, (entry) => listed(codesOf(entry)))];
  const which = groups.map(([codes, own]) =>
    groups.length > 1 ? `${codes} for ${listed(own.map(({ receiver }) => receiver.name))}` : codes,
  );
  return (entry) => marked.includes(entry) && words(which.join("; "));
}

/** The notes of each row of a table that has these entries, and shows these signals. */
export function changeNotes(
  entries: readonly Entry[],
  shown: readonly string[],
  trip: ComputedTrip,
  computation: Computation,
): (entry: Entry) => string[] {
  const among = (codes: readonly string[] = []): string[] => shown.filter((name) => codes.includes(name));
  const isStepped = entries.some(
    ({ result, steps }) => result?.value.previous?.entered?.length && (result.value.previous.step || steps.length > 0),
  );
  const entered = commonNote(
    entries,
    ({ result }) => among(result?.value.previous?.entered),
    (which) =>
      `The previous calibration is entered in the receiver, so the result${isStepped ? ", less any step," : ""} is itself the change: ${which}.`,
  );
  const stated = commonNote(
    entries,
    ({ result }) => among([...(result?.value.stated?.values.keys() ?? [])]),
    (which) => `Change as stated, within rounding of the computed one: ${which}.`,
  );
  return (entry) => {
    const { result, formerLaboratory, receiver } = entry;
    const [exclusion, note] = [exclusionOf(entry), result?.value.note];
    const isInAnnex = trip.annex.get(receiver.name)?.entry === entry;
    return present([
      ...originNotes(entry, shown, trip),
      formerLaboratory && `It has moved here from ${formerLaboratory}.`,
      previousNote(entry, shown),
      ...rebaseNotes(entry, entries, shown),
      entered(entry),
      stated(entry),
      exclusion && `Excluded. ${sentence(exclusion)}`,
      note && (!isInAnnex || bearsOn(note, shown, computation)) && note,
      ...settledNotes(computation, result?.value, "outlier"),
    ]);
  };
}

export function unrelatedNotes(entries: readonly Entry[]): string[] {
  const unrelated = entries.filter(({ result }) => result?.value.unrelated);
  return [...groupBy(unrelated, ({ result }) => result?.value.unrelated ?? "")].map(
    ([why, own]) =>
      `${listed(own.map(({ receiver }) => receiver.name))} ${own.length > 1 ? "have" : "has"} no row. ${sentence(why)}`,
  );
}
