import { attempt, fail } from "../../diagnostics/diagnostic.ts";
import { flowList, flowMap, yamlText } from "../yaml/edit.ts";
import { optional, record, required } from "../yaml/record.ts";
import { placedText, reason } from "../yaml/scalars.ts";
import { listOf, type Read, refined, type Shape } from "../yaml/shape.ts";
import { type Estimator, estimator, type Vocabulary } from "./vocabulary.ts";

function adjustmentShape({ codes, constellations }: Vocabulary) {
  const fields = record({
    estimator: required(estimator, "How the changes are averaged: mean or median."),
    legs: optional(listOf(placedText), "The legs whose receivers form the ensemble. By default, this leg."),
    fixed: optional(
      record({}, [...codes, ...constellations]),
      "Corrections given outright, by code or for a whole constellation.",
    ),
    why: optional(reason, "Why those corrections are fixed. It is printed."),
  });
  return refined(fields, (adjustment) => {
    const { fixed, why, places } = adjustment;
    if (fixed?.values.size === 0)
      fail(
        "empty-value",
        "No correction is fixed here.",
        'Name a code or a constellation, or remove "fixed".',
        places.fixed,
      );
    if (fixed && !why)
      fail(
        "missing-key",
        "A correction is fixed, and no reason is given.",
        'Add "why:" beside "fixed". It is printed.',
        places.fixed,
      );
    if (why && !fixed)
      fail(
        "missing-key",
        '"why" gives the reason for "fixed", which is missing.',
        'Add "fixed", or remove "why".',
        places.why,
      );
    return adjustment;
  });
}

export type Adjustment = Read<ReturnType<typeof adjustmentShape>>;

export function adjustShape(vocabulary: Vocabulary): Shape<"none" | Adjustment> {
  const adjustment = adjustmentShape(vocabulary);
  return {
    schema: { anyOf: [{ const: "none" }, adjustment.schema] },
    read: (tree, diagnostics) =>
      tree.kind !== "text"
        ? adjustment.read(tree, diagnostics)
        : attempt(diagnostics, () => {
            if (tree.text.toLowerCase() === "none") return "none" as const;
            const hint = 'Write "adjust: none", or "adjust: { estimator: mean }".';
            return fail("unknown-value", `"${tree.text}" is not an adjustment.`, hint, tree.place);
          }),
  };
}

/** Nothing for a leg that is not adjusted. */
export function adjustmentOf({ adjust }: { adjust?: "none" | Adjustment }): Adjustment | undefined {
  return adjust === "none" ? undefined : adjust;
}

export interface AdjustmentWords {
  estimator: Estimator;
  legs?: readonly string[];
  /** Digits, by code or constellation. */
  fixed?: ReadonlyMap<string, string>;
  why?: string;
}

export function wordsOfAdjustment({ estimator, legs, fixed, why }: Adjustment): AdjustmentWords {
  return {
    estimator,
    legs: legs?.map(({ text }) => text),
    fixed: fixed && new Map([...fixed.values].map(([key, { digits }]) => [key, digits])),
    why,
  };
}

/** The value of "adjust", on one line. */
export function adjustmentYaml({ estimator, legs, fixed, why }: AdjustmentWords): string {
  return flowMap([
    ["estimator", estimator],
    ["legs", legs && flowList(legs)],
    ["fixed", fixed && flowMap([...fixed].map(([key, digits]) => [yamlText(key), digits]))],
    ["why", why && yamlText(why)],
  ]);
}
