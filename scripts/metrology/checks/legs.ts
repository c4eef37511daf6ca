import { distinct, groupBy } from "../../common/lists.ts";
import { formatCount, formatList } from "../../common/text.ts";
import { findReceiver } from "../../content/formats/network.ts";
import { formatYamlMap } from "../../content/yaml/edit.ts";
import { warning } from "../../diagnostics/diagnostic.ts";
import {
  describeAbsoluteMove,
  getEstimator,
  listLegsCorrectedOtherwise,
  listMovedAbsolutes,
  nameEstimator,
} from "../adjust.ts";
import {
  averagedSignals,
  collectChanges,
  countedChange,
  getEnsemble,
  listLaboratories,
  membersWith,
} from "../ensemble.ts";
import { exactDigits, type Fraction, fromDigits, sum, toDigits } from "../exact.ts";
import type { LedgerEvent } from "../ledger.ts";
import type { Computation, ComputedLeg, ComputedTrip, Ensemble } from "../model.ts";
import { convertPrevious, stepsSince } from "../previous.ts";
import type { Signal } from "../signals.ts";
import { mean, median } from "../statistics.ts";
import { type Finding, raise } from "./finding.ts";

/** A change or a correction larger than this is suspect. */
const OUTLIER_NS = 2;

interface LegToCheck extends ComputedLeg, Pick<Computation, "signals" | "ledger"> {
  trip: ComputedTrip;
  ensemble: Ensemble;
  /** The codes in which the ensemble has changes. */
  codes: Signal[];
}

export function prepareLeg(leg: ComputedLeg, trip: ComputedTrip, { signals, ledger }: Computation): LegToCheck {
  const ensemble = getEnsemble(trip, leg.basis);
  return { ...leg, signals, ledger, trip, ensemble, codes: averagedSignals(signals, ensemble.members, ["code"]) };
}

// Three standard deviations, as a normal distribution's median absolute deviation gives them.
const OUTLIER_MADS = fromDigits("1.4826").mul(3);

function checkOutliers({ entries, ensemble, codes }: LegToCheck): Finding[] {
  return entries.flatMap((entry) => {
    const { receiver, result, isReference } = entry;
    if (!result || isReference || typeof result.value.exclude === "string") return [];
    const rest = { ...ensemble, members: ensemble.members.filter((member) => member.receiver !== receiver) };
    const far = codes.flatMap(({ name }) => {
      const [change, sample] = [countedChange(entry, name), collectChanges(rest, name)];
      const centre = change && median(sample)?.value;
      if (!change || !centre) return [];
      const gap = change.value.sub(centre).abs();
      if (gap.lte(OUTLIER_NS)) return [];
      const gaps = sample.values.map((each) => ({ ...each, value: each.value.sub(centre).abs() }));
      const robust = median({ ...sample, values: gaps })?.value.mul(OUTLIER_MADS) ?? 0;
      return gap.gt(robust) ? [`${toDigits(change.value, 1)} ns in ${name} (the others: ${toDigits(centre, 1)})`] : [];
    });
    if (far.length === 0) return [];
    const message = `${receiver.name} stands apart, with a change of ${formatList(far)}.`;
    return raise(result.value, "outlier", result.place, message, 'Check its values, or give it "exclude".');
  });
}

function checkNeverCalibrated({ trip, entries, ledger }: LegToCheck): Finding[] {
  return entries.flatMap(({ receiver, result }) => {
    const previous = result?.value.previous;
    if (!previous?.entered?.length || previous.why || typeof result?.value.exclude === "string") return [];
    if (ledger.state(receiver.id, trip.start).row) return [];
    const message = `${receiver.name} enters the ensemble through "entered", but no earlier trip calibrated it.`;
    const hint = 'Remove "entered", or say with "why" where the entered values came from.';
    return [{ diagnostic: warning("never-calibrated", previous.places.entered, message, hint) }];
  });
}

