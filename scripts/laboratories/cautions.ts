import { distinct, groupBy, listed, present } from "../diagnostics/words.ts";
import { withPlus } from "../tables/cells.ts";
import { setUpOf } from "./cggtts/lines.ts";
import type { Calibration, ReceiverRecord } from "./record.ts";

/** Codes that an earlier calibration gave, and the one in force does not. */
function lapsedCodes({ history, inForce }: ReceiverRecord): string[] {
  const lapsed = distinct(history.flatMap(({ values }) => Object.keys(values))).filter(
    (code) => !inForce?.values[code],
  );
  const lastIn = (code: string): string | undefined => history.findLast(({ values }) => values[code])?.calIds[code];
  return [...groupBy(lapsed, lastIn)].map(
    ([calId, codes]) =>
      `It has no value in force in ${listed(codes, "or")}, for which it was last calibrated in ${calId}.`,
  );
}

/** What has happened around a receiver's values in force. */
export function standingCautions(receiver: ReceiverRecord): string[] {
  const rebases = receiver.rebases.map(({ calId, steps }) => {
    const amounts = listed(Object.entries(steps).map(([code, step]) => `${withPlus(step)} ns in ${code}`));
    return `These values are on the base before the re-base ${calId} (${amounts}). They stay until the receiver is calibrated again.`;
  });
  return [...rebases, ...lapsedCodes(receiver)];
}

/** What to know about the set-up before pasting a calibration's lines. */
export function setUpCautions(calibration: Calibration): string[] {
  const { calId, calIds } = calibration;
  const all = setUpOf(calibration);
  const keysWhere = (test: (each: (typeof all)[number]) => boolean): string[] => all.filter(test).map(({ key }) => key);
  const [given, missing] = [keysWhere(({ digits }) => Boolean(digits)), keysWhere(({ digits }) => !digits)];
  const older = keysWhere(({ key, digits }) => Boolean(digits) && calIds[key] !== calId);
  return present([
    given.length > 0 &&
      `${listed(given)} ${given.length > 1 ? "are those" : "is that"} of the day of calibration. If the set-up has changed since, enter your own.`,
    older.length > 0 &&
      `${calId} gave no ${listed(older, "or")}, so ${listed(older.map((key) => `${key} is from ${calIds[key]}`))}.`,
    missing.length > 0 &&
      `The record has no ${listed(missing, "or")}, so ${missing.length > 1 ? "their lines are" : "its line is"} left out. Enter your own.`,
    calibration.kind === "SYSDLY" && "A system delay includes the CABDLY of the day of calibration.",
    calibration.kind === "TOTDLY" && "A total delay includes the CABDLY and REFDLY of the day of calibration.",
  ]);
}
