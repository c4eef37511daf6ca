// The texts that the program writes where the author gives none. They are narrative like the author's. Data enter
// through {{…}} or `escapeNames`, so they never become markup.
import { distinct, dropEmpty, groupBy } from "../common/lists.ts";
import { formatList } from "../common/text.ts";
import type { Report } from "../content/formats/shared-keys.ts";
import { type Narrative, parseNarrative } from "../content/narrative/parse.ts";
import { getEstimator, listLegsCorrectedOtherwise } from "../metrology/adjust.ts";
import {
  averagedSignals,
  changedSignals,
  getEnsemble,
  hasChange,
  isGroup2,
  listEntries,
  membersWith,
} from "../metrology/ensemble.ts";
import { findEvents, type LedgerRow, listCodes, listKeys } from "../metrology/ledger.ts";
import type { Computation, ComputedLeg, ComputedTransfer, ComputedTrip, Entry } from "../metrology/model.ts";
import { keepGroup1 } from "./lists.ts";

export const TITLES = {
  introduction: "Introduction",
  history: "Version history",
  method: "Method",
  part: "Results of {{trip}}",
  leg: "The {{leg}} leg of {{trip}}",
  transfer: "The {{transfer}} transfer of {{trip}}",
  references: "References",
  annex: "Results of {{trip}}",
  supplement: "Supplement: how the correction depends on its definition",
};

export const ANNEX_TEXT = "The {{ordinal}} Group 1 trip calibrated receivers in {{codes}}.";

export const SUPPLEMENT_TEXT =
  "The tables below show how each trip’s correction would change under other definitions. No final value depends on them.";

/** Messages give this as the file name of a text that the program wrote. */
export const STANDARD_FILE = "(standard text)";

const standardTexts = new Map<string, Narrative>();

export function parseStandardText(text: string): Narrative {
  const narrative = standardTexts.get(text) ?? parseNarrative(STANDARD_FILE, text, []);
  standardTexts.set(text, narrative);
  return narrative;
}

function joinSentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

