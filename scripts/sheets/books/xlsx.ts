import { posix } from "node:path";
import { zipSync } from "fflate";
import { excelValues, positionOf, withoutPageCodes } from "./excel-values.ts";
import {
  CONDITIONAL_LOOKS,
  type Font,
  indexes,
  keyOf,
  MANUAL_CALCULATION,
  type Run,
  type Sheet,
  shownIn,
} from "./model.ts";
import type { Parts } from "./unpack.ts";
import { type Element, find, findAll, paragraphsIn, parseMarkup, textIn } from "./xml.ts";

interface Styles {
  /** By the number of a cell's style. */
  fonts: Font[];
  strings: Element[];
  /** By the number of a conditional format. */
  altersLooks: boolean[];
}

const SHIFTS: Record<string, Font["shift"]> = { superscript: "raised", subscript: "lowered" };

function isOn(flag: string | undefined): boolean {
  return flag === "1" || flag === "true";
}

function fontOf(font: Element | undefined): Font {
  const strike = find(font, "strike");
  return {
    shift: SHIFTS[find(font, "vertAlign")?.attributes.val ?? ""],
    struck: strike && isOn(strike.attributes.val ?? "1"),
  };
}

/** The parts that one part refers to. */
function linksOf(parts: Parts, path: string): { id?: string; type: string; target: string }[] {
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
  const fonts = findAll(find(styles, "fonts"), "font").map(fontOf);
  return {
    fonts: findAll(find(styles, "cellXfs"), "xf").map(({ attributes }) => fonts[Number(attributes.fontId)] ?? {}),
    strings: findAll(strings, "si"),
    altersLooks: findAll(styles, "dxf").map((format) => Boolean(fontOf(format).struck || find(format, "numFmt"))),
  };
}

/** A run with no font of its own has the cell's. */
function runsOf(string: Element | undefined, font: Font): Run[] {
  return findAll(string, "r").map((run) => {
    const own = find(run, "rPr");
    // Control characters are spelt as _x000D_.
    return { ...(own ? fontOf(own) : font), text: textIn(find(run, "t")).replace(/_x00[01][\dA-F]_/gi, " ") };
  });
}

function addLooks(sheet: Sheet, markup: Element, styles: Styles): void {
  const cells = new Map(sheet.cells.map((cell) => [keyOf(cell), cell]));
  const isHidden = ({ hidden, ht, width }: Element["attributes"]): boolean => isOn(hidden) || Number(ht ?? width) < 0.5;
  for (const { attributes } of findAll(markup, "col").filter((column) => isHidden(column.attributes))) {
    const [first, last] = [Number(attributes.min), Number(attributes.max)];
    for (const column of indexes(first - 1, last - first + 1)) sheet.hiddenColumns.add(column);
  }
  let row = -1;
  for (const line of findAll(find(markup, "sheetData"), "row")) {
    row = Number(line.attributes.r ?? row + 2) - 1;
    if (isHidden(line.attributes)) sheet.hiddenRows.add(row);
    let column = -1;
    for (const element of findAll(line, "c")) {
      const { r: address, s: style = 0, t: type } = element.attributes;
      column = address ? positionOf(address).column : column + 1;
      const cell = cells.get(keyOf({ row, column }));
      if (!cell) continue;
      const [font = {}, value] = [styles.fonts[Number(style)], textIn(find(element, "v"))];
      const runs = runsOf(type === "s" ? styles.strings[Number(value)] : find(element, "is"), font);
      cell.runs = runs.length > 0 ? runs : [{ ...font, text: shownIn(cell) || (cell.isError ? value : "") }];
      if (!find(element, "f")) continue;
      cell.formula ??= "…";
      cell.unsaved = value === "" && (type !== "str" || !find(element, "v"));
    }
  }
  if (findAll(markup, "cfRule").some(({ attributes }) => styles.altersLooks[Number(attributes.dxfId)]))
    sheet.cautions.push(CONDITIONAL_LOOKS);
  sheet.margins.push(...(find(markup, "headerFooter")?.children ?? []).map(textIn).map(withoutPageCodes));
}

export function xlsxSheets(parts: Parts): Sheet[] {
  const sheets = excelValues(zipSync(parts, { level: 0 }));
  const path = linksOf(parts, "").find(({ type }) => type === "officeDocument")?.target ?? "";
  if (!path.endsWith(".xml")) {
    const caution = "In this format, raised marks and what is struck out or hidden go unseen. Save it as .xlsx.";
    return sheets.map((sheet) => ({ ...sheet, cautions: [caution] }));
  }
  const [book, links] = [parseMarkup(parts[path]), linksOf(parts, path)];
  const linked = (wanted: string): Element =>
    parseMarkup(parts[links.find(({ type }) => type === wanted)?.target ?? ""]);
  const styles = readStyles(linked("styles"), linked("sharedStrings"));
  const calculation = find(book, "calcPr")?.attributes;
  const entries = findAll(book, "sheet");
  for (const [index, sheet] of sheets.entries()) {
    const target = links.find(({ id }) => id === entries[index]?.attributes.id)?.target ?? "";
    addLooks(sheet, parseMarkup(parts[target]), styles);
    for (const drawing of linksOf(parts, target).filter(({ type }) => type === "drawing"))
      sheet.margins.push(...paragraphsIn(parseMarkup(parts[drawing.target])));
    sheet.uncalculated = !calculation || isOn(calculation.fullCalcOnLoad);
    if (calculation?.calcMode === "manual" && sheet.cells.some(({ formula }) => formula))
      sheet.cautions.push(MANUAL_CALCULATION);
  }
  return sheets;
}
