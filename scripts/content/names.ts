import { compareText } from "../common/lists.ts";

export const TRIP_ID_HINT = "Name a trip by its Cal_Id: a number, a hyphen and the year.";

export function parseTripYear(id: string): number | undefined {
  const year = /^[A-Za-z\d]{1,20}-((?:19|2\d)\d\d)$/.exec(id)?.[1];
  return year ? Number(year) : undefined;
}

/** Orders two trip ids by year. Neither trip need exist. */
export function compareTrips(a: string, b: string): number {
  return (parseTripYear(a) ?? 0) - (parseTripYear(b) ?? 0) || compareText(a, b);
}

/** Matches V3, V3.1, V3.1b or V3.1-rev2. Versions name folders and files, so nothing else is allowed. */
export const VERSION_NAME = /^[Vv]?\d{1,6}(\.\d{1,6}){0,3}([a-z]|-[A-Za-z0-9]{1,20})?$/;

/** The memorandum's id starts every published file name. */
export const MEMO_ID = /^[A-Za-z0-9]+([._-][A-Za-z0-9]+)*$/;

/** Orders two version names, so that V3.9 < V3.10 < V3.10b. */
export function compareVersions(a: string, b: string): number {
  const left = splitVersion(a);
  const right = splitVersion(b);
  for (let index = 0; index < Math.max(left.numbers.length, right.numbers.length); index++) {
    const gap = (left.numbers[index] ?? 0) - (right.numbers[index] ?? 0);
    if (gap !== 0) return gap;
  }
  return compareText(left.suffix, right.suffix);
}

function splitVersion(version: string): { numbers: number[]; suffix: string } {
  const [, digits = "", suffix = ""] = /^[Vv]?([\d.]*)(.*)$/s.exec(version) ?? [];
  return { numbers: digits.split(".").map(Number), suffix: suffix.replace(/\d+/g, (run) => run.padStart(20, "0")) };
}
