import { getDocumentProxy } from "unpdf";

export const squeezed = (text) => text.replace(/\s+/g, "");

/** Each page's pieces of text with their places in points, and its lines without spaces. */
export async function readPdf(bytes) {
  const document = await getDocumentProxy(new Uint8Array(bytes), { verbosity: 0 });
  const pages = [];
  for (let number = 1; number <= document.numPages; number++) {
    const { items } = await (await document.getPage(number)).getTextContent();
    const pieces = items
      .filter(({ str }) => str.trim())
      .map(({ str, transform, width }) => ({ text: str, x: transform[4], y: transform[5], width }));
    const lines = [];
    for (const piece of pieces.toSorted((a, b) => b.y - a.y)) {
      if (lines.length > 0 && lines.at(-1)[0].y - piece.y < 2.5) lines.at(-1).push(piece);
      else lines.push([piece]);
    }
    pages.push({
      pieces,
      lines: lines.map((line) =>
        squeezed(
          line
            .sort((a, b) => a.x - b.x)
            .map(({ text }) => text)
            .join(""),
        ),
      ),
    });
  }
  return { document, pages };
}
