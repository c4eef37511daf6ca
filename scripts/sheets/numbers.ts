import { parseNumber, withPlainSign } from "../content/numbers.ts";
import { refuseCell, type SheetCell, type SheetOptions } from "./grid.ts";

const THOUSANDS_OR_DECIMALS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

const ERROR = "\\d*[.,]?\\d+(?: ?[np]s)?";
const UNCERTAINTY = new RegExp(
  `^\\(?(.*?\\d(?: ?ns)?) ?(?:(?:±|\\+ ?/? ?[-−]) ?${ERROR}\\)?|\\(±? ?${ERROR}\\))(?: ?ns)?$`,
);

/** The value in 55.4(3) or 54.2 ± 0.3. Nothing where the text gives no uncertainty. */
export function withoutUncertainty(text: string): string | undefined {
  const value = UNCERTAINTY.exec(text)?.[1];
  // A value in parentheses of its own may be meant as negative.
  return text.startsWith("(") && !/\)( ?ns)?$/.test(text) ? undefined : value;
}

function compact({ text }: SheetCell): string {
  return withPlainSign(text)
    .replace(/^'/, "")
    .replace(/ ?ns$/, "")
    .replace(/(?<=^[+-]?\d{1,3})[ '’](?=\d{3}(?:[.,]\d+)?$)/, "");
}

/** A reader for the numbers of one table, which come with points or with commas. */
export function numberReader(
  cells: readonly SheetCell[],
  decimal: SheetOptions["decimal"],
): (cell: SheetCell) => string {
  const hasCommas = cells.some((cell) => !cell.isNumber && /,\d*( ?ns)?$/.test(cell.text));
  return (cell) => {
    let text = compact(cell);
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
      refuseCell(
        cell,
        "ambiguous-number",
        `"${cell.text}" does not agree with --decimal ${decimal}.`,
        "Use one decimal sign throughout the table.",
      );
    }
    return parseNumber(/^[+-]?\d*,\d*(e[+-]?\d+)?$/i.test(text) ? text.replace(",", ".") : text, cell.place);
  };
}
