import { groupBy, listed } from "../diagnostics/words.ts";
import { exclusionOf } from "../metrology/ensemble.ts";
import type { ComputedTrip, Entry, FinalRow } from "../metrology/model.ts";
import { typeset } from "./cells.ts";

const KIND_NOTES = {
  INTDLY: undefined,
  SYSDLY: "System delays (SYSDLY), not INTDLY.",
  TOTDLY: "Total delays (TOTDLY), not INTDLY.",
};

function present(notes: (string | false | undefined)[]): string[] {
  return notes.filter((note): note is string => Boolean(note));
}

export function sentence(text: string): string {
  return /[.!?…]["”)]?$/.test(text) ? text : `${text}.`;
}

function natureNotes({ kind, relative }: Entry | FinalRow): string[] {
  return present([KIND_NOTES[kind], relative && "Offsets from the values entered in the receiver."]);
}

function previousNote({ result }: Entry): string | undefined {
  const { from, step, values, entered, only, why } = result?.value.previous ?? {};
  const outright = [...(values?.keys() ?? [])].filter((code) => !entered?.includes(code));
  const steps = [...(step?.values ?? [])].map(([code, { digits }]) => `${typeset(digits, true)} ns in ${code}`);
  const facts = present([
    from && !why?.includes(from) && `Previous values are those of ${from}.`,
    outright.length > 0 && "Previous values are given, not taken from an annex.",
    why && sentence(why),
    steps.length > 0 && `The previous values include a step of ${listed(steps)}.`,
    only && `Only ${listed(only) || "no code"} can be compared.`,
  ]);
  return facts.join(" ") || undefined;
}

function enteredNote({ result }: Entry): string | undefined {
  const entered = result?.value.previous?.entered;
  if (!entered) return undefined;
  if (entered.length === 0) return "The values entered in the receiver are the same as last time.";
  return `The previous calibration of ${listed(entered)} is entered in the receiver, so the result${result?.value.previous?.step ? ", less any step," : ""} is itself the change.`;
}

function statedNote({ result }: Entry): string[] {
  const codes = [...(result?.value.stated?.values.keys() ?? [])];
  return codes.length > 0
    ? [`Change in ${listed(codes)} as stated; it differs from the computed one within rounding.`]
    : [];
}

export function changeNotes(entry: Entry, trip: ComputedTrip): string[] {
  const { previousTrip, result } = entry;
  const exclusion = exclusionOf(entry);
  return present([
    ...natureNotes(entry),
    previousTrip &&
      previousTrip !== trip.before?.trip.id &&
      `Previous values are from ${previousTrip}, its latest trip.`,
    previousNote(entry),
    enteredNote(entry),
    ...statedNote(entry),
    exclusion && `Excluded. ${sentence(exclusion)}`,
    result?.value.note,
  ]);
}

export function unrelatedNotes(entries: readonly Entry[]): string[] {
  return entries.flatMap(({ receiver, result }) => {
    const why = result?.value.unrelated;
    return why ? [`${receiver.name} has no row. ${sentence(why)}`] : [];
  });
}

export function finalNotes(row: FinalRow): string[] {
  const origins = groupBy(row.added, ([, { transfer, absolute }]) =>
    absolute ? "an absolute calibration" : `the ${transfer.transfer} transfer between ${listed(transfer.between)}`,
  );
  return present([
    ...natureNotes(row),
    ...[...origins].map(([origin, codes]) => `${listed(codes.map(([code]) => code))} from ${origin}.`),
    row.entry?.result?.value.adopt && `Values adopted from the ${row.entry.leg.leg} leg.`,
    row.entry?.result?.value.note,
    row.absolute?.value.note,
  ]);
}
