import { dateOfMjd } from "../content/dates.ts";

const NUMBERS =
  "no one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen seventeen eighteen nineteen twenty".split(
    " ",
  );
const ORDINALS = "zeroth first second third fourth fifth sixth seventh eighth ninth tenth".split(" ");
const MONTHS = "January February March April May June July August September October November December".split(" ");

export function numberWord(count: number): string {
  return NUMBERS[count] ?? String(count);
}

export function ordinalWord(rank: number): string {
  const teen = Math.floor(rank / 10) % 10 === 1;
  return ORDINALS[rank] ?? `${rank}${(!teen && ["th", "st", "nd", "rd"][rank % 10]) || "th"}`;
}

export function monthOfMjd(mjd: number): string {
  const date = dateOfMjd(mjd);
  return `${MONTHS[date.getUTCMonth()]} ${date.getUTCFullYear()}`;
}

/** From an ISO day, without the locale. */
export function longDate(day: string): string {
  const [year, month, date] = day.split("-").map(Number);
  return `${date} ${MONTHS[(month ?? 1) - 1]} ${year}`;
}
