import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { endSentence, findIgnoringCase, formatList } from "../../common/text.ts";
import type { Kind } from "../../content/formats/shared-keys.ts";
import { describeNature, SET_UP } from "../../content/formats/shared-keys.ts";
import { countDecimals } from "../../content/numbers.ts";
import { digitsMinus, fromDigits, round, toDigits } from "../../metrology/exact.ts";
import { SET_UP_BY_KIND } from "../../metrology/kinds.ts";
import { findWithdrawal, type LedgerRow, listCodes } from "../../metrology/ledger.ts";
import { withPlus } from "../../tables/cells.ts";
import { wordsOf } from "../../tables/model.ts";
import { nameWithDate, noteStanding, quoteEntry } from "../../tables/notes/in-force.ts";
import type { Header, HeaderDelay } from "../cggtts/header.ts";
import { codeLabel, systemLabel } from "../cggtts/header.ts";
import type { Calibration, Correction, DelayRecord, ReceiverRecord } from "../record.ts";
import { listSources, questionsCode } from "../record.ts";
import type { Suspects } from "./slips.ts";
import { chooseWiderKind, findLikelySlip, matches, type Pair, widenDelay } from "./slips.ts";

/** A receiver's header, and how far that receiver's rows had come on the file's day. */
interface HeaderCase {
  header: Header;
  receiver: ReceiverRecord;
  record: DelayRecord;
  /** Missing where the file's name gives no date. */
  position?: { surely: number; perhaps: number };
}

/**
 * A delay that differs.
 * If header and record hold different kinds of delay, both values are converted to the wider `kind`.
 */
export interface Difference {
  code: string;
  kind: Kind;
  header: string;
  record: string;
  /** Header minus record, in ns. */
  gap: string;
}

export interface Judgement {
  verdict: "agrees" | "differs" | "superseded" | "withdrawn" | "not covered";
  calId?: string;
  /** Why it is superseded, withdrawn or not covered. */
  reason?: string;
  differences: Difference[];
  /** A likely cause of the differences. */
  slip?: string;
  /** Remarks are for information, and are not faults. */
  remarks: string[];
}

const WORST_FIRST: Judgement["verdict"][] = ["withdrawn", "differs", "superseded", "agrees", "not covered"];

export function notCovered(reason: string, calId?: string): Judgement {
  return { verdict: "not covered", calId, reason, differences: [], remarks: [] };
}

function describeDelay({ system, code }: HeaderDelay): string {
  return [system, code].filter(Boolean).join(" ");
}

