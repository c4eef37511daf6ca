import type { Report } from "../content/formats/reports.ts";
import { type Narrative, parseNarrative } from "../content/narrative/parse.ts";
import { groupBy, listed } from "../diagnostics/words.ts";
import { estimatorOf, partnersApart } from "../metrology/adjust.ts";
import { changedSignals, ensembleIn, entriesIn, hasChange, isGroup2, membersWith } from "../metrology/ensemble.ts";
import type { Computation, ComputedLeg, ComputedTransfer, ComputedTrip } from "../metrology/model.ts";
import { inGroup1 } from "./lists.ts";

// These are narrative like the author's. Data enter through {{…}} alone, so they never become markup.

export const TITLES = {
  introduction: "Introduction",
  history: "Version history",
  method: "Method",
  part: "Results of {{trip}}",
  leg: "The {{leg}} leg of {{trip}}",
  transfer: "The {{transfer}} transfer of {{trip}}",
  study: "Stability of the delays from {{previous-trip}} to {{trip}}",
  references: "References",
  annex: "Results of {{trip}}",
  supplement: "Supplement: how the correction depends on its definition",
};

export const ANNEX_TEXT = `The final values of {{trip}}, the {{ordinal}} Group 1 trip, for {{codes}}.
REFDLY and CABDLY are those at the time of calibration.`;

export const SUPPLEMENT_TEXT = `The tables below take each trip’s correction in other ways. They change no final value.`;

function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

function reportsSentence(reports: readonly Report[] = []): string | false {
  return reports.length > 0 && `${reports.length === 1 ? "Its report is" : "Its reports are"} {{reports}}.`;
}

export function isComparable({ entries }: ComputedLeg, { signals }: Computation): boolean {
  return changedSignals(signals, entries, ["code", "combination"]).length > 0;
}

export function networkChangesText({ network, trip }: ComputedTrip): string | false {
  return network.changes.some(({ from }) => from === trip.id) && "From this trip on, {{network-changes}}.";
}

export function partText(trip: ComputedTrip): string {
  const opening = sentences(
    "{{trip}} is the {{ordinal}} Group 1 trip. It continues from {{previous-trip}}, and {{ref annex}} lists its final values.",
    networkChangesText(trip),
  );
  return inGroup1(entriesIn(trip)).length > 0
    ? `${opening}\nIt has results from these Group 1 laboratories:\n\n{{regions}}`
    : opening;
}

/** Whether its correction is estimated over an ensemble that is not the leg's own. */
export function isJoint({ leg, basis, corrections, uncorrected, fixed }: ComputedLeg): boolean {
  const isEstimated = [...corrections.keys()].some(
    (code) => !uncorrected.includes(code) && (!fixed.has(code) || fixed.get(code)),
  );
  return Boolean(estimatorOf(leg)) && isEstimated && basis.some((each) => each !== leg);
}

// Code names are safe to write in: signals.yaml allows only letters and digits in them.

function meansSentence({ leg }: ComputedLeg, trip: ComputedTrip, { signals }: Computation): string | false {
  const ensemble = ensembleIn(trip, [leg]);
  const codes = changedSignals(signals, ensemble.members, ["code"]).map(({ name }) => name);
  const groups = [
    ...groupBy(codes, (code) =>
      membersWith(ensemble, code)
        .map(({ receiver }) => receiver.name)
        .join(),
    ).values(),
  ];
  if (codes.every((code) => membersWith(ensemble, code).length === ensemble.members.length))
    return (
      codes.length > 0 &&
      "Over the {{count members}} members of the leg’s ensemble, the mean change per code is {{mean codes decimals 2}} ns."
    );
  const means = groups.map(
    (own) => `{{mean ${own.join(" ")} decimals 2}} ns in ${listed(own)}, over {{count members ${own[0]}}} members`,
  );
  return `In the leg’s ensemble, the mean change per code is ${means.join("; ")}.`;
}

function amountsText({ corrections }: ComputedLeg, codes: readonly string[]): string {
  const decimals = (code: string): number => Math.min(6, Math.max(1, corrections.get(code)?.decimals ?? 1));
  return listed(codes.map((code) => `{{correction ${code} decimals ${decimals(code)}}} ns in ${code}`));
}

