import { normaliseSign, parseNumber } from "../content/numbers.ts";
import { fail, type Place } from "../diagnostics/diagnostic.ts";
import { quoteShort, refuseCell, type SheetCell } from "./grid.ts";
import { splitMarks } from "./marks.ts";
import type { Footnotes } from "./remarks.ts";
import { type SheetOptions, UNITS } from "./setting.ts";

const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

const ERROR = "\\d*[.,]?\\d+(?: ?[np]s)?";
const UNCERTAINTY = new RegExp(
  `^\\(?(.*?\\d(?: ?ns)?) ?(?:(?:±|\\+ ?/? ?[-−]) ?${ERROR}\\)?|\\(±? ?${ERROR}\\))(?: ?ns)?$`,
);

/** Returns the value in 55.4(3) or 54.2 ± 0.3, or nothing if the text gives no uncertainty. */
export function removeUncertainty(text: string): string | undefined {
  const value = UNCERTAINTY.exec(text)?.[1];
  // A value in parentheses of its own may be meant as negative.
  return text.startsWith("(") && !/\)( ?ns)?$/.test(text) ? undefined : value;
}

function trimNumber({ text }: SheetCell): string {
  return normaliseSign(text)
    .replace(/^'/, "")
    .replace(/ ?ns$/, "")
    .replace(/(?<=^[+-]?\d{1,3})[ '’](?=\d{3}(?:[.,]\d+)?$)/, "");
}

/** Returns the figure in ns, without the zeros that only the other unit needed. */
export function toNanoseconds(digits: string, unit: string, place?: Place): string {
  return UNITS[unit] ? parseNumber(`${digits}e${UNITS[unit]}`, place).replace(/(?<=\.\d+?)0+$/, "") : digits;
}

/** Returns a reader for the numbers of one table, which come with points or with commas. */
export function makeNumberReader(
  cells: readonly SheetCell[],
  decimal: SheetOptions["decimal"],
): (cell: SheetCell) => string {
  const hasCommas = cells.some((cell) => !cell.isNumber && /,\d*( ?ns)?$/.test(cell.text));
  return (cell) => {
    let text = trimNumber(cell);
    if (cell.isNumber) return parseNumber(text, cell.place);
    if (THOUSANDS_OR_DECIMALS.test(text)) {
      const mark = text.includes(",") ? "comma" : "point";
      if (!decimal && (mark === "comma" || hasCommas)) {
        const message = `"${cell.text}" may be ${text.replace(",", ".")} or ${text.replace(/[.,]/, "")}.`;
        refuseCell(
          cell,
          "ambiguous-number",
          message,
          "Say which sign starts the decimals: --decimal comma or --decimal point.",
        );
      }
      if (decimal && decimal !== mark) text = text.replace(/[.,]/, "");
    }
    text = text.replace(/^([+-]?\d{1,3}),(\d{3}\.\d+)$/, "$1$2").replace(/^([+-]?\d{1,3})\.(\d{3},\d+)$/, "$1$2");
    if (decimal && text.includes(decimal === "point" ? "," : ".")) {
      const message = `"${cell.text}" does not agree with --decimal ${decimal}.`;
      refuseCell(cell, "ambiguous-number", message, "Use one decimal sign throughout the table.");
    }
    return parseNumber(/^[+-]?\d*,\d*(e[+-]?\d+)?$/i.test(text) ? text.replace(",", ".") : text, cell.place);
  };
}

/** A value's cell, taken apart. */
export interface Figure {
  text: string;
  marks: string[];
  hasUncertainty?: boolean;
}

const BRACKETED = /^([^(]*\d)( ?)\((\d\d?)\)( ?ns)?(.*)$/;

/** Returns a figure's last digit if it is the mark of an uncited footnote. Text from a PDF has 55.4¹ as 55.41. */
function findRaisedMark(
  cell: SheetCell,
  figures: readonly SheetCell[],
  isSpare: (mark: string) => boolean,
): string | undefined {
  const decimals = ({ text }: SheetCell): string | undefined => /^\W?\d*[.,](\d+)$/.exec(text)?.[1];
  const own = cell.isNumber ? undefined : decimals(cell);
  if (!own || ![1, 2].some((length) => isSpare(own.slice(-length)))) return undefined;
  const column = figures.filter(({ place }) => place.column === cell.place.column);
  const lengths = (column.length > 2 ? column : figures).flatMap((each) => decimals(each)?.length ?? []).sort();
  const extra = own.slice(lengths[Math.floor((lengths.length - 1) / 3)]);
  return isSpare(extra) ? extra : undefined;
}

/** Returns a splitter for one table's figures. The whole table shows if (3) in 55.4(3) is an uncertainty or a mark. */
export function makeFigureSplitter(
  figures: readonly SheetCell[],
  otherMarks: ReadonlySet<string>,
  footnotes: Footnotes,
  { raisedMarks, asIs }: SheetOptions,
): (cell: SheetCell) => Figure {
  const carried = new Set([...otherMarks, ...figures.flatMap(({ text }) => splitMarks(text).marks)]);
  const bracketed = figures.flatMap(({ text }) => {
    const [, , space, digits] = BRACKETED.exec(text) ?? [];
    return digits ? [{ space, digits }] : [];
  });
  return (cell) => {
    const raised = findRaisedMark(cell, figures, (mark) => footnotes.has(mark) && !carried.has(mark));
    if (raised && raisedMarks) return { text: cell.text.slice(0, -raised.length), marks: [raised] };
    if (raised && !asIs) {
      const message = `No row carries footnote ${raised}, and ${cell.text} has a digit more than its column, so that digit may be the mark.`;
      fail("raised-mark", message, undefined, cell.place);
    }
    const [, value, space, digits, , after = ""] = BRACKETED.exec(cell.text) ?? [];
    if (value && digits && !/±|\+\/-/.test(value)) {
      const isHabit = bracketed.some((other) => other.space === space && !footnotes.has(other.digits));
      if (footnotes.has(digits) && (isHabit || (!space && otherMarks.has(digits)))) {
        const message = `${quoteShort(cell.text)} is ambiguous: (${digits}) may be an uncertainty or a footnote mark.`;
        refuseCell(cell, "ambiguous-number", message, `Write an uncertainty with ±, and a mark as [${digits}].`);
      }
      const isEverywhere = bracketed.length > 1 && bracketed.length === figures.length;
      const differ = bracketed.some((other) => other.digits !== digits);
      const rest = splitMarks(after);
      if (!footnotes.has(digits) && !rest.text.trim() && (!space || (isEverywhere && differ)))
        return { text: value, marks: rest.marks, hasUncertainty: true };
    }
    const { text, marks } = splitMarks(cell.text);
    const alone = removeUncertainty(text);
    return { text: alone ?? text, marks, hasUncertainty: alone !== undefined };
  };
}
