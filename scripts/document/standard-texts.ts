// The texts that the program writes where the author gives none. They are narrative like the author's. Data enter
// through {{…}} or `escapeNames`, so they never become markup.
import { distinct, groupBy } from "../common/lists.ts";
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
import { findEvents, type LedgerRow } from "../metrology/ledger.ts";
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

export const ANNEX_TEXT = `The final values of {{trip}}, the {{ordinal}} Group 1 trip, for {{codes}}.
REFDLY and CABDLY are those at the time of calibration.`;

export const SUPPLEMENT_TEXT = `The tables below take each trip’s correction in other ways. They change no final value.`;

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
  return reports.length > 0 && `${reports.length === 1 ? "Its report is" : "Its reports are"} {{reports}}.`;
}

export function isComparable({ entries }: ComputedLeg, { signals }: Computation): boolean {
  return changedSignals(signals, entries, ["code", "combination"]).length > 0;
}

export function writeNetworkText({ network, trip }: ComputedTrip): string | false {
  return network.changes.some(({ from }) => from === trip.id) && "From this trip on, {{network-changes}}.";
}

export function writePartText(trip: ComputedTrip): string {
  const opening = joinSentences(
    "{{trip}} is the {{ordinal}} Group 1 trip. It continues from {{previous-trip}}, and {{ref annex}} lists its final values.",
    writeNetworkText(trip),
  );
  return keepGroup1(listEntries(trip)).length > 0
    ? `${opening}\nIt has results from these Group 1 laboratories:\n\n{{regions}}`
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
  const groups = [...groupBy(codes, (code) => memberNames(code).join()).values()];
  if (codes.every((code) => membersWith(ensemble, code).length === ensemble.members.length))
    return (
      codes.length > 0 &&
      `Over the ${ensemble.members.length > 1 ? "{{count members}} members" : "one member"} of the leg’s ensemble, the mean change per code is {{mean codes decimals 2}} ns.`
    );
  const means = groups.map(
    (own) =>
      `{{mean ${own.join(" ")} decimals 2}} ns in ${formatList(own)}, over {{count members ${own[0]}}} member${membersWith(ensemble, own[0] ?? "").length > 1 ? "s" : ""}`,
  );
  return `In the leg’s ensemble, the mean change per code is ${means.join("; ")}.`;
}

function describeAmounts({ corrections }: ComputedLeg, codes: readonly string[]): string {
  const decimals = (code: string): number => Math.min(6, Math.max(1, corrections.get(code)?.decimals ?? 1));
  return formatList(codes.map((code) => `{{correction ${code} decimals ${decimals(code)}}} ns in ${code}`));
}

export function writeFixedText(computed: ComputedLeg, subject = "The correction"): string {
  return `${subject} is fixed at ${describeAmounts(computed, [...computed.fixed.keys()])}, for the reason given under {{ref table finals}}.`;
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
        ? others.length > 0 &&
          `measured in ${escapeNames(others)} too. The result of this leg holds, and is the one in {{ref annex}}.`
        : `also part of the ${escapeNames([chosen.leg])} leg. The result of that leg holds, and is the one in {{ref annex}}.`;
    return words ? [{ name: receiver.name, words }] : [];
  });
  return [...groupBy(repeated, ({ words }) => words)].map(
    ([words, own]) => `${escapeNames(own.map(({ name }) => name))} ${own.length > 1 ? "were" : "was"} ${words}`,
  );
}

function describeOutcome(computed: ComputedLeg, trip: ComputedTrip): string {
  const { leg, corrections, uncorrected, fixed } = computed;
  const visits = describeRepeatVisits(computed, trip);
  const isSetAside = ({ receiver, isReference }: Entry): boolean =>
    !isReference && trip.annex.get(receiver.name)?.entry?.leg !== leg;
  const isInAnnex = !computed.entries.some(isSetAside);
  if (!getEstimator(leg))
    return joinSentences(
      isInAnnex
        ? "No correction is applied, so the leg’s results are final. They are in {{ref annex}}."
        : "No correction is applied.",
      ...visits,
      !isInAnnex &&
        computed.entries.some((entry) => !entry.isReference && !isSetAside(entry)) &&
        "The leg’s other results are final.",
    );
  const estimated = [...corrections.keys()].filter((code) => !uncorrected.includes(code) && !fixed.has(code));
  const joint = hasJointEnsemble(computed);
  return joinSentences(
    estimated.length > 0 &&
      `The correction is the {{estimator}} change over {{basis}}${joint ? " ({{ref table statistics of basis}})" : ""}: ${describeAmounts(computed, estimated)}.`,
    estimated.length > 0 &&
      listLegsCorrectedOtherwise(computed, trip).length > 0 &&
      "Not every leg of that ensemble takes this correction.",
    fixed.size > 0 && writeFixedText(computed, estimated.length > 0 ? "It" : undefined),
    uncorrected.length > 0 &&
      `The correction is zero in ${formatList(uncorrected)}, where no member but the reference has a change that counts.`,
    `The ${isInAnnex ? "final values" : "results"}, with the correction subtracted, are in {{ref table finals}}${isInAnnex ? " and {{ref annex}}" : ""}.`,
    ...visits,
  );
}

