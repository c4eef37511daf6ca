import { fail, type Place } from "../diagnostics/diagnostic.ts";
import { LIMITS } from "./limits.ts";

/** A number as it was typed, in plain ASCII digits with their trailing zeros. */
export interface TypedNumber {
  digits: string;
  place: Place;
}

export function countDecimals(digits: string): number {
  return digits.split(".")[1]?.length ?? 0;
}

/** Turns every kind of dash into a hyphen, and drops the spaces around the text and after its sign. */
export function normaliseSign(text: string): string {
  return text
    .trim()
    .replace(/[\u2010-\u2014\u2212\ufe63\uff0d]/g, "-")
    .replace(/^([+-])\s+/, "$1");
}

export function refuseDecimalComma(text: string, place: Place | undefined): never {
  return fail("decimal-comma", `"${text}" has a comma in it.`, `Write ${text.replace(",", ".")}, with a point.`, place);
}

/** Reads `+1.0`, `−.5`, `010.5` or `1.5e2` without passing through binary floating point. */
export function parseNumber(typed: string, place: Place | undefined): string {
  const text = normaliseSign(typed);
  const shown = text.length > 40 ? `${text.slice(0, 40)}…` : text;
  if (/^[+-]?\d*,\d+$/.test(text)) refuseDecimalComma(shown, place);
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d+))?$/.exec(text);
  if (!match) {
    const hint = "Write the digits alone, such as -12.5, with no unit or mark. Leave out a value that is not known.";
    return fail("not-a-number", `"${shown}" is not a number.`, hint, place);
  }
  const [, sign, whole = "", fraction = "", exponent = "0"] = match;
  if (whole.length + fraction.length > LIMITS.digits || Math.abs(Number(exponent)) > LIMITS.exponent) {
    const message = `"${shown}" is over the limit of ${LIMITS.digits} digits and an exponent of ±${LIMITS.exponent}.`;
    fail("limit", message, "Write the value in ns, with the digits that were measured.", place);
  }
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const before = digits.slice(0, Math.max(0, point));
  const after = digits.slice(Math.max(0, point));
  const unsigned = (before.replace(/^0+/, "") || "0") + (after ? `.${after}` : "");
  return sign === "-" && /[1-9]/.test(unsigned) ? `-${unsigned}` : unsigned;
}
