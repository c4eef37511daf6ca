import type { Diagnostic } from "../../diagnostics/diagnostic.ts";
import type { Computation } from "../model.ts";
import type { Finding, Holder } from "./finding.ts";
import { historyFindings } from "./history.ts";
import { interimFindings } from "./interims.ts";
import { CORRECTION_CHECKS, RECEIVER_CHECKS, studyOf } from "./legs.ts";

function examine(computation: Computation): Finding[] {
  const { trips, ledger } = computation;
  const studies = trips.flatMap((trip) => trip.legs.map((leg) => studyOf(leg, trip, computation)));
  return [
    ...studies.flatMap((study) => [...RECEIVER_CHECKS, ...CORRECTION_CHECKS].flatMap((check) => check(study))),
    ...trips.flatMap((trip, index) => interimFindings(trip, trips[index + 1], ledger)),
    ...historyFindings(computation),
  ];
}

const examined = new WeakMap<Computation, Finding[]>();

function findingsOf(computation: Computation): Finding[] {
  const findings = examined.get(computation) ?? examine(computation);
  examined.set(computation, findings);
  return findings;
}

/** Returns the doubts that the author has not settled. It is meant for content that has no errors. */
export function warningsOf(computation: Computation): Diagnostic[] {
  return findingsOf(computation).flatMap(({ diagnostic, reason }) => (reason ? [] : [diagnostic]));
}

/** Returns the doubts that the author has settled in `holder`. A reason for a doubt that no longer arises is left out. */
export function settledIn(computation: Computation, holder: Holder | undefined): Finding[] {
  return holder?.settled ? findingsOf(computation).filter((each) => each.holder === holder && each.reason) : [];
}
