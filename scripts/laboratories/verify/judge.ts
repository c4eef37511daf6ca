import type { Kind } from "../../content/formats/vocabulary.ts";
import { decimalsOf } from "../../content/numbers.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { round, toDigits } from "../../metrology/exact.ts";
import type { Header, HeaderDelay } from "../cggtts/header.ts";
import { codeLabel, systemLabel } from "../cggtts/labels.ts";
import type { Calibration, DelayRecord, ReceiverRecord } from "../record.ts";
import { matches, widened, widerOf } from "./convert.ts";
import { setUpRemarks, supersession } from "./since.ts";
import { likelySlip, type Pair } from "./slips.ts";

/** Both values are of `kind`, by rule 11 where the header and the record differ in it. */
export interface Difference {
  code: string;
  kind: Kind;
  header: string;
  record: string;
  /** Header minus record, in ns. */
  gap: string;
}

export interface Judgement {
  verdict: "agrees" | "differs" | "superseded" | "not covered";
  calId?: string;
  /** Why it is superseded or not covered. */
  reason?: string;
  differences: Difference[];
  /** A likely cause of the differences. */
  slip?: string;
  /** They are no faults. */
  remarks: string[];
}

const WORST_FIRST: Judgement["verdict"][] = ["differs", "superseded", "agrees", "not covered"];

export function notCovered(reason: string, calId?: string): Judgement {
  return { verdict: "not covered", calId, reason, differences: [], remarks: [] };
}

function nameOf({ system, code }: HeaderDelay): string {
  return [system, code].filter(Boolean).join(" ");
}

function codeOf(
  { system, code }: HeaderDelay,
  { values }: Calibration,
  { constellations }: DelayRecord,
): string | undefined {
  return Object.keys(values).find((known) => {
    const constellation = constellations.get(known) ?? "";
    return (
      codeLabel(known, constellation).toLowerCase() === code?.toLowerCase() &&
      (!system || system === systemLabel(constellation))
    );
  });
}

/** Or why the two cannot be compared. */
function pairOf(delay: HeaderDelay, code: string, header: Header, calibration: Calibration): Pair | string {
  const kind = widerOf(delay.kind, calibration.kind);
  const inHeader = widened(delay.digits, delay.kind, kind, header);
  const inRecord = widened(calibration.values[code] ?? "", calibration.kind, kind, calibration);
  const lacking = typeof inHeader === "string" ? `the header has no ${inHeader}` : `the record has no ${inRecord}`;
  if (typeof inHeader === "string" || typeof inRecord === "string")
    return `The header gives ${delay.kind} and the record ${calibration.kind}, and ${lacking} to turn one into the other.`;
  return { delay, code, inHeader, inRecord, agrees: matches(inHeader, inRecord, delay.digits) };
}

function differenceOf({ delay, code, inHeader, inRecord }: Pair, calibration: Calibration): Difference {
  const decimals = Math.max(1, decimalsOf(delay.digits));
  const [header, record, gap] = [inHeader, inRecord, inHeader.sub(round(inRecord, decimals))].map((value) =>
    toDigits(value, decimals),
  );
  return {
    code,
    kind: widerOf(delay.kind, calibration.kind),
    header: header ?? "",
    record: record ?? "",
    gap: gap ?? "",
  };
}

function judgeUnder(
  typedId: string | undefined,
  delays: HeaderDelay[],
  header: Header,
  receiver: ReceiverRecord,
  record: DelayRecord,
): Judgement {
  if (!typedId) return notCovered("The header names no Cal_Id.");
  const calId = record.calIds.find((each) => each.toLowerCase() === typedId.toLowerCase());
  if (!calId) return notCovered(`The record has no trip or interim calibration ${typedId}.`, typedId);
  const calibration = receiver.history.findLast((each) => each.calId === calId);
  if (!calibration)
    return notCovered(
      `The record has no result for ${receiver.name} under ${calId}. Its leg may be still to come.`,
      calId,
    );
  if (calibration.relative)
    return notCovered(
      `The result of ${receiver.name} in ${calId} is only an offset from the values entered in the receiver.`,
      calId,
    );

  const coded = delays.map((delay) => ({ delay, code: codeOf(delay, calibration, record) }));
  const lacking = distinct(coded.flatMap(({ delay, code }) => (code || !delay.code ? [] : [nameOf(delay)])));
  const { inForce = calibration } = receiver;
  const replaced = coded.flatMap(({ code }) =>
    code && inForce.calIds[code] !== calibration.calIds[code] ? [code] : [],
  );
  const against = (side: Calibration): (Pair | string)[] =>
    coded.flatMap(({ delay, code }) => (code ? [pairOf(delay, code, header, side)] : []));
  const allAgree = (all: (Pair | string)[]): boolean => all.every((each) => typeof each !== "string" && each.agrees);
  // An interim file may have given a new set-up alone. A total delay then follows that.
  const [then, now] = [
    against(calibration),
    against({ ...calibration, CABDLY: inForce.CABDLY, REFDLY: inForce.REFDLY }),
  ];
  const hasOldSetUp = replaced.length === 0 && allAgree(then) && !allAgree(now);
  const compared = replaced.length > 0 || hasOldSetUp ? then : now;
  const pairs = compared.filter((each) => typeof each !== "string");
  const uncompared = distinct([
    ...compared.filter((each) => typeof each === "string"),
    ...(lacking.length > 0 ? [`The record has no ${listed(lacking, "or")} for ${receiver.name} under ${calId}.`] : []),
    ...(delays.some(({ code }) => !code) ? ["The header gives a delay without its code."] : []),
  ]);
  if (pairs.length === 0) return notCovered(uncompared.join(" "), calId);

  const remarks = [
    ...uncompared,
    ...setUpRemarks(
      header,
      pairs.map(({ delay }) => delay.kind),
      calibration,
      receiver,
      replaced.length === 0,
    ),
  ];
  const wrong = pairs.filter(({ agrees }) => !agrees);
  if (wrong.length > 0) {
    const differences = wrong.map((pair) => differenceOf(pair, calibration));
    return {
      verdict: "differs",
      calId,
      differences,
      slip: likelySlip({ pairs, wrong, calibration, receiver, record }),
      remarks,
    };
  }
  if (replaced.length === 0 && !hasOldSetUp) return { verdict: "agrees", calId, differences: [], remarks };
  const reason = supersession(calibration, receiver, replaced);
  return { verdict: "superseded", calId, reason, differences: [], remarks };
}

/** Holds a header against the record, under each Cal_Id that it names. The worst verdict stands. */
export function judge(header: Header, receiver: ReceiverRecord, record: DelayRecord): Judgement {
  const all = [...groupBy(header.delays, ({ calId }) => calId)]
    .map(([calId, delays]) => judgeUnder(calId, delays, header, receiver, record))
    .sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
  const [worst = notCovered("The header gives no delay."), ...others] = all;
  return {
    ...worst,
    differences: all.flatMap(({ differences }) => differences),
    remarks: distinct([...all.flatMap(({ remarks }) => remarks), ...others.flatMap(({ reason }) => reason ?? [])]),
  };
}
