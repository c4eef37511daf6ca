import { parse } from "csv-parse/sync";
import { LIMITS } from "../content/limits.ts";
import { Failure, fail, getErrorMessage } from "../diagnostics/diagnostic.ts";
import { ANY_GAP, cleanCellText, type Grid, type SheetCell, WIDE_GAP } from "./grid.ts";
import { isReceiverHeading } from "./headings.ts";
import { formatShifted } from "./marks.ts";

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
    fail(
      "table-syntax",
      `This table cannot be read: ${getErrorMessage(cause)}.`,
      "Look for a double quote left open.",
      {
        file,
        line: read + 1,
        column: 1,
      },
    );
  }
  return lines;
}

/** Returns what a cell of a Markdown table shows. */
function removeMarkup(field: string): Pick<SheetCell, "text" | "struck"> {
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

/** These patterns match the single spaces that lie inside one cell. */
const JOINS = [
  // After the Kind, the word stands before a total that is computed from offsets.
  /(?<=offset .{1,200} offset) (?=\W?\d)/,
  /(?<=(?:int|sys|tot)dly) +(?=[a-z]{1,2}\d\w?\b|offset\b)/,
  /(?<=\b(?:GPS|Galileo|GLONASS|BeiDou)) (?=(?:int|sys|tot)dly|[a-z]\d)|(?<=\bSet-up) (?=(?:ref|cab)dly)/,
  /(?<=\S) +(?=[([±*†‡]|\+\/-|ns(?:\s|$))|(?<=±|\+\/-) +/,
  /(?<=(?:^|\s|\()(?:REF|\d\d?|[a-z]),) (?=(?:\d\d?|[a-z])(?:[\s,)]|$))/,
];
const JOIN = new RegExp(JOINS.map(({ source }) => source).join("|"), "gi");

function splitAtSpaces(file: string, text: string, separator: string): Grid {
  const rows = text.split("\n").map((line, index) => {
    const cells =
      separator === ANY_GAP
        ? line.replace(JOIN, (spaces) => "_".repeat(spaces.length)).matchAll(/\S+/g)
        : line.matchAll(/\S+(?:\s\S+)*/g);
    return [...cells].map(({ 0: { length }, index: start }, column): SheetCell => {
      const place = { file, line: index + 1, column: column + 1 };
      return { text: cleanCellText(line.slice(start, start + length)), place, span: [start, start + length - 1] };
    });
  });
  return { rows, separator };
}

/** Yields the text split in each possible way, likeliest first. The right one is the one that shows a header. */
export function* splitIntoGrids(file: string, decoded: string): Generator<Grid> {
  const [declaration = "", declared] = /^"?sep=(.)"?[;,\t ]*$/im.exec(decoded.split("\n", 1)[0] ?? "") ?? [];
  const text = decoded.slice(declaration.length);
  const makeGrid = (separator: string): Grid => ({
    separator,
    rows: parseLines(file, text, separator).map(({ number, fields }) =>
      fields.map((field, index) => ({
        ...(separator === "|" ? removeMarkup(field) : { text: cleanCellText(field) }),
        place: { file, line: number, column: index + 1 },
      })),
    ),
  });
  let unreadable: Failure | undefined;
  let hasCells = false;
  for (const separator of declared ? [declared] : ["\t", ";", ",", "|"].filter((each) => text.includes(each))) {
    try {
      const grid = makeGrid(separator);
      yield grid;
      hasCells ||= grid.rows.some((row) => row.length > 2 && row.some(isReceiverHeading));
    } catch (cause) {
      if (!(cause instanceof Failure)) throw cause;
      unreadable ??= cause;
    }
  }
  if (unreadable) throw unreadable;
  // A header that is already in cells would only be misread if split again.
  if (!hasCells) for (const gap of [WIDE_GAP, ANY_GAP]) yield splitAtSpaces(file, text, gap);
}
