import { formatList } from "../common/text.ts";
import type { Result } from "../content/formats/leg.ts";
import { requireReceiver } from "../content/formats/network.ts";
import { describeNature, SET_UP } from "../content/formats/shared-keys.ts";
import { formatYamlMap, quoteYaml } from "../content/yaml/edit.ts";
import { error } from "../diagnostics/diagnostic.ts";
import { exactDigits, type Fraction, fromDigits } from "./exact.ts";
import { convertKind } from "./kinds.ts";
import type { LedgerEvent, PastValue, ReceiverState } from "./ledger.ts";
import { addSteps, findLatestSource, type Ledger, previousValues, recallLastValues } from "./ledger.ts";
import type { Entry, TripContext } from "./model.ts";
import { derived, type Quantity, typed, type Values, zero } from "./quantity.ts";

/** Per code, the previous value that prints, and the one that the change is measured from. */
export interface Previous {
  shown: Values;
  /** Differs from `shown` for an entered code, whose result is already a change. */
  baseline: Values;
}

/**
 * Converts the previous values to the entry's kind of delay.
 * The entry's set-up fills in what the earlier calibration did not give.
 */
export function convertPrevious({ kind, relative, result }: Entry, state: ReceiverState): Map<string, Fraction> {
  const { row, inForce } = state;
  if (!row || row.relative !== relative || (relative && row.kind !== kind)) return new Map();
  const setUp = Object.fromEntries(
    SET_UP.map((key) => [
      key,
      inForce.get(key)?.value.value ?? (result?.value[key] && fromDigits(result.value[key].digits)),
    ]),
  );
  return new Map(
    [...previousValues(state)].flatMap(([code, { value }]) => {
      const converted = convertKind(value, row.kind, kind, setUp);
      return typeof converted === "string" ? [] : [[code, converted] as const];
    }),
  );
}

/** Returns a hint with each line that settles two results which no conversion makes alike. */
function listLinesToAdd({ kind, relative }: Entry, { row }: ReceiverState, codes: readonly string[]): string {
  const entered = `previous: { entered: [${codes.join(", ")}] }`;
  const asOffsets = [
    `If these are offsets again, and the last ones were entered in the receiver:\n    relative: true, ${entered}`,
    "If these are offsets again, and the last ones were not:\n    relative: true, previous: { entered: [] }",
  ];
  return [
    'Check "kind" and "relative". Then give "previous" values that are like these, or add one line to its row.',
    ...(relative ? [`If the last values are entered in the receiver:\n    ${entered}`] : []),
    ...(!relative && row?.relative && row.kind === kind ? asOffsets : []),
    `If no change can be told:\n    unrelated: ${quoteYaml("Its last result is of another kind.")}`,
  ].join("\n  ");
}

function makeConversionHint(entry: Entry, state: ReceiverState, source: string, codes: readonly string[]): string {
  const converted = [...convertPrevious(entry, state)].filter(([code]) => codes.includes(code));
  if (converted.length === 0) return listLinesToAdd(entry, state, codes);
  const line = formatYamlMap([
    ["from", quoteYaml(source)],
    ...converted.map(([code, value]) => [code, exactDigits(value)] as const),
    ["why", quoteYaml(`Converted from ${state.row?.kind}, with the same set-up.`)],
  ]);
  const steps = codes.some((code) => state.inForce.get(code)?.steps.length) ? ", with the step of each re-base" : "";
  return [
    `If "kind" is right, these are the previous values as ${entry.kind}${steps}. They hold only for the same set-up:`,
    "",
    `    previous: ${line}`,
    "",
    'If the set-up has changed, say instead why it is "unrelated".',
  ].join("\n");
}

/**
 * Refuses to compare results of different kinds.
 * Each code is checked, because giving one outright does not make the others comparable.
 */
function checkComparable(entry: Entry, result: Result, state: ReceiverState, codes: string[], work: TripContext): void {
  const { name, place, value } = result;
  const [{ row }, source] = [state, value.previous?.from ?? name];
  if (!row) return;
  if (describeNature(entry) !== describeNature(row)) {
    const then = `${source === name ? "its result" : source} in ${row.calId}`;
    const message = `${name} is ${describeNature(entry)} here, but ${then} is ${describeNature(row)}: ${formatList(codes)} cannot be compared.`;
    work.report(error("unlike-results", place, message, makeConversionHint(entry, state, source, codes)), name, source);
  } else if (entry.relative && !value.previous?.entered) {
    const message = `${name} is relative both here and in ${row.calId}, and nothing says whether that result was entered.`;
    const hint = `If it was, add "previous: { entered: [${codes.join(", ")}] }"; if not, "previous: { entered: [] }".`;
    work.report(error("relative-twice", place, message, hint), name, source);
  }
}

