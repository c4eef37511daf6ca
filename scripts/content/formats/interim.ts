import { fail } from "../../diagnostics/diagnostic.ts";
import { date, flag, mapOf, optional, type Read, reason, record, refined, required } from "../yaml/shapes.ts";
import {
  continuityFields,
  detailFields,
  natureFields,
  settledField,
  tripFileName,
  type Vocabulary,
} from "./shared-keys.ts";

export function interimShape(vocabulary: Vocabulary) {
  const { codes, receiver } = vocabulary;
  const { REFDLY, CABDLY, note } = detailFields;
  const fields = record({ ...natureFields, ...continuityFields(vocabulary), REFDLY, CABDLY, note }, codes);
  const result = refined(fields, (given, place) => {
    if (given.values.size > 0 || given.REFDLY || given.CABDLY || given.ends) return given;
    const hint = 'Give its new values, say with "ends" which of them end, or leave it out.';
    return fail("empty-value", "This receiver has no value.", hint, place);
  });
  const file = record({
    interim: required(tripFileName, "The calibration's Cal_Id, or a name."),
    date: optional(date, "When it was made. Files that touch the same receiver need one, and apply in its order."),
    rebase: optional(flag, "The values are one receiver's new absolute ones, and every receiver follows their step."),
    why: required(reason, "What happened. It is printed."),
    withdrawn: optional(reason, "Why these values were never right. What they replaced or ended is in force again."),
    settled: settledField("interim"),
    receivers: required(mapOf(result, receiver), "The new values, by receiver."),
  });
  return refined(file, (interim) => {
    const [first, second] = interim.receivers;
    if (!first) fail("empty-value", "No receiver is listed.", "List at least one.", interim.places.receivers);
    if (interim.rebase && second) {
      const hint = "Keep the receiver that was calibrated absolutely. Others go in an interim file of their own.";
      fail("bad-rebase", "A re-base takes its step from one receiver.", hint, second.place);
    }
    if (interim.rebase && first.value.values.size === 0) {
      const message = `${first.name} has no value for any code, so there is no step.`;
      fail("bad-rebase", message, 'Give its values, or remove "rebase".', first.place);
    }
    return interim;
  });
}

export type Interim = Read<ReturnType<typeof interimShape>>;
export type InterimResult = Interim["receivers"][number];
