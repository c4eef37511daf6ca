import { PDFArray, PDFDict, type PDFDocument, PDFHexString, PDFName, type PDFObject, PDFString } from "pdf-lib";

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

/** Chromium's tag ids count what the page did before the print. Numbered afresh, they depend on the content alone. */
export function renumberTags(document: PDFDocument): void {
  const root = document.catalog.lookupMaybe(name("StructTreeRoot"), PDFDict);
  const ids = new Map<string, PDFString>();
  const renamed = (old: PDFObject | undefined): PDFString => {
    const id = ids.get(String(old)) ?? PDFString.of(`t${String(ids.size).padStart(7, "0")}`);
    ids.set(String(old), id);
    return id;
  };
  const objects = document.context.enumerateIndirectObjects();
  const tags = objects.flatMap(([ref, tag]) =>
    tag instanceof PDFDict && tag.get(name("Type")) === name("StructElem") ? [{ ref, tag }] : [],
  );
  const names: PDFObject[] = [];
  for (const { ref, tag } of tags.filter((each) => each.tag.has(name("ID")))) {
    const id = renamed(tag.get(name("ID")));
    tag.set(name("ID"), id);
    names.push(id, ref);
  }
  for (const { tag } of tags) {
    const attributes = tag.get(name("A"));
    for (const each of attributes instanceof PDFArray ? attributes.asArray() : [attributes]) {
      const headers = each instanceof PDFDict ? each.lookupMaybe(name("Headers"), PDFArray) : undefined;
      for (const [index, old] of headers?.asArray().entries() ?? []) headers?.set(index, renamed(old));
    }
  }
  const leaf = root?.lookupMaybe(name("IDTree"), PDFDict)?.lookupMaybe(name("Kids"), PDFArray)?.lookup(0, PDFDict);
  if (!leaf || names.length === 0) return;
  leaf.set(name("Names"), document.context.obj(names));
  leaf.set(name("Limits"), document.context.obj([names[0], names.at(-2)]));
}
