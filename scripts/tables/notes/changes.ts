import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, formatList } from "../../common/text.ts";
import { describeNature } from "../../content/formats/shared-keys.ts";
import { listExclusions } from "../../metrology/ensemble.ts";
import type { Ledger, PastValue } from "../../metrology/ledger.ts";
import type { Computation, ComputedTrip, Entry } from "../../metrology/model.ts";
import { typed } from "../../metrology/quantity.ts";
import type { Signal } from "../../metrology/signals.ts";
import { formatAmounts } from "../cells.ts";
import type { DraftRow, Note } from "../model.ts";
import { isNoteRelevant, settledNotes } from "./authors.ts";
import { nameWithDate, noteOwnSteps, quoteEntry } from "./in-force.ts";

/** Says where an entry's previous values come from, unless that is simply the annex before. */
function originNotes(entry: Entry, shown: readonly string[], { before, start }: ComputedTrip, ledger: Ledger): Note[] {
  const { from = entry.receiver.name, values, entered = [] } = entry.result?.value.previous ?? {};
  const used = [...entry.origins.values()].filter(({ key }) => shown.includes(key));
  const hasOthers = [...(values?.keys() ?? []), ...entered].some((code) => shown.includes(code));
  const sources = [...groupBy(used, ({ row }) => row)].flatMap(([source, own]): Note[] => {
    const { id, calId, interim } = source;
    const end = own[0]?.end?.row;
    const codes = own.length < used.length || hasOthers ? ` in ${formatList(own.map(({ key }) => key))}` : "";
    const origin = `Its previous values${codes} are from ${quoteEntry(calId)}`;
    if (describeNature(source) !== describeNature(entry)) return [`${origin}, and are ${describeNature(source)}.`];
    if (end) return [`${origin}, and had not been in force since ${nameWithDate(end)}.`];
    if (calId === before?.trip.id) return [];
    const isLatest = ledger.history(id).findLast((row) => row.order < start && !row.interim)?.calId === calId;
    const latest = `the last earlier trip to measure ${from === entry.receiver.name ? "it" : from}`;
    const remark = interim ? "" : isLatest ? `, ${latest}` : ", and were kept since";
    const detail = `${quoteEntry(calId)}${codes}${interim || isLatest ? "" : ", kept since"}`;
    const note = { text: `${origin}${remark}.`, topic: "Source of the previous values", detail };
    return interim ? [note, endSentence(interim.why)] : [note];
  });
  const shifts = used.flatMap((past) => past.shifts);
  return [...sources, ...noteOwnSteps(shifts, "previous values")];
}

function rebaseNotes({ steps }: Entry, entries: readonly Entry[], shown: readonly string[]): string[] {
  const all = distinct(entries.flatMap((entry) => entry.steps)).filter(({ key }) => shown.includes(key));
  return distinct(steps.filter((step) => all.includes(step)).map(({ row }) => row)).map((rebase) => {
    const own = all.filter(({ row }) => row === rebase).map(({ key, value }) => [key, value] as const);
    return `The previous values allow for the re-base ${rebase.calId} (${formatAmounts(own)}).`;
  });
}

