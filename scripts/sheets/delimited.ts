import { parse } from "csv-parse/sync";
import { decodeText } from "../content/decode.ts";
import { type Diagnostic, Failure, fail, messageOf } from "../diagnostics/diagnostic.ts";
import { cellText, type Grid } from "./grid.ts";

/** Names of the ways to split a pasted table at its spaces. They cannot show an empty cell. */
export const SPACED = ["  ", " "];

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

/** The text split in each way that it might be, likeliest first. The right one is the one that shows a header. */
export function* delimitedGrids(
  file: string,
  bytes: Uint8Array,
  encoding: string | undefined,
  diagnostics: Diagnostic[],
): Generator<Grid> {
  // Old DOS programs end a file with Ctrl-Z.
  const decoded = decodeText(file, bytes.at(-1) === 0x1a ? bytes.subarray(0, -1) : bytes, diagnostics, encoding);
  const [declaration = "", declared] = /^"?sep=(.)"?[;,\t ]*$/im.exec(decoded.split("\n", 1)[0] ?? "") ?? [];
  const text = decoded.slice(declaration.length);
  const grid = (name: string, lines: Line[]): Grid => ({
    name,
    rows: lines.map(({ number, fields }) =>
      fields.map((field, index) => ({ text: cellText(field), place: { file, line: number, column: index + 1 } })),
    ),
  });
  let unreadable: Failure | undefined;
  for (const delimiter of declared ? [declared] : ["\t", ";", ",", "|"].filter((each) => text.includes(each))) {
    try {
      yield grid(delimiter, quotedLines(file, text, delimiter));
    } catch (cause) {
      if (!(cause instanceof Failure)) throw cause;
      unreadable ??= cause;
    }
  }
  if (unreadable) throw unreadable;
  for (const gap of SPACED) {
    const split = (line: string): string[] => line.trim().split(gap === " " ? /(?<!intdly|\s)\s+(?![\s(])/i : /\s{2,}/);
    yield grid(
      gap,
      text.split("\n").map((line, index) => ({ number: index + 1, fields: split(line) })),
    );
  }
}
