// The three rules that keep the record whole, each held in one place against the ledger.
import { distinct, dropEmpty, groupBy } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { ALL, describeNature, isSetUp, setUpLast } from "../../content/formats/shared-keys.ts";
import { formatYamlList, formatYamlMap } from "../../content/yaml/edit.ts";
import { notice, type Place } from "../../diagnostics/diagnostic.ts";
import { exactDigits } from "../exact.ts";
import { addSteps, digitsByKey, findEvents, type LedgerRow, listCodes, listKeys } from "../ledger.ts";
import type { Computation, ComputedTrip, RecordedRow } from "../model.ts";
import type { Quantity } from "../quantity.ts";
import type { Signal } from "../signals.ts";
import { type Finding, raise } from "./finding.ts";
import type { TypedRow } from "./typed-rows.ts";

/** A new value further than this from the last is more likely a slip than a change. */
const FAR_NS = 5;
/** A repair or a step between trips may well move a value further, but seldom further than this. */
const REPAIR_NS = 20;

/** Names keys for a hint, with a constellation's name in place of its codes where all that it has are meant. */
function shortenKeys(keys: readonly string[], all: readonly string[], signals: readonly Signal[]): string[] {
  const groups = groupBy(
    signals.filter(({ name }) => all.includes(name)),
    ({ constellation }) => constellation,
  );
  const codes = [...groups].flatMap(([constellation, own]) => {
    const named = own.map(({ name }) => name).filter((name) => keys.includes(name));
    return named.length === own.length ? [constellation] : named;
  });
  return [...codes, ...keys.filter(isSetUp)];
}

function adviseOnLapse({ row, keys }: TypedRow, { ledger, signals }: Computation): string {
  const { row: before = row, inForce } = ledger.stateBefore(row);
  const lapsed = listKeys(row, "lapses");
  const names = shortenKeys(lapsed, [...inForce.keys()], signals);
  const write = (key: "ends" | "keeps"): string => `"${key}: ${formatYamlList([...(keys?.[key] ?? []), ...names])}"`;
  if (row.interim) {
    const step = formatYamlMap(Object.entries(digitsByKey(findEvents(row, "gives"))).filter(([key]) => !isSetUp(key)));
    return dropEmpty([
      row.relative &&
        !before.relative &&
        `If its delays jumped, as with new firmware, write "step: ${step}" in place of the values and "relative".`,
      `If its earlier values do end here, add "ends: ${ALL}".`,
    ]).join(" ");
  }
  return dropEmpty([
    lapsed.some(isSetUp) &&
      `Give the ${formatList(lapsed.filter(isSetUp))} if the report has ${lapsed.filter(isSetUp).length > 1 ? "them" : "it"}.`,
    describeNature(before) === describeNature(row)
      ? `To leave the earlier values in force, write ${write("keeps")}.`
      : '"keeps" is not possible, as the earlier values are of another kind.',
    `To end them, write ${write("ends")}.`,
    !keys && `The key goes in an entry for ${row.name} under "${row.isReference ? "receivers" : "absolute"}".`,
  ]).join(" ");
}

/** An interim file that gives no kind is read as plain INTDLY, whatever the receiver had. */
function checkUnsaidKind({ row, keys, place }: TypedRow, { ledger }: Computation): Finding | undefined {
  const { row: before, inForce } = ledger.stateBefore(row);
  const replaced = setUpLast([...inForce.keys()]).filter((key) => !listKeys(row, "ends").includes(key));
  const isUnsaid = row.interim && keys?.kind === undefined && keys?.relative === undefined;
  if (!isUnsaid || !before || replaced.length === 0 || describeNature(before) === describeNature(row)) return undefined;
  const message = `${row.name} was ${describeNature(before)} in ${before.calId}. These values are taken as INTDLY, and none of its earlier ones is kept: ${formatList(replaced)}.`;
  const kind = dropEmpty([before.kind !== "INTDLY" && `kind: ${before.kind}`, before.relative && "relative: true"]);
  const hint = `If that is meant, add "ends: ${ALL}". If not, add "${kind.join(", ")}".`;
  return { diagnostic: notice("kind-changed", place, message, hint) };
}

/** No value leaves unannounced. Receivers of one file that lose the same values share a notice. */
export function checkLapses(rows: readonly TypedRow[], computation: Computation): Finding[] {
  const unsaid = rows.map((row) => checkUnsaidKind(row, computation));
  const lapses = rows
    .filter(({ row }, index) => !unsaid[index] && listKeys(row, "lapses").length > 0)
    .map((typed) => ({ ...typed, lost: listKeys(typed.row, "lapses"), hint: adviseOnLapse(typed, computation) }));
  const alike = groupBy(lapses, ({ place, lost, hint }) => JSON.stringify([place?.file, lost, hint]));
  return [
    ...unsaid.flatMap((finding) => finding ?? []),
    ...[...alike.values()].flatMap((own) => {
      if (!own[0]) return [];
      const { row, place, lost, hint } = own[0];
      const names = formatList(own.map((each) => each.row.name));
      const cause = row.interim
        ? `${own.length > 1 ? "change" : "changes"} to ${describeNature(row)} in ${row.calId}, so the earlier ${formatList(lost)}`
        : `${own.length > 1 ? "have" : "has"} no ${formatList(lost, "or")} in ${row.calId}, so the earlier ${lost.length * own.length > 1 ? "values" : "value"}`;
      const message = `${names} ${cause} ${lost.length * own.length > 1 ? "are" : "is"} no longer in force.`;
      return [{ diagnostic: notice("code-ended", place, message, hint) }];
    }),
  ];
}

