import { findReceiver } from "../../content/formats/network.ts";
import { flowMap } from "../../content/yaml/edit.ts";
import { notice, warning } from "../../diagnostics/diagnostic.ts";
import { distinct, groupBy, listed } from "../../diagnostics/words.ts";
import { countedChange, sampleOf } from "../ensemble.ts";
import { exactDigits, type Fraction, fromDigits, sum, toDigits } from "../exact.ts";
import type { LedgerEvent } from "../ledger.ts";
import { convertPrevious, stepsSince } from "../previous.ts";
import { median } from "../statistics.ts";
import { type Finding, raise } from "./finding.ts";
import { type LegStudy, OUTLIER_NS } from "./leg-study.ts";

// Three standard deviations, as a normal distribution's median absolute deviation gives them.
const OUTLIER_MADS = fromDigits("1.4826").mul(3);

function outliers({ entries, ensemble, codes }: LegStudy): Finding[] {
  return entries.flatMap((entry) => {
    const { receiver, result, isReference } = entry;
    if (!result || isReference || typeof result.value.exclude === "string") return [];
    const rest = { ...ensemble, members: ensemble.members.filter((member) => member.receiver !== receiver) };
    const far = codes.flatMap(({ name }) => {
      const [change, sample] = [countedChange(entry, name), sampleOf(rest, name)];
      const centre = change && median(sample)?.value;
      if (!change || !centre) return [];
      const gaps = sample.values.map((each) => ({ ...each, value: each.value.sub(centre).abs() }));
      const robust = median({ ...sample, values: gaps })?.value.mul(OUTLIER_MADS) ?? 0;
      const gap = change.value.sub(centre).abs();
      return gap.gt(OUTLIER_NS) && gap.gt(robust)
        ? [`${toDigits(change.value, 1)} ns in ${name} (the others: ${toDigits(centre, 1)})`]
        : [];
    });
    if (far.length === 0) return [];
    const message = `${receiver.name} stands apart, with a change of ${listed(far)}.`;
    return raise(result.value, "outlier", result.place, message, 'Check its values, or give it "exclude".');
  });
}

function unlistedCodes({ trip, entries }: LegStudy): Finding[] {
  return entries.flatMap(({ receiver, result, intermediate }) => {
    const row = trip.annex.get(receiver.name);
    const codes = [...intermediate.keys()].filter((code) => !row?.values.has(code));
    if (codes.length === 0) return [];
    const message = `The annex lacks ${listed(codes)} of ${receiver.name}, as its row is from the ${row?.entry?.leg.leg} leg.`;
    return raise(
      result?.value,
      "unlisted-code",
      result?.place,
      message,
      'Give it "adopt: true" to take the row from here.',
    );
  });
}

function enteredFromNowhere({ trip, entries, ledger }: LegStudy): Finding[] {
  return entries.flatMap(({ receiver, result }) => {
    const previous = result?.value.previous;
    if (!previous?.entered?.length || previous.why || typeof result?.value.exclude === "string") return [];
    if (ledger.state(receiver.id, trip.start).row) return [];
    const message = `${receiver.name} enters the ensemble through "entered", but no earlier trip calibrated it.`;
    const hint = 'Remove "entered", or say with "why" where the entered values came from.';
    return [{ diagnostic: warning("never-calibrated", previous.places.entered, message, hint) }];
  });
}

/** The organiser's own receivers travel with every leg, so only a laboratory's second visit is worth a word. */
function secondVisits({ trip, entries }: LegStudy): Finding[] {
  return entries.flatMap((entry) => {
    const { receiver, result, leg, isReference } = entry;
    const chosen = trip.annex.get(receiver.name)?.entry;
    if (!result || isReference || !receiver.laboratory.group || chosen === entry) return [];
    if ([result, chosen?.result].some((each) => each?.value.adopt !== undefined)) return [];
    const message = `${receiver.name} is measured in both ${chosen?.leg.leg} and ${leg.leg}. The annex takes its values from ${chosen?.leg.leg}, so this result is not in force.`;
    const hint = 'Add "adopt: true" to the result that should hold, in either leg.';
    return [{ diagnostic: notice("second-visit", result.place, message, hint) }];
  });
}

/** Previous values that are typed get no step, so one that they lack would pass for a change. */
function previousAcrossRebase({ trip, entries, ledger, signals }: LegStudy): Finding[] {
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
    const rebases = listed(distinct(steps.map(({ row }) => row.calId)));
    const message = `The previous values of ${receiver.name} stay as typed, without the step of the re-base ${rebases}: ${listed(amounts)}.`;
    const advice = sizes.every(([code]) => given.values.has(code))
      ? `If they are on the old base, add to "previous": step: ${flowMap(sizes)}.`
      : "If they are on the old base, give the codes themselves, each with its step.";
    return raise(result?.value, "previous-base", result?.value.places.previous, message, advice);
  });
}

function sumSteps(steps: readonly LedgerEvent[]): Fraction {
  return sum(steps.map(({ value }) => value.value));
}

export const RECEIVER_CHECKS = [outliers, unlistedCodes, enteredFromNowhere, secondVisits, previousAcrossRebase];