/** Previous values that are typed get no step, so one that they lack would pass for a change. */
function checkPreviousBase({ trip, entries, ledger, signals }: LegToCheck): Finding[] {
  return entries.flatMap((entry) => {
    const { receiver, result, changes } = entry;
    const given = result?.value.previous;
    if (!given?.values.size) return [];
    const state = ledger.state(findReceiver(trip.network, given.from ?? receiver.name)?.id ?? "", trip.start);
    const onNewBase = convertPrevious(entry, state);
    const steps = signals.flatMap(({ name, terms }) => {
      const digits = given.values.get(name)?.digits;
      if (!digits || !changes.has(name) || given.entered?.includes(name)) return [];
      const own = (terms?.codes ?? [name]).flatMap((code) => stepsSince(state, code, ledger, trip.before?.trip.id));
      const added = given.step?.values.get(name)?.digits;
      const isAllowedFor =
        onNewBase.get(name)?.equals(fromDigits(digits)) || (added && sumSteps(own).equals(fromDigits(added)));
      return isAllowedFor ? [] : own;
    });
    if (steps.length === 0) return [];
    const sizes = [...groupBy(distinct(steps), ({ key }) => key)].map(
      ([code, own]) => [code, exactDigits(sumSteps(own))] as const,
    );
    const amounts = sizes.map(([code, size]) => `${size.startsWith("-") ? "" : "+"}${size} ns in ${code}`);
    const rebases = formatList(distinct(steps.map(({ row }) => row.calId)));
    const message = `The previous values of ${receiver.name} stay as typed, without the step of the re-base ${rebases}: ${formatList(amounts)}.`;
    const advice = sizes.every(([code]) => given.values.has(code))
      ? `If they are on the old base, add to "previous": step: ${formatYamlMap(sizes)}.`
      : "If they are on the old base, give the codes themselves, each with its step.";
    return raise(result?.value, "previous-base", result?.value.places.previous, message, advice);
  });
}

function sumSteps(steps: readonly LedgerEvent[]): Fraction {
  return sum(steps.map(({ value }) => value.value));
}

export const RECEIVER_CHECKS = [checkOutliers, checkNeverCalibrated, checkPreviousBase];

const FEWEST_RECEIVERS = 5;
const FEWEST_LABORATORIES = 3;
const UNAPPLIED_NS = fromDigits("0.5");

function checkSmallEnsemble({ leg, ensemble, codes, corrections, fixed }: LegToCheck): Finding[] {
  if (!getEstimator(leg)) return [];
  const sizes = codes
    .filter(({ name }) => corrections.has(name) && !fixed.has(name))
    .flatMap(({ name }) => {
      const members = membersWith(ensemble, name);
      const laboratories = listLaboratories(members).length;
      if (members.length >= FEWEST_RECEIVERS && laboratories >= FEWEST_LABORATORIES) return [];
      return [
        {
          name,
          size: `${formatCount(members.length, "receiver")} of ${formatCount(laboratories, "laboratory", "laboratories")}`,
        },
      ];
    });
  const advice = `It takes ${FEWEST_RECEIVERS} receivers of ${FEWEST_LABORATORIES} laboratories: join another leg, or write "adjust: none".`;
  return [...groupBy(sizes, ({ size }) => size)].flatMap(([size, small]) => {
    const message = `The correction in ${formatList(small.map(({ name }) => name))} rests on only ${size}.`;
    return raise(leg, "small-ensemble", leg.places.adjust, message, advice);
  });
}

/** A slip common to a whole column makes no outlier: it all goes into the correction. */
function checkLargeCorrection({ leg, corrections }: LegToCheck): Finding[] {
  const large = [...corrections].filter(([, { value }]) => value.abs().gt(OUTLIER_NS));
  if (large.length === 0) return [];
  const message = `The correction is ${formatList(large.map(([code, { value }]) => `${toDigits(value, 1)} ns in ${code}`))}.`;
  return raise(
    leg,
    "large-correction",
    leg.places.adjust,
    message,
    "Check the columns, and the reference's values that the report used.",
  );
}

