// The format of a leg file: its keys, and how its "adjust" is written back as YAML.
import { attempt, fail } from "../../diagnostics/diagnostic.ts";
import { formatYamlList, formatYamlMap, quoteYaml } from "../yaml/edit.ts";
import {
  choose,
  flag,
  listOf,
  mapOf,
  type Named,
  name,
  optional,
  placedText,
  type Read,
  reason,
  record,
  refined,
  required,
  type Shape,
  scalar,
  text,
  wholeNumber,
} from "../yaml/shapes.ts";
import {
  continuityFields,
  detailFields,
  ESTIMATORS,
  type Estimator,
  estimator,
  natureFields,
  reportList,
  settledField,
  tripFileName,
  type Vocabulary,
} from "./shared-keys.ts";

function adjustmentShape({ codes, constellations }: Vocabulary) {
  const fields = record({
    estimator: required(estimator, `How the changes are averaged: ${ESTIMATORS.join(" or ")}.`),
    legs: optional(listOf(placedText), "The legs whose receivers form the ensemble. By default, this leg."),
    fixed: optional(
      record({}, [...codes, ...constellations]),
      "Corrections given outright, by code or for a whole constellation.",
    ),
    why: optional(reason, "Why those corrections are fixed. It is printed."),
  });
  return refined(fields, (adjustment) => {
    const { fixed, why, places } = adjustment;
    if (fixed?.values.size === 0) {
      const hint = 'Name a code or a constellation, or remove "fixed".';
      fail("empty-value", "No correction is fixed here.", hint, places.fixed);
    }
    if (fixed && !why) {
      const hint = 'Add "why:" beside "fixed". It is printed.';
      fail("missing-key", "A correction is fixed, and no reason is given.", hint, places.fixed);
    }
    if (why && !fixed) {
      const hint = 'Add "fixed", or remove "why".';
      fail("missing-key", '"why" gives the reason for "fixed", which is missing.', hint, places.why);
    }
    return adjustment;
  });
}

export type Adjustment = Read<ReturnType<typeof adjustmentShape>>;

function adjustShape(vocabulary: Vocabulary): Shape<"none" | Adjustment> {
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

/** Returns a leg's adjustment, or undefined if the leg is not adjusted. */
export function getAdjustment({ adjust }: { adjust?: "none" | Adjustment }): Adjustment | undefined {
  return adjust === "none" ? undefined : adjust;
}

export interface PlainAdjustment {
  estimator: Estimator;
  legs?: readonly string[];
  /** Holds the digits of each fixed correction, by code or constellation. */
  fixed?: ReadonlyMap<string, string>;
  why?: string;
}

export function toPlainAdjustment({ estimator, legs, fixed, why }: Adjustment): PlainAdjustment {
  return {
    estimator,
    legs: legs?.map(({ text }) => text),
    fixed: fixed && new Map([...fixed.values].map(([key, { digits }]) => [key, digits])),
    why,
  };
}

/** Returns the value of "adjust" as one line of YAML. */
export function formatAdjustment({ estimator, legs, fixed, why }: PlainAdjustment): string {
  return formatYamlMap([
    ["estimator", estimator],
    ["legs", legs && formatYamlList(legs)],
    ["fixed", fixed && formatYamlMap([...fixed].map(([key, digits]) => [quoteYaml(key), digits]))],
    ["why", why && quoteYaml(why)],
  ]);
}

function previousShape({ codes, combinations, receiver }: Vocabulary) {
  const signals = [...codes, ...combinations];
  const among = (names: string[], what: string): Shape<string[]> =>
    listOf(scalar(what, { type: "string", examples: names }, (typed, place) => choose(typed, names, what, place)));
  const fields = {
    from: optional(
      name(receiver),
      "Whose calibration the previous values come from: another receiver, as after an alignment, or this one.",
    ),
    step: optional(record({}, codes), "A known jump per code, such as new firmware, added to the previous values."),
    entered: optional(
      among(codes, "a code"),
      "Codes whose previous calibration is entered in the receiver, so that the result is itself the change. " +
        "[] says that the entered values are the same as last time.",
    ),
    only: optional(among(signals, "a code or combination"), "Only these codes or combinations have a previous value."),
    why: optional(text, "A footnote. Required with from, step, or outright values for codes not entered."),
  };
  return refined(record(fields, signals), (previous, place) => {
    const outright = [...previous.values.keys()].some((code) => !previous.entered?.includes(code));
    if (previous.why || !(previous.from || previous.step || outright)) return previous;
    const message = "These previous values are not the receiver's own, and no reason is given.";
    return fail("missing-key", message, 'Add "why:" with the reason. It becomes a footnote.', place);
  });
}

/** "exclude" takes one reason for the whole receiver, or a reason for each code or constellation. */
function excludeShape({ codes, constellations }: Vocabulary): Shape<string | Named<string>[]> {
  const byCode = refined(
    mapOf(reason, (typed, place) => choose(typed, [...constellations, ...codes], "a code or a constellation", place)),
    (all, place) =>
      all.length > 0 ? all : fail("empty-value", "No code is excluded here.", 'Name one, or remove "exclude".', place),
  );
  return {
    schema: { anyOf: [reason.schema, byCode.schema] },
    read: (tree, diagnostics) => (tree.kind === "map" ? byCode : reason).read(tree, diagnostics),
  };
}

function resultShape(vocabulary: Vocabulary) {
  const { codes, combinations } = vocabulary;
  return record(
    {
      ...detailFields,
      ...natureFields,
      ...continuityFields(vocabulary),
      previous: optional(previousShape(vocabulary), "Where the previous values are not simply the last annex row."),
      stated: optional(
        record({}, [...codes, ...combinations]),
        "Changes known more exactly than the inputs give them.",
      ),
      exclude: optional(
        excludeShape(vocabulary),
        "Why the change is shown in parentheses and left out of the ensemble: one reason, or one for each code or constellation.",
      ),
      unrelated: optional(reason, "Why an earlier result under this name is not compared at all."),
      adopt: optional(flag, "Take the annex row from this leg, not from the earliest that has the receiver."),
    },
    codes,
  );
}

export function legShape(vocabulary: Vocabulary) {
  return record({
    leg: required(tripFileName, "The leg's name, usually its region."),
    phase: required(wholeNumber, "Its order within the trip."),
    reference: optional(name(vocabulary.receiver), "The receiver that closes the leg. The first trip has none."),
    against: optional(record({}, vocabulary.codes), "The reference's values that the leg's report used."),
    adjust: optional(adjustShape(vocabulary), "none, or the estimator and the legs that give the correction."),
    reports: optional(reportList, "File names or URLs of the leg's reports."),
    settled: settledField("leg"),
    receivers: required(
      mapOf(resultShape(vocabulary), vocabulary.receiver, vocabulary.dropped),
      "The leg's results, by receiver.",
    ),
  });
}

export type Leg = Read<ReturnType<typeof legShape>>;
export type Result = Leg["receivers"][number];