/** Says why some or all of an entry's changes in these signals are not in the ensemble. */
export function exclusionNotes(entry: Entry, shown: readonly string[]): string[] {
  return listExclusions(entry, shown).map(
    ([why, signals]) =>
      `Excluded from the ensemble${signals.length > 0 ? ` in ${formatList(signals)}` : ""}. ${endSentence(why)}`,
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
  const isPlainlyFromBefore = (past: PastValue | undefined): boolean =>
    past?.row.calId === before?.trip.id && !past?.shifts.length;
  const isFromBefore = ({ changes, origins }: Entry): boolean =>
    signals.every(
      ({ name, terms }) =>
        !changes.has(name) || (terms?.codes ?? [name]).every((code) => isPlainlyFromBefore(origins.get(code))),
    );
  return entries.every(isFromBefore) ? before?.trip.id : undefined;
}

/** Ends a caption: "1-2032 minus 1-2030" where that is true of every change, and otherwise just "in 1-2032". */
export function captionSpan(trip: ComputedTrip, entries: readonly Entry[], signals: readonly Signal[]): string {
  const baseline = findBaseline(trip, entries, signals);
  return baseline ? `, ${trip.trip.id} minus ${baseline} (ns).` : ` in ${trip.trip.id} (ns).`;
}

function previousNotes({ receiver, result, origins }: Entry, shown: readonly string[]): string[] {
  const { from, step, values, entered, only, why } = result?.value.previous ?? {};
  const outright = [...(values?.keys() ?? [])].filter((code) => !entered?.includes(code));
  const isPart = [...origins.keys()].some((code) => shown.includes(code));
  const steps = [...(step?.values ?? [])].flatMap(([code, size]) =>
    shown.includes(code) ? [[code, typed(code, size)] as const] : [],
  );
  return dropEmpty([
    from && from !== receiver.name && !why?.includes(from) && `Its previous values are those of ${from}.`,
    outright.length > 0 &&
      `Its previous values${isPart ? ` in ${formatList(outright)}` : ""} were specified for this comparison.`,
    why && endSentence(why),
    steps.length > 0 && `Its previous values include a step of ${formatAmounts(steps)}.`,
    only &&
      (only.length > 0
        ? `Only ${formatList(only)} ${only.length > 1 ? "are" : "is"} compared.`
        : "No code is compared."),
    entered?.length === 0 && "The values entered in the receiver had not changed since its previous calibration.",
  ]);
}

/** Returns the notes of each row of a table that has these entries, and shows these signals. */
export function changeNotes(
  entries: readonly Entry[],
  shown: readonly string[],
  trip: ComputedTrip,
  computation: Computation,
): (entry: Entry) => DraftRow["notes"] {
  const noteOnCodes = (
    codes: readonly string[] | undefined,
    topic: string,
    say: (codes: string) => string,
  ): Note | false => {
    const detail = formatList(shown.filter((name) => codes?.includes(name)));
    return detail !== "" && { text: say(detail), topic, detail: `in ${detail}` };
  };
  const isStepped = entries.some(
    ({ result, steps }) => result?.value.previous?.entered?.length && (result.value.previous.step || steps.length > 0),
  );
  const entered = `The previous calibration had been entered in the receiver, so the result${isStepped ? ", less any step," : ""} is itself the change`;
  return (entry) => {
    const { result, formerLaboratory, receiver } = entry;
    const { note, previous, stated } = result?.value ?? {};
    const isInAnnex = trip.annex.get(receiver.name)?.entry === entry;
    return [
      ...originNotes(entry, shown, trip, computation.ledger),
      formerLaboratory && `Its previous calibration was at ${formerLaboratory}.`,
      ...previousNotes(entry, shown),
      ...rebaseNotes(entry, entries, shown),
      noteOnCodes(previous?.entered, entered, (codes) => `${entered} in ${codes}.`),
      noteOnCodes(
        [...(stated?.values.keys() ?? [])],
        "Changes as reported, which agree with the computed ones within rounding",
        (codes) => `The change in ${codes} is as reported, and agrees with the computed one within rounding.`,
      ),
      ...exclusionNotes(entry, shown),
      note && (!isInAnnex || isNoteRelevant(note, shown, computation)) && note,
      ...settledNotes(computation, result?.value, "changes"),
    ];
  };
}

/** Says why a reference that has no previous values has no row. */
export function successorNotes(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ receiver, leg, measuredIn }) =>
    measuredIn
      ? [
          `${receiver.name}, the reference of ${leg.leg}, has no previous values and hence no change. It starts from its final values of ${measuredIn.leg}.`,
        ]
      : [],
  );
}

export function unrelatedNotes(entries: readonly Entry[]): string[] {
  const unrelated = entries.filter(({ result }) => result?.value.unrelated);
  return [...groupBy(unrelated, ({ result }) => result?.value.unrelated ?? "")].map(
    ([why, own]) => `Not compared: ${formatList(own.map(({ receiver }) => receiver.name))}. ${endSentence(why)}`,
  );
}
