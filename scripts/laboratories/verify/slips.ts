import { formatList } from "../../common/text.ts";
import type { Kind } from "../../content/formats/shared-keys.ts";
import { KINDS, SET_UP } from "../../content/formats/shared-keys.ts";
import { countDecimals } from "../../content/numbers.ts";
import { type Fraction, fromDigits, round } from "../../metrology/exact.ts";
import type { SetUp } from "../../metrology/kinds.ts";
import { convertKind } from "../../metrology/kinds.ts";
import type { HeaderDelay } from "../cggtts/header.ts";
import { KEYS } from "../cggtts/lines.ts";
import type { Calibration, DelayRecord, ReceiverRecord } from "../record.ts";

/**
 * Returns the wider of two kinds.
 * A wider kind includes more of the set-up: SYSDLY the cable, and TOTDLY the reference delay too.
 */
export function chooseWiderKind(a: Kind, b: Kind): Kind {
  return KINDS.indexOf(a) > KINDS.indexOf(b) ? a : b;
}

/**
 * Returns a delay as a wider kind, or the name of a set-up delay that this needs and is missing.
 * It is never made narrower.
 */
export function widenDelay(
  digits: string,
  from: Kind,
  to: Kind,
  setUp: Partial<Record<keyof SetUp, string>>,
): Fraction | keyof SetUp {
  const terms = SET_UP.map((key) => [key, setUp[key] === undefined ? undefined : fromDigits(setUp[key])]);
  return convertKind(fromDigits(digits), from, chooseWiderKind(from, to), Object.fromEntries(terms));
}

/** Tells whether a header has the record's value, rounded to one decimal or to the header's own finer digits. */
export function matches(inHeader: Fraction, inRecord: Fraction, digits: string): boolean {
  return (
    [1, countDecimals(digits)].some((decimals) => decimals > 0 && round(inRecord, decimals).equals(inHeader)) ||
    inRecord.equals(inHeader)
  );
}

/** One delay of a header beside the record's, both as the same kind. */
export interface Pair {
  delay: HeaderDelay;
  /** The code, as the record names it. */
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

function showsValue({ delay: { digits } }: Pair, value: Fraction | string): boolean {
  return typeof value !== "string" && matches(fromDigits(digits), value, digits);
}

function listPairCodes(pairs: readonly { code: string }[]): string {
  return formatList(pairs.map(({ code }) => code));
}

function hasValues({ values, kind }: Calibration, pairs: readonly Pair[]): boolean {
  return pairs.every(
    (pair) => values[pair.code] && showsValue(pair, widenDelay(values[pair.code] ?? "", kind, pair.delay.kind, {})),
  );
}

function passesFor({ inHeader, delay }: Pair, value: Fraction): boolean {
  return matches(inHeader, value, delay.digits);
}

/** Finds figures that are another code's value. */
function findOtherCodes({ wrong, calibration }: Suspects): string | false {
  const values = Object.entries(calibration.values);
  const sources = wrong.map((pair) => values.find(([, digits]) => showsValue(pair, fromDigits(digits)))?.[0]);
  return (
    sources.every(Boolean) &&
    `Codes may be swapped: ${formatList(wrong.map(({ code }, index) => `${code} has the value of ${sources[index]}`))}.`
  );
}

/** The slips to look for, likeliest first. Each returns a sentence only if it explains every delay that differs. */
const SLIPS: ((suspects: Suspects) => string | false | undefined)[] = [
  ({ wrong }) =>
    wrong.every((pair) => passesFor(pair, pair.inRecord.neg())) &&
    `The sign of ${listPairCodes(wrong)} is lost, or wrong.`,
  ({ wrong }) =>
    wrong.every((one) => wrong.some((other) => other !== one && passesFor(one, other.inRecord))) &&
    `${listPairCodes(wrong)} are swapped.`,
  ({ pairs, receiver, calibration }) => {
    const other = receiver.history.findLast((each) => each !== calibration && hasValues(each, pairs));
    return (
      other && `These are the ${other.relative ? "offsets" : "values"} of ${other.calId}, not of ${calibration.calId}.`
    );
  },
  ({ wrong, calibration }) => {
    const as = (kind: Calibration["kind"]): boolean =>
      wrong.every(
        (pair) =>
          pair.delay.kind !== kind &&
          showsValue(pair, widenDelay(calibration.values[pair.code] ?? "", calibration.kind, kind, calibration)),
      );
    const kind = [calibration.kind, "TOTDLY" as const, "SYSDLY" as const].find(as);
    const words = { INTDLY: "An internal", SYSDLY: "A system", TOTDLY: "A total" };
    return kind && wrong[0] && `${words[kind]} delay (${kind}) is entered as ${KEYS[wrong[0].delay.kind]}.`;
  },
  ({ pairs, record, receiver }) => {
    const others = pairs.length > 1 ? record.receivers.filter((each) => each !== receiver) : [];
    const other = others.find(({ history }) => history.some((each) => hasValues(each, pairs)));
    return other && `These are values of ${other.name}.`;
  },
  ({ wrong }) =>
    wrong.every(({ delay }) => Number(delay.digits) === 0) &&
    `${listPairCodes(wrong)} ${wrong.length > 1 ? "were" : "was"} left at zero.`,
  findOtherCodes,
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

export function findLikelySlip(suspects: Suspects): string | undefined {
  for (const slip of SLIPS) {
    const words = slip(suspects);
    if (words) return words;
  }
  return undefined;
}