export function writeLegText(computed: ComputedLeg, trip: ComputedTrip, computation: Computation): string {
  const { leg, entries } = computed;
  const visited = keepGroup1(entries);
  const compared = visited.filter(hasChange);
  const { members, outsiders } = getEnsemble(trip, [leg]);
  const excluded = keepGroup1(outsiders);
  const partly = members.filter((entry) => entry.excluded.size > 0).map(({ receiver }) => receiver.name);
  const measuredIn = entries.find(({ isReference }) => isReference)?.measuredIn;
  const scope = joinSentences(
    visited.length > 0 &&
      `This leg calibrated {{count receivers}} Group 1 receiver${visited.length === 1 ? "" : "s"}, at {{laboratories}}.`,
    entries.some(isGroup2) && "The leg visited {{group2-laboratories}} of Group 2, whose receivers enter no ensemble.",
    "Its reference is {{reference}}.",
    measuredIn &&
      `That receiver has no previous values, so it starts from its final ones of the ${escapeNames([measuredIn.leg])} leg, and is no member of this leg’s ensemble.`,
    describeReports(leg.reports),
  );
  const changes = joinSentences(
    isComparable(computed, computation)
      ? "{{Ref table changes}} compares the results with the previous values."
      : `No receiver ${measuredIn ? "" : "but the reference "}is compared with a previous value.`,
    compared.length > 0 &&
      (compared.length === visited.length
        ? "Every Group 1 receiver of the leg is compared."
        : `{{Count compared}} of the Group 1 receivers ${compared.length === 1 ? "is" : "are"} compared.`),
    excluded.length > 0 && `{{excluded}} ${excluded.length === 1 ? "is" : "are"} excluded from the ensemble.`,
    partly.length > 0 && `${escapeNames(partly)} ${partly.length === 1 ? "is" : "are"} excluded in some codes only.`,
    describeMeans(computed, trip, computation),
  );
  return [scope, changes, describeOutcome(computed, trip)].join("\n\n");
}

export function writeInterimText({ interims }: ComputedTrip): string {
  const rows = interims.flatMap((each) => each.rows.map(({ ledgerRow }) => ledgerRow));
  const names = (test: (row: LedgerRow) => unknown): string[] => distinct(rows.filter(test).map(({ name }) => name));
  const given = names((row) => !row.setAside && findEvents(row, "gives").length > 0);
  const ended = names((row) => findEvents(row, "ends").length > 0);
  const withdrawn = distinct(rows.filter(({ setAside }) => setAside).map(({ calId }) => calId));
  const rebases = rows.filter((row) => findEvents(row, "steps").length > 0).length;
  const text = joinSentences(
    given.length > 0
      ? `{{Ref table interim}} has the values given to ${escapeNames(given)} between trips. They replace any earlier ones.`
      : "{{Ref table interim}} has what happened between trips.",
    ended.length > 0 && `It says which earlier values of ${escapeNames(ended)} ended then.`,
    withdrawn.length > 0 &&
      `It ${given.length > 0 ? "also " : ""}lists ${escapeNames(withdrawn)}, which ${withdrawn.length > 1 ? "are" : "is"} withdrawn and ${withdrawn.length > 1 ? "change" : "changes"} nothing.`,
    rebases > 0 &&
      `The step of ${rebases > 1 ? "each" : "the"} re-base is added to every other receiver’s previous values in those codes, so that the next trip’s results are on the new base.`,
    rebases > 0 && "Each of those receivers keeps the values that it has until it is calibrated again.",
  );
  return `${text}\n\n{{table interim}}`;
}

export function writeTransferText({ transfer, samples }: ComputedTransfer): string {
  return joinSentences(
    `{{between}} were compared in common clock over {{count periods}} period${transfer.periods.length === 1 ? "" : "s"} ({{ref table periods}}).`,
    describeReports(transfer.reports),
    `In ${formatList([...samples.keys()])}, the {{estimator}} difference carries the value of the receiver that has one to the other.`,
    "{{Ref table transfer}} gives the result.",
  );
}
