import type { Result } from "../content/formats/leg.ts";
import { error } from "../diagnostics/diagnostic.ts";
import type { Entry, Workspace } from "./model.ts";
import { previousOf } from "./previous.ts";
import { difference, typed, type Values } from "./quantity.ts";
import { valueFor } from "./signals.ts";
import { type Bounded, restate, slackOf, weightedSlack } from "./stated.ts";

const CHANGE = "intermediate − previous";

/** Rule 5: fills in the previous values and the changes of a receiver other than the reference. */
export function compare(entry: Entry, result: Result, who: string, work: Workspace): void {
  const { previous: given, stated } = result.value;
  const { shown, baseline } = previousOf(entry, result, who, work);
  const { intermediate } = entry;
  const changes = new Map<string, Bounded>();
  const changeValues: Values = new Map();
  // Codes come before the combinations that are made from them.
  for (const signal of work.signals) {
    const { name, terms } = signal;
    const label = `change in ${name} of ${who}`;
    const outright = terms && given?.values.get(name);
    const previousLabel = `previous ${name} of ${who}`;
    const previous = outright ? typed(previousLabel, outright) : valueFor(signal, shown, previousLabel);
    let change: Bounded | undefined;
    if (terms && !outright) {
      const quantity = valueFor(signal, changeValues, label);
      change = quantity && { quantity, slack: weightedSlack(signal, (code) => changes.get(code)?.slack) };
    } else {
      const [now, then] = [
        valueFor(signal, intermediate, `intermediate ${name} of ${who}`),
        outright ? previous : baseline.get(name),
      ];
      if (now && then) {
        const ofNow = terms ? weightedSlack(signal, (code) => slackOf(intermediate.get(code) ?? now)) : slackOf(now);
        change = { quantity: difference(label, CHANGE, now, then), slack: ofNow.add(slackOf(then)) };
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
      const restated = restate(change, statement);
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
