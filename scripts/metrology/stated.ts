import type { TypedNumber } from "../content/numbers.ts";
import { type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { type Fraction, halfLastDigit, sum, toDigits } from "./exact.ts";
import { type Quantity, typed } from "./quantity.ts";
import type { Signal } from "./signals.ts";

/** A value, with how far the rounding of its terms may have moved it. */
export interface Bounded {
  quantity: Quantity;
  slack: Fraction;
}

/** For a typed or rounded value, or a plain sum or difference of such. */
export function slackOf({ decimals, inputs }: Quantity): Fraction {
  return decimals === undefined ? sum(inputs.map(slackOf)) : halfLastDigit(decimals);
}

export function weightedSlack({ terms }: Signal, slackIn: (code: string) => Fraction | undefined): Fraction {
  return sum(terms?.codes.flatMap((code, index) => slackIn(code)?.mul(terms.weights[index]?.abs() ?? 0) ?? []) ?? []);
}

/** The stated change in place of the computed one, which stays as its input for `explain`. */
export function restate(computed: Bounded, stated: TypedNumber): Bounded & { refusal?: Diagnostic } {
  const { label, value } = computed.quantity;
  const given = typed(label, stated);
  const replaced = { ...computed.quantity, label: `computed ${label}` };
  const quantity = { ...given, operation: "stated, in place of the computed change", inputs: [replaced] };
  const [gap, allowed] = [given.value.sub(value).abs(), computed.slack.add(slackOf(given))];
  if (gap.lte(allowed)) return { quantity, slack: slackOf(given) };
  const message =
    `The stated ${label} is ${stated.digits}, but its inputs give ${toDigits(value, 3)}: ` +
    `a gap of ${toDigits(gap, 3)} ns, where rounding explains ${toDigits(allowed, 3)}.`;
  const hint = 'If an input was corrected, correct or remove this "stated" value too.';
  return { ...computed, refusal: error("stated-gap", stated.place, message, hint) };
}
