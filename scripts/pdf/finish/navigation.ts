import type { PdfFile } from "./file.ts";
import { decodeName, findReference, findReferences, pdfString, STRING } from "./file.ts";

export function listPages(file: PdfFile, node = findReference(file.text(file.root), "Pages") ?? 0): number[] {
  const text = file.text(node);
  return text.includes("/Type /Pages") ? findReferences(text, "Kids").flatMap((kid) => listPages(file, kid)) : [node];
}

/** Returns the page number of each anchor that a link leads to. */
export function readPageNumbers(file: PdfFile): Record<string, number> {
  const pages = listPages(file);
  const destinations = file.text(findReference(file.text(file.root), "Dests")).matchAll(/\/(\S+) \[(\d+) 0 R/g);
  return Object.fromEntries(
    [...destinations].map(([, name = "", page]) => [decodeName(name), pages.indexOf(Number(page)) + 1]),
  );
}

function listBookmarks(file: PdfFile, parent: number | undefined): number[] {
  const found: number[] = [];
  for (let item = findReference(file.text(parent), "First"); item; item = findReference(file.text(item), "Next"))
    found.push(item, ...listBookmarks(file, item));
  return found;
}

/** Chromium drops the space where a heading wraps, and may repeat one that starts a page. */
export function retitleBookmarks(file: PdfFile, headings: readonly string[]): void {
  const bookmarks = listBookmarks(file, findReference(file.text(file.root), "Outlines"));
  if (bookmarks.length !== headings.length) return;
  const title = new RegExp(`/Title ${STRING}`);
  bookmarks.forEach((bookmark, index) => {
    const retitled = file.text(bookmark).replace(title, () => `/Title ${pdfString(headings[index] ?? "")}`);
    file.set(bookmark, retitled);
  });
}

/** Gives each link the words that a screen reader says for it: the first text that links there, or else its address. */
export function describeLinks(file: PdfFile, texts: readonly [address: string, text: string][]): void {
  const byAddress = new Map(texts.filter(([, text]) => text).reverse());
  for (const annotation of listPages(file).flatMap((page) => findReferences(file.text(page), "Annots"))) {
    const text = file.text(annotation);
    if (text.includes("\n/Contents ")) continue;
    const [, name, uri = ""] = /\/Dest \/([^\s>]+)|\/URI \(((?:\\.|[^\\)])*)\)/.exec(text) ?? [];
    const address = name ? `#${decodeName(name)}` : uri.replace(/\\(.)/g, "$1");
    file.extend(annotation, `/Contents ${pdfString(byAddress.get(address) ?? (address || "Link"))}`);
  }
}
