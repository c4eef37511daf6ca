import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { describeNature } from "../../content/formats/shared-keys.ts";
import { listExclusions } from "../../metrology/ensemble.ts";
import type { Ledger } from "../../metrology/ledger.ts";
import type { Computation, ComputedTrip, Entry } from "../../metrology/model.ts";
import { typed } from "../../metrology/quantity.ts";
import type { Signal } from "../../metrology/signals.ts";
import { formatAmounts } from "../cells.ts";
import { isNoteRelevant, settledNotes } from "./authors.ts";

/** Says where an entry's previous values come from, unless that is simply the annex before. */
function originNotes(
  entry: Entry,
  shown: readonly string[],
  { before, start }: ComputedTrip,
  ledger: Ledger,
): string[] {
  const { origins, receiver, result } = entry;
  const { from = receiver.name, values, entered = [] } = result?.value.previous ?? {};
  const used = [...origins.values()].filter(({ key }) => shown.includes(key));
  const hasOthers = [...(values?.keys() ?? []), ...entered].some((code) => shown.includes(code));
  return [...groupBy(used, ({ row }) => row)].flatMap(([source, own]) => {
    const { id, calId, interim } = source;
    const codes = own.length < used.length || hasOthers ? ` in ${formatList(own.map(({ key }) => key))}` : "";
    const origin = `Its previous values${codes} are from ${calId}`;
    if (describeNature(source) !== describeNature(entry)) return [`${origin}, and are ${describeNature(source)}.`];
    if (interim) return [`${origin}. ${endSentence(interim.why)}`];
    if (calId === before?.trip.id) return [];
    const isLatest = ledger.history(id).findLast((row) => row.order < start && !row.interim)?.calId === calId;
    return [
      isLatest
        ? `${origin}, ${from === receiver.name ? "its latest trip" : `the latest trip of ${from}`}.`
        : `${origin}, and were kept since.`,
    ];
  });
}

function rebaseNotes({ steps }: Entry, entries: readonly Entry[], shown: readonly string[]): string[] {
  const all = distinct(entries.flatMap((entry) => entry.steps)).filter(({ key }) => shown.includes(key));
  return distinct(steps.filter((step) => all.includes(step)).map(({ row }) => row)).map((rebase) => {
    const own = all.filter(({ row }) => row === rebase).map(({ key, value }) => [key, value] as const);
    return `This row allows for the step of the re-base ${rebase.calId}, which is ${formatAmounts(own)}.`;
  });
}

/** Says why some or all of an entry's changes in these signals are not in the ensemble. */
export function exclusionNotes(entry: Entry, shown: readonly string[]): string[] {
  return listExclusions(entry, shown).map(
    ([why, signals]) =>
      `It is excluded from the ensemble${signals.length > 0 ? ` in ${formatList(signals)}` : ""}. ${endSentence(why)}`,
  );
}

/**
 * Returns what these changes are measured from: the trip before, if all their previous values are simply its final
 * ones.
 */
export function findBaseline(
  { before }: ComputedTrip,
  entries: readonly Entry[],
  signals: readonly Signal[],
): string | undefined {
  const isFromBefore = ({ changes, origins }: Entry): boolean =>
    signals.every(
      ({ name, terms }) =>
        !changes.has(name) ||
        (terms?.codes ?? [name]).every((code) => origins.get(code)?.row.calId === before?.trip.id),
    );
  return entries.every(isFromBefore) ? before?.trip.id : undefined;
}

/** Ends a caption: "1-2032 minus 1-2030" where that is true of every change, and otherwise just "in 1-2032". */
export function captionSpan(trip: ComputedTrip, entries: readonly Entry[], signals: readonly Signal[]): string {
  const baseline = findBaseline(trip, entries, signals);
  return baseline ? `, ${trip.trip.id} minus ${baseline} (ns).` : ` in ${trip.trip.id} (ns).`;
}

function previousNote({ receiver, result, origins }: Entry, shown: readonly string[]): string {
  const { from, step, values, entered, only, why } = result?.value.previous ?? {};
  const outright = [...(values?.keys() ?? [])].filter((code) => !entered?.includes(code));
  const isPart = [...origins.keys()].some((code) => shown.includes(code));
  const steps = [...(step?.values ?? [])].flatMap(([code, size]) =>
    shown.includes(code) ? [[code, typed(code, size)] as const] : [],
  );
  return dropEmpty([
    from && from !== receiver.name && !why?.includes(from) && `Its previous values are those of ${from}.`,
    outright.length > 0 &&
      `Its previous values${isPart ? ` in ${formatList(outright)}` : ""} are given outright, and not taken from an annex.`,
    why && endSentence(why),
    steps.length > 0 && `Its previous values include a step of ${formatAmounts(steps)}.`,
    only &&
      (only.length > 0
        ? `Only ${formatList(only)} ${only.length > 1 ? "are" : "is"} compared.`
        : "No code is compared."),
    entered?.length === 0 && "The values entered in the receiver are the same as last time.",
  ]).join(" ");
}

/** Makes one note that is shared by all the rows for which `pickCodes` gives any code. */
function commonNote(
  entries: readonly Entry[],
  pickCodes: (entry: Entry) => string[],
  words: (which: string) => string,
): (entry: Entry) => string | false {
  const marked = entries.filter((entry) => pickCodes(entry).length > 0);
  const groups = [...groupBy(marked, (entry) => formatList(pickCodes(entry)))];
  const which = groups.map(([codes, own]) =>
    groups.length > 1 ? `${codes} for ${formatList(own.map(({ receiver }) => receiver.name))}` : codes,
  );
  return (entry) => marked.includes(entry) && words(which.join("; in "));
}

/** Returns the notes of each row of a table that has these entries, and shows these signals. */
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
      `The previous calibration is entered in the receiver, so the result${isStepped ? ", less any step," : ""} is itself the change in ${which}.`,
  );
  const stated = commonNote(
    entries,
    ({ result }) => among([...(result?.value.stated?.values.keys() ?? [])]),
    (which) => `The change is taken as reported, which is within rounding of the computed one, in ${which}.`,
  );
  return (entry) => {
    const { result, formerLaboratory, receiver } = entry;
    const note = result?.value.note;
    const isInAnnex = trip.annex.get(receiver.name)?.entry === entry;
    return dropEmpty([
      ...originNotes(entry, shown, trip, computation.ledger),
      formerLaboratory && `It has moved here from ${formerLaboratory}.`,
      previousNote(entry, shown),
      ...rebaseNotes(entry, entries, shown),
      entered(entry),
      stated(entry),
      ...exclusionNotes(entry, shown),
      note && (!isInAnnex || isNoteRelevant(note, shown, computation)) && note,
      ...settledNotes(computation, result?.value, "changes"),
    ]);
  };
}

/** Says why a reference that has no previous values has no row. */
export function successorNotes(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ receiver, leg, measuredIn }) =>
    measuredIn
      ? [
          `${receiver.name}, the reference of ${leg.leg}, has no previous values. It starts from its final ones of ${measuredIn.leg}, and has no change.`,
        ]
      : [],
  );
}

export function unrelatedNotes(entries: readonly Entry[]): string[] {
  const unrelated = entries.filter(({ result }) => result?.value.unrelated);
  return [...groupBy(unrelated, ({ result }) => result?.value.unrelated ?? "")].map(
    ([why, own]) =>
      `${formatList(own.map(({ receiver }) => receiver.name))} ${own.length > 1 ? "are not compared, and have" : "is not compared, and has"} no row. ${endSentence(why)}`,
  );
}
