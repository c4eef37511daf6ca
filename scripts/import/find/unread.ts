import { distinct, groupBy } from "../../common/lists.ts";
import { formatCount, formatList } from "../../common/text.ts";
import { type Diagnostic, notice } from "../../diagnostics/diagnostic.ts";
import { type Cell, type Grid, isFigure, listSome, quoteShort } from "../read/grid.ts";
import type { Column } from "./columns.ts";
import type { Reading } from "./results.ts";
import { joinCells } from "./rows.ts";

// Shows what was not read, since a remark such as "do not use" is for a person to weigh.

/** A sheet with more lines than this is data, and no remark. */
const MOST_LINES = 20;

function isWords(cell: Cell): boolean {
  return /\p{L}/u.test(cell.text) && !isFigure(cell);
}

export function nameColumn({ name, heading: { text } }: Column): string {
  return text && name === text ? quoteShort(name) : `column ${name}${text && ` (${quoteShort(text)})`}`;
}

/** Lists the words that were not read: lines, the cells of each column, and sheets that hold no table. */
function listText({ results, unread }: Reading, sheets: readonly Grid[]): string[] {
  // A spreadsheet puts the word "Page" in every footer.
  const said = unread.filter(({ text }) => /[\p{L}\d]/u.test(text) && text !== "Page");
  const lines = said.map(({ text, place: { line, column }, mark }) => {
    return `${column ? `Line ${line}` : "Margin"}: ${mark ? `(${mark}) ` : ""}${text}`;
  });
  const words = results.flatMap(({ reportedAs, unread: cells }) =>
    [...cells].flatMap(([column, cell]) => (isWords(cell) ? { column, reportedAs, text: cell.text } : [])),
  );
  const columns = [...groupBy(words, ({ column }) => column)].map(([column, own]) => {
    const whose = (same: typeof own): string =>
      same.length === results.length ? "all" : listSome(same.map((each) => each.reportedAs));
    const texts = [...groupBy(own, ({ text }) => text)].map(([text, same]) => `"${text}" (${whose(same)})`);
    return `Column ${column}: ${texts.join(", ")}`;
  });
  const elsewhere = sheets.flatMap(({ sheet, rows }) => {
    const text = rows.length > MOST_LINES ? `${rows.length} lines` : rows.map(joinCells).join(" | ");
    return text ? `Sheet "${sheet?.name}": ${text}` : [];
  });
  return distinct([...lines, ...columns, ...elsewhere]);
}

/** Says which columns are read under another name than their heading, and shows all that is not read. */
export function describeUnread(reading: Reading, sheets: readonly Grid[]): Diagnostic[] {
  const { results, omitted, columns } = reading;
  const renamed = columns.flatMap((each) => (each.role && each.isRenamed ? `${nameColumn(each)} as ${each.role}` : []));
  const withFigures = results.flatMap(({ unread }) => [...unread].filter(([, cell]) => !isWords(cell)));
  const names = new Set(withFigures.map(([name]) => name));
  const ignored = distinct(columns.filter(({ name }) => names.has(name)).map(nameColumn));
  const text = listText(reading, sheets);
  return [
    renamed[0] ? notice("column-read-as", undefined, `Read ${formatList(distinct(renamed))}.`) : [],
    ignored[0] ? notice("ignored-column", undefined, `The figures of ${formatList(ignored)} are not used.`) : [],
    omitted[0] ? notice("skipped-row", undefined, `--rows leaves out ${formatCount(omitted.length, "row")}.`) : [],
    text[0] ? notice("unread-text", undefined, ["This text is not read:", ...text].join("\n    ")) : [],
  ].flat();
}
