import type { Kind } from "../../content/formats/vocabulary.ts";
import { fail } from "../../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { fromDigits, toDigits } from "../../metrology/exact.ts";
import { type Calibration, codesIn, type DelayRecord, type ReceiverRecord } from "../record.ts";
import { codeLabel, systemLabel } from "./labels.ts";

/** What goes into the files of one constellation. */
export interface HeaderDelays {
  constellation: string;
  calId: string;
  delays: [code: string, digits: string][];
}

export const KEYS = { INTDLY: "INT DLY", SYSDLY: "SYS DLY", TOTDLY: "TOT DLY" };

/** The delays of the set-up that a header gives beside each kind. */
export const SET_UP_LINES: Record<Kind, ("CABDLY" | "REFDLY")[]> = {
  INTDLY: ["CABDLY", "REFDLY"],
  SYSDLY: ["REFDLY"],
  TOTDLY: [],
};

function oneDecimal(digits: string): string {
  return toDigits(fromDigits(digits), 1);
}

export function setUpOf(calibration: Calibration): { key: "CABDLY" | "REFDLY"; digits?: string }[] {
  return SET_UP_LINES[calibration.kind].map((key) => ({ key, digits: calibration[key] }));
}

/** It fails for values that are no delays. */
export function needDelays({ name, inForce }: ReceiverRecord): Calibration {
  if (!inForce)
    fail(
      "no-value",
      `${name} has no calibration in the record.`,
      "It has header lines once a leg or an interim file gives it values.",
    );
  if (!inForce.relative) return inForce;
  const message = `The result of ${name} in ${inForce.calId} is an offset from the values entered in the receiver, and no delay, so it cannot go into a header.`;
  return fail("offset-only", message, "Add it to the values that the receiver held on that day.");
}

/** Each under the latest Cal_Id that gave one of its values. */
export function byConstellation(
  record: DelayRecord,
  { history }: ReceiverRecord,
  calibration: Calibration,
): HeaderDelays[] {
  return [...groupBy(codesIn(record, [calibration]), (code) => record.constellations.get(code) ?? "")].map(
    ([constellation, codes]) => ({
      constellation,
      calId:
        history.findLast(({ calId }) => codes.some((code) => calibration.calIds[code] === calId))?.calId ??
        calibration.calId,
      delays: codes.map((code) => [codeLabel(code, constellation), oneDecimal(calibration.values[code] ?? "")]),
    }),
  );
}

/** A delay that is not on record has no line. */
export function cggttsLines(calibration: Calibration, { constellation, calId, delays }: HeaderDelays): string[] {
  const items = delays.map(([code, digits]) => `${digits.padStart(6)} ns (${systemLabel(constellation)} ${code})`);
  return [
    `${KEYS[calibration.kind]} = ${items.join(",")}     CAL_ID = ${calId}`,
    ...setUpOf(calibration).flatMap(({ key, digits }) =>
      digits ? [`${key.slice(0, 3)} DLY = ${oneDecimal(digits).padStart(6)} ns`] : [],
    ),
  ];
}

const PARAMETERS = { CABDLY: "ANT CAB DELAY (in ns)", REFDLY: "CLOCK CAB DELAY XP+XO (in ns)" };

/** Lines of paramCGGTTS.dat, which serves every constellation. */
export function r2cggttsLines(name: string, calibration: Calibration, all: readonly HeaderDelays[]): string[] {
  const { kind } = calibration;
  if (kind !== "INTDLY") {
    const zeroed = kind === "SYSDLY" ? "ANT CAB DELAY" : "both ANT CAB DELAY and CLOCK CAB DELAY";
    const hint = `--format cggtts prints its ${KEYS[kind]} line. Entered as INT DELAY, those values are right only with ${zeroed} set to 0.0.`;
    fail("no-value", `The result of ${name} is ${kind}, and paramCGGTTS.dat has keys for internal delays only.`, hint);
  }
  const calIds = distinct(all.map(({ calId }) => calId));
  if (calIds.length > 1) {
    const message = `paramCGGTTS.dat has one Cal_Id, but ${name} has ${listed(all.map(({ constellation, calId }) => `${constellation} from ${calId}`))}.`;
    fail("contradiction", message, "Choose one with --constellation.");
  }
  return [
    "CALIBRATION REFERENCE",
    ...calIds,
    ...all.flatMap(({ constellation, delays }) =>
      delays.flatMap(([code, digits]) => [`INT DELAY ${code} ${systemLabel(constellation)} (in ns)`, digits]),
    ),
    ...setUpOf(calibration).flatMap(({ key, digits }) => (digits ? [PARAMETERS[key], oneDecimal(digits)] : [])),
  ];
}
