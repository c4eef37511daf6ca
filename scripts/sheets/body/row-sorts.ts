import { findReceiver, type Network } from "../../content/formats/network.ts";
import { SET_UP } from "../../content/formats/vocabulary.ts";
import { findIgnoringCase } from "../../content/yaml/shape.ts";
import { filledCells, isBlank, looksNumeric, type SheetCell } from "../grid.ts";
import { type Column, cellFor } from "../header/header.ts";
import { footnotesIn, splitMarks } from "../marks.ts";

type Row = SheetCell[];

export interface Vocabulary {
  codes: readonly string[];
  network: Network;
}

/** "other" has the form of a row but no receiver's results, as a row of means has. */
export type Sort = "empty" | "laboratory" | "prose" | "other" | "results";

const SUMMARY_ROW =
  /^(mean|average|median|m[ée]diane|moy(enne)?|total|step of|sum|min(imum)?|max(imum)?|rms|sigma|std|std ?dev|standard deviation|[ée]cart)\b/i;

function isFigure({ text }: SheetCell): boolean {
  return /^\W? ?[\d.,]*\d\.?$/.test(splitMarks(text).text.replace(/ ?(±|\+\/-|\(|ns).*/, ""));
}

/** Whether words in lower case come before its first decimal number. */
function isWordy(text: string): boolean {
  const [lead = ""] = text.split(/(?:^| )\W?\d+[.,]\d/);
  return (lead.match(/(?<!\S)(?!offset)\p{Ll}{2,}(?!\w)/gu)?.length ?? 0) > 1;
}

function startsWithReceiver(text: string, network: Network): boolean {
  return Boolean(findReceiver(network, splitMarks(text).text.split(" ")[0] ?? ""));
}

export function laboratoryIn(row: Row, { laboratories }: Network): string | undefined {
  const [only, other] = filledCells(row);
  const names = laboratories.map(({ name }) => name);
  return only && !other ? findIgnoringCase(only.text.replace(/ ?:$/, ""), names) : undefined;
}

/** Where spaces divide the cells, a sentence is cut up like a row, and the columns tell nothing yet. */
function sortOfWords(filled: Row, columns: readonly Column[], { codes, network }: Vocabulary): Sort {
  const text = filled.map((cell) => cell.text).join(" ");
  const [figures, isFootnote] = [filled.filter(isFigure).length, footnotesIn(text).length > 0];
  const isNamed = text.split(" ", 2).some((word) => startsWithReceiver(word, network));
  const fits = filled.length === columns.length;
  if (figures > 0 && SUMMARY_ROW.test(text)) return "other";
  const values = filled.filter((cell, index) => codes.includes(columns[index]?.role ?? "") && !isBlank(cell));
  const name = cellFor("receiver", filled, columns)?.text ?? "";
  const isInPlace = fits ? /^\p{L}/u.test(name) : startsWithReceiver(name, network);
  if (isInPlace && values.length > 0 && values.every(isFigure)) return "results";
  // Only a column of row numbers starts a row as a mark starts a footnote.
  if (isFootnote && /\p{Ll}{2}/u.test(text) && columns[0]?.role) return "prose";
  if (fits && figures > 1) return "results";
  if (isWordy(text)) return "prose";
  if (isNamed && (/\d[.,]\d/.test(text) || (fits && filled.length > 1 && !isFootnote))) return "results";
  return figures === 0 || (isFootnote && !/\d[.,]\d/.test(text)) ? "prose" : "results";
}

/** A sentence may have spilled into the columns of figures, at its commas or from a cell of its own. */
function isSpilledProse(row: Row, figures: Row, name: string): boolean {
  const filled = filledCells(row);
  const [first] = filled;
  if (!first || (figures.includes(first) && filled.length > 1 && first !== row[0])) return false;
  if (figures.some(looksNumeric)) return isWordy(first.text) && figures.filter(isFigure).length < 2;
  // A row whose figures have words beside them is refused later and not lost.
  if (/^[\w.-]+$/.test(name) && figures.some(({ text }) => /^\W?\d+[.,]\d/.test(text))) return false;
  if (footnotesIn(filled.map(({ text }) => text).join(" "))[0]) return true;
  if (filled.length === 1) return first.text.includes(" ") || /dly/i.test(first.text);
  return figures.length > 0 && (!/^[\w.-]+$/.test(name) || figures.some(({ text }) => text.includes(" ")));
}

export function sortOf(row: Row, columns: readonly Column[], vocabulary: Vocabulary, spaced: boolean): Sort {
  const { codes, network } = vocabulary;
  const filled = filledCells(row);
  const [first] = filled;
  if (!first) return "empty";
  if (laboratoryIn(row, network)) return "laboratory";
  if (spaced) return sortOfWords(row, columns, vocabulary);
  // A row typed with spaces, in a table that has another separator, is refused later and not lost.
  if (filled.length === 1 && first.text.includes(" ")) return sortOfWords(filled, columns, vocabulary);
  const under = (roles: readonly string[]): Row =>
    row.filter((cell, index) => !isBlank(cell) && roles.includes(columns[index]?.role ?? ""));
  const name = cellFor("receiver", row, columns);
  const isKnown = startsWithReceiver(name?.text ?? "", network);
  if (!isKnown && isSpilledProse(row, under([...codes, ...SET_UP]), name?.text ?? "")) return "prose";
  const hasFigures = under(codes).length > 0 || filled.some((cell) => cell !== name && isFigure(cell));
  return hasFigures && !SUMMARY_ROW.test(name?.text || first.text) ? "results" : "other";
}
