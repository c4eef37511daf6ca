import { fail } from "../../diagnostics/diagnostic.ts";
import { listOf, mapOf, name, number, optional, type Read, record, refined, required } from "../yaml/shapes.ts";
import {
  continuityFields,
  detailFields,
  ESTIMATORS,
  estimator,
  reportList,
  tripFileName,
  type Vocabulary,
} from "./shared-keys.ts";

export function transferShape(vocabulary: Vocabulary) {
  const { codes, receiver } = vocabulary;
  const pair = refined(listOf(name(receiver)), ([first, second, ...more], place): [string, string] => {
    if (first && second && first !== second && more.length === 0) return [first, second];
    return fail("bad-transfer", "A transfer is between two different receivers.", "Write [FIRST, SECOND].", place);
  });
  const period = record(
    { from: required(number, "The first day, in MJD."), to: required(number, "The last day, in MJD.") },
    codes,
  );
  const periods = refined(listOf(period), (all, place) => {
    if (all.length === 0) fail("empty-value", "No period is listed.", "List at least one.", place);
    const seen = new Set<string>();
    for (const { from, to } of all) {
      const span = `${from.digits}-${to.digits}`;
      if (Number(from.digits) > Number(to.digits)) {
        fail("bad-date", `The period ${span} ends before it starts.`, "Check both MJDs.", to.place);
      }
      if (seen.has(span)) fail("duplicate-key", `The period ${span} is listed twice.`, "Keep one.", from.place);
      seen.add(span);
    }
    return all.toSorted(
      (a, b) => Number(a.from.digits) - Number(b.from.digits) || Number(a.to.digits) - Number(b.to.digits),
    );
  });
  return record({
    transfer: required(tripFileName, "The transfer's name."),
    between: required(pair, "The two receivers compared in common clock."),
    estimator: required(estimator, `How the periods are averaged: ${ESTIMATORS.join(" or ")}.`),
    periods: required(periods, "For each period and code, the first receiver minus the second."),
    absolute: optional(
      mapOf(record({ ...detailFields, ...continuityFields(vocabulary) }, codes), receiver),
      "Receivers with an absolute calibration.",
    ),
    reports: optional(reportList, "File names or URLs of the comparison's reports."),
  });
}

export type Transfer = Read<ReturnType<typeof transferShape>>;
export type Absolute = NonNullable<Transfer["absolute"]>[number];
