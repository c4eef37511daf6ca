import { LIMITS } from "../../content/limits.ts";
import { positionOf } from "./excel-values.ts";
import { indexes, type Position } from "./model.ts";

const MOST_TERMS = 200;

const sum = (terms: number[]): number => terms.reduce((total, term) => total + term, 0);
const FUNCTIONS = new Map<string, (terms: number[]) => number>([
  ["SUM", sum],
  ["AVERAGE", (terms) => sum(terms) / terms.length],
  // Half a last digit may round either way in binary, so only a clear case counts.
  [
    "ROUND",
    ([value = 0, digits = 0]) =>
      /\.49999|\.5$|\.50000/.test(`${value * 10 ** digits}`)
        ? Number.NaN
        : Math.round(value * 10 ** digits) / 10 ** digits,
  ],
]);

/** What plain arithmetic gives, as a check on the saved result. NaN for any other formula. */
export function evaluate(formula: string, numberAt: (position: Position) => number): number {
  const tokens =
    formula
      .replaceAll("$", "")
      .toUpperCase()
      .match(/[A-Z]+\d*|[\d.]+(?:E[+-]?\d+)?|\S/g) ?? [];
  if (tokens.length > MOST_TERMS) return Number.NaN;
  let at = 0;
  const skip = (token: string): boolean => tokens[at] === token && ++at > 0;
  const range = (): number[] => {
    const [start, end] = [positionOf(tokens[at] ?? ""), positionOf(tokens[at + 2] ?? "")];
    at += 3;
    const rows = indexes(start.row, end.row - start.row + 1, LIMITS.sheetRows);
    const columns = indexes(start.column, end.column - start.column + 1);
    if (rows.length * columns.length > MOST_TERMS) return [Number.NaN];
    return rows.flatMap((row) => columns.map((column) => numberAt({ row, column })));
  };
  const factor = (): number => {
    if (skip("-")) return -factor();
    if (skip("+")) return factor();
    const name = skip("(") ? "SUM" : (tokens[at++] ?? "");
    if (tokens[at - 1] !== "(" && !skip("("))
      return /^[A-Z]+\d+$/.test(name) ? numberAt(positionOf(name)) : Number(name || Number.NaN);
    const terms: number[] = [];
    do terms.push(...(tokens[at + 1] === ":" ? range() : [expression()]));
    while (skip(","));
    return (skip(")") ? FUNCTIONS.get(name)?.(terms) : undefined) ?? Number.NaN;
  };
  const product = (): number => {
    let value = factor();
    while (tokens[at] === "*" || tokens[at] === "/") value = tokens[at++] === "*" ? value * factor() : value / factor();
    return value;
  };
  const expression = (): number => {
    let value = product();
    while (tokens[at] === "+" || tokens[at] === "-") value += tokens[at++] === "+" ? product() : -product();
    return value;
  };
  const value = expression();
  return at === tokens.length ? value : Number.NaN;
}
