import { getDocumentProxy } from "unpdf";

export const squeezed = (text) => text.replace(/\s+/g, "");

/** Each page's pieces of text with their places in points, and its lines without spaces, with their heights. */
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
      heights: lines.map(([{ y }]) => y),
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

const POINTS_PER_MM = 72 / 25.4;
export const [LEFT, RIGHT, BOTTOM, TOP] = [22, 188, 22, 273].map((mm) => mm * POINTS_PER_MM);

/** How full each page but the last is, from 0 to 1. */
export function fillOf(pages) {
  return pages
    .slice(0, -1)
    .map(({ pieces }) => (TOP - Math.min(...pieces.map(({ y }) => y).filter((y) => y > BOTTOM))) / (TOP - BOTTOM));
}
