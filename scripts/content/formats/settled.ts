import type { SettleableName, SettleableRule, SettledIn } from "../../diagnostics/rules.ts";
import { SETTLEABLE } from "../../diagnostics/rules.ts";
import type { Field } from "../yaml/record.ts";
import { optional, record } from "../yaml/record.ts";
import { reason } from "../yaml/scalars.ts";
import type { Shape } from "../yaml/shape.ts";

export type Settled = Partial<Record<SettleableName, string>>;

/** The `settled` key of one place in the content, with the rules that can be settled there. */
export function settledField(where: SettledIn): Field<Settled | undefined> {
  const fields = Object.entries<SettleableRule>(SETTLEABLE)
    .filter(([, { settledIn }]) => settledIn.includes(where))
    .map(([rule, { asks }]) => [rule, optional(reason, asks)]);
  return optional(
    record(Object.fromEntries(fields)) as Shape<Settled>,
    "Warnings that have been looked into, each with the reason why the data stay as they are.",
  );
}