export function fixedText(computed: ComputedLeg, subject = "The correction"): string {
  return `${subject} is fixed at ${amountsText(computed, [...computed.fixed.keys()])}, for the reason given under {{ref table finals}}.`;
}

function outcomeText(computed: ComputedLeg, trip: ComputedTrip): string {
  const { leg, corrections, uncorrected, fixed } = computed;
  if (!estimatorOf(leg)) return "No correction is applied, so the leg’s results are final. They are in {{ref annex}}.";
  const estimated = [...corrections.keys()].filter((code) => !uncorrected.includes(code) && !fixed.has(code));
  const joint = isJoint(computed);
  return sentences(
    estimated.length > 0 &&
      `The correction is the {{estimator}} change over {{basis}}${joint ? " ({{ref table statistics of basis}})" : ""}: ${amountsText(computed, estimated)}.`,
    estimated.length > 0 &&
      partnersApart(computed, trip).length > 0 &&
      "Not every leg of that ensemble takes this correction.",
    fixed.size > 0 && fixedText(computed, estimated.length > 0 ? "It" : undefined),
    uncorrected.length > 0 &&
      `The correction is zero in ${listed(uncorrected)}, where no member but the reference has a change.`,
    "The final values, with the correction subtracted, are in {{ref table finals}} and {{ref annex}}.",
  );
}

export function legText(computed: ComputedLeg, trip: ComputedTrip, computation: Computation): string {
  const { leg, entries } = computed;
  const visited = inGroup1(entries);
  const compared = visited.filter(hasChange);
  const excluded = compared.filter(({ result }) => result?.value.exclude);
  const scope = sentences(
    visited.length > 0 &&
      `This leg calibrated {{count receivers}} Group 1 receiver${visited.length === 1 ? "" : "s"}, at {{laboratories}}.`,
    entries.some(isGroup2) && "The leg visited {{group2-laboratories}} of Group 2, whose receivers enter no ensemble.",
    "Its reference is {{reference}}.",
    reportsSentence(leg.reports),
  );
  const changes = sentences(
    isComparable(computed, computation)
      ? "{{Ref table changes}} compares the results with the previous values."
      : "No receiver but the reference has a previous value.",
    compared.length > 0 &&
      (compared.length === visited.length
        ? "Every Group 1 receiver of the leg has such values."
        : `{{Count compared}} of the Group 1 receivers ${compared.length === 1 ? "has" : "have"} such values.`),
    excluded.length > 0 && `{{excluded}} ${excluded.length === 1 ? "is" : "are"} excluded from the ensemble.`,
    meansSentence(computed, trip, computation),
  );
  return [scope, changes, outcomeText(computed, trip)].join("\n\n");
}

export function interimText({ interims }: ComputedTrip): string {
  const rebases = interims.filter(({ steps }) => steps.length > 0).length;
  const text = sentences(
    "{{Ref table interim}} has the values given to {{interim-receivers}} between trips. They replace any earlier ones.",
    rebases > 0 &&
      `The step of ${rebases > 1 ? "each" : "the"} re-base is added to every other receiver’s previous values in those codes, so that the next trip’s results are on the new base.`,
    rebases > 0 && "Each of those receivers keeps the values that it has until it is calibrated again.",
  );
  return `${text}\n\n{{table interim}}`;
}

export function transferText({ transfer, samples }: ComputedTransfer): string {
  return sentences(
    `{{between}} were compared in common clock over {{count periods}} period${transfer.periods.length === 1 ? "" : "s"} ({{ref table periods}}).`,
    reportsSentence(transfer.reports),
    `In ${listed([...samples.keys()])}, the {{estimator}} difference carries the value of the receiver that has one to the other.`,
    "{{Ref table transfer}} gives the result.",
  );
}

/** Stands as the file of the texts that the program writes. */
export const STANDARD_FILE = "(standard text)";

const standardTexts = new Map<string, Narrative>();

export function standard(text: string): Narrative {
  const narrative = standardTexts.get(text) ?? parseNarrative(STANDARD_FILE, text, []);
  standardTexts.set(text, narrative);
  return narrative;
}
