import { dropEmpty, groupBy } from "../../common/lists.ts";
import { normaliseSign, parseNumber } from "../../content/numbers.ts";
import { error, type Place } from "../../diagnostics/diagnostic.ts";
import { ask, type Problem } from "../problem.ts";
import { type Cell, quoteShort, refuseCell } from "../read/grid.ts";
import { splitMarks } from "../read/marks.ts";
import { type Setting, UNITS } from "../setting.ts";
import type { Footnotes } from "./footnotes.ts";
import type { Line } from "./lines.ts";
import { splitSentences } from "./wording.ts";

const OTHER_UNIT = /(?:\b(?:in|en|units?:?) |[([])(ps|[µμu]s|(?:pico|micro)?seconds?|met(?:re|er)s?)\b/i;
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

function trimNumber({ text }: Cell): string {
  return normaliseSign(text)
    .replace(/^'/, "")
    .replace(/ ?ns$/, "")
    .replace(/(?<=^[+-]?\d{1,3})[ '’](?=\d{3}(?:[.,]\d+)?$)/, "");
}

/** Returns the figure in ns, without the zeros that only the other unit needed. */
export function toNanoseconds(digits: string, unit: string, place?: Place): string {
  return UNITS[unit] ? parseNumber(`${digits}e${UNITS[unit]}`, place).replace(/(?<=\.\d+?)0+$/, "") : digits;
}

/** A new receiver has no record to show its unit, so a title or a column that names another one is heeded. */
export function checkUnits(lines: Line[], rows: { unread: Map<string, Cell> }[], { units }: Setting): Problem[] {
  const askUnit = ({ place }: Cell, message: string, word: string): Problem => {
    const unit = /^(ps|pico)/i.test(word) ? "ps" : /^([µμu]s|micro)/i.test(word) ? "us" : /^s/i.test(word) && "s";
    const ways = dropEmpty([unit, "ns"]).map((each) => ({ when: `If all are in ${each}`, flags: ["--unit", each] }));
    return { ...error("ambiguous-number", place, message), ways };
  };
  const inLines = lines.flatMap((line) =>
    splitSentences(line.mark ? "" : line.text).flatMap((text) => {
      const isOfValues = /dly|delay|value|result|unit|^\W*(in )?\w+\W*$/i.test(text);
      const unit = isOfValues && !/\bns\b|nanosecond|[ui]ncert|sigma/i.test(text) && OTHER_UNIT.exec(text)?.[1];
      return unit ? askUnit(line, `${quoteShort(text)} gives the unit as ${unit}.`, unit) : [];
    }),
  );
  const cells = rows.flatMap(({ unread }) =>
    [...unread].flatMap(([name, cell]) => (/^unit[eé]?s?$/i.test(name) ? cell : [])),
  );
  const other = cells.find(({ text }) => !/\b(ns|nsec|nanosecon)/i.test(text));
  // No flag gives a unit for some rows only.
  const word = cells.every(({ text }) => text === other?.text) ? other?.text : "";
  return units.size
    ? []
    : [...inLines, ...(other ? [askUnit(other, `This row's unit is ${quoteShort(other.text)}.`, word ?? "")] : [])];
}

/** Returns a reader for the numbers of one table, which come with points or with commas. */
export function makeNumberReader(cells: readonly Cell[], decimal: Setting["decimal"]): (cell: Cell) => string {
  const hasCommas = cells.some((cell) => !cell.isNumber && /^\W*[\d .]*,\d*(?![\d.])/.test(cell.text));
  return (cell) => {
    let text = trimNumber(cell);
    if (cell.isNumber) return parseNumber(text, cell.place);
    if (THOUSANDS_OR_DECIMALS.test(text)) {
      const mark = text.includes(",") ? "comma" : "point";
      if (!decimal && (mark === "comma" || hasCommas)) {
        const [small, large] = [text.replace(",", "."), text.replace(/[.,]/, "")];
        ask(
          error("ambiguous-number", cell.place, `"${cell.text}" may be ${small} or ${large}.`),
          { when: `If it is ${mark === "comma" ? small : large}`, flags: ["--decimal", "comma"] },
          { when: `If it is ${mark === "comma" ? large : small}`, flags: ["--decimal", "point"] },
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

function readDecimals({ text }: Cell): string | undefined {
  return /^\W?\d*[.,](\d+)$/.exec(text)?.[1];
}

/** Returns a finder of the last digits that are an uncited footnote's mark. Text from a PDF has 55.4¹ as 55.41. */
function makeRaisedMarkFinder(figures: readonly Cell[]) {
  const countUsualDecimals = (cells: readonly Cell[]): number | undefined => {
    const lengths = cells.flatMap((cell) => readDecimals(cell)?.length ?? []).sort();
    return lengths[Math.floor((lengths.length - 1) / 3)];
  };
  const columns = [...groupBy(figures, ({ place }) => place.column)];
  const usual = new Map(columns.map(([column, own]) => [column, countUsualDecimals(own.length > 2 ? own : figures)]));
  return (cell: Cell, isSpare: (mark: string) => boolean): string | undefined => {
    const extra = cell.isNumber ? undefined : readDecimals(cell)?.slice(usual.get(cell.place.column));
    return extra && isSpare(extra) ? extra : undefined;
  };
}

/** Returns a splitter for one table's figures. The whole table shows if (3) in 55.4(3) is an uncertainty or a mark. */
export function makeFigureSplitter(
  figures: readonly Cell[],
  otherMarks: ReadonlySet<string>,
  footnotes: Footnotes,
  { raisedMarks, asIs }: Setting,
): (cell: Cell) => Figure {
  const carried = new Set([...otherMarks, ...figures.flatMap(({ text }) => splitMarks(text).marks)]);
  const bracketed = figures.flatMap(({ text }) => {
    const [, , space = "", digits] = BRACKETED.exec(text) ?? [];
    return digits ? [{ space, digits }] : [];
  });
  const findRaisedMark = makeRaisedMarkFinder(figures);
  const areAllBracketed = bracketed.length > 1 && bracketed.length === figures.length;
  const forms = [...new Map(bracketed.map((form) => [form.space + form.digits, form])).values()];
  return (cell) => {
    const raised = findRaisedMark(cell, (mark) => footnotes.has(mark) && !carried.has(mark));
    if (raised && raisedMarks) return { text: cell.text.slice(0, -raised.length), marks: [raised] };
    if (raised && !asIs) {
      const message = `No row carries footnote ${raised}, and ${cell.text} has a digit more than its column, so that digit may be the mark.`;
      ask(
        error("raised-mark", cell.place, message),
        { when: "If it is the mark", flags: ["--raised-marks"] },
        { when: "If it is a digit", flags: ["--as-is"] },
      );
    }
    const [, value, space, digits, , after = ""] = BRACKETED.exec(cell.text) ?? [];
    if (value && digits && !/±|\+\/-/.test(value)) {
      const isHabit = forms.some((other) => other.space === space && !footnotes.has(other.digits));
      if (footnotes.has(digits) && (isHabit || (!space && otherMarks.has(digits)))) {
        const message = `${quoteShort(cell.text)} is ambiguous: (${digits}) may be an uncertainty or a footnote mark.`;
        refuseCell(cell, "ambiguous-number", message, `Write an uncertainty with ±, and a mark as [${digits}].`);
      }
      const differ = forms.some((other) => other.digits !== digits);
      const rest = splitMarks(after);
      if (!footnotes.has(digits) && !rest.text.trim() && (!space || (areAllBracketed && differ)))
        return { text: value, marks: rest.marks, hasUncertainty: true };
    }
    const { text, marks } = splitMarks(cell.text);
    const alone = removeUncertainty(text);
    return { text: alone ?? text, marks, hasUncertainty: alone !== undefined };
  };
}
