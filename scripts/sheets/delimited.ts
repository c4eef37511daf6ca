import { parse } from "csv-parse/sync";
import { Failure, fail, messageOf } from "../diagnostics/diagnostic.ts";
import { spacedGrid } from "./body/spaced.ts";
import { ANY_GAP, cellText, type Grid, type SheetCell, WIDE_GAP } from "./grid.ts";
import { isReceiverHeading } from "./header/headings.ts";
import { shifted } from "./marks.ts";

interface Line {
  number: number;
  fields: string[];
}

function quotedLines(file: string, text: string, delimiter: string): Line[] {
  const lines: Line[] = [];
  let read = 0;
  try {
    parse(text, {
      delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      ltrim: delimiter !== "\t",
      on_record(fields: string[], context) {
        lines.push({ number: read + 1, fields: fields.map((field) => field.replace(/^\s*"(.*)"\s*$/s, "$1")) });
        read = context.lines;
        return null;
      },
    });
  } catch (cause) {
    fail("table-syntax", `This table cannot be read: ${messageOf(cause)}.`, "Look for a double quote left open.", {
      file,
      line: read + 1,
      column: 1,
    });
  }
  return lines;
}

/** What a cell of a Markdown table shows. */
function withoutMarkup(field: string): Pick<SheetCell, "text" | "struck"> {
  const struck: string[] = [];
  const text = field
    .replace(/(?<![\w\\*])(\*\*?|__?|`)(?=[^\s*_])([^*`]{0,200}?[^\s\\*_])\1(?![\w*])/g, "$2")
    .replace(/<(su[pb])>([^<]*)<\/\1>/g, (_, tag, inner) => shifted(inner, tag === "sup" ? "raised" : "lowered"))
    .replace(/~~([^~]+)~~/g, (_, inner) => (struck.push(inner) ? "" : ""))
    .replace(/<\/?(?:b|i|u|em|strong)>/g, "")
    .replace(/<br ?\/?>|&nbsp;/g, " ")
    .replace(/\\(\p{P}|\p{S})/gu, "$1");
  return { text: cellText(text), struck: struck.join(" ") || undefined };
}

/** The text split in each way that it might be, likeliest first. The right one is the one that shows a header. */
export function* delimitedGrids(file: string, decoded: string): Generator<Grid> {
  const [declaration = "", declared] = /^"?sep=(.)"?[;,\t ]*$/im.exec(decoded.split("\n", 1)[0] ?? "") ?? [];
  const text = decoded.slice(declaration.length);
  const gridOf = (separator: string): Grid => ({
    separator,
    rows: quotedLines(file, text, separator).map(({ number, fields }) =>
      fields.map((field, index) => ({
        ...(separator === "|" ? withoutMarkup(field) : { text: cellText(field) }),
        place: { file, line: number, column: index + 1 },
      })),
    ),
  });
  let unreadable: Failure | undefined;
  let hasCells = false;
  for (const separator of declared ? [declared] : ["\t", ";", ",", "|"].filter((each) => text.includes(each))) {
    try {
      const grid = gridOf(separator);
      yield grid;
      hasCells ||= grid.rows.some((row) => row.length > 2 && row.some((cell) => isReceiverHeading(cell.text)));
    } catch (cause) {
      if (!(cause instanceof Failure)) throw cause;
      unreadable ??= cause;
    }
  }
  if (unreadable) throw unreadable;
  // A header that is already in cells would only be misread if split again.
  if (!hasCells) for (const gap of [WIDE_GAP, ANY_GAP]) yield spacedGrid(file, text, gap);
}
