import { LIMITS } from "../../../content/limits.ts";
import { countDecimals, normaliseSign } from "../../../content/numbers.ts";
import { type Cell, cleanCellText, quoteShort } from "../grid.ts";
import { formatShifted } from "../marks.ts";
import { parseAddress } from "./excel-values.ts";
import { type BookCell, joinShownText, listIndexes, type Position, type Run } from "./model.ts";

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

/** Works out a formula of plain arithmetic, to check its saved result. Any other formula gives NaN. */
function evaluate(formula: string, numberAt: (position: Position) => number): number {
  const tokens =
    formula
      .replaceAll("$", "")
      .toUpperCase()
      .match(/[A-Z]+\d*|[\d.]+(?:E[+-]?\d+)?|\S/g) ?? [];
  if (tokens.length > MOST_TERMS) return Number.NaN;
  let at = 0;
  const skip = (token: string): boolean => tokens[at] === token && ++at > 0;
  const range = (): number[] => {
    const [start, end] = [parseAddress(tokens[at] ?? ""), parseAddress(tokens[at + 2] ?? "")];
    at += 3;
    const rows = listIndexes(start.row, end.row - start.row + 1, LIMITS.sheetRows);
    const columns = listIndexes(start.column, end.column - start.column + 1);
    if (rows.length * columns.length > MOST_TERMS) return [Number.NaN];
    return rows.flatMap((row) => columns.map((column) => numberAt({ row, column })));
  };
  const factor = (): number => {
    if (skip("-")) return -factor();
    if (skip("+")) return factor();
    const name = skip("(") ? "SUM" : (tokens[at++] ?? "");
    if (tokens[at - 1] !== "(" && !skip("("))
      return /^[A-Z]+\d+$/.test(name) ? numberAt(parseAddress(name)) : Number(name || Number.NaN);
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

type Contents = Omit<Cell, "place">;

/** What a cell's formula is checked against. */
interface Calculation {
  uncalculated?: boolean;
  numberAt: (position: Position) => number;
}

/** Beyond this many decimals, a digit is binary noise and was not measured. */
const NOISE_DECIMALS = 9;
const RECALCULATE =
  "Open it in a spreadsheet, recalculate it (Ctrl+Alt+F9 in Excel, Ctrl+Shift+F9 in LibreOffice), and save it.";

function formatInFull(value: number): string {
  // A delay in seconds has its digits further right.
  const decimals = Math.abs(value) > 1e-11 && Math.abs(value) < 1e-5 ? 2 * NOISE_DECIMALS : NOISE_DECIMALS;
  return Math.abs(value) < 1e21 ? value.toFixed(decimals).replace(/\.?0+$/, "") : String(value);
}

/** Returns what the digits on screen may mean, since the file does not say which sign starts the decimals. */
function listReadings(digits: string): { value: number; decimals: number }[] {
  const [mantissa = "", exponent = "0"] = digits.replace(/[ '’]/g, "").split(/e/i);
  const [, whole = mantissa, fraction = ""] = /^(.*)[.,](\d*)$/.exec(mantissa) ?? [];
  const splits = [[whole, fraction], ...(fraction.length === 3 ? [[mantissa, ""]] : [])];
  return splits.map(([before = "", after = ""]) => ({
    value: Number(`${before.replace(/[.,]/g, "")}.${after}0e${exponent}`),
    decimals: after.length - Number(exponent),
  }));
}

/** Returns a number as its format shows it if that loses no digit, and in full if the format rounds it. */
function readNumberCell(value: number, shown: string): Contents {
  const plain = normaliseSign(shown).replace(/^\((.*\d)\)$/, "-$1");
  const [, digits, rest = ""] = /^([+-]?(?=[.,]?\d)(?:[\d.,'’]| (?=\d{3}))+(?:e[+-]?\d+)?)(.*)$/i.exec(plain) ?? [];
  const readings = digits && !rest.includes("%") ? listReadings(digits) : [];
  const full = formatInFull(value);
  const exact = readings.find((reading) => reading.value === Number(full));
  const rounded = readings.some(
    (each) => Math.abs(each.value - value) <= 0.5000001 * 10 ** -Math.max(0, each.decimals),
  );
  const both = `shows ${shown ? quoteShort(shown) : "nothing"} but holds ${full}`;
  if (!exact && !rounded) {
    const hint = "Give it a plain number format, such as 0.0, and see that it then shows the value you mean.";
    return { text: shown || full, fault: { message: `This cell ${both}.`, hint } };
  }
  const text = exact
    ? exact.value.toFixed(Math.max(0, Math.min(exact.decimals, Math.max(NOISE_DECIMALS, countDecimals(full)))))
    : full;
  const caution =
    exact || readings.some((each) => formatInFull(each.value) === full)
      ? undefined
      : `This cell ${both}, which is read.`;
  // A format may add a footnote mark or another unit, and those count as if typed.
  return /^ ?(ns)?$/.test(rest) ? { text, isNumber: true, caution } : { text: text + rest, caution };
}

/** A spreadsheet turns a typed 04/2021 into the first of the month, and shows no day. */
function readDayCell(day: string, shown: string): Contents {
  const isWhole = (shown.match(/\d{1,4}|\p{L}+/gu)?.length ?? 0) > 2 || /^\d{6,8}$/.test(shown);
  return {
    text: day,
    caution: isWhole ? undefined : `This cell shows ${quoteShort(shown)} but holds ${day}, which is read.`,
  };
}

function checkFormula(cell: BookCell, { uncalculated, numberAt }: Calculation): Partial<Contents> {
  const { formula, number, unsaved } = cell;
  if (!formula) return {};
  const refused = (problem: string): Partial<Contents> => ({
    text: `=${formula}`,
    fault: { message: `The formula ${quoteShort(`=${formula}`)} ${problem}.`, hint: RECALCULATE },
  });
  const computed = evaluate(formula, numberAt);
  const agrees = Math.abs(computed - (number ?? Number.NaN)) < 1e-6;
  const isPlaceholder = number === 0 || joinShownText(cell).trim() === "";
  const isDue = uncalculated || (number === undefined && Number.isFinite(computed));
  if (unsaved || (isPlaceholder && isDue && !agrees)) return refused("was never calculated");
  if (number === undefined || agrees) return {};
  if (Number.isFinite(computed))
    return refused(`gives ${formatInFull(computed)}, but its saved result is ${formatInFull(number)}`);
  if (number !== 0 && !uncalculated) return {};
  return {
    caution: `${formatInFull(number)} is the saved result of ${quoteShort(`=${formula}`)}. See that it was calculated.`,
  };
}

function joinRuns(runs: Run[]): string {
  const merged: Run[] = [];
  for (const run of runs) {
    const last = merged.at(-1);
    if (last && last.shift === run.shift) last.text += run.text;
    else merged.push({ ...run });
  }
  return cleanCellText(merged.map(({ text, shift }) => (shift ? formatShifted(text, shift) : text)).join(""));
}

/** Returns a cell as a person reads it. */
export function readContents(cell: BookCell, calculation: Calculation): Contents {
  const { runs, number, day, isError } = cell;
  const [kept, struck] = [joinRuns(runs.filter((run) => !run.struck)), joinRuns(runs.filter((run) => run.struck))];
  const around = { struck: struck || undefined, comment: cleanCellText(cell.comment ?? "") || undefined };
  if (struck && !kept) return { ...around, text: "" };
  if (isError) return { ...around, text: kept.startsWith("#") || kept.startsWith("Err:") ? kept : "#ERROR!" };
  const isPlain = runs.every(({ shift }) => !shift);
  const contents =
    number !== undefined && isPlain ? readNumberCell(number, kept) : day ? readDayCell(day, kept) : { text: kept };
  return { ...around, ...contents, ...checkFormula(cell, calculation) };
}