function findCode(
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

/** Pairs a header's delay with the record's, or returns the reason why the two cannot be compared. */
function pairDelay(delay: HeaderDelay, code: string, header: Header, calibration: Calibration): Pair | string {
  const kind = chooseWiderKind(delay.kind, calibration.kind);
  const inHeader = widenDelay(delay.digits, delay.kind, kind, header);
  const inRecord = widenDelay(calibration.values[code] ?? "", calibration.kind, kind, calibration);
  const lacking = typeof inHeader === "string" ? `the header has no ${inHeader}` : `the record has no ${inRecord}`;
  if (typeof inHeader === "string" || typeof inRecord === "string")
    return `The header gives ${delay.kind} and the record ${calibration.kind}, and ${lacking} to turn one into the other.`;
  return { delay, code, inHeader, inRecord, agrees: matches(inHeader, inRecord, delay.digits) };
}

function describeDifference({ delay, code, inHeader, inRecord }: Pair, calibration: Calibration): Difference {
  const decimals = Math.max(1, countDecimals(delay.digits));
  const [header, record, gap] = [inHeader, inRecord, inHeader.sub(round(inRecord, decimals))].map((value) =>
    toDigits(value, decimals),
  );
  return {
    code,
    kind: chooseWiderKind(delay.kind, calibration.kind),
    header: header ?? "",
    record: record ?? "",
    gap: gap ?? "",
  };
}

/** Returns the delays that a calibration has codes for, each as a pair, or as the reason why it cannot be compared. */
function compareDelays(
  delays: readonly HeaderDelay[],
  side: Calibration,
  { header, record }: HeaderCase,
): (Pair | string)[] {
  return delays.flatMap((delay) => {
    const code = findCode(delay, side, record);
    return code ? [pairDelay(delay, code, header, side)] : [];
  });
}

function allAgree(all: readonly (Pair | string)[]): boolean {
  return all.length > 0 && all.every((each) => typeof each !== "string" && each.agrees);
}

function matchesTyped(typed: string, known: string): boolean {
  return matches(fromDigits(typed), fromDigits(known), typed);
}

function isOldFigure(typed: string | undefined, old: string | undefined, now: string | undefined): boolean {
  return Boolean(typed && old && now && matchesTyped(typed, old) && !matchesTyped(typed, now));
}

/** Remarks on a header's CAB DLY and REF DLY, but not on those that its SYS DLY or TOT DLY line already includes. */
function setUpRemarks(
  header: Header,
  pairs: readonly Pair[],
  cited: Calibration,
  inForce: Calibration | undefined,
  isCurrent: boolean,
): string[] {
  const keys = SET_UP_BY_KIND.INTDLY.filter((key) =>
    pairs.some(({ delay }) => SET_UP_BY_KIND[delay.kind].includes(key)),
  );
  return keys.flatMap((key) => {
    const [typed, then, now, since] = [header[key], cited[key], inForce?.[key], inForce?.calIds[key]];
    if (!typed) return [`The header has no ${key}.`];
    if (now && matchesTyped(typed, now)) return [];
    if (now && isCurrent && since !== cited.calIds[key])
      return [`${key} is ${typed} ns, but the record has ${now} ns, from ${quoteEntry(since ?? "")}.`];
    return then && !matchesTyped(typed, then) ? [`${key} is ${typed} ns, and was ${then} ns at the calibration.`] : [];
  });
}

/** Finds a swap of CAB DLY and REF DLY: each is nearer the other's recorded value, and one of them equals it. */
function findSwappedSetUp(header: Header, { CABDLY, REFDLY, kind }: Calibration): Difference[] {
  if (!header.CABDLY || !header.REFDLY || !CABDLY || !REFDLY) return [];
  const sides = [
    { code: "CABDLY", typed: header.CABDLY, own: CABDLY, other: REFDLY },
    { code: "REFDLY", typed: header.REFDLY, own: REFDLY, other: CABDLY },
  ];
  const distance = (a: string, b: string): number => Math.abs(Number(digitsMinus(a, b)));
  const isSwapped =
    sides.every(({ typed, own, other }) => distance(typed, other) < distance(typed, own)) &&
    sides.some(({ typed, other }) => matchesTyped(typed, other));
  return isSwapped
    ? sides.map(({ code, typed, own }) => ({ code, kind, header: typed, record: own, gap: digitsMinus(typed, own) }))
    : [];
}

/**
 * Says what superseded a calibration.
 * `replaced` lists the codes that are no longer in force; if none is, the set-up is new.
 */
function describeSupersession(
  cited: Calibration,
  { inForce, history }: ReceiverRecord,
  replaced: readonly string[],
): string {
  const outdated = replaced.length > 0 ? replaced : SET_UP.filter((key) => inForce?.[key] !== cited[key]);
  const later = history.findLast(({ calId, ended }) =>
    outdated.some((key) => inForce?.calIds[key] === calId || ended?.includes(key)),
  );
  const lapsed = distinct(replaced.filter((code) => !inForce?.values[code]));
  return dropEmpty([
    `It is right for ${cited.calId}, but ${nameWithDate(later ?? history.at(-1) ?? cited)} is later.`,
    replaced.length === 0 && `It gave a new ${formatList(outdated)}.`,
    lapsed.length > 0 &&
      !later?.after &&
      `It gave no ${formatList(lapsed, "or")}, so ${lapsed.length > 1 ? "those values" : "that value"} ended there, and none is in force.`,
    lapsed.length > 0 && later?.after && later.notes.join(" "),
  ]).join(" ");
}

/**
 * Says why the delays differ.
 * A correction, or an author's note on those very codes, is preferred to a guessed slip.
 */
function explainDifferences(
  suspects: Suspects,
  delays: readonly HeaderDelay[],
  found: HeaderCase,
): Pick<Judgement, "slip" | "remarks"> {
  const { record, receiver, calibration, wrong } = suspects;
  const rows = record.ledger
    .history(receiver.id)
    .filter(({ calId, setAside }) => !setAside && wrong.some(({ code }) => calibration.calIds[code] === calId));
  const notes = rows.flatMap((row) => record.authorsNotes(row));
  const wasReleased = ({ code, inHeader }: Pair, { code: corrected, old }: Correction): boolean =>
    corrected === code && fromDigits(old).equals(inHeader);
  const corrections = rows
    .flatMap((row) => record.listCorrections(row))
    .filter((each) => wrong.some((pair) => wasReleased(pair, each)));
  const remarks = [...notes.map((note) => `The memorandum notes: ${note}`), ...corrections.map(({ text }) => text)];
  const isExplained = (pair: Pair): boolean =>
    corrections.some((each) => wasReleased(pair, each)) ||
    notes.some((note) => questionsCode(note, pair.code, Object.keys(calibration.values)));
  if (wrong.every(isExplained)) return { remarks };
  const unused = receiver.history.findLast((each) => each.setAside && allAgree(compareDelays(delays, each, found)));
  const source = unused?.leg ? `the ${unused.leg} leg of ${unused.calId}` : unused?.calId;
  return {
    slip: unused ? `These are the values of ${source}, which were never in force.` : findLikelySlip(suspects),
    remarks,
  };
}

/**
 * Compares a header's delays with the calibration that it cites.
 * `since` is the position in the ledger from which that held.
 */
function judgeAgainst(cited: Calibration, since: number, delays: readonly HeaderDelay[], found: HeaderCase): Judgement {
  const { header, receiver, record, position } = found;
  const { calId } = cited;
  const rewind = (before: number): ReceiverRecord => record.rewind(receiver, Math.max(since, before));
  const then = position ? rewind(position.perhaps) : receiver;
  const reached = position ? Math.max(since, position.perhaps) : undefined;
  const coded = delays.map((delay) => ({ delay, code: findCode(delay, cited, record) }));
  const lacking = distinct(coded.flatMap(({ delay, code }) => (code || !delay.code ? [] : [describeDelay(delay)])));
  const listReplaced = ({ inForce }: ReceiverRecord): string[] =>
    coded.flatMap(({ code }) => (code && inForce?.calIds[code] !== cited.calIds[code] ? [code] : []));
  const replaced = listReplaced(then);
  // An interim file may have given a new set-up alone. A total delay then follows that.
  const { CABDLY, REFDLY } = then.inForce ?? cited;
  const [withOld, withNew] = [
    compareDelays(delays, cited, found),
    compareDelays(delays, { ...cited, CABDLY, REFDLY }, found),
  ];
  const hasOldSetUp = replaced.length === 0 && allAgree(withOld) && !allAgree(withNew);
  const compared = replaced.length > 0 || hasOldSetUp ? withOld : withNew;
  const pairs = compared.filter((each) => typeof each !== "string");
  const uncompared = distinct([
    ...compared.filter((each) => typeof each === "string"),
    ...(lacking.length > 0
      ? [`The record has no ${formatList(lacking, "or")} for ${receiver.name} under ${calId}.`]
      : []),
    ...(delays.some(({ code }) => !code) ? ["The header gives a delay without its code."] : []),
  ]);
  if (pairs.length === 0) return notCovered(uncompared.join(" "), calId);

  const usesSetUp = pairs.some(({ delay }) => delay.kind === "INTDLY");
  const setUps = usesSetUp ? [cited, then.inForce ?? cited].map((side) => findSwappedSetUp(header, side)) : [];
  const isKnownSetUp = [cited, then.inForce].some((side) =>
    SET_UP.every((key) => matchesTyped(header[key] ?? "0", side?.[key] ?? "0")),
  );
  const swapped = (!isKnownSetUp && setUps.find(({ length }) => length > 0)) || [];
  const remarks = [
    ...uncompared,
    ...(swapped.length > 0 ? [] : setUpRemarks(header, pairs, cited, then.inForce, replaced.length === 0)),
  ];
  const wrong = pairs.filter(({ agrees }) => !agrees);
  if (wrong.length + swapped.length > 0) {
    const cause =
      wrong.length > 0
        ? explainDifferences({ pairs, wrong, calibration: cited, receiver, record }, delays, found)
        : undefined;
    const slip =
      dropEmpty([swapped.length > 0 && "CAB DLY and REF DLY are swapped.", cause?.slip]).join(" ") || undefined;
    const differences = [...wrong.map((pair) => describeDifference(pair, cited)), ...swapped];
    return { verdict: "differs", calId, differences, slip, remarks: [...(cause?.remarks ?? []), ...remarks] };
  }
  // A laboratory may change a cable without telling anyone, but the cables of the site that it has left are surely wrong.
  const left = SET_UP.filter(
    (key) =>
      usesSetUp && then.laboratory !== cited.laboratory && isOldFigure(header[key], cited[key], then.inForce?.[key]),
  );
  if (replaced.length === 0 && left.length > 0) {
    const reason = `It has the ${formatList(left)} of ${cited.laboratory}, but the receiver had moved to ${then.laboratory}.`;
    return { verdict: "superseded", calId, reason, differences: [], remarks };
  }
  if (replaced.length === 0 && !hasOldSetUp) {
    const rebases = then.rebases.filter(({ steps }) => pairs.some(({ code }) => code in steps));
    remarks.push(
      ...rebases.map((each) => `These values predate the re-base ${each.calId}, and stand until the next calibration.`),
      ...noteStanding(record.ledger, receiver.id, record.ledger.state(receiver.id, reached), reached).map(wordsOf),
    );
    return { verdict: "agrees", calId, differences: [], remarks };
  }
  if (position && replaced.length > 0 && listReplaced(rewind(position.surely)).length === 0)
    remarks.push("The dates on record are too coarse to tell whether that was so on the file's day.");
  return {
    verdict: "superseded",
    calId,
    reason: describeSupersession(cited, then, replaced),
    differences: [],
    remarks,
  };
}

/**
 * Compares a header with the previous values that the next trip's table of changes prints, since a laboratory may hold
 * those.
 */
function judgeAgainstPrinted(calId: string, delays: readonly HeaderDelay[], found: HeaderCase): Judgement | undefined {
  const { receiver, record } = found;
  const start = record.ledger.rows.findLast((row) => row.calId === calId)?.order ?? 0;
  const next = record.ledger
    .history(receiver.id)
    .find((row) => row.order > start && !row.setAside && listCodes(row, "gives", "shifts").length > 0);
  const previous = next && record.findFacts(next)?.previous;
  if (!next || !previous) return undefined;
  const { inForce, rebases } = record.rewind(receiver, next.order);
  // The step of a re-base is in those values too, and no laboratory is told to add it.
  if (rebases.some(({ steps }) => Object.keys(steps).some((code) => code in previous.values))) return undefined;
  const own = inForce && describeNature(inForce) === next.kind ? inForce.values : {};
  const printed = {
    laboratory: "",
    calIds: {},
    changes: {},
    notes: [],
    ...inForce,
    calId,
    kind: next.kind,
    relative: false,
    values: { ...own, ...previous.values },
  };
  const judgement = judgeAgainst(printed, next.order, delays, found);
  const remark = `These are not the values of the annex, but those that ${previous.table} prints as the previous ones of ${receiver.name}.`;
  return ["agrees", "superseded"].includes(judgement.verdict)
    ? { ...judgement, remarks: [remark, ...judgement.remarks] }
    : undefined;
}

/** With no Cal_Id there is no verdict, but the delays still tell which calibration they are. */
function judgeUncited(delays: readonly HeaderDelay[], found: HeaderCase): Judgement {
  const { receiver, record, position } = found;
  const { inForce } = position ? record.rewind(receiver, position.perhaps) : receiver;
  const when = position ? "on the file's day" : "now";
  const agrees = (side: Calibration): boolean => !side.relative && allAgree(compareDelays(delays, side, found));
  const listCalIds = (side: Calibration): string =>
    formatList(distinct(delays.flatMap((delay) => side.calIds[findCode(delay, side, record) ?? ""] ?? [])));
  const match = [...receiver.history, ...(inForce ? [inForce] : [])].findLast(agrees);
  const pairs =
    inForce && !inForce.relative
      ? compareDelays(delays, inForce, found).filter((each) => typeof each !== "string")
      : [];
  const gaps =
    inForce && match !== inForce
      ? pairs.map((pair) => `${withPlus(describeDifference(pair, inForce).gap)} ns in ${pair.code}`)
      : [];
  const status = match?.setAside
    ? "were never in force"
    : `${position ? "were" : "are"} ${match === inForce ? "" : "not "}in force ${when}`;
  return notCovered(
    dropEmpty([
      "The header names no Cal_Id.",
      match && `Its delays match those of ${listCalIds(match)}, which ${status}.`,
      inForce &&
        gaps.length > 0 &&
        `Their gaps from ${listCalIds(inForce)}, in force ${when}, are ${formatList(gaps)}.`,
    ]).join(" "),
  );
}

/** Holds a header against the row that it cites, with the receiver's own steps up to the file's day. */
function judgeOnItsDay(row: LedgerRow, delays: readonly HeaderDelay[], found: HeaderCase): Judgement {
  const { record, position = { surely: Infinity, perhaps: Infinity } } = found;
  const judgeAt = (before: number): Judgement =>
    judgeAgainst(record.steppedCalibration(row, before), row.order + 1, delays, found);
  const judgement = judgeAt(position.perhaps);
  if (judgement.verdict !== "differs") return judgement;
  const steps = distinct(record.listLaterShifts(row).map((shift) => shift.row));
  const lacking = steps.find(({ order }) => order < position.perhaps && judgeAt(order).verdict !== "differs");
  if (lacking && lacking.order >= position.surely) {
    const remark = `The date of ${nameWithDate(lacking)} is too coarse to tell whether its step applied on the file's day.`;
    return { ...judgeAt(lacking.order), remarks: [remark] };
  }
  const early = steps.find(({ order }) => order >= position.perhaps && judgeAt(order + 1).verdict !== "differs");
  const slip = lacking
    ? `These values lack the step of ${nameWithDate(lacking)}.`
    : early && `These values include the step of ${nameWithDate(early)}, which came after the file's day.`;
  return slip ? { ...judgement, slip } : judgement;
}

function judgeUnder(typedId: string | undefined, delays: readonly HeaderDelay[], found: HeaderCase): Judgement {
  const { receiver, record, position } = found;
  if (!typedId) return judgeUncited(delays, found);
  const calId = findIgnoringCase(typedId, record.calIds);
  if (!calId) return notCovered(`The record has no trip or interim calibration ${typedId}.`, typedId);
  const row = record.ledger.history(receiver.id).findLast((each) => each.calId === calId);
  const withdrawal = row && findWithdrawal(row);
  if (withdrawal) {
    const reason = `${calId} is withdrawn, and its values were never right. ${endSentence(withdrawal)}`;
    return { verdict: "withdrawn", calId, reason, differences: [], remarks: [] };
  }
  const lacking = !row
    ? `The record has no result for ${receiver.name} under ${calId}.${calId === record.ledger.rows.at(-1)?.trip ? " Its leg may be still to come." : ""}`
    : row.relative &&
      `The result of ${receiver.name} in ${calId} is only an offset from the values entered in the receiver.`;
  const judgement = !row || lacking ? notCovered(lacking || "", calId) : judgeOnItsDay(row, delays, found);
  const isOpen = ["differs", "not covered"].includes(judgement.verdict);
  const best = (isOpen && judgeAgainstPrinted(calId, delays, found)) || judgement;
  if (row && (row.move || listCodes(row, "shifts").length > 0) && listCodes(row, "gives").length === 0) {
    const own = formatList(distinct(listSources(record.rewind(receiver, row.order + 1)).map((each) => each.calId)));
    best.remarks.push(`${calId} is not a calibration. The Cal_Id to cite is ${own}.`);
  }
  if (!row || !position || row.order < position.perhaps) return best;
  const remark = `The file is older than ${nameWithDate(row)}, which it cites. That is right only for data that were reprocessed.`;
  return { ...best, remarks: [...best.remarks, remark] };
}

/** Holds a header against the record, under each Cal_Id that it names. The worst verdict stands. */
export function judge(found: HeaderCase): Judgement {
  const all = [...groupBy(found.header.delays, ({ calId }) => calId)]
    .map(([calId, delays]) => judgeUnder(calId, delays, found))
    .sort((a, b) => WORST_FIRST.indexOf(a.verdict) - WORST_FIRST.indexOf(b.verdict));
  const [worst = notCovered("The header gives no delay."), ...others] = all;
  const differences = new Map(all.flatMap((each) => each.differences).map((each) => [JSON.stringify(each), each]));
  return {
    ...worst,
    differences: [...differences.values()],
    remarks: distinct([...all.flatMap(({ remarks }) => remarks), ...others.flatMap(({ reason }) => reason ?? [])]),
  };
}
