import { fail } from "../../diagnostics/diagnostic.ts";
import {
  date,
  flag,
  mapOf,
  optional,
  type Read,
  reason,
  record,
  refined,
  required,
  text,
  withExample,
} from "../yaml/shapes.ts";
import {
  continuityFields,
  detailFields,
  natureFields,
  settledField,
  tripFileName,
  type Vocabulary,
} from "./shared-keys.ts";

function resultShape(vocabulary: Vocabulary) {
  const { codes } = vocabulary;
  const { REFDLY, CABDLY, note } = detailFields;
  const fields = {
    ...natureFields,
    ...continuityFields(vocabulary),
    step: optional(
      withExample(record({}, codes), `step: { ${codes[0]}: 2.9 }`),
      "A known jump per code, such as new firmware. It is added to the value in force, which keeps its Cal_Id.",
    ),
    laboratory: optional(text, "The laboratory that the receiver moves to, on this file's date."),
    absolute: optional(
      withExample(flag, `{ absolute: true, ${codes[0]}: 30.5 }`),
      "The values come from an absolute calibration.",
    ),
    REFDLY,
    CABDLY,
    note,
  };
  return refined(record(fields, codes), (given, place) => {
    const { values, step, absolute, places } = given;
    if (step?.values.size === 0)
      fail("empty-value", "This step is in no code.", 'Name one, or remove "step".', places.step);
    for (const [code, size] of step?.values ?? []) {
      const hint = `If it was measured again, remove the step. If it only jumped, remove the value: g1memo adds the step to the one in force.`;
      if (values.has(code)) fail("contradiction", `${code} has both a new value and a step.`, hint, size.place);
    }
    if (absolute && values.size === 0)
      fail(
        "empty-value",
        "No code has an absolute value here.",
        'Give the values, or remove "absolute".',
        places.absolute,
      );
    if (absolute && given.relative)
      fail("contradiction", "An offset is no absolute value.", 'Remove "absolute" or "relative".', places.absolute);
    if (values.size > 0 || given.REFDLY || given.CABDLY || given.ends || step || given.laboratory) return given;
    const hint = 'Give its new values, a "step", its new "laboratory" or what "ends". Or leave it out.';
    return fail("empty-value", "Nothing happens to this receiver.", hint, place);
  });
}

export function interimShape(vocabulary: Vocabulary) {
  const file = record({
    interim: required(tripFileName, "The calibration's Cal_Id, or a name for what happened."),
    date: optional(date, "When it happened. A step and a move need one, and so do files that touch the same receiver."),
    rebase: optional(flag, "The values are one receiver's new absolute ones, and every receiver follows their step."),
    why: required(reason, "What happened. It is printed."),
    withdrawn: optional(reason, "Why this file was never right. What it replaced or ended is in force again."),
    settled: settledField("interim"),
    receivers: required(mapOf(resultShape(vocabulary), vocabulary.receiver), "What happened, by receiver."),
  });
  return refined(file, (interim) => {
    const [first, second] = interim.receivers;
    if (!first) fail("empty-value", "No receiver is listed.", "List at least one.", interim.places.receivers);
    if (interim.rebase && second) {
      const hint = "Keep the receiver that was calibrated absolutely. Others go in an interim file of their own.";
      fail("bad-rebase", "A re-base takes its step from one receiver.", hint, second.place);
    }
    if (interim.rebase && first.value.step) {
      const message = "A re-base works out its own step, from the new absolute values.";
      const hint = 'Give those values in place of "step". If only this receiver jumped, remove "rebase".';
      fail("bad-rebase", message, hint, first.value.places.step);
    }
    if (interim.rebase && first.value.values.size === 0) {
      const message = `${first.name} has no value for any code, so there is no step.`;
      fail("bad-rebase", message, 'Give its values, or remove "rebase".', first.place);
    }
    const needsDate = interim.receivers.map(({ value }) => value.places.step ?? value.places.laboratory).find(Boolean);
    if (needsDate && !interim.date)
      fail(
        "missing-key",
        "A step or a move counts from its date, and none is given.",
        'Add "date:" to this file.',
        needsDate,
      );
    return interim;
  });
}

export type Interim = Read<ReturnType<typeof interimShape>>;
export type InterimResult = Interim["receivers"][number];
