import { LIMITS } from "../../../content/limits.ts";
import { type Font, listIndexes, makeCellCounter, makeEmptySheet, positionKey, type Run, type Sheet } from "./model.ts";
import { type Element, findAll, parseMarkup } from "./xml.ts";

const UNSEEN = ["head", "script", "style", "template"];
const BLOCKS = /^(p|div|li|h\d|br|caption|figcaption)$/;

function readRuns(node: Element | string, around: Font): Run[] {
  if (typeof node === "string") return [{ ...around, text: node }];
  const { name, attributes, children } = node;
  const { style = "" } = attributes;
  if (UNSEEN.includes(name)) return [];
  const font = { ...around };
  if (["s", "del", "strike"].includes(name) || /line-through/.test(style)) font.struck = true;
  if (name === "sup" || /vertical-align: *super/.test(style)) font.shift = "raised";
  if (name === "sub" || /vertical-align: *sub/.test(style)) font.shift = "lowered";
  return [...(BLOCKS.test(name) ? [{ text: " " }] : []), ...children.flatMap((child) => readRuns(child, font))];
}

/** Reads a web page as one sheet. Each row of its tables, and each paragraph around them, becomes a row. */
export function readHtmlSheet(text: string): Sheet {
  const sheet = makeEmptySheet("");
  const covered = new Set<string>();
  const count = makeCellCounter();
  let row = 0;
  const addCells = (line: Element): void => {
    let column = 0;
    for (const cell of findAll(line, "td", "th").slice(0, LIMITS.sheetColumns + 1)) {
      while (covered.has(positionKey({ row, column }))) column++;
      const rows = listIndexes(row, Number(cell.attributes.rowspan) || 1, LIMITS.sheetRows);
      const columns = listIndexes(column, Number(cell.attributes.colspan) || 1);
      count(rows.length * columns.length);
      const end = { row: rows.at(-1) ?? row, column: columns.at(-1) ?? column };
      sheet.cells.push({ row, column, runs: readRuns(cell, {}) });
      if (rows.length * columns.length > 1) sheet.merges.push({ start: { row, column }, end });
      for (const below of rows.slice(1))
        for (const each of columns) covered.add(positionKey({ row: below, column: each }));
      column = end.column + 1;
    }
  };
  const visit = (node: Element | string): void => {
    if (row > LIMITS.sheetRows || (typeof node === "string" && !node.trim())) return;
    if (typeof node === "object" && node.name === "tr") addCells(node);
    else if (typeof node === "string" || findAll(node, "tr", "p", "li").length === 0)
      sheet.cells.push({ row, column: 0, runs: readRuns(node, {}) });
    else {
      for (const child of node.children) visit(child);
      return;
    }
    row++;
  };
  visit(parseMarkup(text, false));
  return sheet;
}
