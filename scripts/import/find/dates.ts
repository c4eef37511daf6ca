import { distinct } from "../../common/lists.ts";
import { formatList } from "../../common/text.ts";
import { formatIsoDay, getYear, mjdToDate, parseDate, TRIP_YEARS } from "../../content/dates.ts";
import { normaliseSign } from "../../content/numbers.ts";
import { error } from "../../diagnostics/diagnostic.ts";
import { ask } from "../problem.ts";
import { type Cell, refuseCell } from "../read/grid.ts";
import type { TableRequest } from "../request.ts";

type Order = NonNullable<TableRequest["dateOrder"]>;

const ORDERS: Order[] = ["dmy", "mdy", "ymd"];
const NUMERIC = /^(\d\d?)([-/.])(\d\d?)\2(\d{4}|\d\d)$/;
/** Three numbers with the year first have one order in every language, as in 2022年9月20日 or 2022. 9. 20. */
const YEAR_FIRST = /^(\d{4})(?: ?\p{Lo} ?|\.? |\.)(\d\d?)(?: ?\p{Lo} ?|\.? |\.)(\d\d?) ?[\p{Lo}.]?$/u;
/** The starts of the months, in English and French. */
const MONTHS = "jan f[eé][bv] mar a[pv]r ma[iy] jui?n jui?l a(ug|o[uû]) sep oct nov d[eé]c".split(" ");
/** The MJD of a spreadsheet's day 0. */
const SERIAL_EPOCH = 15018;

function removeTime({ text }: Cell): string {
  return normaliseSign(text)
    .replace(/^'/, "")
    .replace(/[T ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?(Z|UTC|[AP]M|[+-]\d\d:?\d\d)?$/i, "");
}

function readDay(order: Order, text: string, isNear: (date: string) => boolean): string | undefined {
  const [, first = "", , second = "", third = ""] = NUMERIC.exec(text) ?? [];
  const [year, month, day] = { dmy: [third, second, first], mdy: [third, first, second], ymd: [first, second, third] }[
    order
  ];
  const short = (year?.length ?? 0) < 4;
  const date = formatIsoDay(Number(year) + (short ? 2000 : 0), Number(month), Number(day));
  return date && (!short || isNear(date)) ? date : undefined;
}

function readNamedMonth(typed: string): string | undefined {
  // Spreadsheets shorten the year, as in 21-Apr-21.
  const text = typed.replace(/^(\d\d?-\p{L}+\.?-)(\d\d)$/u, (_, start, year) => `${start}20${year}`);
  const words = text.toLowerCase().split(/[\s,./-]+/);
  const month = MONTHS.findIndex((start) => words.some((word) => new RegExp(`^${start}`).test(word))) + 1;
  const [year, day] = [/^\d{4}$/, /^\d\d?(st|nd|rd|th|er)?$/].map((pattern) =>
    words.find((word) => pattern.test(word)),
  );
  return words.length === 3 && year && day ? formatIsoDay(Number(year), month, Number.parseInt(day, 10)) : undefined;
}

/** Returns a reader for one column of dates. A date that allows only one order of day and month settles the rest. */
export function makeDateReader(
  cells: readonly Cell[],
  tripYear: number,
  order: Order | undefined,
): (cell: Cell) => string {
  const isNear = (date: string): boolean => Math.abs(getYear(date) - tripYear) <= TRIP_YEARS;
  const possible = cells.map(removeTime).filter((text) => ORDERS.some((each) => readDay(each, text, isNear)));
  const orders = order ? [order] : ORDERS.filter((each) => possible.every((text) => readDay(each, text, isNear)));
  return (cell) => {
    const text = removeTime(cell);
    const count = /^(?:MJD ?)?(\d{5})(?:[.,]\d+)?$/i.exec(text)?.[1];
    if (count) {
      const [mjd = "", serial = ""] = [0, SERIAL_EPOCH].map((epoch) =>
        mjdToDate(Number(count) + epoch)
          .toISOString()
          .slice(0, 10),
      );
      const message = `${count} is ${mjd} as an MJD and ${serial} as a spreadsheet's day, and neither is near ${tripYear}.`;
      return /^MJD/i.test(text)
        ? mjd
        : ([mjd, serial].find(isNear) ?? refuseCell(cell, "bad-date", message, "Write the day as 2018-04-21."));
    }
    const [, year, month, day] = YEAR_FIRST.exec(text) ?? /^(\d{4})(\d\d)(\d\d)$/.exec(text) ?? [];
    if (year) return parseDate(`${year}-${month}-${day}`, cell.place);
    if (!NUMERIC.test(text)) return readNamedMonth(text) ?? parseDate(text.replace(/^(\d{4}),/, "$1."), cell.place);
    const readings = distinct(orders.flatMap((each) => readDay(each, text, isNear) ?? []));
    if (readings[0] && readings.length === 1) return readings[0];
    const ways = ORDERS.filter((each) => orders.includes(each) && readDay(each, text, isNear)).map((each) => ({
      when: `If it is ${readDay(each, text, isNear)}`,
      flags: ["--date-order", each],
    }));
    if (readings.length > 1)
      ask(error("ambiguous-date", cell.place, `"${cell.text}" may be ${formatList(readings, "or")}.`), ...ways);
    const hint = "Write it as 2018-04-21.";
    if (orders.length === 0)
      refuseCell(cell, "ambiguous-date", `"${cell.text}" is in a column that mixes orders of day and month.`, hint);
    return refuseCell(
      cell,
      "bad-date",
      `"${cell.text}" is no day of this trip, read as ${formatList(orders, "or")}.`,
      hint,
    );
  };
}
