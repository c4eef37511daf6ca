import { listed } from "../../diagnostics/words.ts";
import { type Fraction, fromDigits } from "../../metrology/exact.ts";
import type { HeaderDelay } from "../cggtts/header.ts";
import { KEYS } from "../cggtts/lines.ts";
import type { Calibration, DelayRecord, ReceiverRecord } from "../record.ts";
import { matches, widened } from "./convert.ts";

/** One delay of a header beside the record's, both as the same kind. */
export interface Pair {
  delay: HeaderDelay;
  /** As the record names it. */
  code: string;
  inHeader: Fraction;
  inRecord: Fraction;
  agrees: boolean;
}

export interface Suspects {
  pairs: Pair[];
  wrong: Pair[];
  calibration: Calibration;
  receiver: ReceiverRecord;
  record: DelayRecord;
}

const ANOTHER_RECEIVER_NS = 10;

function reads({ delay: { digits } }: Pair, value: Fraction | string): boolean {
  return typeof value !== "string" && matches(fromDigits(digits), value, digits);
}

function codesOf(pairs: readonly Pair[]): string {
  return listed(pairs.map(({ code }) => code));
}

function holds({ values, kind }: Calibration, pairs: readonly Pair[]): boolean {
  return pairs.every(
    (pair) => values[pair.code] && reads(pair, widened(values[pair.code] ?? "", kind, pair.delay.kind, {})),
  );
}

/** Each gives words only if it explains every delay that differs. The likeliest come first. */
const SLIPS: ((suspects: Suspects) => string | false | undefined)[] = [
  ({ wrong }) =>
    wrong.every(({ inHeader, inRecord, delay }) => matches(inHeader.neg(), inRecord, delay.digits)) &&
    `The sign of ${codesOf(wrong)} is lost, or wrong.`,
  ({ wrong }) =>
    wrong.every((one) =>
      wrong.some((other) => other !== one && matches(one.inHeader, other.inRecord, one.delay.digits)),
    ) && `${codesOf(wrong)} are swapped.`,
  ({ pairs, receiver, calibration }) => {
    const other = receiver.history.findLast((each) => each !== calibration && holds(each, pairs));
    return (
      other && `These are the ${other.relative ? "offsets" : "values"} of ${other.calId}, not of ${calibration.calId}.`
    );
  },
  ({ wrong, calibration }) => {
    const as = (kind: Calibration["kind"]): boolean =>
      wrong.every(
        (pair) =>
          pair.delay.kind !== kind &&
          reads(pair, widened(calibration.values[pair.code] ?? "", calibration.kind, kind, calibration)),
      );
    const kind = [calibration.kind, "TOTDLY" as const, "SYSDLY" as const].find(as);
    const words = { INTDLY: "An internal", SYSDLY: "A system", TOTDLY: "A total" };
    return kind && wrong[0] && `${words[kind]} delay (${kind}) is entered as ${KEYS[wrong[0].delay.kind]}.`;
  },
  ({ pairs, record, receiver }) => {
    const others = pairs.length > 1 ? record.receivers.filter((each) => each !== receiver) : [];
    const other = others.find(({ history }) => history.some((each) => holds(each, pairs)));
    return other && `These are values of ${other.name}.`;
  },
  ({ wrong }) =>
    wrong.every(({ delay }) => Number(delay.digits) === 0) &&
    `${codesOf(wrong)} ${wrong.length > 1 ? "were" : "was"} left at zero.`,
  ({ wrong, calibration }) => {
    const sources = wrong.map(
      (pair) => Object.entries(calibration.values).find(([, digits]) => reads(pair, fromDigits(digits)))?.[0],
    );
    return (
      sources.every(Boolean) &&
      `Codes may be swapped: ${listed(wrong.map(({ code }, index) => `${code} has the value of ${sources[index]}`))}.`
    );
  },
  ({ pairs, wrong, calibration }) => {
    const gaps = new Set(wrong.map(({ inHeader, inRecord }) => inHeader.sub(inRecord).toFraction()));
    const hasSetUp = calibration.kind !== "INTDLY" || wrong.some(({ delay }) => delay.kind !== "INTDLY");
    return (
      hasSetUp &&
      wrong.length > 1 &&
      wrong.length === pairs.length &&
      gaps.size === 1 &&
      "Every code has the same gap, as after a change of CABDLY or REFDLY."
    );
  },
  ({ pairs, receiver }) =>
    pairs.every(({ inHeader, inRecord }) => inHeader.sub(inRecord).abs().gt(ANOTHER_RECEIVER_NS)) &&
    `Check that ${receiver.name} is still the name of the same hardware.`,
];

export function likelySlip(suspects: Suspects): string | undefined {
  for (const slip of SLIPS) {
    const words = slip(suspects);
    if (words) return words;
  }
  return undefined;
}
