import type { Result } from "../content/formats/leg.ts";
import { natureOf } from "../content/formats/vocabulary.ts";
import { error } from "../diagnostics/diagnostic.ts";
import { listed } from "../diagnostics/words.ts";
import { previousValues, withSteps } from "./ledger.ts";
import type { Entry, Held, Standing, Workspace } from "./model.ts";
import { derived, type Quantity, typed, type Values, zero } from "./quantity.ts";

/** Per code, the previous value that prints, and the one that the change is measured from. */
export interface Previous {
  shown: Values;
  /** Differs from `shown` for an entered code, whose result is already a change. */
  baseline: Values;
}

/** Settled code by code: giving one code outright does not make the others comparable. */
function checkComparable(entry: Entry, result: Result, row: Standing, codes: string[], work: Workspace): void {
  const { name, place, value } = result;
  const then = `${row.receiver.name === name ? "its result" : row.receiver.name} in ${row.calId}`;
  if (natureOf(entry) !== natureOf(row)) {
    const message = `${name} is ${natureOf(entry)} here, but ${then} is ${natureOf(row)}: ${listed(codes)} cannot be compared.`;
    const hint =
      'Correct "kind" or "relative"; or give "previous" values or "entered" codes; or say why it is "unrelated".';
    work.report(error("unlike-results", place, message, hint), name, row.receiver.name);
  } else if (entry.relative && !value.previous?.entered) {
    const message = `${name} is relative both here and in ${row.calId}, and nothing says whether that result was entered.`;
    const hint = `If it was, add "previous: { entered: [${codes.join(", ")}] }"; if not, "previous: { entered: [] }".`;
    work.report(error("relative-twice", place, message, hint), name, row.receiver.name);
  }
}

/** A laboratory keeps a receiver calibrated between trips by transfer from another, whereas a re-base is absolute. */
export function isTransferred(held: Held | undefined): boolean {
  return Boolean(held?.interim && !held.interim.rebase);
}

/** Whether values given outright only restate, as whole delays, the offsets that the receiver got in the trip before. */
function restatesOwn(entry: Entry, standing: Standing | undefined, { before }: Workspace): boolean {
  return Boolean(standing?.relative && !entry.relative && standing.calId === before);
}

function isBorrowed(signal: string, entry: Entry, standing: Standing | undefined, work: Workspace): boolean {
  const { from, values, entered } = entry.result?.value.previous ?? {};
  if (from) return from !== entry.receiver.name;
  if (values?.has(signal) && !entered?.includes(signal)) return !restatesOwn(entry, standing, work);
  return isTransferred(standing?.held.get(signal));
}

/** Rule 3, with the keys of `previous`. It records in `entry` where the values come from. */
export function previousOf(entry: Entry, result: Result, who: string, work: Workspace): Previous {
  const { previous: given, unrelated } = result.value;
  const found: Previous = { shown: new Map(), baseline: new Map() };
  if (unrelated) return found;
  const source = given?.from ?? result.name;
  const standing = work.ledger.standings.get(source);
  if (given?.from && !standing && (source !== result.name || given.values.size === 0)) {
    const message = `No earlier trip lists ${source}, so it has no values to take.`;
    work.report(error("no-previous", given.places.from, message, "Give the previous values outright."), source);
  }
  const inForce = standing && previousValues(standing);
  const inherited: string[] = [];
  for (const { name: code } of work.signals.filter(({ role }) => role === "code")) {
    const label = `previous ${code} of ${who}`;
    const [outright, step, held] = [given?.values.get(code), given?.step?.values.get(code), standing?.held.get(code)];
    const rebased =
      work.ledger.lastGiven.get(source)?.get(code)?.steps ?? work.ledger.steps.filter((each) => each.code === code);
    const entered = given?.entered?.includes(code)
      ? withSteps(zero(label, "as the last result is entered in the receiver"), rebased)
      : undefined;
    const shown = outright ? typed(label, outright) : (entered ?? inForce?.get(code));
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
    if (!entry.intermediate.has(code) || !isCompared(code, result, work)) continue;
    if (entered || !outright) entry.steps.push(...rebased);
    if (held && !outright && !entered) {
      inherited.push(code);
      entry.origins.set(code, held);
    }
  }
  for (const { name } of work.signals) if (isBorrowed(name, entry, standing, work)) entry.borrowed.add(name);
  const former = work.ledger.standings.get(result.name)?.receiver.laboratory.name;
  if (former !== entry.receiver.laboratory.name) entry.formerLaboratory = former;
  if (standing && inherited.length > 0) checkComparable(entry, result, standing, inherited, work);
  return found;
}

/** Whether a code's previous value is used, on its own or through a combination that `only` names. */
function isCompared(code: string, { value: { previous } }: Result, { signals }: Workspace): boolean {
  if (!previous?.only || previous.only.includes(code)) return true;
  return signals.some(
    ({ name, terms }) => previous.only?.includes(name) && !previous.values.has(name) && terms?.codes.includes(code),
  );
}
