import { findIgnoringCase } from "../../common/text.ts";
import { type Diagnostic, error, fail, type Place } from "../../diagnostics/diagnostic.ts";
import { suggestChoices } from "../../diagnostics/suggest.ts";
import type { TypedNumber } from "../numbers.ts";
import {
  listOf,
  mapOf,
  matching,
  number,
  optional,
  type Read,
  reason,
  record,
  refined,
  required,
  text,
  toOneLine,
} from "../yaml/shapes.ts";

export interface Code {
  name: string;
  constellation: string;
  frequency: TypedNumber;
  /** Other names under which a table of results may give it. They are no input of any figure. */
  otherNames?: string[];
}

interface Combination {
  name: string;
  constellation: string;
  of: [Code, Code];
  place: Place;
}

export interface Signals {
  constellations: string[];
  codes: Code[];
  combinations: Combination[];
  /** The constellations that add-leg leaves uncorrected in each new leg. */
  holds: { constellation: string; why: string; place: Place }[];
}

// A code's name needs a digit, so that it is never taken for a key or for a word of the narrative syntax.
const checkCodeName = matching(/^[A-Za-z]+\d[A-Za-z\d]{0,8}$/, "a code", "Start with a letter and include a digit.");

const frequency = refined(number, (typed, place) =>
  Number(typed.digits) > 0 ? typed : fail("bad-signal", "A frequency is above zero.", "Give it in MHz.", place),
);

export const signalsShape = mapOf(
  record({
    codes: required(mapOf(frequency, checkCodeName), "The carrier frequency of each code, in MHz."),
    combinations: optional(mapOf(listOf(text), checkCodeName), "Each ionosphere-free combination, with its two codes."),
    aka: optional(mapOf(listOf(text), checkCodeName), "For a code, the other names under which a table may give it."),
    hold: optional(reason, "Why it is never corrected. add-leg then fixes its correction at zero in each new leg."),
  }),
  toOneLine,
);

export function toSignals(constellations: Read<typeof signalsShape>, diagnostics: Diagnostic[]): Signals | undefined {
  const holds = constellations.flatMap(({ name, value: { hold, places, place } }) =>
    hold ? [{ constellation: name, why: hold, place: places.hold ?? place }] : [],
  );
  const signals: Signals = {
    constellations: constellations.map(({ name }) => name),
    codes: [],
    combinations: [],
    holds,
  };
  const problems: Diagnostic[] = [];
  const names: string[] = [];
  for (const { name: constellation, value } of constellations) {
    for (const { name, place } of [...value.codes, ...(value.combinations ?? [])]) {
      const hint = "Each code and combination needs a name of its own, across constellations.";
      if (findIgnoringCase(name, names))
        problems.push(error("duplicate-key", place, `${name} is defined twice.`, hint));
      names.push(name);
    }
    const codes: Code[] = value.codes.map(({ name, value: frequency }) => ({ name, constellation, frequency }));
    const known = codes.map((code) => code.name);
    signals.codes.push(...codes);
    for (const { name, place, value: otherNames } of value.aka ?? []) {
      const code = codes.find((each) => each.name === findIgnoringCase(name, known));
      const message = `${name} is not a code of ${constellation}.`;
      if (code) code.otherNames = otherNames;
      else problems.push(error("bad-signal", place, message, suggestChoices(name, known)));
    }
    for (const { name, place, value: pair } of value.combinations ?? []) {
      const [a, b] = pair.map((typed) => codes.find((code) => code.name === findIgnoringCase(typed, known)));
      if (a && b && pair.length === 2 && Number(a.frequency.digits) !== Number(b.frequency.digits)) {
        signals.combinations.push({ name, constellation, of: [a, b], place });
        continue;
      }
      const message = `${name} must combine two codes of ${constellation} that differ in frequency.`;
      const unknown = pair.find((typed) => !findIgnoringCase(typed, known));
      problems.push(error("bad-signal", place, message, suggestChoices(unknown ?? "", known)));
    }
  }
  diagnostics.push(...problems);
  return problems.length > 0 ? undefined : signals;
}