/** A laboratory keeps a receiver calibrated between trips by transfer from another, unless its values are absolute. */
export function isTransferred(past: PastValue | undefined): boolean {
  return past?.row.interim?.isRebase === false && !past.row.absolute;
}

/**
 * Tells whether values given outright only restate, as whole delays, the offsets that the receiver got in the trip
 * before.
 */
function restatesOwnOffsets(entry: Entry, { row }: ReceiverState, { before }: TripContext): boolean {
  return Boolean(row?.relative && !entry.relative && row.calId === before);
}

function isBorrowed(signal: string, entry: Entry, state: ReceiverState, work: TripContext): boolean {
  const { from, values, entered } = entry.result?.value.previous ?? {};
  if (from) return from !== entry.receiver.name;
  if (values?.has(signal) && !entered?.includes(signal)) return !restatesOwnOffsets(entry, state, work);
  return isTransferred(state.inForce.get(signal));
}

/**
 * Returns the re-base steps since a receiver's last value in a code.
 * Where it never had one, those since the trip `before`.
 */
export function stepsSince(
  { inForce, ended }: ReceiverState,
  code: string,
  ledger: Ledger,
  before?: string,
): LedgerEvent[] {
  const last = inForce.get(code) ?? ended.get(code);
  return last?.steps ?? ledger.steps.filter(({ key, row }) => key === code && row.trip === before);
}

/**
 * Returns an entry's previous values: those in force, as its `previous` key alters them.
 * It notes in `entry` where they come from.
 */
export function findPrevious(entry: Entry, result: Result, who: string, work: TripContext): Previous {
  const { previous: given, unrelated } = result.value;
  const found: Previous = { shown: new Map(), baseline: new Map() };
  if (unrelated) return found;
  const source = given?.from ?? result.name;
  const now = work.ledger.state(requireReceiver(work.network, source, result.place).id);
  const needsValues = now.row
    ? given?.values.size === 0 && !given.entered?.length
    : source !== result.name || given?.values.size === 0;
  const isRetired = given?.from && now.inForce.size === 0 && needsValues;
  const state = isRetired ? recallLastValues(now) : now;
  const inForce = previousValues(state);
  if (isRetired && state.inForce.size === 0) {
    const message = `The record has no earlier values of ${source} to take.`;
    work.report(error("no-previous", given.places.from, message, "Give the previous values outright."), source);
  }
  const inherited: string[] = [];
  for (const { name: code } of work.signals.filter(({ role }) => role === "code")) {
    const label = `previous ${code} of ${who}`;
    const [outright, step, past] = [given?.values.get(code), given?.step?.values.get(code), state.inForce.get(code)];
    const rebased = stepsSince(state, code, work.ledger, work.before);
    const entered = given?.entered?.includes(code)
      ? addSteps(zero(label, "as the last result is entered in the receiver"), rebased)
      : undefined;
    const shown = outright ? typed(label, outright) : (entered ?? inForce.get(code));
    if (!shown) {
      const message = `${result.name} has no previous ${code} to add a step to.`;
      if (step) work.report(error("no-previous", step.place, message, "Remove the step, or give the value."), source);
      continue;
    }
    const stepped = (base: Quantity): Quantity => {
      const jump = step && typed(`step in ${code} of ${who}`, step);
      return jump ? derived(label, "earlier value + step", base.value.add(jump.value), [base, jump]) : base;
    };
    found.shown.set(code, stepped(shown));
    found.baseline.set(code, stepped(entered ?? shown));
    if (!isCompared(code, result, work)) continue;
    if (entered || !outright) entry.steps.push(...rebased);
    if (!past || outright || entered) continue;
    // A table prints the previous value of a code that was not measured too, so its note needs the origin.
    entry.origins.set(code, past);
    if (entry.intermediate.has(code)) inherited.push(code);
  }
  for (const { name } of work.signals) if (isBorrowed(name, entry, state, work)) entry.borrowed.add(name);
  const former = findLatestSource(work.ledger.state(entry.receiver.id))?.laboratory;
  if (former !== entry.receiver.laboratory.name) entry.formerLaboratory = former;
  if (inherited.length > 0) checkComparable(entry, result, state, inherited, work);
  return found;
}

/** Tells whether a code's previous value is used, on its own or through a combination that `only` names. */
function isCompared(code: string, { value: { previous } }: Result, { signals }: TripContext): boolean {
  if (!previous?.only || previous.only.includes(code)) return true;
  return signals.some(
    ({ name, terms }) => previous.only?.includes(name) && !previous.values.has(name) && terms?.codes.includes(code),
  );
}
