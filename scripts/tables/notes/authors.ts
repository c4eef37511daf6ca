import { endSentence } from "../../common/text.ts";
import { SET_UP } from "../../content/formats/shared-keys.ts";
import type { PrintedIn, SettleableName, SettleableRule } from "../../diagnostics/rules.ts";
import { SETTLEABLE } from "../../diagnostics/rules.ts";
import { listSettled } from "../../metrology/checks/all.ts";
import type { Holder } from "../../metrology/checks/finding.ts";
import type { LedgerRow } from "../../metrology/ledger.ts";
import type { Computation } from "../../metrology/model.ts";

/** Tells whether a note belongs under a table. A note that names columns belongs only where one of them is shown. */
export function isNoteRelevant(note: string, shown: readonly string[], { signals }: Computation): boolean {
  const words = note.split(/[^A-Za-z\d]+/);
  const named = [...signals.map(({ name }) => name), ...SET_UP].filter((name) => words.includes(name));
  return named.length === 0 || named.some((name) => shown.includes(name));
}

/**
 * Returns the doubts that the author has answered in `holder` and that this kind of table prints, each with the answer.
 */
export function settledNotes(
  computation: Computation,
  holder: Holder | undefined,
  table: PrintedIn,
  on?: LedgerRow,
): string[] {
  return listSettled(computation, holder).flatMap(({ diagnostic, reason = "", row }) => {
    const { printedIn, onRow }: SettleableRule = SETTLEABLE[diagnostic.rule as SettleableName];
    const isHere = printedIn.includes(table) && (!row || !on || row === on);
    return isHere ? [`${onRow ?? diagnostic.message} ${endSentence(reason)}`] : [];
  });
}
