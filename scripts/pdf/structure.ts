import { PDFArray, PDFDict, type PDFDocument, PDFHexString, PDFName, type PDFObject } from "pdf-lib";

const name = PDFName.of;

export function pageNumbers(document: PDFDocument): Record<string, number> {
  const numbers = new Map<PDFObject, number>(document.getPages().map(({ ref }, index) => [ref, index + 1]));
  const destinations = document.catalog.lookupMaybe(name("Dests"), PDFDict);
  const pairs = destinations
    ?.keys()
    .map((key) => [key.decodeText(), numbers.get(destinations.lookup(key, PDFArray).get(0))]);
  return Object.fromEntries(pairs ?? []);
}

function bookmarksBelow(parent: PDFDict | undefined): PDFDict[] {
  const found: PDFDict[] = [];
  for (let item = parent?.lookupMaybe(name("First"), PDFDict); item; item = item.lookupMaybe(name("Next"), PDFDict)) {
    found.push(item, ...bookmarksBelow(item));
  }
  return found;
}

/** Chromium drops the space where a heading wraps, and may repeat one that starts a page. */
export function retitleBookmarks(document: PDFDocument, headings: readonly string[]): void {
  const bookmarks = bookmarksBelow(document.catalog.lookupMaybe(name("Outlines"), PDFDict));
  if (bookmarks.length !== headings.length) return;
  bookmarks.forEach((bookmark, index) => {
    bookmark.set(name("Title"), PDFHexString.fromText(headings[index] ?? ""));
  });
}
