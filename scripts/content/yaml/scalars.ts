import { fail, type Place } from "../../diagnostics/diagnostic.ts";
import { parseDate, parseDay } from "../dates.ts";
import { parseNumber, type TypedNumber } from "../numbers.ts";
import { choose, type Shape, scalar } from "./shape.ts";

// An editor's YAML parser takes names such as 1E10 for numbers.
const TEXT = { type: ["string", "number"] };

export function oneLine(typed: string): string {
  return typed.replace(/[^\S\u00a0\u202f]+|\p{Cc}/gu, " ").trim();
}

export const text: Shape<string> = scalar("text", TEXT, oneLine);

export const number: Shape<TypedNumber> = scalar(
  "a number",
  { type: ["number", "string"], pattern: "^[+−-]?[0-9.]+([eE][+-]?[0-9]+)?$" },
  (typed, place) => ({ digits: parseNumber(typed, place), place }),
);

export const wholeNumber: Shape<number> = scalar("a whole number", { type: ["integer", "string"] }, (typed, place) => {
  const digits = parseNumber(typed, place);
  if (/^\d{1,9}(\.0*)?$/.test(digits)) return Number(digits);
  return fail("not-a-number", `"${typed}" is not a whole number.`, "Write one such as 2.", place);
});

export const flag: Shape<boolean> = scalar("true or false", { enum: [true, false, "yes", "no"] }, (typed, place) =>
  ["true", "yes"].includes(choose(typed, ["true", "false", "yes", "no"], "true or false", place)),
);

export const date: Shape<string> = scalar("a date", TEXT, parseDate);

export const day: Shape<string> = scalar("a day", { type: "string" }, parseDay);

export function oneOf<T extends string>(names: readonly T[], what: string): Shape<T> {
  return scalar(names.join(" or "), { enum: names }, (typed, place) => choose(typed, names, what, place));
}

/** Text that must have a certain form. */
export function matching(pattern: RegExp, what: string, hint: string): (typed: string, place?: Place) => string {
  return (typed, place) =>
    pattern.test(typed) ? typed : fail("bad-name", `"${typed}" cannot be ${what}.`, hint, place);
}

export function name<T>(identify: (typed: string, place: Place) => T): Shape<T> {
  return scalar("a name", TEXT, (typed, place) => identify(oneLine(typed), place));
}

/** Text that remembers where it stands. */
export const placedText: Shape<{ text: string; place: Place }> = name((typed, place) => ({ text: typed, place }));

/** Giving a reason is what turns such a key on, so "false" would do the opposite of what it says. */
export const reason: Shape<string> = scalar("the reason", { type: "string" }, (typed, place) => {
  if (!/^(true|false|yes|no|y|n|oui|non|on|off|none|n\/a|0|1|-)\.?$/i.test(typed)) return oneLine(typed);
  return fail(
    "wrong-type",
    `This key takes a reason, not "${typed}".`,
    "Write why. To turn it off, remove the key.",
    place,
  );
});
