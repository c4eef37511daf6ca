import { findIgnoringCase } from "../../content/yaml/shape.ts";
import { fail } from "../../diagnostics/diagnostic.ts";
import { listed } from "../../diagnostics/words.ts";
import { setUpCautions, standingCautions } from "../../laboratories/cautions.ts";
import { systemLabel } from "../../laboratories/cggtts/labels.ts";
import { byConstellation, cggttsLines, needDelays, r2cggttsLines } from "../../laboratories/cggtts/lines.ts";
import { laboratoryText, receiverText } from "../../laboratories/receiver-text.ts";
import type { ReceiverRecord } from "../../laboratories/record.ts";
import { findIn, type OpenRecord, refuseUnknown, type Source } from "./open-record.ts";

const LOOK_UP_FORMAT = 1;

/** A name may be both a receiver's and a laboratory's. */
export interface LookUp extends Source {
  format: number;
  units: "ns";
  receiver?: ReceiverRecord;
  laboratory?: { name: string; receivers: ReceiverRecord[] };
}

export function lookUp(open: OpenRecord, typed: string): LookUp {
  const { version, released, record, network } = open;
  const receiver = findIn(open, typed);
  const name = findIgnoringCase(
    typed.trim(),
    network.laboratories.map((each) => each.name),
  );
  if (!receiver && !name) refuseUnknown(open, typed, "receiver or laboratory");
  const laboratory =
    name === undefined ? undefined : { name, receivers: record.receivers.filter((each) => each.laboratory === name) };
  return { format: LOOK_UP_FORMAT, version, released, units: "ns", receiver, laboratory };
}

export function lookUpText({ record }: OpenRecord, { version, released, receiver, laboratory }: LookUp): string {
  return [
    ...(receiver ? [receiverText(record, receiver)] : []),
    ...(laboratory ? [laboratoryText(record, laboratory.name, laboratory.receivers)] : []),
    `From ${released ? version : `a draft of ${version}, not a released version`}.`,
  ].join("\n\n");
}

/** The lines to paste, and what to know before doing so. */
export function headerLines(
  { record }: OpenRecord,
  { receiver, laboratory }: LookUp,
  format: "cggtts" | "r2cggtts",
  constellation?: string,
): { text: string; cautions: string[] } {
  if (!receiver) {
    const hint = `Name one of its receivers: ${laboratory?.receivers.map(({ name }) => name).join(", ")}.`;
    fail("unknown-receiver", `${laboratory?.name} is a laboratory, and a header is for one receiver.`, hint);
  }
  const calibration = needDelays(receiver);
  const all = byConstellation(record, receiver, calibration);
  const chosen = all.filter((each) => !constellation || systemLabel(each.constellation) === systemLabel(constellation));
  if (chosen.length === 0) {
    const hint =
      all.length > 0
        ? `It has values for ${listed(all.map((each) => each.constellation))}.`
        : "Only its set-up is on record.";
    fail("no-value", `${receiver.name} has no values in force${constellation ? ` for ${constellation}` : ""}.`, hint);
  }
  const blocks =
    format === "cggtts"
      ? chosen.map((each) => cggttsLines(calibration, each))
      : [r2cggttsLines(receiver.name, calibration, chosen)];
  return {
    text: blocks.map((lines) => lines.join("\n")).join("\n\n"),
    cautions: [...setUpCautions(calibration), ...calibration.notes, ...standingCautions(receiver)],
  };
}