/** Lists names with every sign escaped, so that none becomes markup. */
function escapeNames(names: readonly string[]): string {
  return formatList(names.map((name) => name.replace(/[!-/:-@[-`{-~]/g, "\\$&")));
}

function describeReports(reports: readonly Report[] = []): string | false {
  return reports.length > 0 && "The measurements are described in {{reports}}.";
}

export function isComparable({ entries }: ComputedLeg, { signals }: Computation): boolean {
  return changedSignals(signals, entries, ["code", "combination"]).length > 0;
}

export function writeNetworkText({ network, trip }: ComputedTrip): string | false {
  return (
    network.changes.some(({ from, interim }) => from === trip.id && !interim) &&
    "From this trip on, {{network-changes}}."
  );
}

export function writePartText(trip: ComputedTrip, computation: Computation): string {
  const opening = joinSentences(
    "The {{ordinal}} Group 1 trip, {{trip}}, continues from {{previous-trip}}; {{ref annex}} lists its final values.",
    trip.legs.some((leg) => isComparable(leg, computation)) &&
      "{{Ref figure changes}} shows the change of each receiver.",
    writeNetworkText(trip),
  );
  return keepGroup1(listEntries(trip)).length > 0
    ? `${opening}\nThe results come from these Group 1 laboratories:\n\n{{regions}}`
    : opening;
}

/** Tells whether a leg's correction is estimated over an ensemble that is not the leg's own. */
export function hasJointEnsemble({ leg, basis, corrections, uncorrected, fixed }: ComputedLeg): boolean {
  const isEstimated = [...corrections.keys()].some(
    (code) => !uncorrected.includes(code) && (!fixed.has(code) || fixed.get(code)),
  );
  return Boolean(getEstimator(leg)) && isEstimated && basis.some((each) => each !== leg);
}

// The names of codes need no escaping, since signals.yaml allows only letters and digits in them.

function describeMeans({ leg }: ComputedLeg, trip: ComputedTrip, { signals }: Computation): string | false {
  const ensemble = getEnsemble(trip, [leg]);
  const codes = averagedSignals(signals, ensemble.members, ["code"]).map(({ name }) => name);
  const memberNames = (code: string): string[] => membersWith(ensemble, code).map(({ receiver }) => receiver.name);
  const reference = ensemble.members.some(({ isReference }) => isReference) ? ", the reference included" : "";
  const groups = [...groupBy(codes, (code) => memberNames(code).join()).values()];
  if (codes.every((code) => membersWith(ensemble, code).length === ensemble.members.length))
    return (
      codes.length > 0 &&
      `Over the ${ensemble.members.length > 1 ? "{{count members}} members" : "one member"} of the ensemble${reference}, the mean change per code is {{mean codes decimals 2}} ns.`
    );
  const means = groups.map(
    (own) =>
      `{{mean ${own.join(" ")} decimals 2}} ns in ${formatList(own)}, over {{count members ${own[0]}}} member${membersWith(ensemble, own[0] ?? "").length > 1 ? "s" : ""}`,
  );
  return `The mean change of the ensemble${reference && `${reference},`} is ${means.join("; ")}.`;
}

/** The amounts and the reason stand under the table, so the text only points there. */
export function writeFixedText({ fixed }: ComputedLeg): string {
  return `In ${formatList([...fixed.keys()])} the correction is fixed, as explained under {{ref table finals}}.`;
}

/** Says which result holds, for each receiver that another leg of the trip measured too. */
export function describeRepeatVisits(
  { leg, entries }: ComputedLeg,
  trip: ComputedTrip,
  onlyLaboratories = false,
): string[] {
  const all = listEntries(trip).filter(({ isReference }) => !isReference);
  const repeated = entries.flatMap(({ receiver, isReference }) => {
    const chosen = trip.annex.get(receiver.name)?.entry?.leg;
    const others = all
      .filter((other) => other.receiver === receiver && other.leg !== leg)
      .map((other) => other.leg.leg);
    if (isReference || !chosen || (onlyLaboratories && !receiver.laboratory.group)) return [];
    const words =
      chosen === leg
        ? others.length > 0 && `also measured in ${escapeNames(others)}; {{ref annex}} adopts the values of this leg.`
        : `also part of the ${escapeNames([chosen.leg])} leg; {{ref annex}} adopts the values of that leg.`;
    return words ? [{ name: receiver.name, words }] : [];
  });
  return [...groupBy(repeated, ({ words }) => words)].map(
    ([words, own]) => `${escapeNames(own.map(({ name }) => name))} ${own.length > 1 ? "were" : "was"} ${words}`,
  );
}

/** A leg that is not corrected has no table of final values, which would say that its reference ends up elsewhere. */
function describeMovedReference({ finals }: ComputedLeg, { annex }: ComputedTrip): string | undefined {
  const own = finals.find(({ entry }) => entry?.isReference);
  const chosen = own && annex.get(own.receiver.name);
  const isMoved = [...(own?.values ?? [])].some(([code, { value }]) => !chosen?.values.get(code)?.value.equals(value));
  const leg = isMoved && chosen?.entry?.leg.leg;
  return leg ? `The final values of the reference are those of the ${escapeNames([leg])} leg.` : undefined;
}

function describeOutcome(computed: ComputedLeg, trip: ComputedTrip): string {
  const { leg } = computed;
  const visits = describeRepeatVisits(computed, trip);
  const isSetAside = ({ receiver, isReference }: Entry): boolean =>
    !isReference && trip.annex.get(receiver.name)?.entry?.leg !== leg;
  const isInAnnex = !computed.entries.some(isSetAside);
  if (!getEstimator(leg))
    return joinSentences(
      isInAnnex
        ? "No correction is applied, so the results of this leg are final; {{ref annex}} lists them."
        : "No correction is applied.",
      ...visits,
      !isInAnnex &&
        computed.entries.some((entry) => !entry.isReference && !isSetAside(entry)) &&
        "The other results of this leg are final.",
      describeMovedReference(computed, trip),
    );
  // The table's note gives the estimator and the amounts.
  return joinSentences(
    hasJointEnsemble(computed) &&
      "The correction is taken over the joint ensemble {{basis}} ({{ref table statistics of basis}}).",
    hasJointEnsemble(computed) &&
      listLegsCorrectedOtherwise(computed, trip).length > 0 &&
      "Not every leg of that ensemble takes this correction.",
    isInAnnex
      ? "{{Ref table finals}} gives the correction and the final values, which {{ref annex}} also lists."
      : "{{Ref table finals}} gives the correction and the corrected results.",
    ...visits,
  );
}

export function writeLegText(computed: ComputedLeg, trip: ComputedTrip, computation: Computation): string {
  const { leg, entries } = computed;
  const visited = keepGroup1(entries);
  const compared = visited.filter(hasChange);
  const measuredIn = entries.find(({ isReference }) => isReference)?.measuredIn;
  const scope = joinSentences(
    visited.length > 0 &&
      `This leg calibrated {{count receivers}} Group 1 receiver${visited.length === 1 ? "" : "s"}, at {{laboratories}}.`,
    entries.some(isGroup2) &&
      `${visited.length > 0 ? "It also" : "This leg"} visited {{group2-laboratories}} of Group 2, whose receivers do not enter the ensemble.`,
    "The reference receiver is {{reference}}.",
    measuredIn &&
      `Having no previous values, it starts from its final values of the ${escapeNames([measuredIn.leg])} leg, and is not in the ensemble.`,
    describeReports(leg.reports),
  );
  const share =
    compared.length > 0 && compared.length < visited.length ? ", for {{count compared}} of the Group 1 receivers" : "";
  const changes = joinSentences(
    isComparable(computed, computation)
      ? `{{Ref table changes}} compares the results with the previous values${share}.`
      : `No receiver ${measuredIn ? "" : "other than the reference "}is compared with a previous value.`,
    describeMeans(computed, trip, computation),
  );
  return [scope, changes, describeOutcome(computed, trip)].join("\n\n");
}

export function writeInterimText({ interims }: ComputedTrip): string {
  const all = interims.flatMap((each) => each.rows.map(({ ledgerRow }) => ledgerRow));
  const rows = all.filter(({ setAside }) => !setAside);
  const mention = (one: string, many: string, test: (row: LedgerRow) => unknown): string | false => {
    const own = rows.filter(test);
    return own.length > 0 && `${own.length > 1 ? many : one} ${escapeNames(distinct(own.map(({ name }) => name)))}`;
  };
  const isCalibration = (row: LedgerRow): boolean => listCodes(row, "gives").length > 0;
  const withdrawn = distinct(all.filter(({ setAside }) => setAside).map(({ calId }) => calId));
  const events = dropEmpty([
    mention("new values for", "new values for", isCalibration),
    mention(
      "a new set-up for",
      "new set-ups for",
      (row) => listKeys(row, "gives").length > 0 && !isCalibration(row) && !row.move,
    ),
    mention("a step in the delays of", "steps in the delays of", (row) => listKeys(row, "shifts").length > 0),
    mention("a move of", "moves of", ({ move }) => move),
    mention("the end of values for", "the end of values for", (row) => listKeys(row, "ends", "lapses").length > 0),
    withdrawn.length > 0 && `the withdrawn ${withdrawn.length > 1 ? "entries" : "entry"} ${escapeNames(withdrawn)}`,
  ]);
  const rebases = rows.filter((row) => findEvents(row, "steps").length > 0).length;
  const text = joinSentences(
    `{{Ref table interim}} records what followed this trip: ${events.join("; ")}.`,
    rebases > 0 &&
      `The step of ${rebases > 1 ? "each" : "the"} re-base is added to the previous values of every other receiver in those codes, so that the next trip’s results are on the new base.`,
    rebases > 0 && "Until they are calibrated again, those receivers keep the values that they have.",
  );
  return `${text}\n\n{{table interim}}`;
}

export function writeTransferText({ transfer, samples }: ComputedTransfer): string {
  return joinSentences(
    `{{between}} were compared in common clock over {{count periods}} period${transfer.periods.length === 1 ? "" : "s"} ({{ref table periods}}).`,
    describeReports(transfer.reports),
    `In ${formatList([...samples.keys()])}, the {{estimator}} difference carries the known value from one receiver to the other.`,
    "{{Ref table transfer}} gives the result.",
  );
}
