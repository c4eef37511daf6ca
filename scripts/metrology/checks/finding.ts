import type { Settled } from "../../content/formats/shared-keys.ts";
import type { Diagnostic, Place } from "../../diagnostics/diagnostic.ts";
import type { SettleableName } from "../../diagnostics/rules.ts";
import { SETTLEABLE } from "../../diagnostics/rules.ts";
import type { LedgerRow } from "../ledger.ts";

/** Something that a metrologist would ask about. */
export interface Finding {
  diagnostic: Diagnostic;
  /** The receiver's keys, the leg or the interim file that it is about. */
  holder?: Holder;
  /** The author's answer, which silences it and is printed with the figures that it bears on. */
  reason?: string;
  /** Set where the doubt is about one receiver of an interim file, and not about the whole file. */
  row?: LedgerRow;
}

export interface Holder {
  settled?: Settled;
}

/** Raises a doubt that the author can settle. It has the rule's own severity, unless `isMild` makes it a notice. */
export function raise(
  holder: Holder | undefined,
  rule: SettleableName,
  place: Place | undefined,
  message: string,
  advice: string,
  {
    isMild,
    row,
    where = row?.interim ? "to this file" : "beside it",
  }: { isMild?: boolean; row?: LedgerRow; where?: string } = {},
): Finding[] {
  const severity = isMild ? "notice" : SETTLEABLE[rule].severity;
  const hint = `${advice} To keep it, add ${where}: settled: { ${rule}: "the reason" }`;
  return [{ diagnostic: { severity, rule, message, hint, place }, holder, reason: holder?.settled?.[rule], row }];
}
