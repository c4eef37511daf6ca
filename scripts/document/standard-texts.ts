import { type Narrative, parseNarrative } from "../content/narrative/parse.ts";
import { listed } from "../diagnostics/words.ts";
import { estimatorOf } from "../metrology/adjust.ts";
import { changedSignals, hasChange, isGroup2 } from "../metrology/ensemble.ts";
import type { Computation, ComputedLeg, ComputedTransfer } from "../metrology/model.ts";
import { inGroup1 } from "./lists.ts";

// These are narrative like the author's. Data enter through {{…}} alone, so they never become markup.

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

export const PART_TEXT = `{{trip}} is the {{ordinal}} Group 1 trip. It continues from {{previous-trip}}, and {{ref annex}} lists its final values.

{{regions}}`;

export const ANNEX_TEXT = `The final values of {{trip}}, the {{ordinal}} Group 1 trip, for {{codes}}.
REFDLY and CABDLY are those at the time of calibration.`;

export const SUPPLEMENT_TEXT = `The tables below take each trip’s correction in other ways. They change no final value.`;

function sentences(...parts: (string | false | undefined)[]): string {
  return parts.filter(Boolean).join("\n");
}

function reportsSentence(reports: readonly string[] = []): string | false {
  return reports.length > 0 && `${reports.length === 1 ? "Its report is" : "Its reports are"} {{reports}}.`;
}

export function isComparable({ entries }: ComputedLeg, { signals }: Computation): boolean {
  return changedSignals(signals, entries, ["code", "combination"]).length > 0;
}

export function legText(computed: ComputedLeg, computation: Computation): string {
  const { leg, entries, corrections, uncorrected } = computed;
  const visited = inGroup1(entries);
  const compared = visited.filter(hasChange);
  const excluded = compared.filter(({ result }) => result?.value.exclude);
  const members = entries.filter((entry) => !isGroup2(entry) && !entry.result?.value.exclude);
  const corrected = [...corrections.keys()].filter((code) => !uncorrected.includes(code));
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
    visited.length > 0 &&
      compared.length > 0 &&
      `{{Count compared}} of the Group 1 receivers ${compared.length === 1 ? "has" : "have"} such values.`,
    excluded.length > 0 && `{{excluded}} ${excluded.length === 1 ? "is" : "are"} excluded from the ensemble.`,
    changedSignals(computation.signals, members, ["code"]).length > 0 &&
      "Over the {{count members}} members of the leg’s ensemble, the mean change per code is {{mean codes decimals 2}} ns.",
  );
  // Code names are safe to write in: signals.yaml allows only letters and digits in them.
  const outcome = estimatorOf(leg)
    ? sentences(
        corrected.length > 0 &&
          `The correction is the {{estimator}} change over {{basis}}: ${listed(corrected.map((code) => `{{correction ${code}}} ns in ${code}`))}.`,
        uncorrected.length > 0 &&
          `The correction is zero in ${listed(uncorrected)}, where no member but the reference has a change.`,
        "The final values, with the correction subtracted, are in {{ref table finals}} and {{ref annex}}.",
      )
    : "No correction is applied, so the leg’s results are final. They are in {{ref annex}}.";
  return [scope, changes, outcome].join("\n\n");
}

export function transferText({ transfer }: ComputedTransfer): string {
  return sentences(
    `{{between}} were compared in common clock over {{count periods}} period${transfer.periods.length === 1 ? "" : "s"} ({{ref table periods}}).`,
    reportsSentence(transfer.reports),
    "For each code, the {{estimator}} difference carries the value of the receiver that has one to the other.",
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
