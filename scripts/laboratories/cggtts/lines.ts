import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { fail } from "../../diagnostics/diagnostic.ts";
import { fromDigits, toDigits } from "../../metrology/exact.ts";
import { SET_UP_BY_KIND } from "../../metrology/kinds.ts";
import { quoteEntry } from "../../tables/notes/in-force.ts";
import { type Calibration, type DelayRecord, listSources, type ReceiverRecord } from "../record.ts";
import { codeLabel, systemLabel } from "./header.ts";

/** What goes into the files of one constellation. */
interface HeaderDelays {
  constellation: string;
  calId: string;
  delays: [code: string, digits: string][];
}

export const KEYS = { INTDLY: "INT DLY", SYSDLY: "SYS DLY", TOTDLY: "TOT DLY" };

function oneDecimal(digits: string): string {
  return toDigits(fromDigits(digits), 1);
}

function listSetUp(calibration: Calibration): { key: "CABDLY" | "REFDLY"; digits?: string }[] {
  return SET_UP_BY_KIND[calibration.kind].map((key) => ({ key, digits: calibration[key] }));
}

/** Returns a receiver's values in force, and fails if it has none or if they are only offsets. */
export function requireDelays({ name, inForce, history, remarks }: ReceiverRecord): Calibration {
  if (!inForce)
    fail(
      "no-value",
      history.length > 0
        ? [`${name} has no header lines.`, ...remarks].join(" ")
        : `${name} has no calibration in the record.`,
      `A header needs values in force. g1memo receiver ${name} gives its history.`,
    );
  if (!inForce.relative) return inForce;
  const message = `The result of ${name} in ${inForce.calId} is an offset from the values entered in the receiver, not a delay, so it cannot go into a header.`;
  return fail("offset-only", message, "Add it to the values that the receiver held on that day.");
}

/** Splits a calibration by constellation. Each part gets the latest Cal_Id that gave one of its values. */
export function splitByConstellation(
  record: DelayRecord,
  receiver: ReceiverRecord,
  calibration: Calibration,
): HeaderDelays[] {
  return [...groupBy(record.listCodes([calibration]), (code) => record.constellations.get(code) ?? "")].map(
    ([constellation, codes]) => ({
      constellation,
      calId: listSources(receiver, codes)[0]?.calId ?? calibration.calId,
      delays: codes.map((code) => [codeLabel(code, constellation), oneDecimal(calibration.values[code] ?? "")]),
    }),
  );
}

/** Returns the delay lines of a CGGTTS header. A set-up delay that the calibration lacks gets no line. */
export function cggttsLines(calibration: Calibration, { constellation, calId, delays }: HeaderDelays): string[] {
  const items = delays.map(([code, digits]) => `${digits.padStart(6)} ns (${systemLabel(constellation)} ${code})`);
  return [
    `${KEYS[calibration.kind]} = ${items.join(",")}     CAL_ID = ${calId}`,
    ...listSetUp(calibration).flatMap(({ key, digits }) =>
      digits ? [`${key.slice(0, 3)} DLY = ${oneDecimal(digits).padStart(6)} ns`] : [],
    ),
  ];
}

/** Returns what a laboratory should know about the set-up before it pastes a calibration's lines. */
export function setUpCautions(calibration: Calibration): string[] {
  const { calIds } = calibration;
  const all = listSetUp(calibration);
  const given = all.flatMap(({ key, digits }) => (digits ? [key] : []));
  const missing = all.flatMap(({ key, digits }) => (digits ? [] : [key]));
  const sources = [...groupBy(given, (key) => calIds[key])].map(
    ([from, keys]) => `${formatList(keys)} ${keys.length > 1 ? "are" : "is"} as recorded in ${quoteEntry(from ?? "")}`,
  );
  return dropEmpty([
    given.length > 0 && `${sources.join(", and ")}. If the set-up has changed since, enter your own.`,
    missing.length > 0 &&
      `No ${formatList(missing, "or")} is in force, so ${missing.length > 1 ? "their lines are" : "its line is"} left out. Enter your own.`,
    calibration.kind === "SYSDLY" && "A system delay includes the CABDLY of the day of calibration.",
    calibration.kind === "TOTDLY" && "A total delay includes the CABDLY and REFDLY of the day of calibration.",
  ]);
}

/** R2CGGTTS 8.8 has keys for these BeiDou codes and no others. */
const BEIDOU_KEYS = ["B1I", "B2I", "B1C", "B2A"];

function hasKey(constellation: string, code: string): boolean {
  return systemLabel(constellation) !== "BDS" || BEIDOU_KEYS.includes(code.toUpperCase());
}

/** Names the values that paramCGGTTS.dat has no key for. */
export function r2cggttsCautions(all: readonly HeaderDelays[]): string[] {
  return all.flatMap(({ constellation, delays }) =>
    delays.flatMap(([code, digits]) =>
      hasKey(constellation, code)
        ? []
        : [`paramCGGTTS.dat has no key for ${constellation} ${code}, so its ${digits} ns is left out.`],
    ),
  );
}

const PARAMETERS = { CABDLY: "ANT CAB DELAY (in ns)", REFDLY: "CLOCK CAB DELAY XP+XO (in ns)" };

/** Returns the lines for R2CGGTTS's paramCGGTTS.dat, which is one file for all constellations. */
export function r2cggttsLines(name: string, calibration: Calibration, all: readonly HeaderDelays[]): string[] {
  const { kind } = calibration;
  if (kind !== "INTDLY") {
    const zeroed = kind === "SYSDLY" ? "ANT CAB DELAY" : "both ANT CAB DELAY and CLOCK CAB DELAY";
    const hint = `--format cggtts prints its ${KEYS[kind]} line. Entered as INT DELAY, those values are right only with ${zeroed} set to 0.0.`;
    fail("no-value", `The result of ${name} is ${kind}, and paramCGGTTS.dat has keys for internal delays only.`, hint);
  }
  const calIds = distinct(all.map(({ calId }) => calId));
  if (calIds.length > 1) {
    const message = `paramCGGTTS.dat has one Cal_Id, but ${name} has ${formatList(all.map(({ constellation, calId }) => `${constellation} from ${calId}`))}.`;
    fail("contradiction", message, "Choose one with --constellation.");
  }
  return [
    "CALIBRATION REFERENCE",
    ...calIds,
    ...all.flatMap(({ constellation, delays }) =>
      delays
        .filter(([code]) => hasKey(constellation, code))
        .flatMap(([code, digits]) => [`INT DELAY ${code} ${systemLabel(constellation)} (in ns)`, digits]),
    ),
    ...listSetUp(calibration).flatMap(({ key, digits }) => (digits ? [PARAMETERS[key], oneDecimal(digits)] : [])),
  ];
}
