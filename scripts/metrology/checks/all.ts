import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Computation } from "../model.ts";
import type { Finding, Holder } from "./finding.ts";
import { checkHistories } from "./history.ts";
import { checkInterims } from "./interims.ts";
import { CORRECTION_CHECKS, prepareLeg, RECEIVER_CHECKS } from "./legs.ts";

function runChecks(computation: Computation): Finding[] {
  const { trips } = computation;
  const studies = trips.flatMap((trip) => trip.legs.map((leg) => prepareLeg(leg, trip, computation)));
  return [
    ...studies.flatMap((study) => [...RECEIVER_CHECKS, ...CORRECTION_CHECKS].flatMap((check) => check(study))),
    ...trips.flatMap((trip, index) => checkInterims(trip, trips[index + 1])),
    ...checkHistories(computation),
  ];
}

const examined = new WeakMap<Computation, Finding[]>();

function getFindings(computation: Computation): Finding[] {
  const findings = examined.get(computation) ?? runChecks(computation);
  examined.set(computation, findings);
  return findings;
}

/** Returns the doubts that the author has not settled. It is meant for content that has no errors. */
export function listWarnings(computation: Computation): Diagnostic[] {
  return getFindings(computation).flatMap(({ diagnostic, reason }) => (reason ? [] : [diagnostic]));
}

/**
 * Returns the doubts that the author has settled in `holder`.
 * A reason for a doubt that no longer arises is left out.
 */
export function listSettled(computation: Computation, holder: Holder | undefined): Finding[] {
  return holder?.settled ? getFindings(computation).filter((each) => each.holder === holder && each.reason) : [];
}