function checkUnappliedChange({ leg, ensemble, codes }: LegToCheck): Finding[] {
  if (leg.adjust !== "none") return [];
  const large = codes.flatMap(({ name }) => {
    const average = mean(collectChanges(ensemble, name))?.value;
    return average?.abs().gt(UNAPPLIED_NS) ? [`${toDigits(average, 2)} ns in ${name}`] : [];
  });
  if (large.length === 0) return [];
  const message = `A mean change of ${formatList(large)} is left unapplied.`;
  return raise(leg, "unapplied-change", leg.places.adjust, message, 'Consider "adjust: { estimator: mean }".');
}

function checkStaleAgainst({ leg, trip, entries }: LegToCheck): Finding[] {
  const reference = entries.find((entry) => entry.isReference);
  const stale = [...(leg.against?.values ?? [])].flatMap(([code, { digits }]) => {
    const now = reference?.intermediate.get(code) ?? trip.annex.get(leg.reference ?? "")?.values.get(code);
    return now?.value.equals(fromDigits(digits))
      ? []
      : [`${code} ${digits} (now ${now ? toDigits(now.value, now.decimals ?? 1) : "none"})`];
  });
  if (stale.length === 0) return [];
  const message = `${leg.leg} of ${trip.trip.id} was reduced against values that ${leg.reference} no longer has: ${formatList(stale)}.`;
  return raise(leg, "stale-against", leg.places.against, message, 'Reduce the leg again, and update "against".');
}

function checkAbsoluteMoved(study: LegToCheck): Finding[] {
  const { leg, fixed, codes } = study;
  const moved = listMovedAbsolutes(study).filter((code) => !fixed.has(code));
  if (moved.length === 0) return [];
  const held = distinct(
    codes.filter(({ name }) => moved.includes(name)).map(({ constellation }) => `${constellation}: 0`),
  );
  const message = describeAbsoluteMove(study, study.trip, moved);
  const advice = `To leave these codes uncorrected, add to "adjust": fixed: { ${held.join(", ")} }, why: "the reason". With "hold" in signals.yaml, add-leg does so in every new leg.`;
  return raise(leg, "absolute-moved", leg.places.adjust, message, advice);
}

function checkJointEnsemble(study: LegToCheck): Finding[] {
  const { leg, trip, ensemble, basis } = study;
  const apart = listLegsCorrectedOtherwise(study, trip).map((other) => other.leg.leg);
  if (apart.length === 0) return [];
  const message = `${leg.leg} is corrected by the ${nameEstimator(leg)} of ${ensemble.name}, but ${formatList(apart)} ${apart.length > 1 ? "are" : "is"} not.`;
  const line = `adjust: { estimator: ${getEstimator(leg)}, legs: [${basis.map((each) => each.leg).join(", ")}] }`;
  return raise(leg, "joint-ensemble", leg.places.adjust, message, `For one correction, give each of them "${line}".`);
}

/** Finds prose that ties a fixed correction to the estimator, as a text that is older than the `fixed` key may do. */
function checkFixedInProse({ leg, trip, fixed }: LegToCheck): Finding[] {
  if (fixed.size === 0) return [];
  const estimator = new RegExp(`\\b(${nameEstimator(leg)}|average|estimator)\\b`, "i");
  const { texts, part } = trip.trip;
  return [texts.get(leg.leg), part].flatMap((narrative) => {
    const claim = [...(narrative?.text.matchAll(/\S.*?(?:\.(?=\s)|\n\s*\n|$)/gs) ?? [])].find(
      ([words]) => /correct/i.test(words) && estimator.test(words) && (narrative !== part || words.includes(leg.leg)),
    );
    if (!narrative || !claim) return [];
    const lines = narrative.text.slice(0, claim.index).split("\n");
    const place = { file: narrative.file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
    const message = `This sentence ties the correction of ${leg.leg} to the ${nameEstimator(leg)}, but in ${formatList([...fixed.keys()])} the correction is fixed.`;
    return raise(leg, "fixed-in-prose", place, message, "Reword it if it is no longer true.", {
      where: `to ${leg.place.file}`,
    });
  });
}

export const CORRECTION_CHECKS = [
  checkFixedInProse,
  checkSmallEnsemble,
  checkLargeCorrection,
  checkUnappliedChange,
  checkStaleAgainst,
  checkAbsoluteMoved,
  checkJointEnsemble,
];
