// What has changed since the calibration that a header names.

import { type Kind, SET_UP } from "../../content/formats/vocabulary.ts";
import { distinct, listed, present } from "../../diagnostics/words.ts";
import { fromDigits } from "../../metrology/exact.ts";
import type { Header } from "../cggtts/header.ts";
import { SET_UP_LINES } from "../cggtts/lines.ts";
import type { Calibration, ReceiverRecord } from "../record.ts";
import { matches } from "./convert.ts";

/** A SYS DLY line includes the cable, and a TOT DLY line the reference delay too, whatever other lines say. */
export function setUpRemarks(
  header: Header,
  kinds: Kind[],
  calibration: Calibration,
  { inForce }: ReceiverRecord,
  isCurrent: boolean,
): string[] {
  const keys = SET_UP_LINES.INTDLY.filter((key) => kinds.some((kind) => SET_UP_LINES[kind].includes(key)));
  return keys.flatMap((key) => {
    const [typed, then, now, since] = [header[key], calibration[key], inForce?.[key], inForce?.calIds[key]];
    if (!typed) return [`The header has no ${key}.`];
    const isTyped = (known: string): boolean => matches(fromDigits(typed), fromDigits(known), typed);
    if (now && isTyped(now)) return [];
    if (now && isCurrent && since !== calibration.calIds[key])
      return [`${key} is ${typed} ns, and ${since} has since given ${now} ns.`];
    return then && !isTyped(then) ? [`${key} is ${typed} ns, and was ${then} ns at the calibration.`] : [];
  });
}

/** `replaced` are the header's codes that are no longer in force. With none, it is the set-up that is new. */
export function supersession(calibration: Calibration, receiver: ReceiverRecord, replaced: readonly string[]): string {
  const { inForce = calibration, history } = receiver;
  const outdated = replaced.length > 0 ? replaced : SET_UP.filter((key) => inForce[key] !== calibration[key]);
  const later = history.findLast((each) => outdated.some((key) => inForce.calIds[key] === each.calId)) ?? inForce;
  const lapsed = distinct(replaced.filter((code) => !inForce.values[code]));
  return present([
    `It is right for ${calibration.calId}, but ${later.calId}${later.date ? ` (${later.date})` : ""} is later.`,
    replaced.length === 0 && `It gave a new ${listed(outdated)}.`,
    lapsed.length > 0 && `It gave no ${listed(lapsed, "or")}, so nothing there replaces the header's.`,
  ]).join(" ");
}
