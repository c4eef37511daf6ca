import { fail } from "../../diagnostics/diagnostic.ts";
import { optional, record, required } from "../yaml/record.ts";
import { flag, name, reason, text, wholeNumber } from "../yaml/scalars.ts";
import type { Named } from "../yaml/shape.ts";
import { choose, listOf, mapOf, type Read, refined, type Shape, scalar } from "../yaml/shape.ts";
import { adjustShape } from "./adjust.ts";
import { reportList } from "./reports.ts";
import { settledField } from "./settled.ts";
import { continuityFields, detailFields, natureFields, studyName, type Vocabulary } from "./vocabulary.ts";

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
    const hint = 'Add "why:" with the reason. It becomes a footnote.';
    return fail(
      "missing-key",
      "These previous values are not the receiver's own, and no reason is given.",
      hint,
      place,
    );
  });
}

/** One reason for the whole receiver, or a reason for each code or constellation. */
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
    leg: required(studyName, "The leg's name, usually its region."),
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
