import { compareText } from "../diagnostics/words.ts";

export const TRIP_ID_HINT = "Name a trip by its Cal_Id: a number, a hyphen and the year.";

export function tripYear(id: string): number | undefined {
  const year = /^[A-Za-z\d]{1,20}-((?:19|2\d)\d\d)$/.exec(id)?.[1];
  return year ? Number(year) : undefined;
}

/** By year. Neither trip need exist. */
export function compareTrips(a: string, b: string): number {
  return (tripYear(a) ?? 0) - (tripYear(b) ?? 0) || compareText(a, b);
}