/** Nothing typed vanishes. Every entry is a row of the ledger, and this speaks for those that the annex passes over. */
export function checkPassedOver({ receiver, entry, ledgerRow: row }: RecordedRow, trip: ComputedTrip): Finding[] {
  const chosen = trip.annex.get(receiver.name);
  const [result, annexLeg] = [entry?.result, chosen?.entry?.leg];
  if (!chosen || !result || !annexLeg) return [];
  const inAnnex = digitsByKey(findEvents(chosen.ledgerRow, "gives"));
  const codes = listCodes(row, "gives").filter((code) => !inAnnex[code]);
  const lacks = (keys: string[]): string =>
    `The annex lacks ${formatList(keys)} of ${row.name}, as its row is from the ${annexLeg.leg} leg.`;
  const adopt = 'Give it "adopt: true" to take the row from here.';
  const findings = codes.length > 0 ? raise(result.value, "unlisted-code", result.place, lacks(codes), adopt) : [];
  if ([result, chosen.entry?.result].some((each) => each?.value.adopt !== undefined)) return findings;
  // The organiser's own receivers travel with every leg, so their second visit is worth a word only for its set-up.
  if (receiver.laboratory.group && !row.isReference) {
    const message = `${row.name} is measured in both ${annexLeg.leg} and ${row.leg}. The annex takes its values from ${annexLeg.leg}, so this result is not in force.`;
    const hint = 'Add "adopt: true" to the result that should hold, in either leg.';
    return [...findings, { diagnostic: notice("second-visit", result.place, message, hint) }];
  }
  const setUp = findEvents(row, "gives")
    .filter(({ key, digits }) => isSetUp(key) && digits !== inAnnex[key])
    .map(({ key, digits }) => [key, digits] as const);
  if (setUp.length === 0) return findings;
  const message = `${lacks(setUp.map(([key]) => `this ${key}`))} It stays in the receiver's history.`;
  const hint = `To put it in force, give it in ${annexLeg.place.file}, as ${row.name}: ${formatYamlMap(setUp)}. To leave it so, add "adopt: false" here.`;
  return [...findings, { diagnostic: notice("second-visit", result.place, message, hint) }];
}

/** Returns where a value was typed, before it was corrected and rounded. */
function findPlace({ place, inputs }: Quantity): Place | undefined {
  return place ?? (inputs[0] && findPlace(inputs[0]));
}

function adviseOnFarValue(row: LedgerRow, hasEnded: boolean): string {
  if (findEvents(row, "shifts").length > 0) return "A step is the jump, and not the new value.";
  if (hasEnded && row.leg)
    return `Check the signs and points. If it is the same hardware, compare it with "previous: { from: ${row.name}, why: … }". If not, say why it is "unrelated".`;
  if (hasEnded || !row.interim) return "Check the signs and points.";
  return 'Check the signs and points. If these are jumps, write them under "step". If it is other hardware under the old name, add "ends: all".';
}

/**
 * A new value meets the receiver's last one, in force or not. Where a leg gives it a change, the check on outliers
 * does that. This is only a notice, since a new antenna may move a delay by any amount.
 */
export function checkFarValues({ row, holder, place, entry }: TypedRow, { ledger }: Computation): Finding[] {
  const { unrelated, previous } = entry?.result?.value ?? {};
  if (row.interim?.isRebase || row.isReference || unrelated || previous?.only) return [];
  const { inForce, ended } = ledger.stateBefore(row);
  const far = findEvents(row, "gives", "shifts").flatMap(({ key, action, value, size, digits }) => {
    const last = inForce.get(key) ?? ended.get(key);
    const isMet = entry?.changes.has(key) || listKeys(row, "ends").includes(key);
    if (!last || isMet || isSetUp(key) || describeNature(last.row) !== describeNature(row)) return [];
    // An offset may be measured from other entered values than the last one was.
    if (row.relative && action === "gives") return [];
    const steps = action === "gives" ? last.steps : [];
    const then = addSteps(last.value, steps).value;
    const was = `${exactDigits(then)} ns in ${last.row.calId}${steps.length > 0 ? ", on the new base" : ""}`;
    // A lost sign mirrors a value, and a whole delay typed as a step doubles it.
    const slip = then.mul(action === "gives" ? -1 : 2);
    const isRepair = row.interim && !last.end && value.value.sub(slip).abs().gt(FAR_NS);
    const isFar = value.value
      .sub(then)
      .abs()
      .gt(isRepair ? REPAIR_NS : FAR_NS);
    return isFar
      ? [
          {
            last,
            place: row.transfers?.[key] ? place : findPlace(size ?? value),
            text: `${key} is ${digits} ns, and was ${was}`,
          },
        ]
      : [];
  });
  return [...groupBy(far, ({ last }) => Boolean(last.end))].flatMap(([hasEnded, own]) => {
    const ends = distinct(own.flatMap(({ last }) => last.end?.row.calId ?? []));
    const since = hasEnded ? `, which ended with ${formatList(ends)}` : "";
    const message = `${row.name} is far from its last value${since}: ${own.map(({ text }) => text).join("; ")}.`;
    const rule = row.interim && !hasEnded ? "large-step" : "code-returns";
    return raise(holder, rule, own[0]?.place ?? place, message, adviseOnFarValue(row, hasEnded), { isMild: true, row });
  });
}
