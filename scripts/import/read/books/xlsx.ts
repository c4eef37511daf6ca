import { posix } from "node:path";
import { zipSync } from "fflate";
import { parseAddress, readExcelValues, removePageCodes } from "./excel-values.ts";
import {
  CONDITIONAL_LOOKS,
  type Font,
  isAsianDate,
  joinShownText,
  listIndexes,
  MANUAL_CALCULATION,
  makeCellCounter,
  PLAIN_DATE,
  positionKey,
  type Run,
  type Sheet,
} from "./model.ts";
import {
  countMatches,
  cutSheet,
  decodeMarkup,
  type Element,
  find,
  findAll,
  parseMarkup,
  readElementText,
  readParagraphs,
} from "./xml.ts";

/** The files inside a zip, by path. */
export type Parts = Record<string, Uint8Array>;

interface Styles {
  /** The font of each cell style, by the style's number. */
  fonts: Font[];
  strings: Element[];
  /** Whether each conditional format, by its number, can change what a cell shows. */
  altersLooks: boolean[];
}

const SHIFTS: Record<string, Font["shift"]> = { superscript: "raised", subscript: "lowered" };

function isOn(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

function readFont(font: Element | undefined): Font {
  const strike = find(font, "strike");
  return {
    shift: SHIFTS[find(font, "vertAlign")?.attributes.val ?? ""],
    struck: strike && isOn(strike.attributes.val ?? "1"),
  };
}

/** Returns the files of the zip that the one at `path` refers to. */
function readLinks(parts: Parts, path: string): { id?: string; type: string; target: string }[] {
  const folder = posix.dirname(path);
  const links = findAll(
    parseMarkup(parts[posix.join(folder, "_rels", `${posix.basename(path)}.rels`)]),
    "Relationship",
  );
  return links.map(({ attributes: { Id, Type = "", Target = "" } }) => ({
    id: Id,
    type: posix.basename(Type),
    target: Target.startsWith("/") ? Target.slice(1) : posix.join(folder, Target),
  }));
}

function readStyles(styles: Element, strings: Element): Styles {
  const fonts = findAll(find(styles, "fonts"), "font").map(readFont);
  return {
    fonts: findAll(find(styles, "cellXfs"), "xf").map(({ attributes }) => fonts[Number(attributes.fontId)] ?? {}),
    strings: findAll(strings, "si"),
    altersLooks: findAll(styles, "dxf").map((format) => Boolean(readFont(format).struck || find(format, "numFmt"))),
  };
}

/** A run with no font of its own has the cell's. */
function readRuns(string: Element | undefined, font: Font): Run[] {
  return findAll(string, "r").map((run) => {
    const own = find(run, "rPr");
    // Control characters are spelt as _x000D_.
    return {
      ...(own ? readFont(own) : font),
      text: readElementText(find(run, "t")).replace(/_x00[01][\dA-F]_/gi, " "),
    };
  });
}

function addLooks(sheet: Sheet, markup: Element, styles: Styles): void {
  const cells = new Map(sheet.cells.map((cell) => [positionKey(cell), cell]));
  const isHidden = ({ hidden, ht, width }: Element["attributes"]): boolean => isOn(hidden) || Number(ht ?? width) < 0.5;
  for (const { attributes } of findAll(markup, "col").filter((column) => isHidden(column.attributes))) {
    const [first, last] = [Number(attributes.min), Number(attributes.max)];
    for (const column of listIndexes(first - 1, last - first + 1)) sheet.hiddenColumns.add(column);
  }
  let row = -1;
  for (const line of findAll(find(markup, "sheetData"), "row")) {
    row = Number(line.attributes.r ?? row + 2) - 1;
    if (isHidden(line.attributes)) sheet.hiddenRows.add(row);
    let column = -1;
    for (const element of findAll(line, "c")) {
      const { r: address, s: style = 0, t: type } = element.attributes;
      column = address ? parseAddress(address).column : column + 1;
      const cell = cells.get(positionKey({ row, column }));
      if (!cell) continue;
      const [font = {}, value] = [styles.fonts[Number(style)], readElementText(find(element, "v"))];
      const runs = readRuns(type === "s" ? styles.strings[Number(value)] : find(element, "is"), font);
      cell.runs = runs.length > 0 ? runs : [{ ...font, text: joinShownText(cell) || (cell.isError ? value : "") }];
      if (!find(element, "f")) continue;
      cell.formula ??= "…";
      cell.unsaved = value === "" && (type !== "str" || !find(element, "v"));
    }
  }
  if (findAll(markup, "cfRule").some(({ attributes }) => styles.altersLooks[Number(attributes.dxfId)]))
    sheet.cautions.push(CONDITIONAL_LOOKS);
  sheet.margins.push(...(find(markup, "headerFooter")?.children ?? []).map(readElementText).map(removePageCodes));
}

/**
 * Prepares the parts for the library, which expands all that it is given.
 * It also returns the sheets that were cut short.
 */
function trimParts(whole: Parts): { parts: Parts; cut: string[] } {
  const [parts, cut, count] = [{ ...whole }, [] as string[], makeCellCounter()];
  for (const [path, bytes] of Object.entries(whole).filter(([path]) =>
    /(sheets\/[^/]*|styles|strings)\.xml$/i.test(path),
  )) {
    // The library would make a cell for each one that a link covers, or that only has a style.
    let xml = decodeMarkup(bytes)
      .replace(/<(?:\w+:)?(?:hyperlink [^<>]*|c r=[^<>]*)\/>/g, "")
      .replace(/<row r=[^<>]*(?:\/>|><\/row>)/g, "");
    const start = cutSheet(xml);
    if (start) {
      xml = start + xml.slice(xml.search(/<\/(\w+:)?sheetData>/));
      cut.push(path);
    }
    count(countMatches(xml, /<(\w+:)?(c|si|xf|mergeCell)[ >/]/g));
    const isBuiltIn = (id: string): boolean =>
      isAsianDate(Number(id)) && !new RegExp(`numFmt [^>]*numFmtId="${id}"`).test(xml);
    parts[path] = Buffer.from(
      xml.replace(/numFmtId="(\d+)"/g, (same, id) => (isBuiltIn(id) ? `numFmtId="${PLAIN_DATE}"` : same)),
    );
  }
  return { parts, cut };
}

export function readXlsxSheets(whole: Parts): Sheet[] {
  const { parts, cut } = trimParts(whole);
  const sheets = readExcelValues(zipSync(parts, { level: 0 }));
  const path = readLinks(parts, "").find(({ type }) => type === "officeDocument")?.target ?? "";
  if (!path.endsWith(".xml")) {
    const caution = "In this format, raised marks and what is struck out or hidden go unseen. Save it as .xlsx.";
    return sheets.map((sheet) => ({ ...sheet, cautions: [caution] }));
  }
  const [book, links] = [parseMarkup(parts[path]), readLinks(parts, path)];
  const linked = (wanted: string): Element =>
    parseMarkup(parts[links.find(({ type }) => type === wanted)?.target ?? ""]);
  const styles = readStyles(linked("styles"), linked("sharedStrings"));
  const calculation = find(book, "calcPr")?.attributes;
  const entries = findAll(book, "sheet");
  for (const [index, sheet] of sheets.entries()) {
    const target = links.find(({ id }) => id === entries[index]?.attributes.id)?.target ?? "";
    addLooks(sheet, parseMarkup(parts[target]), styles);
    for (const drawing of readLinks(parts, target).filter(({ type }) => type === "drawing"))
      sheet.margins.push(...readParagraphs(parseMarkup(parts[drawing.target])));
    sheet.isCut = cut.includes(target);
    sheet.uncalculated = !calculation || isOn(calculation.fullCalcOnLoad);
    if (calculation?.calcMode === "manual" && sheet.cells.some(({ formula }) => formula))
      sheet.cautions.push(MANUAL_CALCULATION);
  }
  return sheets;
}
