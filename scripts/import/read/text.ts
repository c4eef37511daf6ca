import { parse } from "csv-parse/sync";
import { LIMITS } from "../../content/limits.ts";
import { fail, getErrorMessage, type Place, startOfFile } from "../../diagnostics/diagnostic.ts";
import { ANY_GAP, type Cell, cleanCellText, type Grid, isSpaced, type Row, SHEET_LIMIT, WIDE_GAP } from "./grid.ts";
import { formatShifted } from "./marks.ts";

const DECLARATION = /^"?sep=(.)"?[;,\t ]*(?=\n|$)/i;
const LATEX = /\\begin\{(tabular|longtable)|^[^&\n]*&.*\\\\ *$/m;

interface Line {
  number: number;
  fields: string[];
}

function parseLines(file: string, text: string, delimiter: string): Line[] {
  const lines: Line[] = [];
  let read = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      to: LIMITS.sheetRows + 1,
      ltrim: delimiter !== "\t",
      on_record(fields: string[], context) {
        lines.push({ number: read + 1, fields: fields.map((field) => field.replace(/^\s*"(.*)"\s*$/s, "$1")) });
        read = context.lines;
        return null;
      },
    });
  } catch (cause) {
    const message = `This table cannot be read: ${getErrorMessage(cause)}.`;
    fail("table-syntax", message, "Look for a double quote left open.", { file, line: read + 1, column: 1 });
  }
  return lines;
}

/** Returns what a cell of a Markdown table shows. */
function removeMarkup(field: string): Pick<Cell, "text" | "struck"> {
  const struck: string[] = [];
  const text = field
    .replace(/(?<![\w\\*])(\*\*?|__?|`)(?=[^\s*_])([^*`]{0,200}?[^\s\\*_])\1(?![\w*])/g, "$2")
    .replace(/<(su[pb])>([^<]*)<\/\1>/g, (_, tag, inner) => formatShifted(inner, tag === "sup" ? "raised" : "lowered"))
    .replace(/~~([^~]+)~~/g, (_, inner) => (struck.push(inner) ? "" : ""))
    .replace(/<\/?(?:b|i|u|em|strong)>/g, "")
    .replace(/<br ?\/?>|&nbsp;/g, " ")
    .replace(/\\(\p{P}|\p{S})/gu, "$1");
  return { text: cleanCellText(text), struck: struck.join(" ") || undefined };
}

/** The spaces that lie inside one cell. */
const JOINS = [
  // After the Kind, the word stands before a total that is computed from offsets.
  /(?<=offset .{1,200} offset) (?=\W?\d)/,
  /(?<=\b(?:int|sys|tot|cab|ref)) (?=dly|delay)/,
  /(?<=\d{4}[-/]\d\d[-/]\d\d) (?=\d\d:\d\d)|(?<=(?:^|\s)\d\d?) (?=\p{L}{3,9}\.? 20\d\d\s)|(?<=\s\d\d? \p{L}{3,9}\.?) (?=20\d\d\s)/u,
  /(?<=(?:int|sys|tot) ?dly) +(?=[a-z]{1,2}\d\w?\b|offset\b)/,
  /(?<=\b(?:GPS|Galileo|GLONASS|BeiDou)) (?=(?:int|sys|tot)dly|[a-z]\d)|(?<=\bSet-up) (?=(?:ref|cab)dly)/,
  /(?<=\S) +(?=[([±*†‡]|\+\/-|ns(?:\s|$))|(?<=±|\+\/-) +/,
  /(?<=(?:^|\s|\()(?:REF|\d\d?|[a-z]),) (?=(?:\d\d?|[a-z])(?:[\s,)]|$))/,
];
const JOIN = new RegExp(JOINS.map(({ source }) => source).join("|"), "giu");

function splitLine(line: string, separator: string, place: Place): Row {
  const cells =
    separator === ANY_GAP
      ? line.replace(JOIN, (spaces) => "_".repeat(spaces.length)).matchAll(/\S+/g)
      : line.matchAll(/\S+(?:\s\S+)*/g);
  return [...cells].map(({ 0: { length }, index: start }, column) => ({
    // R and MATLAB print a name as "NAME" or {'NAME'}.
    text: cleanCellText(line.slice(start, start + length)).replace(/^\{?(["'])([^"']+)\1\}?$/, "$2"),
    place: { ...place, column: column + 1 },
    span: [start, start + length - 1],
  }));
}

/** Splits a row again, at every space between two cells. */
export function splitAtEveryGap(row: Row): Row {
  const line = row.reduce((before, { text, span }) => before.padEnd(span?.[0] ?? 0) + text, "");
  return row[0] ? splitLine(line, ANY_GAP, row[0].place) : [];
}

/** Returns the source of a LaTeX table as it would print, with & between its cells. Unknown commands stay, and stop. */
function removeLatex(text: string): string {
  return text
    .replace(/\\\\(\[\w+\])?|\\(hline|\w+rule|centering|cline)\b(\(\w+\))?(\{[\d-]+\})?|\\(begin|end|label)\{.*/g, "")
    .replace(
      /\\multicolumn\{(\d\d?)\}\{[^{}]*\}([^&\n]*)/g,
      (_, count, cell) => cell + "&".repeat(Math.max(0, count - 1)),
    )
    .replace(/(?:\\(?:text(?:bf|it)?|math(?:bf|rm)|num|caption)|(?<![\w^}]))\{([^{}\n]*)\}/g, "$1")
    .replace(/(?<=&[^\n]{0,80}) (?=%)/g, "&")
    .replaceAll("\\pm", "±")
    .replace(/\$|\\(?=[_%])|\\,/g, "");
}

/** Lists what may divide the cells of a text, the likeliest first. */
export function listSeparators(text: string): string[] {
  const declared = DECLARATION.exec(text)?.[1];
  if (LATEX.test(text)) return ["&"];
  return declared ? [declared] : [...["\t", ";", ",", "|"].filter((each) => text.includes(each)), WIDE_GAP, ANY_GAP];
}

export function splitText(file: string, text: string, separator: string): Grid {
  const body = separator === "&" ? removeLatex(text) : text.replace(DECLARATION, "");
  const rows = isSpaced(separator)
    ? body.split("\n").map((line, index) => splitLine(line, separator, { file, line: index + 1, column: 1 }))
    : parseLines(file, body, separator).map(({ number, fields }) =>
        fields.map((field, index) => ({
          ...(separator === "|" ? removeMarkup(field) : { text: cleanCellText(field) }),
          place: { file, line: number, column: index + 1 },
        })),
      );
  if (rows.length > LIMITS.sheetRows || rows.some((row) => row.length > LIMITS.sheetColumns))
    fail("limit", `This table is past ${SHEET_LIMIT}.`, "Keep the leg's results alone.", startOfFile(file));
  return { rows, separator };
}
