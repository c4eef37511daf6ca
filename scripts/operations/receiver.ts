import { dropEmpty } from "../common/lists.ts";
import { findIgnoringCase, formatList } from "../common/text.ts";
import { getDateSpan, parseDay } from "../content/dates.ts";
import { fail } from "../diagnostics/diagnostic.ts";
import { systemLabel } from "../laboratories/cggtts/header.ts";
import {
  cggttsLines,
  r2cggttsCautions,
  r2cggttsLines,
  requireDelays,
  setUpCautions,
  splitByConstellation,
} from "../laboratories/cggtts/lines.ts";
import { laboratoryText, receiverText } from "../laboratories/receiver-text.ts";
import type { DelayRecord, ReceiverRecord } from "../laboratories/record.ts";
import { type OpenRecord, refuseUnknown, type Source } from "./open-record.ts";

const LOOK_UP_FORMAT = 1;

export interface LookUpOptions {
  /** A day, such as 2019-05-01, for the values that were in force then. */
  on?: string;
}

/** A name may be both a receiver's and a laboratory's. */
export interface LookUp extends Source {
  format: number;
  units: "ns";
  /** The date of the newest calibration. The record knows nothing later. */
  recordEnd?: string;
  /** The day that was asked for. */
  on?: string;
  /** Says where the dates on record are too coarse to tell what was in force on that day. */
  doubts?: string[];
  receiver?: ReceiverRecord;
  laboratory?: { name: string; receivers: ReceiverRecord[] };
}

/**
 * Returns a receiver's record on a day.
 * Only rows that had surely applied by then count, and any that may have are named.
 */
function rewindToDay(
  record: DelayRecord,
  receiver: ReceiverRecord,
  day: string,
): { found: ReceiverRecord; doubts: string[] } {
  const { ledger } = record;
  const span = getDateSpan(day);
  const { surely, perhaps } = ledger.locate(receiver.id, span);
  const later = ledger.history(receiver.id).filter(({ order, setAside }) => order >= surely && !setAside);
  // Other receivers' rows count too, up to its own next one, for the re-bases and trips that they bring.
  const last = ledger.rows
    .slice(surely, later[0]?.order)
    .findLast((row) => !row.setAside && ledger.span(row)[1] <= span[0]);
  const doubts = later
    .filter(({ order }) => order < perhaps)
    .map(({ calId, date }) => {
      const cause = date ? `is dated only ${date}` : "has no date";
      return `The entry of ${receiver.name} in ${calId} ${cause}, so the record cannot tell whether it applied on ${day}. This answer leaves it out.`;
    });
  return { found: record.rewind(receiver, last ? last.order + 1 : surely), doubts };
}

export function lookUp(open: OpenRecord, typed: string, options: LookUpOptions = {}): LookUp {
  const { version, released, record, network } = open;
  const on = options.on === undefined ? undefined : parseDay(options.on.trim(), undefined);
  const named = record.findReceiver(typed, on === undefined ? undefined : Date.parse(on));
  const name = findIgnoringCase(
    typed.trim(),
    network.laboratories.map((each) => each.name),
  );
  if (!named && !name) refuseUnknown(open, typed, "receiver or laboratory");
  const all = record.receivers
    .filter((each) => name || each === named)
    .map((each) => (on ? rewindToDay(record, each, on) : { found: each, doubts: [] }))
    .filter(({ found }) => found.id === named?.id || found.laboratory === name);
  const receivers = all.map(({ found }) => found);
  return {
    ...{ format: LOOK_UP_FORMAT, version, released, units: "ns", recordEnd: record.end.date },
    ...(on && { on, doubts: all.flatMap(({ doubts }) => doubts) }),
    receiver: receivers.find(({ id }) => id === named?.id),
    laboratory:
      name === undefined ? undefined : { name, receivers: receivers.filter((each) => each.laboratory === name) },
  };
}

export function lookUpText(
  { record }: OpenRecord,
  { version, released, on, doubts = [], receiver, laboratory }: LookUp,
): string {
  const when = on ? ` on ${on}` : "";
  return dropEmpty([
    [record.end.text, ...doubts].join("\n"),
    receiver && receiverText(record, receiver, when),
    laboratory && laboratoryText(record, laboratory.name, laboratory.receivers, when),
    `From ${released ? version : `a draft of ${version}, not a released version`}.`,
  ]).join("\n\n");
}

/** Returns the lines to paste into a header, and what to know before doing so. */
export function headerLines(
  { record }: OpenRecord,
  { receiver, laboratory, on }: LookUp,
  format: "cggtts" | "r2cggtts",
  constellation?: string,
): { text: string; cautions: string[] } {
  if (!receiver) {
    const hint = `Name one of its receivers: ${laboratory?.receivers.map(({ name }) => name).join(", ")}.`;
    fail("unknown-receiver", `${laboratory?.name} is a laboratory, and a header is for one receiver.`, hint);
  }
  if (on && receiver.history.length === 0)
    fail(
      "no-value",
      `${receiver.name} has no calibration in the record on ${on}.`,
      `g1memo receiver ${receiver.name} gives the dates.`,
    );
  const calibration = requireDelays(receiver);
  const all = splitByConstellation(record, receiver, calibration);
  const chosen = all.filter((each) => !constellation || systemLabel(each.constellation) === systemLabel(constellation));
  if (chosen.length === 0) {
    const hint =
      all.length > 0
        ? `It has values for ${formatList(all.map((each) => each.constellation))}.`
        : "Only its set-up is on record.";
    fail("no-value", `${receiver.name} has no values in force${constellation ? ` for ${constellation}` : ""}.`, hint);
  }
  const blocks =
    format === "cggtts"
      ? chosen.map((each) => cggttsLines(calibration, each))
      : [r2cggttsLines(receiver.name, calibration, chosen)];
  return {
    text: blocks.map((lines) => lines.join("\n")).join("\n\n"),
    cautions: [
      ...(format === "r2cggtts" ? r2cggttsCautions(chosen) : []),
      ...setUpCautions(calibration),
      ...calibration.notes,
      ...receiver.remarks,
    ],
  };
}
