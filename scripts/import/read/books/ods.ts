import { LIMITS } from "../../../content/limits.ts";
import {
  type BookCell,
  CONDITIONAL_LOOKS,
  type Font,
  listIndexes,
  makeCellCounter,
  makeEmptySheet,
  type Run,
  type Sheet,
} from "./model.ts";
import {
  cutSheet,
  decodeMarkup,
  type Element,
  find,
  findAll,
  parseMarkup,
  readElementText,
  readParagraphs,
} from "./xml.ts";

/** The key of a style is its family and its name. */
type Styles = Map<string, Element>;

const DRAWINGS = ["annotation", "frame", "custom-shape"];

function readFont(styles: Styles, family: string, name: string | undefined, around: Font = {}, depth = 0): Font {
  const style = styles.get(`${family} ${name}`);
  if (!style || depth > LIMITS.nesting) return around;
  const font = { ...readFont(styles, family, style.attributes["parent-style-name"], around, depth + 1) };
  const {
    "text-position": position,
    "text-line-through-style": dashes,
    "text-line-through-type": line = dashes,
  } = find(style, "text-properties")?.attributes ?? {};
  if (line) font.struck = line !== "none" && dashes !== "none";
  if (position) font.shift = /^0/.test(position) ? undefined : /^(sub|-)/.test(position) ? "lowered" : "raised";
  return font;
}

function readRuns(node: Element | string, font: Font, styles: Styles): Run[] {
  if (typeof node === "string") return [{ ...font, text: node }];
  if (DRAWINGS.includes(node.name)) return [];
  const own = readFont(styles, "text", node.attributes["style-name"], font);
  const space = ["p", "s", "tab", "line-break"].includes(node.name) ? [{ text: " " }] : [];
  return [...space, ...node.children.flatMap((child) => readRuns(child, own, styles))];
}

function readContent(cell: Element, font: Font, styles: Styles): Omit<BookCell, "row" | "column"> | undefined {
  const { "value-type": type, value, "date-value": day, formula, "calcext:value-type": extended } = cell.attributes;
  const paragraphs = cell.children.filter((child) => typeof child === "object" && child.name === "p");
  const comment = readParagraphs(find(cell, "annotation")).join(" ");
  if (!type && !formula && !comment && paragraphs.length === 0) return undefined;
  const stored = { ...font, text: value ?? day ?? cell.attributes["string-value"] ?? "" };
  return {
    runs: paragraphs.length > 0 ? paragraphs.flatMap((each) => readRuns(each, font, styles)) : [stored],
    number: value !== undefined && type !== "string" && extended !== "error" ? Number(value) : undefined,
    day: day?.slice(0, 10),
    isError: extended === "error",
    formula: formula?.replace(/^\w*:?=|\[\.|\]|(?<=:)\./g, "").replaceAll(";", ","),
    unsaved: Boolean(formula) && !type && paragraphs.length === 0,
    comment,
  };
}

/** Pairs each row, column or cell with the indexes that it stands for. */
function expandRepeats(elements: Element[], along: "rows" | "columns"): [Element, number[]][] {
  let next = 0;
  return elements.map((element) => {
    const count = Number(element.attributes[`number-${along}-repeated`] ?? 1);
    const limit = along === "rows" ? LIMITS.sheetRows : LIMITS.sheetColumns;
    const taken = listIndexes(Math.min(next, limit), count, limit);
    next += count;
    return [element, taken];
  });
}

function isHidden({ attributes }: Element): boolean {
  return (attributes.visibility ?? "visible") !== "visible";
}

function readOdsSheet(table: Element, styles: Styles, pages: Element[], count: (cells: number) => void): Sheet {
  const style = styles.get(`table ${table.attributes["style-name"]}`);
  const sheet = makeEmptySheet(
    table.attributes.name ?? "",
    find(style, "table-properties")?.attributes.display === "false",
  );
  sheet.isCut = Boolean(table.attributes.cut);
  count(LIMITS.sheetRows / 10);
  const columnStyles: (string | undefined)[] = [];
  for (const [element, columns] of expandRepeats(findAll(table, "table-column"), "columns")) {
    for (const column of columns) {
      columnStyles[column] = element.attributes["default-cell-style-name"];
      if (isHidden(element)) sheet.hiddenColumns.add(column);
    }
  }
  for (const [line, rows] of expandRepeats(findAll(table, "table-row"), "rows")) {
    if (isHidden(line)) for (const row of rows) sheet.hiddenRows.add(row);
    for (const [cell, columns] of expandRepeats(findAll(line, "table-cell", "covered-table-cell"), "columns")) {
      const {
        "style-name": own,
        "number-rows-spanned": down = 1,
        "number-columns-spanned": across = 1,
      } = cell.attributes;
      if (cell.children.length === 0 && !cell.attributes.formula && !cell.attributes["value-type"]) continue;
      if (sheet.cells.length + rows.length * columns.length > LIMITS.tableCells) return { ...sheet, isCut: true };
      count(rows.length * columns.length);
      for (const column of columns) {
        const name = own ?? line.attributes["default-cell-style-name"] ?? columnStyles[column];
        const content = readContent(cell, readFont(styles, "table-cell", name), styles);
        for (const row of content ? rows : []) {
          if (content) sheet.cells.push({ ...content, row, column });
          const end = { row: row + Number(down) - 1, column: column + Number(across) - 1 };
          if (end.row > row || end.column > column) sheet.merges.push({ start: { row, column }, end });
        }
      }
    }
  }
  const page = pages.find(({ attributes }) => attributes.name === style?.attributes["master-page-name"]);
  const edges = findAll(page, "header", "footer").filter(({ attributes }) => attributes.display !== "false");
  const texts = [...findAll(table, ...DRAWINGS).filter(({ name }) => name !== "annotation"), ...edges];
  sheet.margins = texts.flatMap((each) => findAll(each, "p").map(readElementText));
  const applied = findAll(table, "condition").map(({ attributes }) =>
    attributes["apply-style-name"]?.replaceAll(" ", "_20_"),
  );
  if (applied.some((name) => readFont(styles, "table-cell", name).struck)) sheet.cautions.push(CONDITIONAL_LOOKS);
  return sheet;
}

/** Reads the sheets of an OpenDocument file from its content and its styles. A flat file holds both. */
export function readOdsSheets(...sources: (Uint8Array | string | undefined)[]): Sheet[] {
  const shorten = (table: string): string =>
    (table.startsWith("<table:table ") ? cutSheet(table) : undefined)
      ?.replace(" ", ' cut="yes" ')
      .concat("</table:table>") ?? table;
  const documents = sources.map((source) =>
    parseMarkup(
      decodeMarkup(source)
        .split(/(<table:table .*?<\/table:table>)/s)
        .map(shorten)
        .join(""),
    ),
  );
  const all = (name: string): Element[] => documents.flatMap((document) => findAll(document, name));
  const styles = new Map(all("style").map((style) => [`${style.attributes.family} ${style.attributes.name}`, style]));
  const pages = all("master-page");
  const count = makeCellCounter();
  return all("table").map((table) => readOdsSheet(table, styles, pages, count));
}
