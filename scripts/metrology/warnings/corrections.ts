import { counted, distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { describeAbsoluteMove, estimatorOf, movedAbsolutes, partnersApart } from "../adjust.ts";
import { laboratoriesOf, membersWith, sampleOf } from "../ensemble.ts";
import { fromDigits, toDigits } from "../exact.ts";
import { mean } from "../statistics.ts";
import { type Finding, raise } from "./finding.ts";
import { type LegStudy, OUTLIER_NS } from "./leg-study.ts";

const [FEWEST_RECEIVERS, FEWEST_LABORATORIES] = [5, 3];
const UNAPPLIED_NS = fromDigits("0.5");

function smallEnsemble({ leg, ensemble, codes, corrections, fixed }: LegStudy): Finding[] {
  if (!estimatorOf(leg)) return [];
  const sizes = codes
    .filter(({ name }) => corrections.has(name) && !fixed.has(name))
    .flatMap(({ name }) => {
      const members = membersWith(ensemble, name);
      const laboratories = laboratoriesOf(members).length;
      if (members.length >= FEWEST_RECEIVERS && laboratories >= FEWEST_LABORATORIES) return [];
      return [
        {
          name,
          size: `${counted(members.length, "receiver")} of ${counted(laboratories, "laboratory", "laboratories")}`,
        },
      ];
    });
  const advice = `It takes ${FEWEST_RECEIVERS} of ${FEWEST_LABORATORIES}: join another leg, or write "adjust: none".`;
  return [...groupBy(sizes, ({ size }) => size)].flatMap(([size, small]) => {
    const message = `The correction in ${listed(small.map(({ name }) => name))} rests on only ${size}.`;
    return raise(leg, "small-ensemble", leg.places.adjust, message, advice);
  });
}

/** A slip common to a whole column makes no outlier: it all goes into the correction. */
function largeCorrection({ leg, corrections }: LegStudy): Finding[] {
  const large = [...corrections].filter(([, { value }]) => value.abs().gt(OUTLIER_NS));
  if (large.length === 0) return [];
  const message = `The correction is ${listed(large.map(([code, { value }]) => `${toDigits(value, 1)} ns in ${code}`))}.`;
  return raise(
    leg,
    "large-correction",
    leg.places.adjust,
    message,
    "Check the columns, and the reference's values that the report used.",
  );
}

function unappliedChange({ leg, ensemble, codes }: LegStudy): Finding[] {
  if (leg.adjust !== "none") return [];
  const large = codes.flatMap(({ name }) => {
    const average = mean(sampleOf(ensemble, name))?.value;
    return average?.abs().gt(UNAPPLIED_NS) ? [`${toDigits(average, 2)} ns in ${name}`] : [];
  });
  if (large.length === 0) return [];
  const message = `A mean change of ${listed(large)} is left unapplied.`;
  return raise(leg, "unapplied-change", leg.places.adjust, message, 'Consider "adjust: { estimator: mean }".');
}

function staleAgainst({ leg, trip, entries }: LegStudy): Finding[] {
  const reference = entries.find((entry) => entry.isReference);
  const stale = [...(leg.against?.values ?? [])].flatMap(([code, { digits }]) => {
    const now = reference?.intermediate.get(code) ?? trip.annex.get(leg.reference ?? "")?.values.get(code);
    return now?.value.equals(fromDigits(digits))
      ? []
      : [`${code} ${digits} (now ${now ? toDigits(now.value, now.decimals ?? 1) : "none"})`];
  });
  if (stale.length === 0) return [];
  const message = `${leg.leg} of ${trip.trip.id} was reduced against values that ${leg.reference} no longer has: ${listed(stale)}.`;
  return raise(leg, "stale-against", leg.places.against, message, 'Reduce the leg again, and update "against".');
}

function absoluteMoved(study: LegStudy): Finding[] {
  const { leg, fixed, codes } = study;
  const moved = movedAbsolutes(study).filter((code) => !fixed.has(code));
  if (moved.length === 0) return [];
  const held = distinct(
    codes.filter(({ name }) => moved.includes(name)).map(({ constellation }) => `${constellation}: 0`),
  );
  const message = describeAbsoluteMove(study, study.trip, moved);
  const advice = `To hold them, add to "adjust": fixed: { ${held.join(", ")} }, why: "the reason".`;
  return raise(leg, "absolute-moved", leg.places.adjust, message, advice);
}

function oneSidedEnsemble(study: LegStudy): Finding[] {
  const { leg, trip, ensemble, basis } = study;
  const apart = partnersApart(study, trip).map((other) => other.leg.leg);
  if (apart.length === 0) return [];
  const message = `${leg.leg} is corrected by the ${estimatorOf(leg)} of ${ensemble.name}, but ${listed(apart)} ${apart.length > 1 ? "are" : "is"} not.`;
  const line = `adjust: { estimator: ${estimatorOf(leg)}, legs: [${basis.map((each) => each.leg).join(", ")}] }`;
  return raise(leg, "joint-ensemble", leg.places.adjust, message, `For one correction, give each of them "${line}".`);
}

/** An author's text may be older than the line that fixed its correction. */
function estimatorInProse({ leg, trip, fixed }: LegStudy): Finding[] {
  if (fixed.size === 0) return [];
  const estimator = new RegExp(`\\b(${estimatorOf(leg)}|average|estimator)\\b`, "i");
  const { texts, part } = trip.trip;
  return [texts.get(leg.leg), part].flatMap((narrative) => {
    const claim = [...(narrative?.text.matchAll(/\S.*?(?:\.(?=\s)|\n\s*\n|$)/gs) ?? [])].find(
      ([words]) => /correct/i.test(words) && estimator.test(words) && (narrative !== part || words.includes(leg.leg)),
    );
    if (!narrative || !claim) return [];
    const lines = narrative.text.slice(0, claim.index).split("\n");
    const place = { file: narrative.file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
    const message = `This sentence ties the correction of ${leg.leg} to the ${estimatorOf(leg)}, but in ${listed([...fixed.keys()])} the correction is fixed.`;
    return raise(leg, "fixed-in-prose", place, message, "Reword it if it is no longer true.", {
      where: `to ${leg.place.file}`,
    });
  });
}

export const CORRECTION_CHECKS = [
  estimatorInProse,
  smallEnsemble,
  largeCorrection,
  unappliedChange,
  staleAgainst,
  absoluteMoved,
  oneSidedEnsemble,
];
