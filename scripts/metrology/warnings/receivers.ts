import { warning } from "../../diagnostics/diagnostic.ts";
import { listed } from "../../diagnostics/words.ts";
import { sampleOf } from "../ensemble.ts";
import { fromDigits, toDigits } from "../exact.ts";
import { median } from "../statistics.ts";
import { type Finding, finding } from "./finding.ts";
import { type LegStudy, OUTLIER_NS } from "./leg-study.ts";

// Three standard deviations, as a normal distribution's median absolute deviation gives them.
const OUTLIER_MADS = fromDigits("1.4826").mul(3);

function outliers({ entries, ensemble, codes }: LegStudy): Finding[] {
  return entries.flatMap(({ receiver, result, changes, isReference }) => {
    if (!result || isReference || result.value.exclude) return [];
    const rest = { ...ensemble, members: ensemble.members.filter((member) => member.receiver !== receiver) };
    const far = codes.flatMap(({ name }) => {
      const [change, sample] = [changes.get(name), sampleOf(rest, name)];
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
    return finding(result.value, "outlier", result.place, message, 'Check its values, or give it "exclude".');
  });
}

function unlistedCodes({ trip, entries }: LegStudy): Finding[] {
  return entries.flatMap(({ receiver, result, intermediate }) => {
    const row = trip.annex.get(receiver.name);
    const codes = [...intermediate.keys()].filter((code) => !row?.values.has(code));
    if (codes.length === 0) return [];
    const message = `The annex lacks ${listed(codes)} of ${receiver.name}, as its row is from the ${row?.entry?.leg.leg} leg.`;
    return finding(
      result?.value,
      "unlisted-code",
      result?.place,
      message,
      'Give it "adopt: true" to take the row from here.',
    );
  });
}

function enteredFromNowhere({ trip, entries }: LegStudy): Finding[] {
  const wasListed = (name: string): boolean => Boolean(trip.before?.ledger.standings.has(name));
  return entries.flatMap(({ receiver, result }) => {
    const previous = result?.value.previous;
    if (!result || !previous?.entered?.length || previous.why || result.value.exclude || wasListed(receiver.name))
      return [];
    const message = `${receiver.name} enters the ensemble through "entered", but no earlier trip calibrated it.`;
    const hint = 'Remove "entered", or say with "why" where the entered values came from.';
    return [{ diagnostic: warning("never-calibrated", previous.places.entered, message, hint) }];
  });
}

export const RECEIVER_CHECKS = [outliers, unlistedCodes, enteredFromNowhere];
