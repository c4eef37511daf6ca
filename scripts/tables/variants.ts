import { formatList } from "../common/text.ts";
import { getVariants, type Variant } from "../metrology/variants.ts";
import { makeCell } from "./cells.ts";
import { CONVENTIONS, finishTable, type Table } from "./model.ts";
import { selectedId, selectionWords, type TableRequest } from "./request.ts";
import { makeTableId, planCountColumns, signalColumn, sizeCell } from "./rows.ts";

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

function listVariantNotes({ choice, leftOut }: Variant): string[] {
  if (!["kinds", "alignments", "one receiver"].includes(choice)) return [];
  return [
    leftOut.length > 0
      ? `Leaves out ${formatList(leftOut.map(({ receiver }) => receiver.name))}.`
      : "No receiver is affected.",
  ];
}

/** Makes the table of how a trip's correction moves with each open choice. */
export function variantsTable(request: TableRequest): Table {
  const { trip, decimals = 2 } = request;
  const { signals, variants } = getVariants(trip, request.signals);
  const counts = planCountColumns(
    variants.map(({ ensemble, corrections }) => ({ ensemble, shown: [...corrections.keys()] })),
  );
  const rows = variants.map((variant) => {
    const cells = signals.flatMap(({ name }) => [
      [`DID${name}`, makeCell(variant.corrections.get(name), decimals, { signed: true })],
      [`shift(${name})`, makeCell(variant.shifts.get(name), decimals, { signed: true })],
    ]);
    const { key, label, choice, ensemble } = variant;
    return {
      key,
      label,
      group: QUESTIONS[choice],
      notes: listVariantNotes(variant),
      cells: {
        count: sizeCell(ensemble),
        ...Object.fromEntries(cells),
        ...counts.cells(ensemble, [...variant.corrections.keys()]),
      },
    };
  });
  return finishTable({
    id: selectedId(makeTableId(trip, "variants"), request.selection),
    caption: `The correction of ${trip.trip.id}${selectionWords(request)} under other choices, and its shift from the first row (ns).`,
    stub: { group: "Q", row: "Choice" },
    columns: [
      { key: "count", label: "n" },
      ...signals.flatMap((signal) => [
        signalColumn("DID", signal, signal.name),
        { key: `shift(${signal.name})`, label: "shift", group: signal.name },
        ...counts.columns(signal, signal.name),
      ]),
    ],
    rows,
    legend: [...counts.legend, ...(signals.some(({ terms }) => terms) ? [CONVENTIONS.medianOfCodes] : [])],
  });
}
