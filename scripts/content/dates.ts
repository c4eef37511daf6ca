import { fail, type Place } from "../diagnostics/diagnostic.ts";
import { countDecimals, normaliseSign, refuseDecimalComma } from "./numbers.ts";

/** A date belongs to a trip if it is at most this many years from the trip's year. */
export const TRIP_YEARS = 3;

export function getYear(date: string): number {
  return Number(date.slice(0, 4));
}

/** Returns a day as 2018-04-21, or undefined if the calendar has no such day. */
export function formatIsoDay(year: number, month: number, day: number): string | undefined {
  const date = new Date(Date.UTC(year, month - 1, day));
  const exists = date.getUTCFullYear() === year && date.getUTCMonth() === month - 1 && date.getUTCDate() === day;
  return exists && year >= 1900 && year < 3000 ? date.toISOString().slice(0, 10) : undefined;
}

export function parseDay(typed: string, place: Place | undefined, hint = "Write a day as 2018-04-21."): string {
  const match = /^(\d{4})([-/.])(\d\d?)\2(\d\d?)$/.exec(normaliseSign(typed));
  if (!match) return fail("bad-date", `"${typed}" is not a date in a known form.`, hint, place);
  const day = formatIsoDay(Number(match[1]), Number(match[3]), Number(match[4]));
  return day ?? fail("bad-date", `There is no such day as ${typed}.`, "The order is year, month, day.", place);
}

/** Reads a day, a decimal year or a year, and keeps the precision that was typed. */
export function parseDate(typed: string, place: Place | undefined): string {
  const text = typed.trim();
  if (/^\d{4},\d+$/.test(text)) refuseDecimalComma(text, place);
  if (/^(19|2\d)\d\d(\.\d{1,6})?$/.test(text)) return text;
  return parseDay(text, place, "Write a day (2018-04-21), a decimal year (2018.3) or a year (2018).");
}

export function mjdToDate(mjd: number): Date {
  return new Date(Date.UTC(1858, 10, 17 + Math.floor(mjd)));
}

export type Span = [first: number, last: number];

/** Returns the first and last time that a date may mean: 2018 covers a whole year, and 2018.3 a tenth of one. */
export function getDateSpan(date: string): Span {
  if (date.includes("-")) return [Date.parse(date), Date.parse(date)];
  const start = Date.UTC(getYear(date), 0);
  const end = Date.UTC(getYear(date) + 1, 0);
  if (!date.includes(".")) return [start, end - 1];
  const middle = Number(date) - getYear(date);
  const half = 0.5 / 10 ** countDecimals(date);
  return [Math.round(start + (middle - half) * (end - start)), Math.round(start + (middle + half) * (end - start)) - 1];
}

/** Tells whether `a` is surely before `b`. It is false if the dates are too coarse to tell. */
export function isBefore(a: string, b: string): boolean {
  return getDateSpan(a)[1] < getDateSpan(b)[0];
}

export function compareDates(a: string, b: string): number {
  return getDateSpan(a)[0] - getDateSpan(b)[0];
}
