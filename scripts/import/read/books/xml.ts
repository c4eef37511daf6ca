import { Parser } from "htmlparser2";
import { LIMITS } from "../../../content/limits.ts";
import { makeCellCounter } from "./model.ts";

/** Elements and attributes go by their local name. An attribute is also there under its full one. */
export interface Element {
  name: string;
  attributes: Record<string, string | undefined>;
  children: (Element | string)[];
}

const DEEPEST = 200;
/** So many characters of a sheet are enough to show whether it has a header. */
const SHEET_START = 100_000;

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

export function decodeMarkup(source: Uint8Array | string | undefined): string {
  return typeof source === "string" ? source : new TextDecoder().decode(source);
}

export function countMatches(text: string, pattern: RegExp): number {
  let count = 0;
  while (pattern.test(text)) count++;
  return count;
}

/** Returns the first rows of a sheet if it is past the limit, since it may only be raw data beside the results. */
export function cutSheet(xml: string): string | undefined {
  const rowEnd = /<\/(\w+:)?(table-)?row>/g;
  const isLarge =
    countMatches(xml, /<\/(\w+:)?(table-cell|c)>/g) > LIMITS.tableCells ||
    countMatches(xml, /<\/(\w+:)?row>/g) > LIMITS.sheetRows;
  const last = isLarge ? [...xml.slice(0, SHEET_START).matchAll(rowEnd)].at(-1) : undefined;
  return last && xml.slice(0, last.index + last[0].length);
}

export function parseMarkup(source: Uint8Array | string | undefined, xmlMode = true): Element {
  const root: Element = { name: "", attributes: {}, children: [] };
  const open = [root];
  const text = decodeMarkup(source);
  makeCellCounter()(countMatches(text, /<[^/]/g));
  const handler = {
    onopentag(name: string, attributes: Record<string, string>) {
      for (const [key, value] of Object.entries(attributes)) attributes[localName(key)] ??= value;
      const element = { name: localName(name), attributes, children: [] };
      open.at(-1)?.children.push(element);
      if (open.push(element) > DEEPEST) throw new Error(`its markup is nested deeper than ${DEEPEST} levels`);
    },
    ontext: (text: string) => open.at(-1)?.children.push(text),
    onclosetag: () => open.pop(),
  };
  new Parser(handler, { xmlMode }).end(text);
  return root;
}

/** Returns the elements of these names below `parent`, in order. It does not look inside those that it finds. */
export function findAll(parent: Element | undefined, ...names: string[]): Element[] {
  const found: Element[] = [];
  const visit = (element: Element): void => {
    for (const child of element.children) {
      if (typeof child === "string") continue;
      if (names.includes(child.name)) found.push(child);
      else visit(child);
    }
  };
  if (parent) visit(parent);
  return found;
}

export function find(parent: Element | undefined, name: string): Element | undefined {
  return findAll(parent, name)[0];
}

export function readElementText(node: Element | string | undefined): string {
  return typeof node === "object" ? node.children.map(readElementText).join("") : (node ?? "");
}

export function readParagraphs(parent: Element | undefined): string[] {
  return findAll(parent, "p").map(readElementText);
}
