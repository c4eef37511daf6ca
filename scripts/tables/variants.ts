import { listed } from "../diagnostics/words.ts";
import { type Variant, variantsOf } from "../metrology/variants.ts";
import { cellOf } from "./cells.ts";
import { sizeCell } from "./ensembles.ts";
import { finishTable, type Table } from "./model.ts";
import type { TableRequest } from "./request.ts";
import { signalColumn, studyId } from "./rows.ts";

// The letters are those of the open questions in the part on the method.
const QUESTIONS: Record<Variant["choice"], string> = {
  baseline: "",
  ensemble: "(a)",
  estimator: "(b)",
  constraint: "(c)",
  kinds: "(d)",
  alignments: "(e)",
  "one receiver": "",
};

function notesOf({ key, choice, leftOut }: Variant): string[] {
  if (key === "median") return ["A combination here follows from the medians of its two codes."];
  if (!["kinds", "alignments", "one receiver"].includes(choice)) return [];
  return [`Left out: ${listed(leftOut.map(({ receiver }) => receiver.name)) || "none"}.`];
}

/** How a trip's correction moves with each open choice. */
export function variantsTable({ computation, trip, decimals = 2 }: TableRequest): Table {
  const { signals, variants } = variantsOf(trip, computation.signals);
  const rows = variants.map((variant) => {
    const cells = signals.flatMap(({ name }) => [
      [`DID${name}`, cellOf(variant.corrections.get(name), decimals, { signed: true })],
      [`shift(${name})`, cellOf(variant.shifts.get(name), decimals, { signed: true })],
    ]);
    const { key, label, choice, ensemble } = variant;
    return {
      key,
      label,
      group: QUESTIONS[choice],
      notes: notesOf(variant),
      cells: { count: sizeCell(ensemble), ...Object.fromEntries(cells) },
    };
  });
  return finishTable({
    id: studyId(trip, "variants"),
    caption: `The correction of ${trip.trip.id} under other choices, and its shift from the first row (ns).`,
    stub: { group: "Q", row: "Choice" },
    columns: [
      { key: "count", label: "n" },
      ...signals.flatMap((signal) => [
        signalColumn("DID", signal, signal.name),
        { key: `shift(${signal.name})`, label: "shift", group: signal.name },
      ]),
    ],
    rows,
    legend: [],
  });
}
