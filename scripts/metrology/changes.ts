import type { Result } from "../content/formats/leg.ts";
import type { TypedNumber } from "../content/numbers.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { type Fraction, halfLastDigit, sum, toDigits } from "./exact.ts";
import type { Entry, TripContext } from "./model.ts";
import { findPrevious } from "./previous.ts";
import { difference, type Quantity, typed, type Values } from "./quantity.ts";
import { computeSignal, type Signal } from "./signals.ts";

/** A value, with how far the rounding of its terms may have moved it. */
interface BoundedValue {
  quantity: Quantity;
  slack: Fraction;
}

/** Returns how far rounding may have moved a typed or rounded value, or a plain sum or difference of such values. */
function roundingError({ decimals, inputs }: Quantity): Fraction {
  return decimals === undefined ? sum(inputs.map(roundingError)) : halfLastDigit(decimals);
}

function weightedRoundingError({ terms }: Signal, slackIn: (code: string) => Fraction | undefined): Fraction {
  return sum(terms?.codes.flatMap((code, index) => slackIn(code)?.mul(terms.weights[index]?.abs() ?? 0) ?? []) ?? []);
}

/** Puts a stated change in place of the computed one, which stays as its input so that `explain` can show it. */
function applyStatedChange(computed: BoundedValue, stated: TypedNumber): BoundedValue & { refusal?: Diagnostic } {
  const { label, value } = computed.quantity;
  const given = typed(label, stated);
  const replaced = { ...computed.quantity, label: `computed ${label}` };
  const quantity = { ...given, operation: "stated, in place of the computed change", inputs: [replaced] };
  const [gap, allowed] = [given.value.sub(value).abs(), computed.slack.add(roundingError(given))];
  if (gap.lte(allowed)) return { quantity, slack: roundingError(given) };
  const message =
    `The stated ${label} is ${stated.digits}, but its inputs give ${toDigits(value, 3)}: ` +
    `a gap of ${toDigits(gap, 3)} ns, where rounding explains ${toDigits(allowed, 3)}.`;
  const hint = 'If an input was corrected, correct or remove this "stated" value too.';
  return { ...computed, refusal: error("stated-gap", stated.place, message, hint) };
}

const CHANGE = "intermediate − previous";

/** Fills in the previous values and the changes of a receiver other than the reference. */
export function computeChanges(entry: Entry, result: Result, who: string, work: TripContext): void {
  const { previous: given, stated } = result.value;
  const { shown, baseline } = findPrevious(entry, result, who, work);
  const { intermediate } = entry;
  const changes = new Map<string, BoundedValue>();
  const changeValues: Values = new Map();
  // Codes come before the combinations that are made from them.
  for (const signal of work.signals) {
    const { name, terms } = signal;
    const label = `change in ${name} of ${who}`;
    const outright = terms && given?.values.get(name);
    const previousLabel = `previous ${name} of ${who}`;
    const previous = outright ? typed(previousLabel, outright) : computeSignal(signal, shown, previousLabel);
    let change: BoundedValue | undefined;
    if (terms && !outright) {
      const quantity = computeSignal(signal, changeValues, label);
      change = quantity && { quantity, slack: weightedRoundingError(signal, (code) => changes.get(code)?.slack) };
    } else {
      const [now, then] = [
        computeSignal(signal, intermediate, `intermediate ${name} of ${who}`),
        outright ? previous : baseline.get(name),
      ];
      if (now && then) {
        const ofNow = terms
          ? weightedRoundingError(signal, (code) => roundingError(intermediate.get(code) ?? now))
          : roundingError(now);
        change = { quantity: difference(label, CHANGE, now, then), slack: ofNow.add(roundingError(then)) };
      }
    }
    const only = given?.only;
    const kept = !only || only.includes(name) || Boolean(terms?.codes.every((code) => only.includes(code)));
    // Given outright, a combination would disagree with its codes, or miss what is entered or stepped in them.
    const clashes = (code: string): boolean => Boolean(given?.entered?.includes(code) || given?.step?.values.has(code));
    if (outright && (terms.codes.some(clashes) || terms.codes.every((code) => entry.changes.has(code)))) {
      const message = `The previous ${name} of ${result.name} is given outright, but its change follows from ${terms.codes.join(" and ")}.`;
      work.report(
        error(
          "contradiction",
          outright.place,
          message,
          `Remove it. Or compare ${name} alone, with "only: [${name}]" and no "entered" or "step".`,
        ),
      );
    }
    const statement = stated?.values.get(name);
    if (statement && change && kept) {
      const restated = applyStatedChange(change, statement);
      if (restated.refusal) work.report(restated.refusal, result.name, given?.from ?? "");
      change = restated;
    } else if (statement) {
      const message = `${result.name} has no change in ${name} for this value to replace.`;
      const hint = "A stated change needs both a result and a previous value. Remove it, or add what is missing.";
      work.report(error("stated-gap", statement.place, message, hint), result.name, given?.from ?? "");
    }
    if (change) {
      changes.set(name, change);
      changeValues.set(name, change.quantity);
    }
    if (previous && kept) entry.previous.set(name, previous);
    if (change && kept) entry.changes.set(name, change.quantity);
  }
}
