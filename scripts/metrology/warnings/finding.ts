import { type Diagnostic, notice, type Place, warning } from "../../diagnostics/diagnostic.ts";

/** Something that a metrologist would ask about. */
export interface Finding {
  diagnostic: Diagnostic;
  /** The receiver's keys, the leg or the interim file that it is about. */
  holder?: object;
  /** The author's answer, which silences it and is printed with the figures that it bears on. */
  reason?: string;
}

interface Settleable<Rule extends string> {
  settled?: Partial<Record<Rule, string>>;
}

function maker(severity: typeof warning) {
  return <Rule extends string>(
    holder: Settleable<NoInfer<Rule>> | undefined,
    rule: Rule,
    place: Place | undefined,
    message: string,
    advice: string,
  ): Finding[] => {
    const hint = `${advice} To keep it, add beside it: settled: { ${rule}: "the reason" }`;
    return [{ diagnostic: severity(rule, place, message, hint), holder, reason: holder?.settled?.[rule] }];
  };
}

export const finding = maker(warning);

/** One that stops nothing. */
export const mildFinding = maker(notice);
